"""The one exception and the one warning that numit raises, and help in wording them."""

import difflib
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from numit.messages import merge_alike


class InputError(ValueError):
    """Input that cannot be analysed. The message gives the cause and the remedy."""


class InputWarning(UserWarning):
    """Input that can be analysed, though not quite as was asked."""


def listed(names: Iterable[object], most: int = 12) -> str:
    """Quote the first few names, and count the rest."""
    quoted = [repr(str(name)) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggestion(name: object, known: Iterable[str]) -> str:
    """Offer the known name nearest to `name`, or else all of them."""
    by_lower_case = {choice.lower(): choice for choice in known}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1)
    if nearest:
        return f"did you mean {by_lower_case[nearest[0]]!r}?"
    return f"choose from {listed(by_lower_case.values())}."


def require_choice(what: str, value: object, known: Iterable[str]) -> None:
    known = list(known)
    if not isinstance(value, str) or value not in known:
        raise InputError(f"Unknown {what} {value!r}: {suggestion(value, known)}")


def lookalikes(what: str, names: Iterable[str]) -> Iterator[str]:
    seen: dict[str, str] = {}
    for name in names:
        if seen.setdefault(folded := unicodedata.normalize("NFKC", name).casefold(), name) != name:
            yield (
                f"The {what}s {seen[folded]!r} and {name!r} differ only in letter case or "
                "encoding. Spell them alike, or give them distinct names."
            )


def refuse(problems: Iterable[str]) -> None:
    """Raise all problems as one error, so that the user can mend them in one go."""
    distinct = merge_alike(problems, fewest=3)
    if distinct:
        raise InputError("\n".join(distinct))


@contextmanager
def about(source: object) -> Iterator[None]:
    """Put the name of a file or key before each line of an `InputError`."""
    try:
        yield
    except InputError as error:
        lines = (f"{source}: {line}" for line in str(error).splitlines())
        raise InputError("\n".join(lines)) from error.__cause__


@contextmanager
def collected(problems: list[str]) -> Iterator[None]:
    """Add the lines of an `InputError` to `problems`, and carry on."""
    try:
        yield
    except InputError as error:
        problems.extend(str(error).splitlines())
