"""`python -m numit`."""

import sys

from numit.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
