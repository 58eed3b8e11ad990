"""Tests of the subjects' values under any design. Nothing here knows a file or an atom."""
