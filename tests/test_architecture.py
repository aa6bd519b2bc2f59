"""What import-linter cannot see."""

import re
import subprocess
import sys

import pytest

from tests.support.environment import PROJECT


def test_only_use_cases_and_jobs_open_a_transaction():
    layers = {
        path.relative_to(PROJECT / "service").parts[0]
        for path in (PROJECT / "service").rglob("*.py")
        if re.search(r"database\.(read|write)\(", path.read_text(encoding="utf-8"))
    }
    assert layers == {"use_cases", "jobs"}


@pytest.mark.slow
def test_scoring_a_file_loads_no_slow_library(samples):
    command = ["liqload", "score", "readings.csv", "--wells", "wells.csv", "--output", "out.csv"]
    code = f"import sys; sys.argv = {command}; from liqload.service.cli.main import main; main()"
    ran = subprocess.run([sys.executable, "-X", "importtime", "-c", code], capture_output=True)
    loaded = {line.split()[-1].decode() for line in ran.stderr.splitlines() if b"|" in line}
    assert ran.returncode == 0 and "polars" in loaded
    assert not loaded & {"scipy.special", "sklearn", "numba", "sqlalchemy"}
