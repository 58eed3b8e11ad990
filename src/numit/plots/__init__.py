"""Figures, each drawn from tables on disk."""
