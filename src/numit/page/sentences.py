"""A study's findings in plain words, made from its tables."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from numit.controls.known import CONTROLS
from numit.controls.readings import LEVEL, NO_CLEAR_EFFECT, NOT_SEPARABLE, SURVIVES
from numit.labels import ATOM_LABELS, number, p_text, shown
from numit.summaries.selection import where

# The paper's two atoms are told whatever came out, and the others if something did.
_ALWAYS_TOLD = ("synergy", "redundancy")

Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Finding:
    """`brief` is for the terminal. `beside` is the same effect in the reference group."""

    sentence: str
    reading: str
    brief: str
    beside: str = ""


@dataclass(frozen=True)
class Section:
    """`quiet` counts the further atoms that show no clear effect."""

    title: str
    findings: list[Finding]
    quiet: int


def _quantity(row: Any) -> str:
    if row.atom == "tmi":
        return "The TMI"
    atom = ATOM_LABELS[row.atom]
    return f"{row.measure.upper()} {atom[0].lower()}{atom[1:]}"


def _size(row: Any, size: float) -> str:
    interval = f"95% interval {number(row.ci_low)} to {number(row.ci_high)}, {p_text(row.p_value)}"
    unit = " nats" * (row.atom == "tmi")
    return f"{number(size, sign=True)}{unit} ({interval if pd.notna(row.p_value) else 'no test'})"


def _change(row: Any, size: float) -> str:
    direction = (
        ("is higher" if size > 0 else "is lower")
        if row.p_value < LEVEL
        else "shows no clear difference"
    )
    return f"{_quantity(row)} {direction}: {_size(row, size)}."


def _brief(row: Any, size: float) -> str:
    return f"{_quantity(row)} {number(size, sign=True)}, {p_text(row.p_value)}"


def _verdict(row: Any) -> str:
    if row.reading == SURVIVES:
        return "It survives the controls"
    if row.reading == NOT_SEPARABLE:
        causes = [CONTROLS[name].cause for name in row.failed_controls.split(", ")]
        return f"It cannot be told from the effect of {', nor from that of '.join(causes)}"
    if pd.notna(row.smallest_detectable):
        size = number(row.smallest_detectable)
        return f"The smallest that this study would probably have found is {size}"
    return ""


def _on_correlation(row: Any) -> str:
    """No control tells a shared signal, or leakage, from a change in how regions interact."""
    if row.reading != SURVIVES or pd.isna(row.correlation_change):
        return ""
    change, p_value = number(row.correlation_change, sign=True), row.correlation_p_value
    text = f"The mean correlation between channels differs by {change} ({p_text(p_value)})"
    if not p_value < LEVEL and (p_value := row.absolute_correlation_p_value) < LEVEL:
        change = number(row.absolute_correlation_change, sign=True)
        text += f", and its mean size by {change} ({p_text(p_value)})"
    if p_value < LEVEL:
        return f"{text}, so a shared signal or leakage between channels could be the cause"
    return f"{text}, which gives no sign of a shared signal or of leakage"


def _findings(rows: pd.DataFrame, beside: Callable[[Any], str]) -> Iterator[Finding]:
    for row in _told(rows, rows["reading"] != NO_CLEAR_EFFECT):
        remarks = filter(None, (_verdict(row), _on_correlation(row), row.note))
        sentences = [_change(row, row.effect), *(f"{t[0].upper()}{t[1:]}." for t in remarks)]
        brief = f"{_brief(row, row.effect)}, {row.reading}" + ", saturated" * row.saturated
        brief += f" ({row.note})" * bool(row.reading == SURVIVES and row.note and not row.saturated)
        yield Finding(" ".join(sentences), row.reading, brief, beside(row))


def _beside(row: Any, tables: Tables, labels: Mapping[str, str]) -> str:
    if "group_tests" not in tables:
        return ""
    key = {name: getattr(row, name) for name in ("group", "condition", "measure", "atom")}
    key["normalisation"] = "raw" if row.atom == "tmi" else "numit"
    for test in where(tables["group_tests"], **key).itertuples():
        apart = "differ" if test.p_value < LEVEL else "do not clearly differ"
        group, size = shown(test.reference_group, labels), number(test.mean_reference, sign=True)
        return f"In “{group}” it is {size}, and the two {apart} ({p_text(test.p_value)})."
    return ""


def _told(rows: pd.DataFrame, clear: pd.Series) -> list[Any]:
    """Measure by measure, synergy first."""
    chosen = rows[clear | rows["atom"].isin(_ALWAYS_TOLD)]
    measures = list(rows["measure"].unique())
    return sorted(
        chosen.itertuples(), key=lambda r: (measures.index(r.measure), r.atom != "synergy")
    )


def _within(tables: Tables, baseline: str, labels: Mapping[str, str]) -> Iterator[Section]:
    tmis = tables["t_tests"].query("atom == 'tmi'").drop_duplicates(["group", "condition"])
    for (group, condition), rows in tables["findings"].groupby(["group", "condition"], sort=False):
        title = f"{shown(condition, labels)} against {shown(baseline, labels)}"
        title = title if group in ("all", condition) else f"{shown(group, labels)}, {title}"
        findings = list(_findings(rows, lambda row: _beside(row, tables, labels)))
        quiet = len(rows) - len(findings)
        for row in tmis[(tmis["group"] == group) & (tmis["condition"] == condition)].itertuples():
            findings.append(
                Finding(_change(row, row.mean_difference), "", "", _beside(row, tables, labels))
            )
        yield Section(title, findings, quiet)


def _between(tables: Tables, labels: Mapping[str, str]) -> Iterator[Section]:
    for (group, condition), every in tables["group_tests"].groupby(
        ["group", "condition"], sort=False
    ):
        reference = every["reference_group"].iloc[0]
        title = f"{shown(group, labels)} against {shown(reference, labels)}"
        if "findings" in tables:
            title = f"The effect of {shown(condition, labels)}, {title}"
        rows = where(tables["group_findings"], group=group, condition=condition)
        findings = list(_findings(rows, lambda _: ""))
        quiet = len(rows) - len(findings)
        findings += [
            Finding(_change(row, row.difference), "", "")
            for row in every[every["atom"] == "tmi"][:1].itertuples()
        ]
        yield Section(title, findings, quiet)


def sections(tables: Tables, baseline: str, labels: Mapping[str, str]) -> list[Section]:
    within = _within(tables, baseline, labels) if "findings" in tables else ()
    return [*within, *(_between(tables, labels) if "group_tests" in tables else ())]


def in_brief(found: list[Section], banner: str) -> list[str]:
    """A line for each comparison, with the first measure's two main atoms."""
    lines = (f"{own.title}: {'; '.join(f.brief for f in own.findings[:2])}." for own in found)
    return [*filter(None, [banner]), *lines]
