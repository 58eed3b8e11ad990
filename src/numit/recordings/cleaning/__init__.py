"""From the contents of a file to sound epochs, ready to fit."""
