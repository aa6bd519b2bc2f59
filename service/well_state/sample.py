"""Reduce scored readings to the few values that are needed to update a well's state."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from liqload.models.classifier import Z_90
from liqload.models.limits import Floats
from liqload.models.well.liquid_column import NoColumn
from liqload.service.language.presentation import round_all
from liqload.service.language.times import Calendar, instant
from liqload.service.language.vocabulary import TERMS
from liqload.service.scoring.rows import as_list
from liqload.service.scoring.scored import Scored

UNLOADED, AT_RISK, LOADED = range(3)
# A column of gas raises the pressure by about this fraction in each metre: 18% in 8,000 ft.
_GAS_COLUMN_PER_M = 7e-5
_TEXTS = ("field", "lift", "no_column")


class Sample(NamedTuple):
    """A scored reading, reduced to the values that its well's history needs.

    Times are Unix seconds. In `moment` a date begins at local midnight, in `stamp` at UTC's.
    `day` is the local date's ordinal, and `is_total` says that the reading has a date and no time.
    `severity` is None for a well that is shut in or only screened. `critical_rate` is the deciding
    method's, and `model_rate` and `spreads` are the classifier's. `hours` are those on in the
    `hours_covered`, which a row of a day or less lacks. The other fields are as in a `Day`.
    """

    moment: float
    reading_id: int
    stamp: float
    day: int
    is_dated: bool
    field: str | None
    severity: int | None
    probability: float | None
    gas_rate: float | None
    pressure: float | None
    is_accepted: bool = False
    critical_rate: float | None = None
    model_rate: float | None = None
    spreads: tuple[float, float] = (0, 0)
    casing_pressure: float | None = None
    hours: float | None = None
    completion: int = 0
    lift: str | None = None
    is_total: bool = False
    lift_gas: float | None = None
    lift_gas_helps: bool = True
    water: float | None = None
    condensate: float | None = None
    line_pressure: float | None = None
    bottomhole_pressure: float | None = None
    reservoir_pressure: float | None = None
    turner_rate: float | None = None
    barnea_rate: float | None = None
    depth: float | None = None
    friction: float | None = None
    carried_column: float | None = None
    column: float | None = None
    no_column: NoColumn | None = None
    has_choke: float | None = None
    hours_covered: float | None = None

    @property
    def is_helped(self) -> bool:
        """Return whether the well has a kind of lift that lets it run below its critical rate."""
        return self.lift in ("plunger", "intermittent", "foamer", "pump")


def samples_of(
    scored: Scored, reading_ids: Sequence[int], arrivals: Sequence[datetime], calendar: Calendar
) -> list[Sample]:
    """Return a sample for each reading. One with no time counts as made when it arrived."""
    return samples_in(sample_columns(scored, reading_ids, arrivals, calendar))


def samples_in(columns: Mapping[str, Any]) -> list[Sample]:
    lists = {name: as_list(column) for name, column in columns.items()}
    lists["spreads"] = list(zip(lists["spread_below"], lists["spread_above"], strict=True))
    return list(map(Sample._make, zip(*(lists[name] for name in Sample._fields), strict=True)))


def sample_columns(
    scored: Scored, reading_ids: Sequence[int], arrivals: Sequence[datetime], calendar: Calendar
) -> dict[str, NDArray[Any]]:
    """Return an array for each field of `Sample`, with NaN for a missing number."""
    results, resolved = scored.results, scored.resolved
    times: list[date] = [time or at for time, at in zip(results.time, arrivals, strict=True)]
    moments = {time: calendar.start_of(time).timestamp() for time in set(times)}
    stamps = {time: instant(time).timestamp() for time in moments}
    days = {time: calendar.day_of(time).toordinal() for time in moments}
    severity = np.where(results.status == "loaded", LOADED, results.at_risk).astype(object)
    severity[(results.status == "shut_in") | (results.status == "rejected")] = None
    unknown = np.full(len(scored), np.nan)
    classifier = scored.methods["classifier"].numbers
    low, middle, high = (
        classifier.get(f"critical_velocity{end}_m_s", unknown) for end in ("_low", "", "_high")
    )
    below, above = (
        np.nan_to_num(np.log(each) / Z_90).round(4) for each in (middle / low, high / middle)
    )
    columns = {
        "moment": [moments[time] for time in times],
        "reading_id": list(reading_ids),
        "stamp": [stamps[time] for time in times],
        "day": [days[time] for time in times],
        "is_dated": list(map(bool, results.time)),
        "field": results.field,
        "severity": severity,
        "probability": results.probability_loaded,
        "gas_rate": results.gas_rate_sm3_d,
        "is_accepted": [False] * len(scored),
        "critical_rate": results.critical_rate_sm3_d,
        "model_rate": classifier.get("critical_rate_sm3_d", unknown),
        "spread_below": below,
        "spread_above": above,
        **{
            f"{name}_rate": scored.methods[name].numbers.get("critical_rate_sm3_d", unknown)
            for name in ("turner", "barnea")
        },
        "is_total": [not isinstance(time, datetime) for time in times],
        "lift_gas_helps": ["shallow_injection" not in flags for flags in results.flags],
        **_measured(scored),
        **_in_the_tubing(scored),
        "lift": resolved.lifts if resolved else [None] * len(scored),
        "completion": resolved.geometry.signatures if resolved else [0] * len(scored),
    }
    return {n: np.asarray(each, object if n in _TEXTS else None) for n, each in columns.items()}


def _in_the_tubing(scored: Scored) -> dict[str, Any]:
    heads, resolved, reasons = scored.heads, scored.resolved, scored.results.liquid_column_reason
    if not (heads and resolved):
        names = "depth", "friction", "carried_column", "column", "has_choke"
        return dict.fromkeys(names, np.full(len(scored), np.nan)) | {"no_column": reasons}
    rate = resolved.values["gas_rate"] + resolved.values["lift_gas_rate"]
    is_unread = (reasons == "dead_gauge") | (reasons == "no_tubing_pressure")
    # Rounded, so that a reading gives the same day whatever batch it was scored in.
    return {
        "depth": heads.depth_m.round(2),
        "friction": round_all(heads.friction_pa2 / np.where(rate > 0, rate, np.nan) ** 2, 5),
        "carried_column": heads.carried_m.round(2),
        "column": np.where(is_unread, np.nan, heads.column_m.round(2)),
        "no_column": reasons,
        "has_choke": resolved.choice("downhole_choke"),
    }


def _measured(scored: Scored) -> dict[str, Floats]:
    """Return a batch's pressures, hours and other rates, with NaN if missing or impossible.

    Reservoir pressure is brought to the wellhead, and casing pressure needs an open annulus.
    """
    given, resolved = scored.readings.number, scored.resolved
    pressures = dict.fromkeys(
        ("pressure", "casing_pressure", "reservoir_pressure"), np.full(len(scored), np.nan)
    )
    if resolved:
        flowing = resolved.values["wellhead_pressure"]
        # The well's usual pressure says nothing of what it built up to while closed.
        is_assumed = ~resolved.flowing & (flowing == resolved.values["usual_pressure"])
        column = np.exp(_GAS_COLUMN_PER_M * np.nan_to_num(resolved.geometry.datum_m))
        pressures = {
            "pressure": np.where(is_assumed, np.nan, flowing),
            "casing_pressure": np.where(
                resolved.has_open_annulus, given("casing_pressure"), np.nan
            ),
            "reservoir_pressure": resolved.values["reservoir_pressure"] / column,
        }
    pressures |= {name: given(name) for name in ("line_pressure", "bottomhole_pressure")}
    # The gauges of a well with no flow are not checked when it is scored, and zero is no reading.
    possible = TERMS["casing_pressure"].possible
    checked = {name: np.where(possible.excludes(p), np.nan, p) for name, p in pressures.items()}
    checked["pressure"][pressures["pressure"] < possible.low] = 0  # but it shows a well bled down
    return {
        **checked,
        "hours": given("hours_on"),
        "hours_covered": given("hours_covered"),
        "lift_gas": given("lift_gas_rate"),
        "water": given("water_rate"),
        "condensate": given("condensate_rate"),
    }
