"""Decompositions of the information that two sources carry about a target."""
