"""`numit run`: Snakemake, with this workflow, the config at hand and a profile."""

import argparse
import gc
import os
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from numit.cli.options import format_changes, has_flag, merge_configs, parse_changes, take_values
from numit.engine.internals import parse_options
from numit.engine.locks import describe_live_run, forget_runs, is_locked
from numit.engine.profiles import find_site_profiles
from numit.engine.run import note_success
from numit.errors import InputError
from numit.locations import ROOT, SNAKEFILE, USER_CONFIG
from numit.settings.resolve import resolve_settings
from numit.settings.text import read_config

# With an option that starts with one of these, Snakemake's own output is what the user wants.
_QUERY_OPTIONS = (
    *("dryrun", "dag", "d3dag", "rulegraph", "filegraph", "summary", "detailed_summary", "list_"),
    *("lint", "print_compilation", "unlock", "touch", "delete_", "cleanup_", "printshellcmds"),
)


class _ConfigOptions(NamedTuple):
    """A command line, split around its config. `targets` has only the ones behind the config."""

    files: list[Path]
    changes: dict[str, Any]
    targets: list[str]
    others: list[str]


def _keep_first_existing(paths: list[Path]) -> list[Path]:
    return [path for path in paths if path.exists()][:1]


def _parse_with_profiles(options: list[str]) -> Any:
    """Parse the options together with the profiles that they name."""
    profiles = find_site_profiles(options)
    parser = argparse.ArgumentParser(add_help=False)  # Snakemake's own is slow.
    parser.add_argument("--workflow-profile")
    workflow_profile = parser.parse_known_args(options)[0].workflow_profile
    if workflow_profile not in (None, "none"):
        folders = Path(), Path("profiles"), ROOT / "profiles"  # Where Snakemake looks for it.
        paths = [folder / workflow_profile for folder in folders]
        profiles += map(str, _keep_first_existing(paths))
    return parse_options(options, profiles)


def _take_config(options: list[str]) -> _ConfigOptions:
    """Separate `--config` and `--configfile` from the targets behind them, and from the rest."""
    if "--" in options:  # Targets follow it, and so would the options that are added later.
        separator = options.index("--")
        options = [*options[separator + 1 :], *options[:separator]]
    entries, options = take_values(options, "--config", "-C")
    names, options = take_values(options, "--configfile", "--configfiles")
    files = []
    targets = []
    for position, name in enumerate(names):
        if position == 0 or name.endswith((".yaml", ".yml", ".json")):
            files.append(Path(name))
        else:
            targets.append(name)
    targets += [entry for entry in entries[1:] if "=" not in entry]
    changes = parse_changes([entry for entry in entries if entry not in targets])
    return _ConfigOptions(files, changes, targets, options)


def _check_config(files: list[Path], changes: dict[str, Any], parsed: Any) -> list[str]:
    """Check the config, and return the options that pass it on."""
    folder = Path(parsed.directory or "")
    if not files:
        # Our `--configfile` takes the place of a profile's, so it names those files too.
        files = [Path(name) for name in parsed.configfile or ()]
        files += _keep_first_existing([folder / USER_CONFIG, USER_CONFIG])
    if folder != Path():
        files = [file.absolute() for file in files]
    config = merge_configs(files, changes)
    with chdir(folder if folder.is_dir() else "."):  # The config's paths start there.
        resolve_settings(config, files)

    options = []
    # Snakemake refuses a file of only comments, which means the defaults.
    filled_files = [str(file.absolute()) for file in files if read_config(file)]
    if filled_files:
        options += ["--configfile", *filled_files]
    if changes:
        options += ["--config", *format_changes(changes)]
    return options


def _add_our_profile(options: list[str], on_slurm: bool) -> list[str]:
    """Add one of our profiles in such a way that a site's profile keeps every key that it sets."""
    if has_flag(options, "--workflow-profile"):
        return options
    site_profiles = find_site_profiles(options)
    profile = str(ROOT / "profiles" / ("slurm" if on_slurm else "default"))
    if not (on_slurm and site_profiles):
        return [*options, "--workflow-profile", profile]  # profiles/default gives way by itself.
    if not has_flag(options, "--executor", "-e"):
        executor = parse_options(options, site_profiles).executor
        if executor not in (None, "slurm"):
            print(f"Note: --slurm replaces your profile's executor, {executor}.", file=sys.stderr)
        options = [*options, "--executor", "slurm"]
    # The last `--profile` wins, and any makes Snakemake ignore SNAKEMAKE_PROFILE.
    earlier_flags = [f"--profile={name}" for name in (profile, *site_profiles)]
    if has_flag(options, "--profile"):
        earlier_flags = earlier_flags[:1]
    return [*earlier_flags, *options, "--workflow-profile", "none"]


def _unlock_folder(options: list[str], folder: Path) -> int:
    """Lift the lock that a killed run left, and return Snakemake's exit status."""
    if running := describe_live_run(folder):
        raise InputError(f"There is nothing to resume: {running}. Wait for it, or end it first.")
    if not is_locked(folder):
        forget_runs(folder)
        return 0
    process = subprocess.run(
        [sys.executable, "-m", "snakemake", *options, "--unlock"],
        capture_output=True,
        text=True,
        check=False,
    )
    if process.returncode:
        print(process.stderr, file=sys.stderr)
    forget_runs(folder)
    return process.returncode


def _is_query(parsed: Any) -> bool:
    """Tell whether the options ask for Snakemake's own output, and not for a plain run."""
    if parsed.report:
        return True
    return any(value for name, value in vars(parsed).items() if name.startswith(_QUERY_OPTIONS))


def _find_writable_cache() -> None:
    """Give Snakemake a cache in the working directory, if it cannot have one in the home folder."""
    try:
        platformdirs.user_cache_path("snakemake", ensure_exists=True)
    except OSError:
        os.environ["XDG_CACHE_HOME"] = str(Path(".snakemake/cache").absolute())


def run(arguments: argparse.Namespace, options: list[str]) -> int:
    """Run Snakemake with these options and those that numit adds, and return its exit status."""
    gc.set_threshold(200_000)  # As the Snakefile does, but before Snakemake's own imports.
    from snakemake.cli import main

    _find_writable_cache()
    files, changes, targets, others = _take_config(options)
    options = [*targets, *_add_our_profile(others, arguments.slurm)]
    parsed = _parse_with_profiles(options)
    options += [*_check_config(files, changes, parsed), "--snakefile", SNAKEFILE]
    if parsed.executor in (None, "local") and parsed.cores is None and parsed.jobs is None:
        options += ["--cores", "all"]
    if parsed.report and not parsed.targets:
        options.insert(0, "built")
    if not (arguments.verbose or _is_query(parsed) or parsed.logger):
        options += ["--logger", "numit"]
    if arguments.resume:
        status = _unlock_folder(options, Path(parsed.directory or ""))
        if status:
            return status
    # In this process, signals reach Snakemake and its exit status is ours, on every system.
    try:
        return main(options)
    except SystemExit as ending:
        if not ending.code:
            note_success()
        raise
