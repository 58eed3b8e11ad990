"""From a config as it was typed to values of the types that its schema asks for."""

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from numit.errors import InputError, about, listed
from numit.files.text import trimmed

_WORDS: dict[str, dict[str, bool | None]] = {
    "null": dict.fromkeys(("", "~", "null", "none")),
    "boolean": {"true": True, "yes": True, "false": False, "no": False},
}
SafeLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _AsTyped(yaml.BaseLoader):
    """Keeps every value as text, so that 007 and 010203_1 do not become numbers."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        keys = [key.value for key, _ in node.value]
        if twice := {key for key in keys if keys.count(key) > 1}:
            raise InputError(f"The key {listed(twice)} is given twice. Keep one.")
        mapping = super().construct_mapping(node, deep)
        return mapping.pop("<<", {}) | mapping


def read_config(path: Path) -> dict[str, Any]:
    """A YAML or JSON config, with its values as they were typed."""
    with about(path):
        try:
            config = yaml.load(path.read_text(encoding="utf-8-sig"), _AsTyped) or {}
        except UnicodeDecodeError:
            raise InputError("Snakemake reads only UTF-8. Save the config as that.") from None
        except (OSError, yaml.YAMLError) as error:
            raise InputError(f"It cannot be read: {' '.join(str(error).split())}") from None
        if not isinstance(config, dict):
            raise InputError("A config is made of `key: value` lines. See `numit init`.")
    return config


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        if not isinstance(base.get(key), Mapping):
            result[key] = value
        elif value not in (None, ""):  # A heading with nothing under it changes nothing.
            result[key] = merged(base[key], value) if isinstance(value, Mapping) else value
    return result


def retyped(value: Any, typed: Any) -> Any:
    """`value`, with the text that was typed wherever YAML has made something else of it."""
    if isinstance(value, Mapping) and isinstance(typed, Mapping):
        keys = {key: next((text for text in typed if _is(key, text)), key) for key in value}
        return {keys[key]: retyped(item, typed.get(keys[key])) for key, item in value.items()}
    if isinstance(value, list) and isinstance(typed, list) and len(value) == len(typed):
        return list(map(retyped, value, typed))
    return typed if isinstance(typed, str) and _is(value, typed) else value


def _is(value: Any, text: str) -> bool:
    """Whether YAML reads `text` as `value`."""
    with suppress(yaml.YAMLError, ValueError):
        return value == text or (value is not None and yaml.load(text, SafeLoader) == value)
    return False


def kinds_of(schema: Mapping[str, Any]) -> list[str]:
    return schema["type"] if isinstance(schema["type"], list) else [schema["type"]]


def coerced(value: Any, schema: Any) -> Any:
    """The value in the type that the schema asks for, where it can be. Else it stays as it is."""
    if not isinstance(schema, dict):
        return value
    kinds = kinds_of(schema)
    if isinstance(value, Mapping):
        known, other = schema.get("properties", {}), schema.get("additionalProperties")
        return {str(k): coerced(item, known.get(k, other)) for k, item in value.items()}
    if isinstance(value, list | tuple):
        return [coerced(item, schema.get("items")) for item in value]
    text = "" if value is None else trimmed(str(value))
    for kind in kinds:
        if text.lower() in _WORDS.get(kind, ()):
            return _WORDS[kind][text.lower()]
    if "array" in kinds and "string" not in kinds:
        return [] if text.lower() in _WORDS["null"] else [coerced(value, schema["items"])]
    with suppress(ValueError):
        if {"integer", "number"} & set(kinds) and math.isfinite(number := float(text)):
            return (int(text) if text.isdigit() else int(number)) if number % 1 == 0 else number
    return text.lower() if "enum" in schema else text
