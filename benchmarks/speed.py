"""The table of speeds. Name parts of it to run only those."""

import os
import sys
import tempfile
from pathlib import Path

from liqload.service.cli import process

process.tune()

from benchmarks import command, database, historian, history, latency, morning, physics
from benchmarks.report import print_table, require_postgres


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parts = {
            "barnea": physics.barnea_rows(),
            "assessment": physics.assessment_rows(folder),
            "command": command.command_rows(folder),
            "review": history.review_rows(folder),
            "historian": historian.roll_up_rows(folder),
            "backfill": database.backfill_rows(folder),
            "database": database.database_rows(folder),
            "morning": morning.morning_rows(folder),
            "latency": latency.latency_rows(folder),
            "start": latency.start_rows(),
        }
        chosen = sys.argv[1:] or list(parts)
        if {"backfill", "database", "morning", "latency"} & set(chosen):
            require_postgres()
        rows = (row for name in chosen for row in parts[name])
        print_table(f"Speed on {os.cpu_count()} cores", ["Work", "Measured"], rows)


if __name__ == "__main__":
    main()
