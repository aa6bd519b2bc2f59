"""The table of speeds. Name parts of it to run only those."""

import os
import sys
import tempfile
from pathlib import Path

from liqload.service.cli import process

process.tune()

from benchmarks import database, historian, history, latency, morning, physics
from benchmarks.report import print_table
from tests.support.environment import POSTGRES_URL


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parts = {
            "barnea": physics.barnea_rows(),
            "assessment": physics.assessment_rows(folder),
            "review": history.review_rows(folder),
            "historian": historian.roll_up_rows(folder),
            "database": database.database_rows(folder),
            "morning": morning.morning_rows(folder),
            "latency": latency.latency_rows(folder),
            "start": latency.start_rows(),
        }
        chosen = sys.argv[1:] or list(parts)
        if not POSTGRES_URL and {"database", "morning", "latency"} & set(chosen):
            sys.exit("Set LIQLOAD_TEST_POSTGRES_URL to a server on which databases may be created.")
        rows = (row for name in chosen for row in parts[name])
        print_table(f"Speed on {os.cpu_count()} cores", ["Work", "Target", "Measured"], rows)


if __name__ == "__main__":
    main()
