"""Lay out the morning's report and the fleet list for people, under the same headings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from liqload.service.export import tables
from liqload.service.export.cell_styles import style_of
from liqload.service.language.presentation import Units, shown
from liqload.service.well_state.next_step import STEP_NAMES


class Part(NamedTuple):
    """A list of wells in the report: its field's `name`, and the fleet list's `columns` to show."""

    name: str
    title: str
    about: str
    columns: tuple[str, ...]


_LOSS = ("gas_made_sm3_d", "gas_expected_sm3_d", "lost_rate_sm3_d")
PARTS = (
    Part("new_losses", "Newly losing gas", "", ("diagnosis", "losing_since", *_LOSS)),
    Part("new_slumps", "New slumps", "", ("slump_start", *_LOSS, "reason")),
    Part("recoveries", "Recoveries", "", ("diagnosis", "gas_made_sm3_d", "lost_gas_30d_sm3")),
    Part(
        "largest_losses",
        "Largest losses",
        "The gas is deferred, not gone, and an estimate.",
        ("diagnosis", "losing_since", *_LOSS, "lost_gas_30d_sm3"),
    ),
    Part(
        "due_to_load",
        "Due to load",
        "They have a raised or high chance of loading within 30 days, the likeliest first.",
        ("warning_level", "gas_made_sm3_d", "warning_reasons"),
    ),
    Part(
        "gone_silent",
        "Gone silent",
        "Their figures are as of their last reading.",
        ("time", "data_age_days", "diagnosis", "gas_made_sm3_d"),
    ),
    Part(
        "below_decline",
        "Below their own decline",
        "A screen of monthly gas finds them short. Measure their pressures and daily rates.",
        ("time", "gas_made_sm3_d", "gas_expected_sm3_d"),
    ),
)
HEADINGS = {
    "well": "Well",
    "field": "Field",
    "route": "Route",
    "time": "Last reading",
    "data_age_days": "Days ago",
    "diagnosis": "Diagnosis",
    "losing_since": "Losing since",
    "reason": "Why",
    "slump_start": "Slumping since",
    "warning_level": "Chance of loading",
    "warning_reasons": "Why",
    "gas_made_sm3_d": "Gas made per calendar day",
    "gas_expected_sm3_d": "Expected in its usual hours",
    "lost_rate_sm3_d": "Deferred now",
    "lost_gas_30d_sm3": "Deferred in 30 days",
    # Of the report's summary.
    "day": "Date",
    "since": "Changes since",
    "wells": "Wells",
    "slumping": "Slumping",
    "loading": "Loading",
    "down": "Down",
    "silent_wells": "Silent wells",
    "silent_lost_rate_sm3_d": "Silent wells' part of deferred now",
    "silent_lost_gas_30d_sm3": "Silent wells' part of 30 days",
    # Of the fleet list's workbook.
    "diagnosis_reason": "Reason",
    "lost_value_per_day": "Lost value per day",
    "probability_loading_30d": "Chance of loading in 30 days",
    "next_step": "Next step",
    "next_step_reason": "Reason for the step",
    "last_action": "Last action",
    "last_action_day": "Last action on",
}
_FLEET_SHEET = (
    *("well", "field", "route", "diagnosis", "diagnosis_reason", "losing_since", *_LOSS),
    *("lost_gas_30d_sm3", "lost_value_per_day", "warning_level", "probability_loading_30d"),
    *("next_step", "next_step_reason", "last_action", "last_action_day", "time"),
)
_CODES = ("diagnosis", "warning_level", "last_action")
_DECIMALS = {"tenths": 1, "whole": 0, "money": 2, "percent": 2}


def sheets(report: Any, units: Units) -> Iterator[tuple[str, pl.DataFrame]]:
    summary = {"field": str, "day": str, "since": str, "wells": int, "slumping": int}
    summary |= {"lost_rate_sm3_d": float, "lost_gas_30d_sm3": float, "loading": int, "down": int}
    summary |= {"route": str, "silent_wells": int}
    summary |= {"silent_lost_rate_sm3_d": float, "silent_lost_gas_30d_sm3": float}
    chosen = {"field": report.field or "All", "route": report.route or "All"}
    yield "Summary", _frame([vars(report) | chosen], summary, units)
    for part in PARTS:
        names = "well", "field", *part.columns, "route"
        wells = list(map(_in_words, getattr(report, part.name).wells))
        yield part.title, _frame(wells, {name: tables.FLEET_TYPES[name] for name in names}, units)


def fleet_sheet(
    pages: Iterable[Sequence[Mapping[str, Any]]],
    units: Units,
    currency: str | None,
    snoozes: Iterable[Mapping[str, Any]] = (),
) -> Iterator[tuple[str, pl.DataFrame]]:
    columns = {name: tables.FLEET_TYPES[name] for name in _FLEET_SHEET}
    money = HEADINGS["lost_value_per_day"]
    # A snooze stands in place of the next step, which may be the very thing that it forbids.
    snoozed = {
        each["well"]: {"next_step": "Snoozed", "next_step_reason": snooze_in_words(each)}
        for each in snoozes
    }
    for entries in pages:
        rows = [_in_words(each) | snoozed.get(each["well"], {}) for each in entries]
        frame = _frame(rows, columns, units)
        yield "Fleet", frame.rename({money: f"{money} ({currency})"} if currency else {})


def snooze_in_words(snooze: Mapping[str, Any]) -> str:
    limits = snooze["until"], snooze["until_worse"] and "it gets worse"
    ends = ", or ".join(str(each) for each in limits if each)
    return f"until {ends}: {snooze['note']}" if snooze["note"] else f"until {ends}"


def _in_words(entry: Mapping[str, Any]) -> dict[str, Any]:
    words = {name: entry[name] and entry[name].replace("_", " ").capitalize() for name in _CODES}
    return {**entry, **words, "next_step": STEP_NAMES.get(entry["next_step"])}


def _frame(
    rows: Sequence[Mapping[str, Any]], columns: Mapping[str, type], units: Units
) -> pl.DataFrame:
    frame = tables.to_frame(rows, {(name,): kind for name, kind in columns.items()}, units)
    frame.columns = [
        HEADINGS[name] + (f" ({how.label})" if (how := shown(name, units)) else "")
        for name in columns
    ]
    return frame.with_columns(
        pl.col(heading).round(_DECIMALS[style])
        for heading in frame.columns
        if (style := style_of(heading)) and style in _DECIMALS
    )
