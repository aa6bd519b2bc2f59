"""Which columns each kind of result has, and results as a frame of them in the reader's units."""

from collections.abc import Mapping, Sequence
from functools import cache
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

# A column's place in a result, as a key or as a method and a key, and its type.
Columns = dict[tuple[str, ...], type]

_POLARS_TYPES = {str: pl.String, float: pl.Float64, int: pl.Int64, bool: pl.Boolean}

_DATES = ("time", "start", "seen_on", "end", "slump_start", "day", "since")
_OF_STORED: Columns = {("field",): str, ("run_id",): int, ("superseded_by",): int}
_OF_STORED |= {("withdrawn",): bool, ("suspect",): bool}
FLEET_COLUMNS: Columns = {
    **{(name,): str for name in ("well", "field", "time", "status")},
    ("at_risk",): bool,
    **{(name,): float for name in ("probability_loaded", "rate_ratio")},
    **{(name,): float for name in ("gas_rate_sm3_d", "critical_rate_sm3_d")},
    **{(name,): int for name in ("days_in_state", "data_age_days", "methods_loaded")},
    ("methods_disagree",): bool,
    **{(name,): str for name in ("behaviour", "reason")},
    ("casing_rising",): bool,
    **{(name,): float for name in ("expected_rate_sm3_d", "lost_rate_sm3_d", "lost_gas_30d_sm3")},
    ("own_critical_rate_sm3_d",): float,
    ("lift",): str,
    ("slump_start",): str,
    ("has_slumped",): bool,
}
HISTORY_COLUMNS: Columns = {
    **{(name,): str for name in ("well", "time", "status", "behaviour")},
    ("casing_rising",): bool,
    **{(f"{name}_rate_sm3_d",): float for name in ("gas", "expected", "lost", "critical")},
    **{(f"own_critical_rate{end}_sm3_d",): float for end in ("", "_low", "_high")},
    ("reason",): str,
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
    """`first` is "row" for the results of a file, and "id" for stored predictions."""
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
    return columns | ({("reason",): str} if first == "row" else _OF_STORED)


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
        elif name == "flags":
            values = [";".join(flags) if flags else None for flags in values]
        if kind is float:
            numbers, how = np.asarray(values, dtype=float), shown(name, units)
            name, numbers = (how.name, how.values(numbers)) if how else (name, numbers)
            series.append(
                pl.Series(name, np.where(np.isinf(numbers), np.nan, numbers), nan_to_null=True)
            )
        else:
            series.append(pl.Series(name, as_list(values), _POLARS_TYPES[kind]))
    return pl.DataFrame(series)


def fleet_frame(entries: Sequence[Mapping[str, Any]], units: Units) -> pl.DataFrame:
    """A well that is at risk has that for its status, as on the pages and in the filter."""
    frame = to_frame(entries, FLEET_COLUMNS, units)
    return frame.with_columns(status=pl.when("at_risk").then(pl.lit("at_risk")).otherwise("status"))


def _of_batch(scored: Scored, place: tuple[str, ...]) -> Any:
    name, rejections = place[-1], scored.rejections
    if name == "reason":
        return [rejections[i].reason if i in rejections else None for i in range(len(scored))]
    columns = (scored.methods[place[0]] if place[1:] else scored.results).by_name()
    column = columns.get(name, [None] * len(scored))
    if rejections and "_".join(place) not in OF_A_REJECTED_ROW:
        return [None if index in rejections else each for index, each in enumerate(as_list(column))]
    return column


def _of_rows(rows: Sequence[Mapping[str, Any]], place: tuple[str, ...]) -> Any:
    if place[1:]:
        rows = [each.get("methods", {}).get(place[0], {}) for each in rows]
    name = place[-1]
    return [each.get(name) for each in rows]
