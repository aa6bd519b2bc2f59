"""Helpers that the benchmarks share, to print tables and to check for PostgreSQL."""

import sys
from collections.abc import Iterable, Sequence
from itertools import chain

from tests.support.environment import POSTGRES_URL


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table as Markdown, ready for the docs."""
    print(f"\n{title}\n")
    for row in chain([header, ["---"] * len(header)], rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)


def require_postgres() -> None:
    if not POSTGRES_URL:
        sys.exit("Set LIQLOAD_TEST_POSTGRES_URL to a server on which databases may be created.")
