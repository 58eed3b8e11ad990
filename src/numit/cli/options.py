"""Snakemake's options as people type them, turned into what Snakemake accepts."""

import json
from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from typing import Any

import yaml

from numit.errors import InputError
from numit.settings.text import merged, read_config


def has(options: Sequence[str], *flags: str) -> bool:
    """Whether one of these flags is given, as `--cores 2`, `--cores=2` or `-c2`."""
    given = {o.partition("=")[0] if o.startswith("--") else o[:2] for o in options}
    return not given.isdisjoint(flags)


def take(options: Sequence[str], *flags: str) -> tuple[list[str], list[str]]:
    """The words that follow these flags, each up to the next option, and the other options."""
    taken: list[str] = []
    rest: list[str] = []
    inside = False
    for option in options:
        if option.startswith("-"):
            flag, equals, value = option.partition("=")
            inside = flag in flags
            taken += [value] * bool(inside and equals)
            rest += [option] * (not inside)
        else:
            (taken if inside else rest).append(option)
    return taken, rest


def parse_changes(entries: Sequence[str]) -> dict[str, Any]:
    """`--config` entries, with every value as text. A dotted key reaches into a section."""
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
        changes = merged(changes, value)
    return changes


def as_entries(changes: dict[str, Any]) -> list[str]:
    """JSON is YAML too, and its quotes keep 007 from becoming a number."""
    return [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in changes.items()]


def config_of(files: Sequence[Path], changes: dict[str, Any]) -> dict[str, Any]:
    """Each file over the one before it, and the command line over all."""
    return reduce(merged, (*map(read_config, files), changes), {})
