"""Proof that a change to the code changed no output."""
