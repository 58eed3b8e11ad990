"""Files on disk: what numit writes, and the text and sheets that people write."""
