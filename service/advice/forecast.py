"""Forecast when a well's declining gas rate will reach its critical rate, so that it slumps."""

import math
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from liqload.models.history import decline
from liqload.models.history.finding import Slump
from liqload.models.history.own_critical import OwnCritical
from liqload.models.history.verdict import Verdict
from liqload.models.limits import Floats
from liqload.service.advice.history import History
from liqload.service.well_state.status_track import DORMANT_DAYS

_ASSUMPTIONS = [
    "The gas rate keeps to the Arps decline of the last year's good days on this completion.",
    "Days that were loading, short of hours or shut in are left out; downtime goes on as it has.",
    "The well slumps at its own critical rate, at the pressure of the last 30 days.",
    "The range covers doubt in that rate, drift in the pressure, and how far real wells stray "
    "from a fitted decline. It does not cover a cure, or a slump set off by an upset.",
]
_NEVER_SLUMPED = (
    "No slump on this completion has measured its own critical rate, so that is little known. Some "
    "wells flow steadily far below it, which is why the range runs late."
)


@dataclass(frozen=True)
class CurvePoint:
    """The forecast gas rate on one date."""

    time: date
    gas_rate_sm3_d: float


@dataclass(frozen=True)
class Forecast:
    """A forecast of the date on which a well will next slump.

    It has either a `loading_date`, or the `reason` why there is none.

    The range is meant to hold the true date with probability `confidence`. `latest_date` is null
    where it lies more than ten years on, or the well may never slump. `critical_rate` is what the
    curve runs to: the well's own, given that it is flowing today. `last_slump_date` is the start
    of the latest of the `slumps` on this completion, and `slumping` says that it is not over.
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
    slumping: bool = False
    slumps: int = 0
    last_slump_date: date | None = None

    def sentence(self) -> str:
        """Return the forecast in words, after the date of the last slump if that is over."""
        return f"{self._past()} {self._outlook()}".strip()

    def _past(self) -> str:
        if self.slumping or not self.slumps:
            return ""
        return f"The last slump that measured its critical rate began on {self.last_slump_date}."

    def _outlook(self) -> str:
        if self.reason:
            return f"{self.reason[0].upper()}{self.reason[1:]}."
        end = f"to {self.latest_date}" if self.latest_date else "onwards, and perhaps never"
        return (
            "The next slump is expected around "
            f"{self.loading_date} ({self.confidence:.0%} range: {self.earliest_date} {end})."
        )


def forecast_from(history: History) -> Forecast:
    """Forecast when a well will next slump, or give the reason why that cannot be done."""
    flowing = [each for each in history.on_this_completion if each.day.rate]
    if not flowing:
        reason = "no forecast: the well has no dated, flowing field readings"
        if any(each.day.is_unscored for each in history.verdicts):
            reason = "no forecast: a critical rate needs the well's bore and a flowing pressure"
        return Forecast(history.well or "", reason)
    slumps, today = _slumps_since(history, flowing[0].day.number), history.verdicts[-1]
    past = Forecast(
        history.well or "",
        slumping=today.signs.slumping,
        slumps=len(slumps),
        last_slump_date=date.fromordinal(slumps[-1].start) if slumps else None,
    )
    try:
        _require_steady(today, flowing[-1])
        days, rate, critical_rate = good_days(history)
        if not len(days):
            raise decline.ShortHistoryError("too little history: no good days")
        # Readings too far apart to show a slump are no evidence that there was none.
        has_held_up = not slumps and any(each.behaviour == "steady" for each in flowing)
        prior = OwnCritical().factor(flowing[-1].day) if has_held_up else None
        crossing = decline.forecast_crossing(
            days, rate, critical_rate, flowing[-1].own, prior, lift_gas=flowing[-1].day.helping_gas
        )
    except decline.NoForecastError as error:
        return replace(past, reason=f"no forecast: {error}{_remark(error, history, flowing)}")
    return _dated(past, crossing, int(days[-1]), today.day.number)


def good_days(history: History) -> Floats:
    """Return the good days' numbers, gas rates and critical rates, as an array of three rows."""
    rows = [(day.number, day.rate, day.critical_rate) for day in history.good_days]
    return np.array(rows, dtype=float).reshape(-1, 3).T


def _slumps_since(history: History, first: int) -> list[Slump]:
    """Return the slumps from day `first` on that measured the critical rate, or are not over."""
    return [s for s in history.slumps if s.start >= first and (s.teaches or not s.ending)]


def _require_steady(today: Verdict, flowed: Verdict) -> None:
    """Raise `NoForecastError` if the well is long idle, slumping, losing gas or cycling."""
    if (idle := today.day.number - flowed.day.number) > DORMANT_DAYS:
        raise decline.NoForecastError(f"the well has not flowed for {idle} days")
    if today.slump and today.signs.slumping:
        start = date.fromordinal(today.slump.start)
        raise decline.NoForecastError(f"the well is slumping now, since {start}")
    if today.is_losing:
        raise decline.NoForecastError(f"the well is {today.diagnosis} already")
    if flowed.behaviour == "cycling":
        raise decline.NoForecastError("the well is cycling, as on a plunger or an intermitter")


def _remark(error: decline.NoForecastError, history: History, flowing: list[Verdict]) -> str:
    """Return a phrase to add to the reason why there is no forecast, or ""."""
    if isinstance(error, decline.AtCriticalError):
        return ", so it may slump on any day"
    is_new = len(flowing) < sum(bool(each.day.rate) for each in history.verdicts)
    is_short = isinstance(error, decline.ShortHistoryError)
    return " (since the completion changed)" if is_new and is_short else ""


def _dated(past: Forecast, crossing: decline.Crossing, start: int, today: int) -> Forecast:
    """Fill in a forecast's dates, none before `today`, and its curve from the last good day."""

    def on(days_ahead: float) -> date:
        return date.fromordinal(start + round(days_ahead))

    def due(days_ahead: float) -> date:
        return max(on(days_ahead), date.fromordinal(today))

    ahead = np.linspace(0, crossing.likely, 13)
    curve = zip(ahead.tolist(), crossing.rate_after(ahead).tolist(), strict=True)
    return replace(
        past,
        loading_date=due(crossing.likely),
        earliest_date=due(math.floor(crossing.earliest)),
        latest_date=due(math.ceil(crossing.latest)) if math.isfinite(crossing.latest) else None,
        from_date=on(0),
        critical_rate_sm3_d=crossing.critical_rate,
        arps_exponent=round(crossing.exponent, 2),
        readings_used=crossing.readings_used,
        curve=[CurvePoint(on(day), rate) for day, rate in curve],
        assumptions=_ASSUMPTIONS if past.slumps else [*_ASSUMPTIONS, _NEVER_SLUMPED],
    )
