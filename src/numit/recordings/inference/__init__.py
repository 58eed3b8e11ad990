"""What a file leaves unsaid: its axes, its clock and which channels record a brain."""
