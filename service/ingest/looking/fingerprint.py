"""Recognise a kind of file by its headers, whether or not they can be understood."""

import hashlib
import re
from itertools import takewhile
from typing import NamedTuple

from liqload.service.ingest.looking.header_row import head_of
from liqload.service.ingest.opening.table import Table
from liqload.service.language.read_options import ReadOptions

_NUMBER = re.compile(r"[-+]?[\d.,]*\d")


class Fingerprint(NamedTuple):
    key: str
    headers: list[str]


def fingerprint(tables: list[Table], role: str) -> Fingerprint:
    """Hash a file's `role` and its widest table's headers, but not a title, which may change."""
    # Split on spaces, the words of any headers would pass for more columns.
    unspaced = [each for each in tables if each.notes.get("separator") != "space"]
    rows = max(map(_heading_rows, unspaced), key=_width, default=[])
    if _width(rows) < 2:
        rows = max(map(_heading_rows, tables), key=_width, default=[])
    key = hashlib.sha256(repr((role, rows)).casefold().encode(errors="replace")).hexdigest()
    return Fingerprint(key[:20], max(rows, key=len, default=[]))


def _width(rows: list[list[str]]) -> int:
    return max(map(len, rows), default=0)


def _heading_rows(table: Table) -> list[list[str]]:
    head = [list(filter(None, row)) for row in head_of(table, ReadOptions())[0]]
    rows = (row for row in head if len(row) > 2)
    return list(takewhile(lambda row: not any(map(_NUMBER.fullmatch, row)), rows)) or head[:1]
