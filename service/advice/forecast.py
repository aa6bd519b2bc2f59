"""When an unloaded well will start to load."""

import math
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import takewhile

import numpy as np

from liqload.models.history import decline
from liqload.service.advice.subject import Subject
from liqload.service.following.standing import DORMANT_DAYS
from liqload.service.language.times import instant
from liqload.service.scoring.inputs import string_of
from liqload.service.scoring.prediction import Prediction

_ASSUMPTIONS = [
    "The gas rate keeps to the Arps decline of the last year on this completion.",
    "The critical rate stays at its median of the last 30 days: same pressure, same string.",
    "Shut-in days and outliers are left out; downtime goes on as it has.",
    "The range covers scatter, the shape of the decline and drift in the critical rate, but not "
    "error in the model or a change in operation. On real wells it has proved too narrow.",
]


@dataclass(frozen=True)
class CurvePoint:
    time: date
    gas_rate_sm3_d: float


@dataclass(frozen=True)
class Forecast:
    """Either `loading_date`, or the `reason` why there is no forecast.

    The range is meant to hold the true date with probability `confidence`. `latest_date` is null
    where it lies more than ten years on.
    """

    well: str
    reason: str | None = None
    loading_date: date | None = None
    earliest_date: date | None = None
    latest_date: date | None = None
    confidence: float = decline.CONFIDENCE
    from_date: date | None = None
    critical_rate_sm3_d: float | None = None
    arps_exponent: float | None = None
    readings_used: int = 0
    curve: list[CurvePoint] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def sentence(self) -> str:
        if self.reason:
            return f"{self.reason[0].upper()}{self.reason[1:]}."
        return (
            f"Loading is expected to begin around {self.loading_date} ({self.confidence:.0%} "
            f"range: {self.earliest_date} to {self.latest_date or 'more than ten years on'})."
        )


def forecast(subject: Subject) -> Forecast:
    seen, flowed = subject.state.latest, subject.state.latest_flowing
    if seen and flowed and (idle := seen.day - flowed.day) > DORMANT_DAYS:
        return Forecast(subject.name, f"no forecast: the well has not flowed for {idle} days")
    dated = [each for each in subject.flowing if each.time]
    year = timedelta(decline.HISTORY_DAYS)
    recent = [each for each in dated if dated[-1].as_of - each.as_of <= year]
    return forecast_from(subject.name, subject.predictions(recent))


def forecast_from(well: str, history: list[Prediction]) -> Forecast:
    flowing = [each for each in history if each["status"] in ("loaded", "unloaded")]
    if not flowing:
        return Forecast(well, "no forecast: the well has no dated, flowing field readings")
    if flowing[-1]["status"] == "loaded":
        return Forecast(well, "no forecast: the well is loaded already")
    string = string_of(flowing[-1])
    used = list(takewhile(lambda each: string_of(each) == string, reversed(flowing)))[::-1]
    times = [instant(each["time"]) for each in used if each["time"]]
    days = np.array([time.timestamp() for time in times]) / 86_400
    rates = np.array([[each["gas_rate_sm3_d"], each["critical_rate_sm3_d"]] for each in used])
    try:
        crossing = decline.forecast_crossing(days, *rates.T)
    except decline.NoForecastError as error:
        changed = " (since the completion changed)" if len(used) < len(flowing) else ""
        return Forecast(well, f"no forecast: {error}{changed}")

    def on(days_ahead: float) -> date:
        return times[-1].date() + timedelta(days=round(days_ahead))

    ahead = np.linspace(0, crossing.likely, 13)
    curve = zip(ahead.tolist(), crossing.rate_after(ahead).tolist(), strict=True)
    return Forecast(
        well,
        loading_date=on(crossing.likely),
        earliest_date=on(math.floor(crossing.earliest)),
        latest_date=on(math.ceil(crossing.latest)) if math.isfinite(crossing.latest) else None,
        from_date=on(0),
        critical_rate_sm3_d=crossing.critical_rate,
        arps_exponent=round(crossing.exponent, 2),
        readings_used=crossing.readings_used,
        curve=[CurvePoint(on(day), rate) for day, rate in curve],
        assumptions=_ASSUMPTIONS,
    )
