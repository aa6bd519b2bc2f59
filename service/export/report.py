"""The morning's report as tables: one outline for its page, its workbook and the terminal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from liqload.service.export import tables
from liqload.service.language.presentation import Units, shown


class Part(NamedTuple):
    """`name` is the report's field, and `columns` are those of the fleet list that it shows."""

    name: str
    title: str
    about: str
    columns: tuple[str, ...]


_LOSS = ("gas_rate_sm3_d", "expected_rate_sm3_d", "lost_rate_sm3_d")
PARTS = (
    Part("new_slumps", "New slumps", "", ("slump_start", *_LOSS, "reason")),
    Part("recoveries", "Recoveries", "", ("behaviour", "gas_rate_sm3_d", "lost_gas_30d_sm3")),
    Part(
        "largest_losses",
        "Largest losses",
        "The gas is deferred, not gone, and an estimate.",
        ("behaviour", "slump_start", *_LOSS, "lost_gas_30d_sm3"),
    ),
    Part(
        "due_to_load",
        "Due to load",
        "Steady, and within 20% of their own critical rate. A well that has slumped before is far "
        "likelier to, and comes first.",
        ("has_slumped", "expected_rate_sm3_d", "own_critical_rate_sm3_d", "casing_rising"),
    ),
    Part(
        "gone_silent",
        "Gone silent",
        "Their figures, here and in the totals, are as of their last reading.",
        ("time", "data_age_days", "behaviour", "gas_rate_sm3_d"),
    ),
)
HEADINGS = {
    "well": "Well",
    "field": "Field",
    "time": "Last reading",
    "data_age_days": "Days ago",
    "behaviour": "Behaviour",
    "reason": "Why",
    "slump_start": "Slumping since",
    "has_slumped": "Has slumped",
    "casing_rising": "Casing rising",
    "gas_rate_sm3_d": "Gas rate",
    "expected_rate_sm3_d": "Expected",
    "lost_rate_sm3_d": "Deferred now",
    "lost_gas_30d_sm3": "Deferred in 30 days",
    "own_critical_rate_sm3_d": "Own critical rate",
}
_SUMMARY = {
    "day": "Date",
    "since": "Changes since",
    "wells": "Wells",
    "slumping": "Slumping",
}


def sheets(report: Any, units: Units) -> Iterator[tuple[str, pl.DataFrame]]:
    """A summary, and then each part, by title and with headings in words."""
    summary = {"field": str, "day": str, "since": str, "wells": int, "slumping": int}
    summary |= {"lost_rate_sm3_d": float, "lost_gas_30d_sm3": float}
    yield "Summary", _frame([vars(report) | {"field": report.field or "All"}], summary, units)
    kinds = {place[0]: kind for place, kind in tables.FLEET_COLUMNS.items()}
    for part in PARTS:
        columns = {name: kinds[name] for name in ("well", "field", *part.columns)}
        yield part.title, _frame(getattr(report, part.name).wells, columns, units)


def _frame(
    rows: Sequence[Mapping[str, Any]], columns: Mapping[str, type], units: Units
) -> pl.DataFrame:
    frame = tables.to_frame(rows, {(name,): kind for name, kind in columns.items()}, units)
    frame.columns = [
        (HEADINGS | _SUMMARY)[name] + (f" ({how.label})" if (how := shown(name, units)) else "")
        for name in columns
    ]
    return frame
