"""Backtest the forecast of a well's next slump, against a straight line."""

import math
import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.report import print_table
from liqload.datasets.simulated import write_simulated_fleet
from liqload.models.history.decline import (
    CONFIDENCE,
    HISTORY_DAYS,
    HORIZON_DAYS,
    STRAY_IN_A_YEAR,
    NoForecastError,
    forecast_crossing,
)
from liqload.models.history.own_critical import Factor
from liqload.models.history.review import review
from liqload.service.advice.forecast import Forecast, forecast_from, good_days
from liqload.service.advice.history import History
from tests.support.early_warning import histories
from tests.support.environment import CHECK_DATA
from tests.support.simulations import decline

EVERY_DAYS = 30
KNOWN = Factor(1, 1, 1)
FILES = ("readings", "wells", "surveys")


class Trial(NamedTuple):
    """A forecast of a well's next slump, and when the slump really came.

    Times are in days from the forecast. `slump` is infinite if none came while the well was
    `watched`.
    """

    well: str
    earliest: float
    likely: float
    latest: float
    line: float
    slump: float
    watched: float
    has_slumped: bool = False

    @property
    def outcome(self) -> str:
        """Return whether the slump came sooner, later or within the range, or is still open."""
        if self.slump < self.earliest:
            return "sooner"
        if min(self.slump, self.watched) > self.latest:
            return "later"
        return "held" if math.isfinite(self.slump) else "open"


class Asked(NamedTuple):
    """A forecast, with the history `known` at the time and the completion's `whole` history."""

    found: Forecast
    known: History
    whole: History


def straight_line(days: Any, rate: Any, target: float) -> float:
    """Return the days until a straight-line decline reaches the target rate.

    It is fitted by least squares to the same year of rates as the forecast.
    """
    recent = days >= days[-1] - HISTORY_DAYS
    slope, level = np.polyfit(days[recent] - days[-1], rate[recent], 1)
    return float(np.clip((target - level) / slope, 0, HORIZON_DAYS)) if slope < 0 else HORIZON_DAYS


def known_crossings(exponents: list[float], memory: float, stray: float) -> Iterator[Trial]:
    """Yield forecasts for simulated declines whose day of reaching the critical rate is known."""
    random = np.random.default_rng(2026)
    for number in range(500):
        days, rate, critical, left = decline(random, random.choice(exponents), memory=memory)
        try:
            found = forecast_crossing(days, rate, critical, KNOWN, stray=stray)
        except NoForecastError:
            continue
        line = straight_line(days, rate, found.critical_rate)
        yield Trial(str(number), found.earliest, found.likely, found.latest, line, left, math.inf)


def up_to(history: History, last: int) -> History:
    """Return a well's history as it was known on day `last`.

    It is reviewed afresh, since a slump's record changes with later days.
    """
    verdicts, slumps, _ = review(each.day for each in history.verdicts if each.day.number <= last)
    return replace(
        history, series=history.series[: len(verdicts)], verdicts=verdicts, slumps=slumps
    )


def ask(history: History) -> Iterator[Asked]:
    """Yield a forecast for every 30 days of each completion, whatever came next."""
    flowing = (each.day for each in history.verdicts if each.day.rate)
    for _, days in groupby(flowing, key=lambda day: day.completion):
        numbers = [day.number for day in days]
        whole = up_to(history, numbers[-1])
        for today in range(numbers[0] + EVERY_DAYS, numbers[-1], EVERY_DAYS):
            known = up_to(history, today)
            yield Asked(forecast_from(known), known, whole)


def trial(asked: Asked) -> Trial:
    """Compare a forecast with the well's next slump."""
    found, known, whole = asked
    today = known.verdicts[-1].day.number
    starts = [each.start for each in whole.slumps if each.teaches and each.seen > today]
    days, rate, _ = good_days(known)
    earliest, likely, latest = (
        each.toordinal() - today if each else math.inf
        for each in (found.earliest_date, found.loading_date, found.latest_date)
    )
    return Trial(
        found.well,
        earliest,
        likely,
        latest,
        line=straight_line(days, rate, found.critical_rate_sm3_d) + days[-1] - today,
        slump=max(starts[0] - today, 0) if starts else math.inf,
        watched=whole.verdicts[-1].day.number - today,
        has_slumped=found.last_slump_date is not None,
    )


def trials(asked: list[Asked]) -> list[Trial]:
    return [trial(each) for each in asked if each.found.loading_date]


def share(hits: list[bool]) -> str:
    return f"{sum(hits)} of {len(hits)}, {np.mean(hits):.0%}" if hits else ""


def errors(made: list[Trial]) -> list[str]:
    """Return the median error in days of the forecast and of the straight line.

    Only the trials in which a slump came are counted.
    """
    misses = [(t.likely - t.slump, t.line - t.slump) for t in made if math.isfinite(t.slump)]
    return [f"{each:.0f}" for each in np.median(np.abs(misses), axis=0)] if misses else ["", ""]


def held(made: list[Trial]) -> list[bool]:
    """Return whether the range held, for each trial whose outcome is known."""
    return [each.outcome == "held" for each in made if each.outcome != "open"]


def simulated(name: str, exponents: list[float], memory: float) -> list[object]:
    bare, made = (list(known_crossings(exponents, memory, each)) for each in (0, STRAY_IN_A_YEAR))
    return [name, len(made), *errors(made), *(f"{np.mean(held(t)):.0%}" for t in (made, bare))]


