"""Define the columns of each kind of export, and turn results into frames in the reader's units."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache, lru_cache
from typing import Any

import numpy as np
import polars as pl

from liqload.datasets import load_literature
from liqload.models.classifier import LoadingModel
from liqload.models.criteria.registry import CRITERIA
from liqload.service.language.presentation import Units, shown, time_text
from liqload.service.scoring.readings import Kind
from liqload.service.scoring.rows import as_list
from liqload.service.scoring.scored import OF_A_REJECTED_ROW, Scored
from liqload.service.well_state.state import FIGURES

# A column's place in a result, as a key or as a method and a key, and its type.
Columns = dict[tuple[str, ...], type]

_POLARS_TYPES = {str: pl.String, float: pl.Float64, int: pl.Int64, bool: pl.Boolean}

_DATES = {"time", "start", "seen_on", "end", "slump_start", "day", "since", "last_action_day"}
_DATES |= {"last_flowed"} | {name for name, figure in FIGURES.items() if figure.kind is date}
_OF_STORED: Columns = {("field",): str, ("run_id",): int, ("superseded_by",): int}
_OF_STORED |= {("withdrawn",): bool, ("suspect",): bool}
_OF_THE_WARNING: Columns = {("probability_loading_30d",): float, ("warning_level",): str}
_OF_THE_WARNING |= {("warning_reasons",): str, ("warning_from_own_fleet",): bool}
_OF_THE_WARNING |= {("warning_is_stale",): bool}
_OF_THE_LIQUID: Columns = {("liquid_column_m",): float, ("liquid_column_reason",): str}
# A table leaves these empty for a row that is only screened. The API's types cannot.
_OF_A_JUDGED_ROW = {("status",), ("at_risk",), ("methods_loaded",), ("methods_disagree",)}
# The type of each field of a fleet entry in a table. Dates and lists are written as text.
FLEET_TYPES: dict[str, type] = {
    **dict.fromkeys(("well", "field", "route", "time", "status", "slump_start"), str),
    **dict.fromkeys(("next_step", "next_step_reason", "last_action", "last_action_day"), str),
    "agreement": str,
    **dict.fromkeys(("at_risk", "methods_disagree", "has_slumped"), bool),
    **dict.fromkeys(("probability_loaded", "rate_ratio", "lost_value_per_day"), float),
    **dict.fromkeys(("gas_rate_sm3_d", "critical_rate_sm3_d"), float),
    **dict.fromkeys(("days_in_state", "data_age_days", "methods_loaded"), int),
    **{name: kind for (name,), kind in _OF_THE_WARNING.items()},
    **{name: each.kind if each.kind in _POLARS_TYPES else str for name, each in FIGURES.items()},
}
# Programs rely on this order. A new field of `Present` is not listed: it follows these by itself.
_FLEET_ORDER = (
    *("well", "field", "time", "status", "at_risk", "probability_loaded", "rate_ratio"),
    *("gas_rate_sm3_d", "critical_rate_sm3_d", "days_in_state", "data_age_days", "methods_loaded"),
    *("methods_disagree", "behaviour", "reason", "casing_rising", "expected_rate_sm3_d"),
    *("lost_rate_sm3_d", "lost_gas_30d_sm3", "own_critical_rate_sm3_d", "lift", "slump_start"),
    *("has_slumped", "diagnosis", "diagnosis_reason", "evidence", "losing_since"),
    *("daily_gas_rate_sm3_d", "probability_loading_30d", "warning_level", "warning_reasons"),
    *("warning_from_own_fleet", "next_step", "next_step_reason", "lost_value_per_day"),
    *("last_action", "last_action_day", "route"),
)
FLEET_COLUMNS: Columns = {
    (name,): FLEET_TYPES[name]
    for name in (*_FLEET_ORDER, *FIGURES, "warning_is_stale", "agreement")
}
BLOWDOWN_COLUMNS: Columns = {
    ("well",): str,
    **{(name,): int for name in ("year", "blowdowns", "without_hours", "not_estimated")},
    **{(name,): float for name in ("hours_open", "gas_vented_sm3")},
    **{(name,): str for name in ("venting_missing", "venting_assumed")},
}
HISTORY_COLUMNS: Columns = {
    **{(name,): str for name in ("well", "time", "status", "behaviour")},
    ("casing_rising",): bool,
    **{(f"{name}_rate_sm3_d",): float for name in ("gas", "expected", "lost", "critical")},
    **{(f"own_critical_rate{end}_sm3_d",): float for end in ("", "_low", "_high")},
    **{(name,): str for name in ("reason", "diagnosis", "diagnosis_reason", "evidence")},
    ("own_critical_is_bound",): bool,
    ("days_covered",): int,
    **_OF_THE_WARNING,
    ("loading_is_chronic",): bool,
    **_OF_THE_LIQUID,
    **{(f"expected_rate_{end}_sm3_d",): float for end in ("low", "high")},
    **{(name,): float for name in ("gas_made_sm3_d", "gas_expected_sm3_d", "expected_hours_on")},
    ("screened",): bool,
}
JOB_COLUMNS: Columns = {
    **{(name,): str for name in ("well", "diagnosis", "last_flowed", "job", "kind")},
    **{(name,): float for name in ("value_per_cost", "npv", "npv_low", "npv_high", "cost")},
    ("break_even_cost",): float,
    ("payout_days",): int,
    **{(name,): float for name in ("gas_gained_sm3_d", "five_year_gain_sm3")},
    **{(name,): str for name in ("valued_at", "advice")},
}
EPISODE_COLUMNS: Columns = {
    **{(name,): str for name in ("well", "start", "seen_on", "end")},
    ("days",): int,
    **{(f"{name}_rate_sm3_d",): float for name in ("onset", "critical", "lowest")},
    ("lost_gas_sm3",): float,
    ("ending",): str,
    ("teaches",): bool,
}


@cache
def prediction_columns(kind: Kind, first: str = "row") -> Columns:
    """Return the columns, the `first` being "row" for a file's results or "id" for stored ones."""
    point = load_literature().conditions[:1]
    samples = {name: each.function(point) for name, each in CRITERIA.items()}
    samples["classifier"] = LoadingModel.shipped().critical(point)
    of_wells = kind == "reading"

    columns: Columns = {(first,): int, ("well",): str, ("time",): str, ("status",): str}
    columns |= {("probability_loaded",): float, ("at_risk",): bool, ("rate_ratio",): float}
    numbers = ["gas_rate_sm3_d", "critical_rate_sm3_d"] * of_wells + ["gas_velocity_m_s"]
    columns |= {(name,): float for name in numbers} | {("methods_disagree",): bool}
    for method, sample in samples.items():
        numbers = ["critical_velocity_m_s"] + [
            "critical_rate_sm3_d",
            "controlling_depth_m",
        ] * of_wells
        columns |= {(method, "status"): str} | {(method, name): float for name in numbers}
        for name, values in sample.details.items():
            if (name,) not in columns:
                columns[method, name] = bool if values.dtype == bool else float
    if of_wells:
        columns |= {("bottomhole_pressure_pa",): float, ("below_tubing_status",): str}
        columns[("below_tubing_critical_rate_sm3_d",)] = float
    columns |= {("model_version",): str, ("calibration",): int, ("flags",): str}
    columns |= {("reason",): str} if first == "row" else _OF_STORED
    return columns | (_OF_THE_LIQUID if of_wells else {}) | {("agreement",): str}


