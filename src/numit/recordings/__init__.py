"""From a file on disk to clean epochs."""
