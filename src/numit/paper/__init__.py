"""What belongs to the paper alone: its theory, its regressions and tables, and its claims."""
