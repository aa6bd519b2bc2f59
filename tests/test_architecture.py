"""What import-linter cannot see."""

import re

from tests.support.environment import PROJECT


def test_only_use_cases_and_jobs_open_a_transaction():
    layers = {
        path.relative_to(PROJECT / "service").parts[0]
        for path in (PROJECT / "service").rglob("*.py")
        if re.search(r"database\.(read|write)\(", path.read_text(encoding="utf-8"))
    }
    assert layers == {"use_cases", "jobs"}
