"""Null ensembles: random systems of a given TMI, and ranks among them."""
