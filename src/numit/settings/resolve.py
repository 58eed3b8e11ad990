"""A study's settings: the defaults, with a user's config merged in, typed and checked."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from numit.anatomy.atlas import read_atlas, read_regions, require_plausible
from numit.calibration.planted import CHANGES, SCENARIOS, scenarios
from numit.cohort.discover import source
from numit.cohort.entries import file_name
from numit.controls.known import CONTROLS
from numit.errors import about, collected, refuse, suggestion
from numit.locations import ROOT
from numit.nulls.limits import require_states
from numit.pid.gaussian import MEASURES
from numit.settings.text import SafeLoader, coerced, kinds_of, merged, read_config, retyped

DEFAULTS = ROOT / "config/config.yaml"
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"

_RESERVED_STUDIES = ("theory", "null_tables")
_TYPE_NAMES = {
    "array": "a list",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "empty",
    "number": "a number",
    "object": "a section of keys",
    "string": "text (put it in quotes)",
}


def _schema() -> dict[str, Any]:
    schema = yaml.load(SCHEMA.read_text(encoding="utf-8"), SafeLoader)
    schema["properties"]["measures"]["items"]["enum"] = list(MEASURES)
    schema["properties"]["controls"]["items"]["enum"] = list(CONTROLS)
    changes = schema["properties"]["calibration"]["properties"]["changes"]
    changes["items"]["enum"] = list(dict.fromkeys([*CHANGES, *SCENARIOS]))
    styles = schema["properties"]["figures"]["properties"]
    styles |= dict.fromkeys(set(MEASURES) - {"mmi", "dep", "ccs"}, styles["style"])
    return schema


def _all_keys(schema: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, inner in schema.get("properties", {}).items():
        yield prefix + key
        yield from _all_keys(inner, f"{prefix}{key}.")


def _explained(error: Any, schema: Mapping[str, Any]) -> Iterator[str]:
    key = ".".join(map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        for name in (name for name in error.instance if name not in known):
            elsewhere = [full for full in _all_keys(schema) if f".{full}".endswith(f".{name}")]
            advice = f"did you mean {elsewhere[0]!r}?" if elsewhere else suggestion(name, known)
            yield f"Unknown key `{key}{'.' * bool(key)}{name}`: {advice}"
    elif error.validator == "enum":
        advice = suggestion(
            error.instance, [v for v in error.validator_value if isinstance(v, str)]
        )
        yield f"`{key}` cannot be {error.instance!r}: {advice}"
    elif error.validator == "type":
        kinds = " or ".join(_TYPE_NAMES[kind] for kind in kinds_of(error.schema))
        yield f"`{key}` must be {kinds}, not {error.instance!r}."
    else:
        yield f"`{key}`: {error.message}."


def _complete(settings: dict[str, Any], problems: list[str]) -> None:
    """Fill in the values that follow from others, and check the keys against each other."""
    settings["study"] = settings["study"] or (
        "simulated" if source(settings) == "simulation" else "study"
    )
    subsets = settings["subsets"]
    subsets["split"] = subsets["split"] or subsets["regions"] // 2
    if file_name(settings["study"]) in _RESERVED_STUDIES:
        problems.append(f"`study` cannot be {settings['study']!r}, which numit uses. Rename it.")
    if subsets["split"] >= subsets["regions"]:
        problems.append("`subsets.split` must be below `subsets.regions`, to leave some for Y.")
    if settings["paper_recordings"] and source(settings) == "simulation":
        problems.append("`paper_recordings` is true, but the study is simulated. Set `recordings`.")
    if (atlas := settings["sources"]["atlas"]) is not None:
        if source(settings) == "simulation":
            problems.append("`sources` needs MEG, but the study is simulated. Set `recordings`.")
        with collected(problems), about("sources.atlas"):
            read_atlas(atlas)
    if settings["regions"] is not None:
        table, settings["regions"] = settings["regions"], None  # A faulty one is reported once.
        with collected(problems), about("regions"):
            require_plausible(read_regions(table, settings["sheet_encoding"]))
            settings["regions"] = table
    calibration = settings["calibration"]
    if calibration["signals"] == ["own"] and source(settings) == "simulation":
        problems.append("`calibration.signals` is only `own`, but there are no `recordings`.")
    elif not scenarios(
        calibration["signals"], calibration["changes"], source(settings) != "simulation"
    ):
        problems.append("None of `calibration.changes` can be planted in `calibration.signals`.")
    with collected(problems), about("subsets.regions"):
        require_states(subsets["regions"], settings["var"]["order"])


def _without(settings: Any, keys: Sequence[Any]) -> None:
    """Take a faulty value out, so that its default applies."""
    *sections, last = takewhile(lambda key: isinstance(key, str), keys)
    for section in sections:
        settings = settings[section]
    settings.pop(last, None)


def _missing(settings: Any, schema: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, inner in schema.get("properties", {}).items():
        if key in settings:
            yield from _missing(settings[key], inner, f"{prefix}{key}.")
        elif prefix != "figures." or key in ("labels", "example", "style"):
            yield f"The key `{prefix}{key}` is missing. This file holds the defaults: put it back."


def _defaults(schema: Mapping[str, Any]) -> dict[str, Any]:
    """Checked too, because in a checkout people edit them in place."""
    defaults = coerced(read_config(DEFAULTS), schema)
    with about(DEFAULTS):
        errors = jsonschema.Draft202012Validator(schema).iter_errors(defaults)
        refuse(line for error in errors for line in _explained(error, schema))
        refuse(_missing(defaults, schema))
    return defaults


def lenient(
    config: Mapping[str, Any], files: Sequence[Path], problems: list[str]
) -> dict[str, Any]:
    """The full settings, with the defaults in place of what is added to `problems`."""
    schema = _schema()
    for path in reversed(files):
        config = retyped(config, read_config(path))
    defaults = _defaults(schema)
    settings = coerced(merged(defaults, config), schema)
    own: list[str] = []
    for error in list(jsonschema.Draft202012Validator(schema).iter_errors(settings)):
        own += _explained(error, schema)
        if error.validator == "additionalProperties":
            for name in set(error.instance) - set(error.schema["properties"]):
                del error.instance[name]
        else:
            _without(settings, error.absolute_path)
    settings = merged(defaults, settings)
    _complete(settings, own)
    origin = ", ".join(map(str, files)) or "config"
    text = "".join(path.read_text("utf-8", "ignore").replace("\0", "") for path in files)
    for problem in own:
        key = re.match(r"Unknown key `(?:.*\.)?(\w+)`:", problem)
        problems.append(
            f"{'--config' if files and key and key[1] not in text else origin}: {problem}"
        )
    return settings


def resolve(config: Mapping[str, Any], files: Sequence[Path] = ()) -> dict[str, Any]:
    """The full settings for a config. `files` are those that it was read from, if any."""
    problems: list[str] = []
    settings = lenient(config, files, problems)
    refuse(problems)
    return settings
