"""Print tables and messages. What a user typed is shown as text, never as markup or controls."""

import io
import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from liqload.service.cli.column_widths import Column, fit

if TYPE_CHECKING:
    from liqload.service.ingest.layout import Report

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def escape_what_cannot_be_encoded() -> None:
    """Have stdout and stderr escape what they cannot encode. CSV and JSON are always UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def flush_output() -> None:
    """Write what standard output still holds, so that a failure comes now and not at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        sys.stdout.close()  # which fails too, but keeps Python from trying once more
        raise


def note(message: str) -> None:
    """Print a message on standard error, with any control codes replaced by spaces."""
    print(_CONTROL.sub(" ", message), file=sys.stderr)


def print_json(document: Any) -> None:
    import orjson

    sys.stdout.buffer.write(orjson.dumps(document, option=orjson.OPT_INDENT_2) + b"\n")


def print_table(rows: Sequence[Mapping[str, Any]], title: str | None = None) -> None:
    """Print rows as a table. Columns that do not fit the terminal go on in another below."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if not rows:
        note("There is nothing to list.")
        return
    console = Console(width=None if sys.stdout.isatty() or "COLUMNS" in os.environ else 200)
    columns = []
    for name in rows[0]:
        heading = _as_shown(_heading(name), console.encoding)
        cells = [_as_shown(_cell(name, row[name]), console.encoding) for row in rows]
        words = {word for text in {heading, *cells} for word in text.split()}
        longest, widest = (
            max(map(cell_len, each), default=0) for each in (words, [heading, *cells])
        )
        is_number = any(type(row[name]) in (int, float) for row in rows)
        columns.append(Column(heading, cells, is_number, longest, widest))
    if title:
        console.print(Text(_CONTROL.sub(" ", title)), style="bold")
    for part in fit(columns, console.width):
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0))
        for column, width in part:
            side: Any = "right" if column.is_number else "left"
            table.add_column(Text(column.heading), justify=side, overflow="fold", width=width)
        for line in zip(*(column.cells for column, _ in part), strict=True):
            table.add_row(*map(Text, line))
        console.print(table, "")


def pick(rows: Iterable[Mapping[str, Any]], *starts: str) -> list[dict[str, Any]]:
    """Keep only some columns, each chosen by the start of its name, since the end is a unit."""
    picked = []
    for row in rows:
        names = [
            start if start in row else next((k for k in row if k.startswith(start)), None)
            for start in starts
        ]
        picked.append({name: row[name] for name in names if name})
    return picked


def _as_shown(text: str, encoding: str) -> str:
    """Return text as the terminal will show it, so that its width can be measured."""
    return _CONTROL.sub(" ", text).encode(encoding, "backslashreplace").decode(encoding)


def _heading(name: str) -> str:
    for unit in ("Mscf/d", "Sm3/d", "Mscf", "Sm3", "ft/s", "m/s"):
        name = name.replace(f"_{unit.lower().replace('/', '_')}", f" {unit}")
    return name.replace("_", " ")


def _cell(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and name.endswith("_in"):
        return f"{value:.3f}"  # as tubing is sold
    if isinstance(value, float):
        decimals = 0 if abs(value) >= 100 or not value else 1 if abs(value) >= 10 else 2
        return f"{value:,.{decimals}f}"
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value)


def describe_files(reports: Mapping[str, "Report"]) -> None:
    """Print how each file was read: what was inferred, and which columns were used or ignored."""
    for name, report in reports.items():
        notes = dict(report["inferred"])
        for what in ("warning:", "held back:"):
            if what in notes:
                note(f"{what} {notes.pop(what)}.")
        inferred = ", ".join(f"{what} {found}" for what, found in notes.items())
        note(f"{name}: {inferred}" if inferred else f"{name}:")
        read = [
            f"{column['header']} -> {column['read_as']}"
            + (f" [{column['unit']}]" if column["unit"] else "")
            for column in report["columns"]
        ]
        note(f"  read: {'; '.join(read)}")
        if report["ignored"]:
            note(f"  ignored: {'; '.join(report['ignored'])}")
