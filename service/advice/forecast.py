"""When a well will next slump."""

import math
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import takewhile

import numpy as np

from liqload.models.history import decline
from liqload.models.history.behaviour import Slump
from liqload.models.history.own_critical import OwnCritical
from liqload.models.history.review import Verdict
from liqload.models.limits import Floats
from liqload.service.advice.history import History
from liqload.service.advice.subject import Subject
from liqload.service.following.standing import DORMANT_DAYS

# Readings too far apart to judge are `unknown`, and still show a decline.
_GOOD = ("steady", "unknown")
_ASSUMPTIONS = [
    "The gas rate keeps to the Arps decline of the last year's good days on this completion.",
    "Days slumping, held back, cycling or shut in are left out; downtime goes on as it has.",
    "The well slumps at its own critical rate, at the pressure of the last 30 days.",
    "The range covers doubt in that rate, drift in the pressure, and how far real wells stray "
    "from a fitted decline. It does not cover a cure, or a slump set off by an upset.",
]
_NEVER_SLUMPED = (
    "No slump has been seen on this completion, so its own critical rate is little known. Some "
    "wells flow steadily far below it, which is why the range runs late."
)


@dataclass(frozen=True)
class CurvePoint:
    time: date
    gas_rate_sm3_d: float


@dataclass(frozen=True)
class Forecast:
    """Either `loading_date`, when the next slump is due, or the `reason` why there is none.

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
        return f"{self._past()} {self._outlook()}".strip()

    def _past(self) -> str:
        if self.slumping or not self.slumps:
            return ""
        times = "once, on" if self.slumps == 1 else f"{self.slumps} times, most recently on"
        return f"The well has already slumped {times} {self.last_slump_date}."

    def _outlook(self) -> str:
        if self.reason:
            return f"{self.reason[0].upper()}{self.reason[1:]}."
        end = f"to {self.latest_date}" if self.latest_date else "onwards, and perhaps never"
        return (
            f"{'The next' if self.slumps else 'A first'} slump is expected around "
            f"{self.loading_date} ({self.confidence:.0%} range: {self.earliest_date} {end})."
        )


def forecast(subject: Subject) -> Forecast:
    return forecast_from(subject.history)


def forecast_from(history: History) -> Forecast:
    flowing = _on_this_completion(history)
    if not flowing:
        reason = "no forecast: the well has no dated, flowing field readings"
        return Forecast(history.well or "", reason)
    slumps, today = _slumps_since(history, flowing[0].day.number), history.verdicts[-1]
    past = Forecast(
        history.well or "",
        slumping=today.slump is not None,
        slumps=len(slumps),
        last_slump_date=date.fromordinal(slumps[-1].start) if slumps else None,
    )
    try:
        _require_steady(today, flowing[-1])
        days, rate, critical_rate = good_days(history)
        if not len(days):
            raise decline.ShortHistoryError("too little history: no good days")
        # Readings too far apart to show a slump are no evidence that there was none.
        has_held_up = not slumps and any(each.call.behaviour == "steady" for each in flowing)
        prior = OwnCritical().factor(flowing[-1].day) if has_held_up else None
        crossing = decline.forecast_crossing(days, rate, critical_rate, flowing[-1].own, prior)
    except decline.NoForecastError as error:
        return replace(past, reason=f"no forecast: {error}{_remark(error, history, flowing)}")
    return _dated(past, crossing, int(days[-1]), today.day.number)


def good_days(history: History) -> Floats:
    """Three rows: day numbers, gas rates and the model's critical rates, on this completion."""
    # A slump's first days were called steady, before the fall was plain.
    slumped = {
        number
        for each in history.slumps
        if each.ending != "not_a_slump"
        for number in range(each.start, each.last + 1)
    }
    rows = [
        (day.number, day.rate, day.critical_rate)
        for day, call, *_ in _on_this_completion(history)
        if call.behaviour in _GOOD and day.number not in slumped
    ]
    return np.array(rows, dtype=float).reshape(-1, 3).T


def _on_this_completion(history: History) -> list[Verdict]:
    """Its flowing days."""
    flowing = [each for each in history.verdicts if each.day.rate]
    since = takewhile(lambda each: each.day.completion == flowing[-1].day.completion, flowing[::-1])
    return list(since)[::-1]


def _slumps_since(history: History, first: int) -> list[Slump]:
    """Those that lasted long enough to count, and one that is still open."""
    return [s for s in history.slumps if s.start >= first and (s.teaches or not s.ending)]


def _require_steady(today: Verdict, flowed: Verdict) -> None:
    if (idle := today.day.number - flowed.day.number) > DORMANT_DAYS:
        raise decline.NoForecastError(f"the well has not flowed for {idle} days")
    if today.slump:
        start = date.fromordinal(today.slump.start)
        raise decline.NoForecastError(f"the well is slumping now, since {start}")
    if flowed.call.behaviour == "cycling":
        raise decline.NoForecastError("the well is cycling, as on a plunger or an intermitter")


def _remark(error: decline.NoForecastError, history: History, flowing: list[Verdict]) -> str:
    if isinstance(error, decline.AtCriticalError):
        return ", so it may slump on any day"
    is_new = len(flowing) < sum(bool(each.day.rate) for each in history.verdicts)
    is_short = isinstance(error, decline.ShortHistoryError)
    return " (since the completion changed)" if is_new and is_short else ""


def _dated(past: Forecast, crossing: decline.Crossing, start: int, today: int) -> Forecast:
    """The curve runs from `start`, the last good day. No date is before `today`."""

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
