"""The `numit` command."""
