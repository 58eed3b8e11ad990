"""The order in which a study's groups and conditions are shown."""

from collections.abc import Iterable, Sequence


def order_keys(keys: Iterable[tuple[str, str]], conditions: Sequence[str]) -> list[tuple[str, str]]:
    """Sort (group, condition) keys by group as they come, and then as `conditions` lists them."""
    keys = list(dict.fromkeys(keys))
    groups = list(dict.fromkeys(group for group, _ in keys))
    places = {name: place for place, name in enumerate(conditions)}
    return sorted(keys, key=lambda key: (groups.index(key[0]), places.get(key[1], 0)))
