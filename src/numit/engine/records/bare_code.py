"""Python source without what is written only for people."""

import re

# Parsing gives the same, as a test checks, but would add a second to every run and job.
_TRIPLE_QUOTED = r"""\"{3}(?:[^"\\]++|\\.|"(?!""))*+\"{3}|'{3}(?:[^'\\]++|\\.|'(?!''))*+'{3}"""
_QUOTED = r"""\"(?:[^"\\\n]++|\\.)*+"|'(?:[^'\\\n]++|\\.)*+'"""
_COMMENTS = re.compile(rf"({_TRIPLE_QUOTED}|{_QUOTED})|[ ]*#[^\n]*", re.DOTALL)
# A docstring is text on lines of its own, at the top of the file or of a block.
_DOCSTRINGS = re.compile(
    rf"(?:\A\s*|(?P<colon>:)\n\s*)r?(?:{_TRIPLE_QUOTED})(?=\n|\Z)|(?P<text>{_TRIPLE_QUOTED}|{_QUOTED})",
    re.DOTALL,
)
_BLANK_LINES = re.compile(rf"({_TRIPLE_QUOTED}|{_QUOTED})|\n[ ]*(?=\n)", re.DOTALL)


def strip_prose(source: str) -> str:
    """Remove the comments, docstrings and blank lines, and leave all other text as it is."""
    source = _COMMENTS.sub(r"\1", source)
    source = _DOCSTRINGS.sub(r"\g<colon>\g<text>", source)
    return _BLANK_LINES.sub(r"\1", source).strip()
