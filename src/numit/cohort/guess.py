"""Each recording's subject, group, condition and run, from what varies in the files' names."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from numit.cohort.vocabulary import CONDITION_WORDS, CONTROL_WORDS, GROUP_WORDS, OCCASION_WORDS

# The role of a part that could stand for people as well as for conditions.
UNDECIDED = "undecided"

_SUBJECT = re.compile(r"(?i)(sub|subj|subject|participant)\W?\d+")
_RECORDING_NUMBER = re.compile(r"(?i)r\d+")
# Between a number and what is joined to it, as in S001R01 and P1rest.
_JOINT = re.compile(rf"(?i)(?<=\d)(?=(r\d+|run\d+|{'|'.join(sorted(CONDITION_WORDS))})(\b|_))")
_WORD = re.compile(r"[A-Z]{2,}(?![a-z])|[A-Z]?[a-z]+|[A-Z]")
_RUN = re.compile(r"(?i)run\W?\d+")
_DATE = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?([0-3]\d)(?!\d)")
# In the order in which they would be meant, were there several.
_BASELINES = (
    "placebo pla pcb sham saline baseline control controls ctrl hc awake wake rest pre".split()
)
# Three ways to split a name. Where they find as many parts that vary, the first wins.
_SEPARATORS = ("/_ ", r"/_ .\-", "/")

# One part of the names, for each file.
Column = tuple[str, ...]


def extract_form(name: str) -> str:
    """Return a name's form: its separators, apart from those within a date."""
    return re.sub(r"[^/_ .-]", "", _DATE.sub("", name))


def find_commonest_form(names: Iterable[str]) -> str:
    """Return the form that most of the names have."""
    form, _ = Counter(map(extract_form, names)).most_common(1)[0]
    return form


def _is_determined(column: Column, by: Column) -> bool:
    """Tell whether files that agree in `by` always agree in `column`."""
    return len(set(zip(by, column, strict=True))) == len(set(by))


def _find_varying_columns(names: Sequence[str], separators: str) -> list[Column]:
    """Return the parts that differ between the names, but none that only repeats another."""
    split_names = [re.split(f"[{separators}]+", name) for name in names]
    if len(set(map(len, split_names))) != 1:
        return []
    columns: list[Column] = []
    for column in zip(*split_names, strict=True):
        is_repeat = any(
            _is_determined(column, by=earlier) and _is_determined(earlier, by=column)
            for earlier in columns
        )
        if len(set(column)) > 1 and not is_repeat:
            columns.append(column)
    return columns


def _join_columns(columns: Sequence[Column]) -> Column:
    return tuple("_".join(parts) for parts in zip(*columns, strict=True))


def _drop_dates(names: Sequence[str]) -> list[str]:
    """Take the dates out of the names, or make each one part if files differ in nothing else.

    Only then can a date be a subject or a condition.
    """
    undated = [_DATE.sub("", name) for name in names]
    if len(set(undated)) < len(set(names)):
        return [_DATE.sub(r"\1\2\3", name) for name in names]
    return undated


def _separate_joined_parts(name: str) -> str:
    """Put _ after a numbered folder's name where that starts the file's, and at other joints."""
    *folders, file_name = name.split("/")
    for folder in folders:
        if folder[-1:].isdigit():
            file_name = re.sub(rf"(?i)^({re.escape(folder)})(?=[a-z])", r"\1_", file_name)
    return _JOINT.sub("_", "/".join([*folders, file_name]))


def _list_words(parts: Iterable[str]) -> set[str]:
    """Return the words of these parts in lower case, with a change of case as a boundary."""
    return {word.casefold() for part in parts for word in _WORD.findall(part)}


def _has_digits(parts: Iterable[str]) -> bool:
    return any(map(str.isdigit, "".join(parts)))


def _could_name_people(column: Column) -> bool:
    """Tell whether a column is free of the words for groups, conditions and occasions."""
    unnumbered_words = _list_words(part for part in column if not _has_digits([part]))
    if unnumbered_words & (GROUP_WORDS | CONTROL_WORDS | CONDITION_WORDS):
        return False
    return not all(_list_words([part]) & OCCASION_WORDS for part in column)


def _rank_as_subject(column: Column) -> tuple[bool, bool, int]:
    """Rank a column as the subjects' names: by saying so, by being numbered, and by its values."""
    n_values = len(set(column))
    return all(map(_SUBJECT.fullmatch, column)), _has_digits(column) and n_values > 2, n_values