def to_frame(
    results: Scored | Sequence[Mapping[str, Any]], columns: Columns, units: Units
) -> pl.DataFrame:
    series = []
    for place, kind in columns.items():
        name = "_".join(place)
        values = (
            _of_batch(results, place) if isinstance(results, Scored) else _of_rows(results, place)
        )
        if name in _DATES:
            texts = {time: time and time_text(time) for time in set(values)}
            values = [texts[time] for time in values]
        elif name in ("flags", "venting_missing", "venting_assumed"):
            values = [";".join(flags) if flags else None for flags in values]
        elif name == "warning_reasons":
            values = [" ".join(reasons) or None for reasons in values]
        elif name == "evidence":
            values = [
                " ".join([_evidence_text(each["text"], each["points"]) for each in signs]) or None
                for signs in values
            ]
        if kind is float:
            numbers, how = np.asarray(values, dtype=float), shown(name, units)
            name, numbers = (how.name, how.values(numbers)) if how else (name, numbers)
            series.append(
                pl.Series(name, np.where(np.isinf(numbers), np.nan, numbers), nan_to_null=True)
            )
        else:
            series.append(pl.Series(name, as_list(values), _POLARS_TYPES[kind]))
    return pl.DataFrame(series)


@lru_cache(maxsize=1 << 14)
def _evidence_text(text: str, points: str) -> str:
    return text if points == "neither" else f"{text[:-1]} ({points} liquid)."


def fleet_frame(entries: Sequence[Mapping[str, Any]], units: Units) -> pl.DataFrame:
    """Return the fleet list, with "at_risk" as a status, as on the pages and in the filter."""
    frame = to_frame(entries, FLEET_COLUMNS, units)
    return frame.with_columns(status=pl.when("at_risk").then(pl.lit("at_risk")).otherwise("status"))


def _of_batch(scored: Scored, place: tuple[str, ...]) -> Any:
    name, rejections = place[-1], scored.rejections
    if name == "reason":
        return [rejections[i].reason if i in rejections else None for i in range(len(scored))]
    columns = (scored.methods[place[0]] if place[1:] else scored.results).by_name()
    column = columns.get(name, [None] * len(scored))
    if place in _OF_A_JUDGED_ROW and scored.screened_count:
        is_blank = scored.results.status == "rejected"
        is_blank[list(rejections)] = False
        column = np.where(is_blank, np.array(None), np.asarray(column))
    if rejections and "_".join(place) not in OF_A_REJECTED_ROW:
        return [None if index in rejections else each for index, each in enumerate(as_list(column))]
    return column


def _of_rows(rows: Sequence[Mapping[str, Any]], place: tuple[str, ...]) -> Any:
    if place[1:]:
        rows = [each.get("methods", {}).get(place[0], {}) for each in rows]
    name = place[-1]
    if place in _OF_A_JUDGED_ROW:
        return [None if _is_only_screened(each) else each.get(name) for each in rows]
    return [each.get(name) for each in rows]


def _is_only_screened(row: Mapping[str, Any]) -> bool:
    """Return whether a result is of a monthly row that was kept, but that no method judged."""
    return row.get("status") == "rejected" and row.get("gas_rate_sm3_d") is not None
