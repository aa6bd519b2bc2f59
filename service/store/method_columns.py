"""Convert each loading method's results to and from the typed columns of `predictions`.

A result that has no column, or that its column cannot hold exactly, goes in `more_results` as
JSON. So a new method needs no migration, and every value reads back as it was.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from liqload.models.limits import Mask
from liqload.service.scoring.results import MethodColumns
from liqload.service.scoring.rows import as_list, to_json

# Results have seven figures, so as scaled integers they take four bytes and not eight.
_SCALES = {"_m_s": 1e7, "_sm3_d": 1e3, "depth_m": 1e4, "thickness_m": 1e11}
_LARGEST = 2**31 - 1
_OF_EVERY_METHOD = ("status", "critical_velocity_m_s", "critical_rate_sm3_d", "controlling_depth_m")
_OF_A_FILM = ("film_thickness_m", "blockage_governs")
_DETAILS = {
    **dict.fromkeys(("turner", "coleman", "li", "belfroid", "wallis"), ()),
    "barnea": _OF_A_FILM,
    "barnea_fore": _OF_A_FILM,
    "classifier": ("probability_loaded", "critical_velocity_low_m_s", "critical_velocity_high_m_s"),
}


class ResultColumn(NamedTuple):
    """The column that holds one result of one method, multiplied by `scale` if there is one."""

    method: str
    result: str
    column: str
    scale: float | None


def _column_for(method: str, result: str) -> ResultColumn:
    if result == "probability_loaded":  # the prediction's own column
        return ResultColumn(method, result, result, None)
    if scale := next((by for ending, by in _SCALES.items() if result.endswith(ending)), None):
        return ResultColumn(method, result, f"{method}_{result}_e{np.log10(scale):.0f}", scale)
    return ResultColumn(
        method, result, f"{method}_{'loaded' if result == 'status' else result}", None
    )


_COLUMNS = {
    (method, result): _column_for(method, result)
    for method, details in _DETAILS.items()
    for result in (*_OF_EVERY_METHOD, *details)
}
COLUMN_TYPES = {
    target.column: sa.Integer if target.scale else sa.Boolean
    for target in sorted(_COLUMNS.values(), key=lambda target: not target.scale)
    if target.column != target.result
}


def to_cells(methods: Mapping[str, MethodColumns], flowing: Mask) -> dict[str, Any]:
    """Return the methods' results as columns. Only the `flowing` rows have numbers."""
    cells: dict[str, Any] = {}
    more: dict[int, dict[str, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
    for method, columns in methods.items():
        for result, values in columns.by_name().items():
            if target := _COLUMNS.get((method, result)):
                stored, fits = _as_stored(target, values)
                is_kept = fits & flowing
                null = np.array(np.nan if stored.dtype == float else None)
                cells[target.column] = stored if is_kept.all() else np.where(is_kept, stored, null)
                left = flowing & ~fits
            else:
                left = flowing | (result == "status")
            if left.any():
                for index, value in zip(
                    left.nonzero()[0].tolist(), as_list(values[left]), strict=True
                ):
                    more[index][method][result] = value
    cells["more_results"] = [to_json(more[i]) if i in more else None for i in range(len(flowing))]
    return cells


def _as_stored(target: ResultColumn, values: Any) -> tuple[Any, Mask]:
    """Return a result's values as its column holds them, and a mask of those that lost nothing."""
    if target.scale:
        scaled = np.rint(values * target.scale)
        fits = (scaled / target.scale == values) & (np.abs(scaled) <= _LARGEST)
        return scaled, fits
    if target.result == "status":
        return values == "loaded", np.ones(len(values), dtype=bool)
    return values, np.isfinite(values.astype(float))


def take_methods(row: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Remove the methods' columns from a prediction's row, and return the results by method."""
    is_shut_in = row["status"] == "shut_in"
    found: dict[str, dict[str, Any]] = {method: {"status": "shut_in"} for method in _DETAILS}
    for method, result, column, scale in _COLUMNS.values():
        value = row[column] if column == result else row.pop(column)
        if result == "status" and not is_shut_in:
            found[method][result] = "loaded" if value else "unloaded"
        elif value is not None:
            found[method][result] = value / scale if scale else value
    for method, results in (row.pop("more_results") or {}).items():
        found.setdefault(method, {}).update(results)
    return {} if row["status"] == "rejected" else found  # a row that is only screened