def summary(name: str, made: list[Trial]) -> list[object]:
    """Return a table row that says how often the forecast's range held in these trials.

    Each end of the range is also judged alone, on the forecasts whose record reaches it.
    """
    sooner = [each.outcome == "sooner" for each in made if each.earliest <= each.watched]
    later = [each.outcome == "later" for each in made if each.latest < each.watched]
    wells = len({each.well for each in made})
    return [name, wells, len(made), share(held(made)), share(sooner), share(later), *errors(made)]


def by_well(made: list[Trial]) -> Iterator[list[object]]:
    for well, own in groupby(made, key=lambda each: each.well):
        counts = Counter(each.outcome for each in own)
        yield [well, *(counts[each] for each in ("held", "sooner", "later", "open"))]


def strays(asked: list[Asked]) -> dict[str, list[float]]:
    """Return how far each well's later rates strayed from its forecast curves.

    Each figure is ln(rate / curve) at a point of the curve, scaled to a year ahead.
    """
    found = defaultdict(list)
    for forecast, _, whole in (each for each in asked if each.found.curve):
        days, rate, _ = good_days(whole)
        start = forecast.from_date.toordinal()
        curve = np.array([(p.time.toordinal(), p.gas_rate_sm3_d) for p in forecast.curve]).T
        for ahead in (90, 180, 365):
            near = np.abs(days - start - ahead) <= 7
            if near.any() and start + ahead <= curve[0, -1]:
                miss = np.log(np.median(rate[near])) - np.interp(
                    start + ahead, curve[0], np.log(curve[1])
                )
                found[forecast.well].append(miss / math.sqrt(ahead / 365))
    return found


def stray_of(wells: list[list[float]]) -> float:
    """Return the standard deviation of a normal law with the same 80th percentile of error."""
    return float(np.quantile(np.abs(np.concatenate(wells)), 0.8)) / 1.2816


def each_left_out(asked: list[Asked]) -> list[Trial]:
    """Return each well's trials, with the chance of never slumping tuned on the other wells."""
    options = []
    for chance in (1e-12, 0.02, 0.05, 0.1, 0.2):
        with patch("liqload.models.history.decline.NEVER_SLUMPS", chance):
            options.append(trials([a._replace(found=forecast_from(a.known)) for a in asked]))

    def chosen_without(well: str) -> list[Trial]:
        rates = [np.mean(held([t for t in made if t.well != well])) for made in options]
        best = options[np.argmin(np.abs(np.array(rates) - CONFIDENCE))]
        return [each for each in best if each.well == well]

    return [t for well in {each.found.well for each in asked} for t in chosen_without(well)]


def real_wells() -> None:
    paths = (CHECK_DATA / "histories" / f"{name}.csv" for name in FILES)
    asked = [each for history in histories(*paths) for each in ask(history)]
    made = trials(asked)
    groups = {
        "All": made,
        "Before a first slump": [each for each in made if not each.has_slumped],
        "After a slump": [each for each in made if each.has_slumped],
        "With a latest date": [each for each in made if math.isfinite(each.latest)],
        "All, each well left out of the choice": each_left_out(asked),
    }
    header = ["Forecasts", "Wells", "Made", "Held, of decided", "Slumped sooner", "Outlasted it"]
    header += ["Median error, days", "Straight line"]
    print_table("Real wells", header, (summary(*each) for each in groups.items()))
    print_table("By well", ["Well", "Held", "Sooner", "Later", "Open"], by_well(made))
    reasons = Counter(
        re.split(r"[:,\d]", each.found.reason)[1].strip() for each in asked if each.found.reason
    )
    print_table(f"No date, of {len(asked)} tries", ["Reason", "Times"], reasons.most_common())
    wells = list(strays(asked).values())
    without = [stray_of(wells[:index] + wells[index + 1 :]) for index in range(len(wells))]
    print(f"\nStray in a year: {stray_of(wells):.2f}; with each well left out", end=" ")
    print(f"{min(without):.2f} to {max(without):.2f}")
    spans = [t.latest - t.earliest for t in groups["With a latest date"]]
    print(f"Median width of a range with a latest date: {np.median(spans):.0f} days")
    late = [t.likely > t.slump for t in made if math.isfinite(t.slump)]
    print(f"Slumps that came before the likely date: {share(late)}")


def demo_fleet() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = write_simulated_fleet(Path(folder), date(2026, 1, 1))
        wells = list(histories(*(paths[name] for name in FILES)))
    made = trials([each for history in wells for each in ask(history)])
    print(f"\nThe demo's fleet: {len(made)} forecasts; held, of decided: {share(held(made))}")


def main() -> None:
    studies = [
        ("Exponential", [0], 0),
        ("Hyperbolic", [0.3, 0.6, 1], 0),
        ("Wandering noise", [0, 0.5, 1], 0.9),
    ]
    header = ["Decline", "Forecasts, of 500", "Median error, days", "Straight line", "Range held"]
    print_table("Simulated", [*header, "With no stray"], (simulated(*each) for each in studies))
    demo_fleet()
    if CHECK_DATA.is_dir():
        real_wells()


if __name__ == "__main__":
    main()
