"""Where each channel lies, and to which network it belongs."""
