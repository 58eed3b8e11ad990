"""From per-subset values to the tables of a study."""
