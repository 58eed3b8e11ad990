"""The record of what made each result, by which it is known to be current."""
