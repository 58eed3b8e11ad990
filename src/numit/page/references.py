"""The works that a methods paragraph cites."""

import re
from collections.abc import Iterable
from pathlib import Path


def look_up_references(keys: Iterable[str]) -> str:
    """Return the BibTeX entries of these keys. A measure's key is its name, and may have none."""
    library = (Path(__file__).with_name("templates") / "references.bib").read_text("utf-8")
    entries = dict(re.findall(r"(?ms)^% (\w+)\n(@.*?^\})", library))
    return "\n\n".join(entries[key] for key in keys if key in entries)
