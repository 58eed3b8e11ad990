"""`numit run`: Snakemake, with this workflow, the config at hand and a profile."""

import argparse
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

from numit.cli.options import as_entries, config_of, has, parse_changes, take
from numit.engine.internals import parse_options
from numit.engine.locks import forget_runs, live_run
from numit.errors import InputError
from numit.locations import OWN_CONFIG, ROOT, SNAKEFILE
from numit.settings.resolve import resolve
from numit.settings.text import read_config

# With one of these, Snakemake's own output is what the user wants.
_ASKING = (
    *("dryrun", "dag", "d3dag", "rulegraph", "filegraph", "summary", "detailed_summary", "list_"),
    *("lint", "print_compilation", "unlock", "touch", "delete_", "cleanup_", "printshellcmds"),
)


def _folder(options: list[str]) -> Path:
    return Path(parse_options(options).directory or "")


def _config_options(options: list[str]) -> list[str]:
    """The same options, with the config checked, and targets freed from behind it."""
    if "--" in options:  # Targets follow it, and so would the options that are added here.
        at = options.index("--")
        options = [*options[at + 1 :], *options[:at]]
    entries, options = take(options, "--config", "-C")
    names, options = take(options, "--configfile", "--configfiles")
    is_config = [
        not at or name.endswith((".yaml", ".yml", ".json")) for at, name in enumerate(names)
    ]
    files = [Path(name) for name, own in zip(names, is_config, strict=True) if own]
    targets = [name for name, own in zip(names, is_config, strict=True) if not own]
    targets += [entry for entry in entries[1:] if "=" not in entry]
    changes = parse_changes([entry for entry in entries if entry not in targets])
    folder = _folder(options)
    files = files or [path for path in (folder / OWN_CONFIG, OWN_CONFIG) if path.exists()][:1]
    files = files if folder == Path() else [file.absolute() for file in files]
    config = config_of(files, changes)
    with chdir(folder if folder.is_dir() else "."):  # The config's paths start there.
        resolve(config, files)
    # Snakemake refuses a file of only comments, which means the defaults.
    filled = [str(file.absolute()) for file in files if read_config(file)]
    options = [*targets, *options, *["--configfile"] * bool(filled), *filled]
    return [*options, *["--config"] * bool(changes), *as_entries(changes)]


def _unlock(options: list[str]) -> int:
    if running := live_run(folder := _folder(options)):
        raise InputError(f"There is nothing to resume: {running}. Wait for it, or end it first.")
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", *options, "--unlock"],
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        print(done.stderr, file=sys.stderr)
    forget_runs(folder)
    return done.returncode


def run(arguments: argparse.Namespace, options: list[str]) -> int:
    from snakemake.cli import main

    options = _config_options(options)
    if not (
        arguments.slurm or has(options, "--cores", "-c", "--jobs", "-j", "--executor", "--profile")
    ):
        options += ["--cores", "all"]
    if not has(options, "--workflow-profile"):
        profile = ROOT / "profiles" / ("slurm" if arguments.slurm else "default")
        options += ["--workflow-profile", str(profile)]
    options += ["--snakefile", SNAKEFILE]
    parsed = parse_options(options)
    if parsed.report and not parsed.targets:
        options.insert(0, "built")
    is_asking = any(value for name, value in vars(parsed).items() if name.startswith(_ASKING))
    is_asking |= bool(parsed.report)
    if not (arguments.verbose or is_asking or parsed.logger):
        options += ["--logger", "numit"]
    if arguments.resume and (failed := _unlock(options)):
        return failed
    # In this process, signals reach Snakemake and its exit status is ours, on every system.
    return main(options)
