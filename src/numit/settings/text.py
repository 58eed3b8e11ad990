"""From a config as it was typed to values of the types that its schema asks for."""

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from numit.errors import InputError, prefix_errors, quote_names
from numit.files.text import trim_spaces

# For each type of the schema, the words that stand for its values.
_WORDS: dict[str, dict[str, bool | None]] = {
    "null": dict.fromkeys(("", "~", "null", "none")),
    "boolean": {"true": True, "yes": True, "false": False, "no": False},
}
# The loader in C is faster, but not every build of PyYAML has it.
SafeLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _TextLoader(yaml.BaseLoader):
    """A loader that keeps every value as text, so that 007 and 010203_1 do not become numbers."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        """Refuse a key that stands twice, and merge in any mapping that `<<` names."""
        keys = [key.value for key, _ in node.value]
        repeated = {key for key in keys if keys.count(key) > 1}
        if repeated:
            raise InputError(f"The key {quote_names(repeated)} is given twice. Keep one.")
        mapping = super().construct_mapping(node, deep)
        return mapping.pop("<<", {}) | mapping


def read_config(path: Path) -> dict[str, Any]:
    """Read a YAML or JSON config, with its values as they were typed."""
    with prefix_errors(path):
        try:
            config = yaml.load(path.read_text(encoding="utf-8-sig"), _TextLoader) or {}
        except UnicodeDecodeError:
            raise InputError("Snakemake reads only UTF-8. Save the config as that.") from None
        except (OSError, yaml.YAMLError) as error:
            reason = " ".join(str(error).split())
            raise InputError(f"It cannot be read: {reason}") from None
        if not isinstance(config, dict):
            raise InputError("A config is made of `key: value` lines. See `numit init`.")
    return config


def merge_settings(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return `base` with the changes made in it, section by section."""
    result = dict(base)
    for key, value in changes.items():
        if not isinstance(base.get(key), Mapping):
            result[key] = value
        elif value not in (None, ""):  # A heading with nothing under it changes nothing.
            result[key] = merge_settings(base[key], value) if isinstance(value, Mapping) else value
    return result


def restore_typed_text(value: Any, typed: Any) -> Any:
    """Return `value`, with the text that was typed wherever YAML has made something else of it."""
    if isinstance(value, Mapping) and isinstance(typed, Mapping):
        restored = {}
        for key, item in value.items():
            typed_key = next((text for text in typed if _is_read_as(text, key)), key)
            restored[typed_key] = restore_typed_text(item, typed.get(typed_key))
        return restored
    if isinstance(value, list) and isinstance(typed, list) and len(value) == len(typed):
        return list(map(restore_typed_text, value, typed))
    return typed if isinstance(typed, str) and _is_read_as(typed, value) else value


def _is_read_as(text: str, value: Any) -> bool:
    """Tell whether YAML reads `text` as `value`."""
    with suppress(yaml.YAMLError, ValueError):
        return value == text or (value is not None and yaml.load(text, SafeLoader) == value)
    return False


def list_types(schema: Mapping[str, Any]) -> list[str]:
    """Return the types that a schema allows, also where it names only one."""
    return schema["type"] if isinstance(schema["type"], list) else [schema["type"]]


def _parse_number(text: str) -> int | float | None:
    """Read a finite number, as an int if it is whole. Other text gives None."""
    with suppress(ValueError):
        number = float(text)
        if not math.isfinite(number):
            return None
        if text.isdigit():
            return int(text)  # A float would lose the last digits of a long seed.
        return int(number) if number.is_integer() else number
    return None


def coerce_to_schema(value: Any, schema: Any) -> Any:
    """Convert a value to the type that the schema asks for, or leave it if that cannot be done."""
    if not isinstance(schema, dict):
        return value
    types = list_types(schema)
    if isinstance(value, Mapping):
        properties = schema.get("properties", {})
        fallback = schema.get("additionalProperties")
        return {
            str(key): coerce_to_schema(item, properties.get(key, fallback))
            for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [coerce_to_schema(item, schema.get("items")) for item in value]

    text = "" if value is None else trim_spaces(str(value))
    word = text.lower()
    for type_name in types:
        if word in _WORDS.get(type_name, ()):
            return _WORDS[type_name][word]
    if "array" in types and "string" not in types:
        return [] if word in _WORDS["null"] else [coerce_to_schema(value, schema["items"])]
    if "integer" in types or "number" in types:
        number = _parse_number(text)
        if number is not None:
            return number
    return word if "enum" in schema else text
