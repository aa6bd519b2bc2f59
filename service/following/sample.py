"""The little that is needed of a scored reading to follow its well."""

from collections.abc import Sequence
from datetime import date, datetime, tzinfo
from typing import NamedTuple

import numpy as np

from liqload.models.classifier import Z_90
from liqload.service.language.times import instant, local_day, local_start
from liqload.service.scoring.rows import as_list
from liqload.service.scoring.scored import Scored

UNLOADED, AT_RISK, LOADED = range(3)


class Sample(NamedTuple):
    """Times are Unix seconds. In `moment` a date begins at local midnight, in `stamp` at UTC's.

    `day` is the local date's ordinal, and `severity` is None for a well that is shut in.
    `critical_rate` is the deciding method's, and `model_rate` and `spreads` are the classifier's.
    With lift gas, `model_rate` is the formation's share of it.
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

    @property
    def is_helped(self) -> bool:
        """On a kind of lift under which a well is expected to sit below its critical rate."""
        return self.lift in ("plunger", "intermittent", "foamer", "pump")


def samples_of(
    scored: Scored, reading_ids: Sequence[int], arrivals: Sequence[datetime], zone: tzinfo
) -> list[Sample]:
    """One for each row. A reading with no time counts as made when it arrived."""
    results, resolved = scored.results, scored.resolved
    times: list[date] = [time or at for time, at in zip(results.time, arrivals, strict=True)]
    moments = {time: local_start(time, zone).timestamp() for time in set(times)}
    stamps = {time: instant(time).timestamp() for time in moments}
    days = {time: local_day(time, zone).toordinal() for time in moments}
    severity = np.where(results.status == "loaded", LOADED, results.at_risk).astype(object)
    severity[results.status == "shut_in"] = None
    unknown = np.full(len(scored), np.nan)
    readings, classifier = scored.readings, scored.methods["classifier"].numbers
    low, middle, high = (
        classifier.get(f"critical_velocity{end}_m_s", unknown) for end in ("_low", "", "_high")
    )
    below, above = (
        np.nan_to_num(np.log(each) / Z_90).round(4) for each in (middle / low, high / middle)
    )
    of_formation, has_open_annulus = unknown, np.zeros(len(scored), dtype=bool)
    if resolved:
        gas, lift = resolved.values["gas_rate"], resolved.values["lift_gas_rate"]
        of_formation = np.divide(gas, gas + lift, out=np.ones_like(gas), where=lift > 0)
        has_open_annulus = resolved.has_open_annulus
    columns = {
        "moment": map(moments.__getitem__, times),
        "reading_id": reading_ids,
        "stamp": map(stamps.__getitem__, times),
        "day": map(days.__getitem__, times),
        "is_dated": map(bool, results.time),
        "field": results.field,
        "severity": severity.tolist(),
        "probability": as_list(results.probability_loaded),
        "gas_rate": as_list(results.gas_rate_sm3_d),
        "pressure": as_list(resolved.values["wellhead_pressure"] if resolved else unknown),
        "is_accepted": [False] * len(scored),
        "critical_rate": as_list(results.critical_rate_sm3_d),
        "model_rate": as_list(classifier.get("critical_rate_sm3_d", unknown) * of_formation),
        "spreads": zip(below.tolist(), above.tolist(), strict=True),
        "casing_pressure": as_list(
            np.where(has_open_annulus, readings.number("casing_pressure"), np.nan)
        ),
        "hours": as_list(readings.number("hours_on")),
        "lift": resolved.lifts if resolved else [None] * len(scored),
        "completion": resolved.geometry.signatures if resolved else [0] * len(scored),
    }
    return list(map(Sample._make, zip(*(columns[name] for name in Sample._fields), strict=True)))
