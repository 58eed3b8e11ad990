"""A study: its settings, who is in it, and the stages that run for each subject."""
