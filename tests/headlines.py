"""Reading a study's answer as a person would, and holding it against the table of effects."""

import re

_CHANGE = r"(higher|lower) (synergy|redundancy|unique)(?: information)?(?: \(([^)]*)\))?"
_CONTROL = r"(?:dynamics|channel noise|noise|spectrum)"
_VERDICT = rf"survives? every control|from (?:a change|one) in ((?:{_CONTROL}(?:, | or )?)+)"


def _assert_change(direction, atom, aside, causes, effects):
    named = re.match(r"((?:[A-Z]+(?:, | and )?)+)(?: only)?(?:;|$)", aside)
    measures = re.findall("[A-Z]+", named[1]) if named else None
    rows = [row for row in effects if row.atom == atom]
    rows = [row for row in rows if measures is None or row.measure.upper() in measures]
    assert rows
    for row in rows:
        is_higher = (row.effect > 0) != ("other sign" in row.note)
        assert is_higher == (direction.lower() == "higher")
        assert not row.saturated
        assert row.reading == ("not separable" if causes else "survives")
        assert set(causes) <= set(row.failed_controls.replace("_", " ").split(", "))
    if size := re.search(r"[+−][\d.]+", aside):
        assert abs(float(size[0].replace("−", "-")) - rows[0].effect) < 6e-4


def assert_claims_hold(text, effects):
    """Check each change that the text names against one comparison's rows. Returns their count."""
    count, start = 0, 0
    for verdict in re.finditer(_VERDICT, text):
        causes = re.findall(_CONTROL, verdict[1] or "")
        for change in re.findall(_CHANGE, text[start : verdict.start()], re.IGNORECASE):
            _assert_change(*change, causes, effects)
            count += 1
        start = verdict.end()
    assert count == len(re.findall(_CHANGE, text, re.IGNORECASE))
    if unclear := re.search(r"o clear effect( on .*?)?(?:, though|\.)", text):
        usable = [row for row in effects if not row.saturated and row.p_value >= 0]
        named = [row for row in usable if not unclear[1] or row.atom in unclear[1]]
        assert {row.reading for row in named} == {"no clear effect"}
    return count
