"""What has changed since a result was made, in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from numit.errors import listed


def _differing(old: Any, new: Any, key: str) -> Iterator[str]:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for name in {**old, **new}:
            yield from _differing(old.get(name), new.get(name), f"{key}.{name}")
    elif old != new:
        values = f" from {old!r} to {new!r}"
        yield f"the setting {key} changed{values * (len(values) < 100)}"


def recipe_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for name, value in new["settings"].items():
        if value != old["settings"].get(name):
            yield from _differing(old["settings"].get(name), value, name)
    for name, version in new["software"].items():
        if (before := old.get("software", {}).get(name)) not in (version, None):
            yield f"the package {name} changed from {before} to {version}"
    if old["code"] != new["code"]:
        files = [file for file, known in old["code"].items() if new["code"].get(file) != known]
        yield f"the code in {listed(files or new['code'], 3)} changed"
