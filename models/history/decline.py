"""Forecast when a declining gas rate will meet the well's own critical rate.

The rate follows an Arps decline, for which (q^−b − 1)/b is a straight line in time. A year of
data seldom pins down the exponent b, so every b from 0 (exponential) to 1.5 is fitted and weighed
by how well it fits. The range of dates comes from drawing many futures, each with its own curve,
its own critical rate, and its own departure from both as time goes on.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import boxcox, inv_boxcox, ndtri

from liqload.models.classifier import Z_90
from liqload.models.history.own_critical import Factor
from liqload.models.limits import Floats, Mask

CONFIDENCE = 0.8
HISTORY_DAYS = 365
HORIZON_DAYS = 3650
FEWEST_READINGS = 10
FEWEST_DAYS = 28
# How far ln(rate) is from a fitted curve a year on, as a standard deviation. It is measured on 22
# shale wells by benchmarks/accuracy/forecast.py, from their rates and not from their slumps.
STRAY_IN_A_YEAR = 0.26
# The chance that a new well is one that flows steadily however low its rate gets. It was
# chosen on the same wells, by how often the range held.
NEVER_SLUMPS = 0.05

_EXPONENTS = np.linspace(0, 1.5, 31)
_EXPONENTIAL_PRIOR = 0.4
_MONTH_DAYS = 30
_BINS = 24
_NEIGHBOURS = 11
_SMALLEST_SCATTER = 0.002
_TREND_STANDARD_ERRORS = 3
_DRAWS = 2000
_AHEAD = np.linspace(0, np.sqrt(HORIZON_DAYS), 121) ** 2


class NoForecastError(ValueError):
    """A history that does not support a forecast. The message says why."""


class ShortHistoryError(NoForecastError):
    """The error raised when a well has too few good days for a forecast."""


class AtCriticalError(NoForecastError):
    """The error raised when a well is already at or below its own critical rate."""


@dataclass(frozen=True)
class Crossing:
    """A forecast of when a well's gas rate will fall to its own critical rate.

    Times are in days after the last one given. `latest` is infinite where the decline may never get
    there.

    `critical_rate` is the well's own, and the curve meets it on the `likely` day.
    """

    earliest: float
    likely: float
    latest: float
    critical_rate: float
    fitted_rate: float
    decline_per_day: float
    exponent: float
    readings_used: int

    def rate_after(self, days: Floats) -> Floats:
        fall = -self.decline_per_day * days
        return self.fitted_rate * inv_boxcox(fall, -self.exponent)


def forecast_crossing(
    days: Floats,
    rate: Floats,
    critical_rate: Floats,
    own: Factor,
    prior: Factor | None = None,
    stray: float = STRAY_IN_A_YEAR,
    lift_gas: float = 0.0,
) -> Crossing:
    """Forecast when a well will fall to its own critical rate, or raise `NoForecastError`.

    `days` are its good ones, in order. `own` multiplies `critical_rate`, and `lift_gas` goes on as
    it is. For a well that has not slumped, `prior` is what `own` was before the well had flowed.
    """
    recent = days >= days[-1] - HISTORY_DAYS
    days, rate, critical_rate = days[recent] - days[-1], rate[recent], critical_rate[recent]
    _require_history(days)
    present = critical_rate[days >= -_MONTH_DAYS]
    model_rate = float(np.median(present))
    if model_rate <= 0:
        raise NoForecastError("the critical rate is zero")
    if lift_gas >= own.median * model_rate:
        raise NoForecastError("its lift gas alone keeps it above its own critical rate")
    kept = ~_outliers(days, np.log(rate))
    now, doubt = _present_rate(days[kept], rate[kept])
    ratio = (now + lift_gas) / model_rate
    never = _chance_of_never(prior, ratio) if prior else 0.0
    if never >= 0.5:
        raise NoForecastError(
            f"no slump has measured its critical rate, though it is at {ratio:.0%} of the "
            "classifier's critical "
            "rate. Such wells may flow on for years, even if they hold liquid"
        )
    if ratio <= own.median:
        raise AtCriticalError("its rate is already down to its own critical rate")

    random = np.random.default_rng(0)
    kept &= days >= _peak_day(days[kept], rate[kept])
    exponents, declines = _draw_curves(random, days[kept], np.log(rate[kept] / now))
    doubt += _median_variance(present / model_rate)
    needed = np.exp(_draw_factors(random, own, ratio)) * model_rate - lift_gas
    targets = np.log(needed / now, where=needed > 0, out=np.full(_DRAWS, -np.inf))
    targets[: round(never * _DRAWS)] = -np.inf
    daily = stray**2 / 365 + _drift(days, critical_rate / model_rate) / _MONTH_DAYS
    departures = random.standard_normal((_DRAWS, 1)) * np.sqrt(doubt + daily * _AHEAD)
    shape = np.maximum(exponents, 1e-9)[:, None]
    change = -np.log1p(shape * np.maximum(declines, 0)[:, None] * _AHEAD) / shape
    waits = _first_crossings(change + departures - targets[:, None])
    tail = (1 - CONFIDENCE) / 2
    earliest, likely, latest = np.quantile(waits, [tail, 0.5, 1 - tail], method="nearest").tolist()
    if likely > HORIZON_DAYS:
        raise NoForecastError("the decline is too slow to reach its critical rate in ten years")

    # The curve to draw is the one of median shape that crosses on the likely day.
    exponent, likely = float(np.median(exponents)), max(likely, 1)
    critical = now * float(np.exp(np.median(targets)))
    return Crossing(
        earliest,
        likely,
        max(latest, likely),
        critical_rate=critical,
        fitted_rate=now,
        decline_per_day=float(-boxcox(critical / now, -exponent) / likely),
        exponent=exponent,
        readings_used=int(kept.sum()),
    )


def _present_rate(days: Floats, rate: Floats) -> tuple[float, float]:
    """Return the rate of the latest days, which a year's curve may miss, and its variance."""
    slope = np.polyfit(days[len(days) // 2 :], np.log(rate[len(days) // 2 :]), 1)[0]
    carried = np.log(rate) - slope * days
    last = carried[-_NEIGHBOURS:]
    # So few days give the level, but too poor a measure of the scatter.
    variance = np.pi / 2 * _scatter(carried[len(days) // 2 :]) ** 2 / len(last)
    return float(np.exp(np.median(last))), variance


def _peak_day(days: Floats, rate: Floats) -> float:
    """Return the day from which to fit: in the best month, if that leaves enough days."""
    month = -days // _MONTH_DAYS
    best = max(np.unique(month), key=lambda each: float(np.median(rate[month == each])))
    # The rate may have stepped up within that month.
    first = days[(month == best) & (rate >= np.median(rate[month == best]))][0]
    is_enough = first <= -2 * FEWEST_DAYS and (days >= first).sum() >= FEWEST_READINGS
    return float(first if is_enough else days[0])


def _chance_of_never(prior: Factor, ratio: float) -> float:
    """Return the chance that a well will never slump, given how low it has flowed without one.

    It follows Bayes' rule: each step down without a slump rules out wells that do slump.
    """
    still_to_slump = (1 - NEVER_SLUMPS) * (1 - prior.chance_above(ratio))
    return NEVER_SLUMPS / (NEVER_SLUMPS + still_to_slump)


def _draw_curves(random: Generator, days: Floats, log_rate: Floats) -> tuple[Floats, Floats]:
    """Draw Arps exponents with their present declines a day, the better fits more often."""
    time, log_rate = (
        np.array([part.mean() for part in np.array_split(values, min(_BINS, len(days)))])
        for values in (days, log_rate)
    )
    _require_decline(time, log_rate)
    fits = [_fit(time, log_rate, exponent) for exponent in _EXPONENTS]
    lines, covariances, residuals = (np.array(part) for part in zip(*fits, strict=True))
    squares = (residuals**2).sum(axis=1) + len(time) * _SMALLEST_SCATTER**2
    independent = _independent_points(residuals[np.argmin(squares)])
    prior = np.where(_EXPONENTS == 0, _EXPONENTIAL_PRIOR, (1 - _EXPONENTIAL_PRIOR) / 30)
    weights = prior * (squares / squares.min()) ** (-(independent - 2) / 2)

    chosen = random.choice(len(_EXPONENTS), _DRAWS, p=weights / weights.sum())
    scatter = np.sqrt(squares[chosen] / random.chisquare(independent - 2, _DRAWS))
    noise = np.linalg.cholesky(covariances)[chosen] @ random.standard_normal((_DRAWS, 2, 1))
    level, slope = (lines[chosen] + scatter[:, None] * noise[:, :, 0]).T
    return _EXPONENTS[chosen], -slope / (1 - _EXPONENTS[chosen] * level)


def _draw_factors(random: Generator, own: Factor, ratio: float) -> Floats:
    """Draw ln(factor) for the next slump, which begins below today's `ratio`."""
    below = 1 - own.chance_above(ratio) if own.high > own.median else 1
    scores = ndtri(below * (random.permutation(_DRAWS) + 0.5) / _DRAWS)
    spreads = np.abs(np.log(np.where(scores < 0, own.low, own.high) / own.median)) / Z_90
    return np.log(own.median) + scores * spreads


def _first_crossings(margins: Floats) -> Floats:
    """Return the days until each row of ln(rate / critical rate) falls to 0, or infinity."""
    rows, after = np.arange(len(margins)), np.argmax(margins <= 0, axis=1)
    before = np.maximum(after - 1, 0)
    above, below = margins[rows, before], margins[rows, after]
    waits, later = np.where(below <= 0, _AHEAD[before], np.inf), after > 0
    share = above[later] / (above[later] - below[later])
    waits[later] += share * np.diff(_AHEAD)[before[later]]
    return waits


def _scatter(values: Floats) -> float:
    """Return a standard deviation that outliers do not inflate."""
    return 1.4826 * float(np.median(np.abs(values - np.median(values))))


def _median_variance(values: Floats) -> float:
    return np.pi / 2 * _scatter(values) ** 2 / len(values)


def _drift(days: Floats, critical: Floats) -> float:
    """Return the variance of the critical rate's monthly changes, beyond its daily noise."""
    month = -days // _MONTH_DAYS
    months = [critical[month == each] for each in np.unique(month[month < 6])]
    if len(months) < 2:
        return 0.0
    steps = np.diff([np.median(each) for each in months])
    noise = 2 * np.mean([_median_variance(each) for each in months])
    return max(float(np.mean(steps**2) - noise), 0)


def _outliers(days: Floats, log_rate: Floats) -> Mask:
    """Return which rates are far from their neighbours, as on part days or in a flush."""
    half = len(days) // 2
    rise = log_rate[-half:] - log_rate[:half]
    level = log_rate - days * np.median(rise / np.maximum(days[-half:] - days[:half], 1e-9))
    padded = np.pad(level, _NEIGHBOURS // 2, mode="reflect")
    departure = level - np.median(np.lib.stride_tricks.sliding_window_view(padded, _NEIGHBOURS), 1)
    return np.abs(departure) > max(4 * _scatter(departure), 0.05)


def _fit(time: Floats, log_rate: Floats, exponent: float) -> tuple[Floats, Floats, Floats]:
    """Fit an Arps decline with a given exponent, as a straight line, by least squares.

    Return the level and slope, their covariance at unit scatter, and the residuals in ln(rate).
    """
    weight = np.exp(exponent * log_rate)
    design = np.column_stack([weight, weight * time])
    observed = weight * boxcox(np.exp(log_rate), -exponent)
    covariance = np.linalg.inv(design.T @ design)
    line = covariance @ design.T @ observed
    return line, covariance, observed - design @ line


def _independent_points(residuals: Floats) -> float:
    """Return the number of independent points among residuals that may run to one side."""
    memory = residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-12)
    memory = np.clip(memory, 0, 0.9)
    return max(float(len(residuals) * (1 - memory) / (1 + memory)), 4.0)


def _require_decline(time: Floats, log_rate: Floats) -> None:
    if len(time) < 5 or not np.ptp(time):
        raise ShortHistoryError("too little history is left once outliers are set aside")
    (_, slope), covariance, residuals = _fit(time, log_rate, 0)
    variance = (residuals @ residuals) / (len(time) - 2) + _SMALLEST_SCATTER**2
    if slope > -_TREND_STANDARD_ERRORS * np.sqrt(variance * covariance[1, 1]):
        raise NoForecastError("no trend: the gas rate is not clearly declining")


def _require_history(days: Floats) -> None:
    if len(days) < FEWEST_READINGS or -days[0] < FEWEST_DAYS:
        raise ShortHistoryError(
            f"too little history: {len(days)} good day{'s' * (len(days) != 1)} in a span of "
            f"{-days[0]:.0f}, and a forecast needs {FEWEST_READINGS} in a span of {FEWEST_DAYS}"
        )
