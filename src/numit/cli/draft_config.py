"""The config that `numit init` drafts: only the keys that most studies need."""

import json
from collections.abc import Mapping

from numit.locations import ROOT

_DRAFT = """\
# Paths are relative to the working directory. `numit check` says if this needs more.
# Every other key has its default, as in {defaults}

study: null # Outputs go to results/<study>/.
recordings: {recordings} # A sheet, a BIDS folder, or a pattern: data/{{subject}}_{{condition}}.edf
{bids}baseline: {baseline} # Each subject's other conditions are compared with this one.
reference_group: {reference_group} # The other groups are compared with this one.
covariates: [] # Columns of the sheet to adjust the comparisons of groups for, such as [age, sex].
exclude_subjects: []
regions: null # aal90, or a table with each region's network or position.

preprocessing:
  sampling_rate: null # In Hz, for files that carry none.
  tr: null # For fMRI, in its place: the seconds from one volume to the next.
  line_noise: null # Remove this frequency and its harmonics, such as 50 or 60.
  highpass: null # In Hz. Removes drift.
  exclude: [] # Channels to leave out, beyond the bad, trigger, ECG, EOG and EMG ones.
  atlas_image: null # For 4-D NIfTI images: the image whose numbered regions to average in.

subsets:
  count: 1000 # Random subsets for each recording.
  regions: 10 # In each subset.
"""
_BIDS = "bids: {{condition: {entity}}} # The entity that holds the condition.\n"


def draft_config(values: Mapping[str, str]) -> str:
    """Write the text of a config with these values, and the defaults of the other usual keys."""
    quoted = {key: json.dumps(value, ensure_ascii=False) for key, value in values.items()}
    entity = quoted.get("bids.condition")
    return _DRAFT.format(
        defaults=ROOT / "config/config.yaml",
        recordings=quoted.get("recordings", "null"),
        bids=_BIDS.format(entity=entity) if entity else "",
        baseline=quoted.get("baseline", "control"),
        reference_group=quoted.get("reference_group", "null"),
    )
