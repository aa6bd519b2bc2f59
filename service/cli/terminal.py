"""Tables and messages. Whatever a user typed is shown as text, never as markup or control codes."""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from liqload.service.ingest.sheet import Report

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def note(message: str) -> None:
    print(_CONTROL.sub(" ", message), file=sys.stderr)


def print_json(document: Any) -> None:
    import orjson

    sys.stdout.buffer.write(orjson.dumps(document, option=orjson.OPT_INDENT_2) + b"\n")


def print_table(rows: Sequence[Mapping[str, Any]], title: str | None = None) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if not rows:
        note("There is nothing to list.")
        return
    table = Table(
        title=title and Text(title), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False
    )
    for name in rows[0]:
        is_number = any(type(row[name]) in (int, float) for row in rows)
        table.add_column(_heading(name), justify="right" if is_number else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(_CONTROL.sub(" ", _cell(*cell))) for cell in row.items()))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def pick(rows: Iterable[Mapping[str, Any]], *starts: str) -> list[dict[str, Any]]:
    """Columns by the start of their names, since the end is a unit."""
    picked = []
    for row in rows:
        names = [
            start if start in row else next((k for k in row if k.startswith(start)), None)
            for start in starts
        ]
        picked.append({name: row[name] for name in names if name})
    return picked


def _heading(name: str) -> str:
    for suffix, unit in (
        ("_mscf_d", "Mscf/d"),
        ("_sm3_d", "Sm3/d"),
        ("_mscf", "Mscf"),
        ("_sm3", "Sm3"),
        ("_ft_s", "ft/s"),
        ("_m_s", "m/s"),
    ):
        name = name.replace(suffix, f" {unit}")
    return name.replace("_", " ")


def _cell(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and name.endswith("_in"):
        return f"{value:.3f}"  # as tubing is sold
    if isinstance(value, float):
        size = abs(value)
        return (
            f"{value:,.0f}" if size >= 100 else f"{value:.{1 if size >= 10 else 2 if size else 0}f}"
        )
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value)


def describe_files(reports: Mapping[str, "Report"]) -> None:
    for name, report in reports.items():
        inferred = ", ".join(f"{what} {found}" for what, found in report["inferred"].items())
        note(f"{name}: {inferred}" if inferred else f"{name}:")
        read = [
            f"{column['header']} -> {column['read_as']}"
            + (f" [{column['unit']}]" if column["unit"] else "")
            for column in report["columns"]
        ]
        note(f"  read: {'; '.join(read)}")
        if report["ignored"]:
            note(f"  ignored: {'; '.join(report['ignored'])}")
