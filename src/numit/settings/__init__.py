"""A study's settings, from the text that was typed to checked values."""
