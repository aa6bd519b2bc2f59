"""Run the load and crash tests, and exit 1 if anything is lost. Name a part to run only that."""

import sys
import tempfile
from pathlib import Path

from benchmarks import backups, kills, writers
from benchmarks.report import require_postgres

PARTS = {"writers": writers.check, "kills": kills.check, "backups": backups.check}


def main() -> None:
    require_postgres()
    with tempfile.TemporaryDirectory() as scratch:
        passed = [PARTS[name](Path(scratch, name)) for name in sys.argv[1:] or PARTS]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
