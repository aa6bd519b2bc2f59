"""How pytest collects, marks and reports this project's tests."""

import os
from collections import Counter

import pytest

NO_DATA = "the third-party check data are absent; see CONTRIBUTING.md"
_SKIP_NOTHING = bool(os.environ.get("LIQLOAD_TEST_SKIP_NOTHING"))
_SLOW_FIXTURES = {"check_data", "postgres_url", "mariadb_url"}


def pytest_ignore_collect(collection_path):
    """Look for doctests only where there are some, since that imports the module a second time."""
    is_module = collection_path.suffix == ".py" and not collection_path.name.startswith("test_")
    return (is_module and b">>>" + b" " not in collection_path.read_bytes()) or None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark as slow each test that needs a process, a database server or the third-party data."""
    for item in items:
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if (
            item.path.parent.name == "processes"
            or parameters.get("database_url") == "postgresql"
            or _SLOW_FIXTURES.intersection(getattr(item, "fixturenames", ()))
        ):
            item.add_marker(pytest.mark.slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With LIQLOAD_TEST_SKIP_NOTHING, fail a test that skips for anything but absent data."""
    report = yield
    if _SKIP_NOTHING and report.skipped and (reason := _reason(report)) != NO_DATA:
        report.outcome, report.longrepr = "failed", f"this test may not skip: {reason}"
    return report


def pytest_terminal_summary(terminalreporter):
    """Print one line for each reason to skip."""
    reasons = Counter(map(_reason, terminalreporter.stats.get("skipped", [])))
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"{count} skipped: {reason}", yellow=True)


def _reason(report):
    return report.longrepr[2].removeprefix("Skipped: ")
