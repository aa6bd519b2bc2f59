"""Print the table of speeds. Name parts of it to run only those, or `large` for the long ones."""

import sys
import tempfile
from pathlib import Path

from liqload.service.processes import usable_cores
from liqload.service.tuning import tune

tune()

from benchmarks import (
    actions,
    best_jobs,
    command,
    database,
    historian,
    history,
    latency,
    learning,
    morning,
    physics,
    storage,
    writers,
)
from benchmarks.report import print_table, require_postgres

_NEED_POSTGRES = {"store", "latency", "writers", "upgrade", "backfill", "database", "morning"}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        quick = {
            "barnea": physics.barnea_rows(),
            "assessment": physics.assessment_rows(folder),
            "command": command.command_rows(folder),
            "review": history.review_rows(folder),
            "store": storage.store_rows(folder),
            "latency": latency.latency_rows(folder),
            "writers": writers.writer_rows(folder),
            "page": storage.page_rows(folder),
            "actions": actions.action_rows(folder),
            "upgrade": storage.upgrade_rows(folder),
            "start": latency.start_rows(),
        }
        large = {
            "learning": learning.learning_rows(folder),
            "historian": historian.roll_up_rows(folder),
            "backfill": database.backfill_rows(folder),
            "database": database.database_rows(folder),
            "morning": morning.morning_rows(folder),
            "best_jobs": best_jobs.best_job_rows(folder),
        }
        parts = quick | large
        chosen = list(large) if sys.argv[1:] == ["large"] else sys.argv[1:] or list(quick)
        if _NEED_POSTGRES & set(chosen):
            require_postgres()
        rows = (row for name in chosen for row in parts[name])
        print_table(f"Speed on {usable_cores()} cores", ["Work", "Measured"], rows)


if __name__ == "__main__":
    main()
