"""Two recordings against each other, plainly and under each control, in one call."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numit.analysis import measure_names
from numit.controls.known import CONTROLS
from numit.errors import InputError, InputWarning, require_choice
from numit.nulls.var import VarNull
from numit.recordings.cleaning.preprocess import preprocess
from numit.recordings.read import read_recording
from numit.recordings.recording import Recording
from numit.stages.apply_control import apply_control
from numit.stages.compare_controlled import compare_controlled
from numit.stages.fit_var import fit_conditions
from numit.stages.null_cache import cached
from numit.stages.sample_subsets import draw_subsets
from numit.streams import RngLike, generator
from numit.var.atoms import var_pid

if TYPE_CHECKING:
    import pandas as pd

# Samples are kept in single precision, so copies differ by up to this in their atoms.
_ROUNDING = 1e-5


def compare(
    baseline: Any,
    condition: Any,
    *,
    controls: Sequence[str] = tuple(CONTROLS),
    measures: Sequence[str] = ("mmi",),
    n_subsets: int = 1000,
    regions: int = 10,
    epochs: int = 50,
    split: int | None = None,
    order: int = 1,
    method: str = "lwr",
    target_rate: float | None = 200,
    resampling: str = "auto",
    line_noise: float | None = None,
    equal_samples: bool = True,
    n_samples: int = 10_000,
    wishart: str = "d+1",
    rng: RngLike = None,
) -> "pd.DataFrame":
    """The change in each atom from one recording to another, and what each control leaves of it.

    One pair has no p-value and no reading: those need several subjects.

    Parameters
    ----------
    baseline, condition
        Each a `Recording`, MNE Epochs or Raw, or a path. They get the same subsets of channels.
    controls
        Any of "dynamics", "noise", "channel_noise" and "spectrum".
    equal_samples
        Cut both into like pieces, with equally many samples, where that would matter.

    The other parameters are as in `analyse`.

    Returns
    -------
    A DataFrame with a row for each `control`, `measure`, `normalisation` and `atom`. `plain` and
    `controlled` are mean differences over the subsets, and `share_left` is their ratio, or NaN
    where there is no plain difference.
    """
    import pandas as pd

    from numit.tables.remarks import on_differences

    chosen = [controls] if isinstance(controls, str) else list(controls)
    for name in chosen:
        require_choice("control", name, CONTROLS)
    if not chosen:
        raise InputError("`controls` is empty. Choose any, or use `analyse` on each recording.")
    names = measure_names(measures)
    for_subsets, _, for_null = generator(rng).spawn(3)
    null = VarNull(regions, order, n_samples, split=split, wishart=wishart, rng=for_null)
    null = cached(null) if isinstance(rng, int) else null
    split = null.dims[0] // order
    read = [r if isinstance(r, Recording) else read_recording(r) for r in (baseline, condition)]
    recordings = {}
    for name, own in zip(("baseline", "condition"), read, strict=True):
        source = f"the {name}" if read[0].source == read[1].source else own.source
        recordings[name] = preprocess(
            replace(own, source=source), target_rate, resampling, line_noise
        )
    sizes = {
        "count": n_subsets,
        "regions": regions,
        "epochs": epochs,
        "equal_samples": equal_samples,
    }
    subsets = draw_subsets(recordings, int(for_subsets.integers(2**63)), "", "", sizes, order)
    fits, quality = fit_conditions(recordings, subsets, order, method)
    notes = [f"{row['path']}: {row['note']}." for row in quality.values() if row["note"]]
    for note in (*notes, *on_differences(pd.DataFrame(quality.values()))):
        warnings.warn(note, InputWarning, stacklevel=2)
    changes = [
        apply_control(CONTROLS[name], fits, lambda: (recordings, subsets), method)
        for name in dict.fromkeys(chosen)
    ]
    rows: list[dict[str, Any]] = []
    for measure in names:
        raw = [
            ({"condition": k}, var_pid(model, split, measure)) for k, model in fits.models.items()
        ]
        for comparison in compare_controlled(fits, raw, changes, split, null):
            rows += comparison.means()
    table = pd.DataFrame(rows).drop(columns=["condition", "n_undefined", "note"])
    plain = table["plain"]
    return table.assign(share_left=table["controlled"] / plain.where(plain.abs() > _ROUNDING))