def _choose_subject(columns: Sequence[Column]) -> Column | None:
    """Return the column that is likeliest to name the people, if any could."""
    candidates = list(filter(_could_name_people, columns))
    others = [column for column in candidates if not all(map(_RECORDING_NUMBER.fullmatch, column))]
    # R01 is a rat or a respondent only where nothing else is numbered.
    if any(map(_has_digits, others)):
        candidates = others
    return max(candidates, key=_rank_as_subject, default=None)


def _classify_by_words(column: Column) -> str | None:
    """Return the role that a column's words show, or None if they are all unknown."""
    words = _list_words(column)
    is_group = bool(words & GROUP_WORDS) or words == {"m", "f"}
    if words & CONDITION_WORDS:
        return UNDECIDED if is_group else "condition"
    if is_group:
        return "group"
    return UNDECIDED if words & CONTROL_WORDS else None


def _classify_kept_part(column: Column, subject: Column) -> str:
    """Return the role of a part that is the same in all of a subject's files."""
    if "".join(column).isdigit():
        return "subject"
    # Many small groups are more likely people, each with several numbered files.
    are_few = len(set(column)) ** 2 <= len(set(subject))
    return "group" if are_few or _classify_by_words(column) else UNDECIDED


def _classify_changing_part(column: Column, follows_subject: bool) -> str:
    """Return the role of a part that differs between files with the same subject's name."""
    role = _classify_by_words(column)
    if follows_subject:
        return role or "condition"
    # What stands before the number may be a kind of people, each numbered from 1.
    if role == "condition" and _list_words(column) & CONTROL_WORDS:
        return UNDECIDED
    return role or UNDECIDED


def _assign_roles(names: Sequence[str]) -> dict[str, Column]:
    """Give each varying part its role, in names that can all be split in one way."""
    splits = (_find_varying_columns(names, separators) for separators in _SEPARATORS)
    varying = max(splits, key=len)
    runs = [column for column in varying if all(map(_RUN.fullmatch, column))]
    columns = [column for column in varying if column not in runs]
    if not columns:
        return {}
    subject = _choose_subject(columns)

    parts: dict[str, list[Column]] = {"group": [], "subject": [], "condition": [], "run": runs}
    follows_subject = False
    for column in columns:
        if column is subject:
            role = "subject"
            follows_subject = True
        elif subject and _is_determined(column, by=subject):
            role = _classify_kept_part(column, subject)
        else:
            role = _classify_changing_part(column, follows_subject)
            if subject and role == "group":
                # Patient 1 and control 1 are two people, so the kind is part of their names.
                parts["subject"].append(column)
        parts.setdefault(role, []).append(column)
    return _blank_doubtful_cells(
        {role: _join_columns(part) for role, part in parts.items() if part}
    )


def _blank_doubtful_cells(roles: dict[str, Column]) -> dict[str, Column]:
    """Empty the subjects beside an undecided part, and conditions that no two subjects share."""
    blank = ("",) * len(next(iter(roles.values())))
    if UNDECIDED in roles:
        return roles | {"subject": blank}
    has_both = "subject" in roles and "condition" in roles
    if has_both and _is_determined(roles["subject"], by=roles["condition"]):
        return roles | {"condition": blank}
    return roles


def guess_roles(names: Sequence[str]) -> dict[str, Column]:
    """Guess each file's `subject`, and any `group`, `condition` and `run`. Empty if nothing fits.

    Where the names cannot all be read in one way, the few of another form get empty cells.
    Where a part is `UNDECIDED`, it is returned under that key, and the subjects are empty.
    """
    names = [_separate_joined_parts(name) for name in _drop_dates(names)]
    usual_form = find_commonest_form(names)
    usual_names = [name for name in names if extract_form(name) == usual_form]

    read_names = names
    roles = _assign_roles(names)
    if 2 * len(usual_names) > len(names):
        usual_roles = _assign_roles(usual_names)
        if len(usual_roles) > len(roles):
            read_names, roles = usual_names, usual_roles

    columns = {}
    for role, column in roles.items():
        cell_by_name = dict(zip(read_names, column, strict=True))
        columns[role] = tuple(cell_by_name.get(name, "") for name in names)
    return columns


def guess_baseline(names: Sequence[str]) -> str | None:
    """Guess the baseline by the names' last words. Of several alike, the commonest wins."""
    rarest_first = sorted(dict.fromkeys(names), key=names.count)
    by_last_word = {name.casefold().rpartition("-")[2]: name for name in rarest_first}
    return next((by_last_word[word] for word in _BASELINES if word in by_last_word), None)
