"""What a site's own Snakemake profiles set, so that numit's profiles do not override it."""

import argparse
import os
import sys
from collections.abc import Sequence
from functools import cache
from threading import Lock

from numit.engine.internals import parse_options, read_profile_keys

_READING = Lock()


def find_site_profiles(options: Sequence[str]) -> list[str]:
    """Return the profiles that `--profile` names, or else SNAKEMAKE_PROFILE."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--profile", action="append")
    profiles = parser.parse_known_args(options)[0].profile
    if profiles is None and os.environ.get("SNAKEMAKE_PROFILE"):
        profiles = parse_options([]).profile  # The variable may hold a list.
    return [profile for profile in profiles or () if profile != "none"]


@cache
def _read_site_keys(profiles: tuple[str, ...]) -> set[str]:
    with _READING:
        return read_profile_keys(profiles)


def is_set_by_site(key: str) -> bool:
    """Return whether a site's profile of this command sets the key. profiles/default asks this."""
    # The site's profile may be a copy of profiles/default, whose keys are then ours.
    if _READING.locked():
        return True
    profiles = find_site_profiles(sys.argv[1:])
    if not profiles:
        return False
    try:
        return key in _read_site_keys(tuple(profiles))
    except (ImportError, AttributeError, TypeError):
        return True  # With a Snakemake that we cannot ask, the site's profile stands alone.
