"""Controls, which make recordings alike in one respect."""
