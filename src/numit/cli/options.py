"""Snakemake's options as people type them, turned into what Snakemake accepts."""

import json
from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from typing import Any

import yaml

from numit.errors import InputError
from numit.settings.text import merge_settings, read_config


def has_flag(options: Sequence[str], *flags: str) -> bool:
    """Tell whether one of these flags is given, as `--cores 2`, `--cores=2` or `-c2`."""
    for option in options:
        flag = option.partition("=")[0] if option.startswith("--") else option[:2]
        if flag in flags:
            return True
    return False


def take_values(options: Sequence[str], *flags: str) -> tuple[list[str], list[str]]:
    """Return the words that follow these flags, each up to the next option, and all the others."""
    values: list[str] = []
    others: list[str] = []
    is_taking = False
    for option in options:
        if option.startswith("-"):
            flag, equals, value = option.partition("=")
            is_taking = flag in flags
            if not is_taking:
                others.append(option)
            elif equals:
                values.append(value)
        elif is_taking:
            values.append(option)
        else:
            others.append(option)
    return values, others


def parse_changes(entries: Sequence[str]) -> dict[str, Any]:
    """Parse `--config` entries, with every value as text. A dotted key reaches into a section."""
    changes: dict[str, Any] = {}
    for entry in entries:
        key, equals, text = entry.partition("=")
        if not (equals and key):
            raise InputError(
                f"`--config` takes KEY=VALUE, such as subsets.count=40, not {entry!r}."
            )
        value: Any = text
        if text[:1] in ("[", "{", "'", '"'):
            try:
                value = yaml.load(text, yaml.BaseLoader)
            except yaml.YAMLError:
                value = text  # A pattern may start with {subject}.
        for name in reversed(key.split(".")):
            value = {name: value}
        changes = merge_settings(changes, value)
    return changes


def format_changes(changes: dict[str, Any]) -> list[str]:
    """Write changes as `--config` entries for Snakemake.

    JSON is YAML too, and its quotes keep 007 from becoming a number.
    """
    return [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in changes.items()]


def merge_configs(files: Sequence[Path], changes: dict[str, Any]) -> dict[str, Any]:
    """Read the files, and set each over the one before it, and the command line over all."""
    return reduce(merge_settings, (*map(read_config, files), changes), {})
