"""Controls, which make two conditions alike in one respect."""
