"""`python -m numit`."""

import sys

from numit.launch.cli import main

if __name__ == "__main__":
    sys.exit(main())
