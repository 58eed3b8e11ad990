"""`numit init`: a config to start from, filled in as far as the recordings' names allow."""

import argparse
import json
import os
import re
import shlex
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from numit.errors import InputError, listed
from numit.locations import OWN_CONFIG, ROOT

_SHEET = "recordings.csv"
_PAIRED = (
    "A subject is one person in all conditions. Different people need different names, "
    "or the tests are wrongly paired."
)
_WITHOUT_RECORDINGS = """\
It names no recordings yet, so as it stands it runs a simulated cohort. Next, one of:
  numit init --recordings FOLDER   fills it in from the names of your files
  numit init --dataset psilocybin  in another folder, starts from a real study"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", nargs="?", type=Path, default=OWN_CONFIG)
    source = parser.add_mutually_exclusive_group()
    datasets = sorted({path.stem for path in ROOT.glob("config/*.yaml")} - {"config"})
    source.add_argument("--dataset", choices=datasets)
    source.add_argument(
        "--recordings", type=Path, metavar="FOLDER", help="or a sheet that lists them"
    )


def _new_sheet(folder: Path, sheet: Path) -> Mapping[str, Sequence[str]]:
    from numit.cohort.guess import recordings_in, roles_in, stem_in
    from numit.files.tsv import write_tsv

    if sheet.exists():
        raise InputError(f"{sheet} exists already. Give that as --recordings, or remove it.")
    files, others = recordings_in(folder)
    roles = roles_in([stem_in(folder, path) for path in files])
    columns = roles
    if not roles.keys() & {"condition", "group"}:
        blank = ("",) * len(files)
        columns = {"subject": blank, "condition": blank} | roles
    paths = [str(p) if p.is_absolute() else os.path.relpath(p, sheet.parent) for p in files]
    write_tsv(sheet, {**columns, "path": paths}, ",")
    print(f"Wrote {sheet}, with a row for each of {len(files)} recordings.")
    if others:
        print(f"  Left out, as unlike the rest: {listed((p.name for p in others), 4)}")
    guessed = {role: [name for name in names if name] for role, names in roles.items()}
    for role, names in guessed.items():
        print(f"  Guessed as {role}s: {listed(dict.fromkeys(names), 6)}")
    if "condition" in roles:
        print(f"  {_PAIRED}")
    rows = zip(files, *columns.values(), strict=True)
    if unread := [path.name for path, *cells in rows if not all(cells)]:
        print(f"  Fill in the empty cells, or remove the rows, of {listed(unread, 4)}.")
    if roles:
        print("  Correct any guess that is wrong.")
    return guessed


def _described(
    recordings: Path, config: Path
) -> tuple[dict[str, str], Mapping[str, Sequence[str]]]:
    """The keys that name the recordings, and the names of their conditions and groups."""
    from numit.cohort.bids import is_bids, varying_entities
    from numit.files.sheets import typed_rows

    if recordings.is_file():
        rows = [
            row for _, row in typed_rows(recordings, ["subject", "path"], ["condition", "group"])
        ]
        return {"recordings": str(recordings)}, {
            k: [row[k] for row in rows] for k in (rows or [{}])[0]
        }
    if not recordings.is_dir():
        raise InputError(f"There is no folder or sheet {recordings}. Check the path.")
    if is_bids(recordings) and (entities := varying_entities(recordings)) is not None:
        for key, values in entities.items():
            print(f"Guessed that `{key}` holds the conditions of this BIDS folder.")
            return {"recordings": str(recordings), "  condition": key}, {"condition": values}
        return {"recordings": str(recordings)}, {}
    sheet = config.with_name(_SHEET)
    return {"recordings": str(sheet)}, _new_sheet(recordings, sheet)


def _baseline(roles: Mapping[str, Sequence[str]]) -> tuple[dict[str, str], list[str]]:
    from numit.cohort.guess import likely_baseline

    role = "condition" if len(set(roles.get("condition", ()))) > 1 else "group"
    key, names = "baseline" if role == "condition" else "reference_group", roles.get(role, ())
    if name := likely_baseline(names):
        print(f"Guessed that the others are compared with {name!r}.")
        return {key: name}, []
    choice = (
        f"one of {listed(dict.fromkeys(names), 6)}"
        if names
        else "what the others are compared with"
    )
    return {}, [f"set `{key if names else 'baseline'}` to {choice}"]


def _filled_in(text: str, values: Mapping[str, str]) -> str:
    for key, value in values.items():
        quoted = json.dumps(value, ensure_ascii=False).replace("\\", "\\\\")
        text = re.sub(rf"(?m)^({key}: )\S+", rf"\g<1>{quoted}", text, count=1)
    return text


def run(arguments: argparse.Namespace) -> int:
    path, template = arguments.path, ROOT / "config" / f"{arguments.dataset or 'config'}.yaml"
    text, steps = template.read_text(encoding="utf-8"), list[str]()
    if path.exists() and not (arguments.recordings and path.read_bytes() == template.read_bytes()):
        sheet = path.with_name(_SHEET)
        too = f" A new guess needs {sheet} gone too." * bool(
            arguments.recordings and sheet.exists()
        )
        raise InputError(f"{path} exists already. Remove it, or give another name.{too}")
    path.parent.mkdir(parents=True, exist_ok=True)
    if arguments.recordings:
        keys, roles = _described(arguments.recordings, path)
        compared, asked = _baseline(roles)
        text, steps = _filled_in(text, keys | compared), [f"In {path}, {step}." for step in asked]
    path.write_text(text, encoding="utf-8", newline="")
    data = Path("resources", str(arguments.dataset))
    if (ROOT / data).is_dir() and not data.exists():
        shutil.copytree(ROOT / data, data)
        print(f"Copied the recordings to {data}.")
    print(f"Wrote {path}.")
    if not (arguments.recordings or arguments.dataset):
        print(_WITHOUT_RECORDINGS)
        return 0
    config = f" --configfile {shlex.quote(str(path))}" * (path != OWN_CONFIG)
    steps.append(f"`numit check{config}` reads every file, and says what else the config needs.")
    steps.append(f"`numit run study{config}` ends with the answer, and the page to open.")
    print("Next:", *(f"  {number}. {step}" for number, step in enumerate(steps, 1)), sep="\n")
    return 0
