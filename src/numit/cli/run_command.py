"""`numit run`: Snakemake, with this workflow, the config at hand and a profile."""

import argparse
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from typing import Any

from numit.cli.options import as_entries, config_of, has, parse_changes, take
from numit.engine.internals import parse_options
from numit.engine.locks import forget_runs, live_run
from numit.engine.profiles import find_site_profiles
from numit.errors import InputError
from numit.locations import OWN_CONFIG, ROOT, SNAKEFILE
from numit.settings.resolve import resolve
from numit.settings.text import read_config

# With one of these, Snakemake's own output is what the user wants.
_ASKING = (
    *("dryrun", "dag", "d3dag", "rulegraph", "filegraph", "summary", "detailed_summary", "list_"),
    *("lint", "print_compilation", "unlock", "touch", "delete_", "cleanup_", "printshellcmds"),
)


def _parse_with_profiles(options: list[str]) -> Any:
    """Parse the options together with the profiles that they name."""
    profiles = find_site_profiles(options)
    workflow_profile = parse_options(options).workflow_profile
    if workflow_profile not in (None, "none"):
        folders = Path(), Path("profiles"), ROOT / "profiles"  # Where Snakemake looks for it.
        paths = [folder / workflow_profile for folder in folders]
        profiles += [str(path) for path in paths if path.exists()][:1]
    return parse_options(options, profiles)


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
    parsed = _parse_with_profiles(options)
    folder = Path(parsed.directory or "")
    if not files:
        # Our `--configfile` takes the place of a profile's, so it names those files too.
        files = [Path(name) for name in parsed.configfile or ()]
        files += [path for path in (folder / OWN_CONFIG, OWN_CONFIG) if path.exists()][:1]
    files = files if folder == Path() else [file.absolute() for file in files]
    config = config_of(files, changes)
    with chdir(folder if folder.is_dir() else "."):  # The config's paths start there.
        resolve(config, files)
    # Snakemake refuses a file of only comments, which means the defaults.
    filled = [str(file.absolute()) for file in files if read_config(file)]
    options = [*targets, *options, *["--configfile"] * bool(filled), *filled]
    return [*options, *["--config"] * bool(changes), *as_entries(changes)]


def _add_our_profile(options: list[str], on_slurm: bool) -> list[str]:
    """Add one of our profiles in such a way that a site's profile keeps every key that it sets."""
    if has(options, "--workflow-profile"):
        return options
    site_profiles = find_site_profiles(options)
    profile = str(ROOT / "profiles" / ("slurm" if on_slurm else "default"))
    if not (on_slurm and site_profiles):
        return [*options, "--workflow-profile", profile]  # profiles/default gives way by itself.
    if not has(options, "--executor", "-e"):
        executor = parse_options(options, site_profiles).executor
        if executor not in (None, "slurm"):
            print(f"Note: --slurm replaces your profile's executor, {executor}.", file=sys.stderr)
        options = [*options, "--executor", "slurm"]
    # The last `--profile` wins, and any makes Snakemake ignore SNAKEMAKE_PROFILE.
    earlier_flags = [f"--profile={name}" for name in (profile, *site_profiles)]
    if has(options, "--profile"):
        earlier_flags = earlier_flags[:1]
    return [*earlier_flags, *options, "--workflow-profile", "none"]


def _unlock(options: list[str], folder: Path) -> int:
    if running := live_run(folder):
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

    options = _add_our_profile(_config_options(options), arguments.slurm)
    options += ["--snakefile", SNAKEFILE]
    parsed = _parse_with_profiles(options)
    if parsed.executor in (None, "local") and parsed.cores is None and parsed.jobs is None:
        options += ["--cores", "all"]
    if parsed.report and not parsed.targets:
        options.insert(0, "built")
    is_asking = any(value for name, value in vars(parsed).items() if name.startswith(_ASKING))
    is_asking |= bool(parsed.report)
    if not (arguments.verbose or is_asking or parsed.logger):
        options += ["--logger", "numit"]
    if arguments.resume and (failed := _unlock(options, Path(parsed.directory or ""))):
        return failed
    # In this process, signals reach Snakemake and its exit status is ours, on every system.
    return main(options)
