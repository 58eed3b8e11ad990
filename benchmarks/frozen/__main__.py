"""Build the frozen outputs in a folder, or compare two such folders.

python -m benchmarks.frozen build before --commit main
python -m benchmarks.frozen build after
python -m benchmarks.frozen compare before after
"""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.frozen.differences import list_differences
from benchmarks.frozen.studies import STUDIES, build_study
from benchmarks.release import check_out

parser = argparse.ArgumentParser("python -m benchmarks.frozen")
commands = parser.add_subparsers(dest="command", required=True)
build = commands.add_parser("build", help="run the studies")
build.add_argument("folder", type=Path)
build.add_argument("--commit", help="the code to run (default: this checkout)")
build.add_argument("--only", nargs="+", choices=STUDIES, default=STUDIES)
compare = commands.add_parser("compare", help="list what differs")
compare.add_argument("before", type=Path)
compare.add_argument("after", type=Path)
arguments = parser.parse_args()

if arguments.command == "build":
    with tempfile.TemporaryDirectory() as code:
        environment = check_out(arguments.commit, Path(code)) if arguments.commit else {}
        for name in arguments.only:
            build_study(name, arguments.folder.absolute() / name, environment)
else:
    count, differences = list_differences(arguments.before, arguments.after)
    print(*differences, f"{len(differences)} differences in {count} files.", sep="\n")
    sys.exit(bool(differences) or not count)
