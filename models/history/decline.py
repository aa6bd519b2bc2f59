"""When a declining gas rate will meet a critical rate.

The rate follows an Arps decline, for which (q^−b − 1)/b is a straight line in time. A year of
data seldom pins down the exponent b, so every b from 0 (exponential) to 1.5 is fitted and weighed
by how well it fits. The range of dates comes from that, from the scatter about the fit, and from
how much the critical rate has wandered.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox, inv_boxcox

from liqload.models.limits import Floats, Mask

CONFIDENCE = 0.8
HISTORY_DAYS = 365
HORIZON_DAYS = 3650
FEWEST_READINGS = 10
FEWEST_DAYS = 28

_EXPONENTS = np.linspace(0, 1.5, 31)
_EXPONENTIAL_PRIOR = 0.4
_MONTH_DAYS = 30
_BINS = 24
_NEIGHBOURS = 11
_SMALLEST_SCATTER = 0.002
_TREND_STANDARD_ERRORS = 3
_DRAWS = 4000


class NoForecastError(ValueError):
    """The history does not support a forecast; the message says why."""


@dataclass(frozen=True)
class Crossing:
    """Days after the last reading. `latest` is infinite where the decline may never get there."""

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


def forecast_crossing(days: Floats, rate: Floats, critical_rate: Floats) -> Crossing:
    """From flowing readings in order of time. The rates may be in any one unit."""
    recent = days >= days[-1] - HISTORY_DAYS
    days, rate, critical_rate = days[recent] - days[-1], rate[recent], critical_rate[recent]
    if len(days) < FEWEST_READINGS or -days[0] < FEWEST_DAYS:
        raise NoForecastError(
            f"too little history: {len(days)} flowing readings over {-days[0]:.0f} days, and a "
            f"forecast needs {FEWEST_READINGS} over {FEWEST_DAYS}"
        )
    present = critical_rate[days >= -_MONTH_DAYS]
    critical = float(np.median(present))
    if critical <= 0:
        raise NoForecastError("the critical rate is zero")
    kept = ~_outliers(days, np.log(rate))
    time, log_rate = (
        np.array([part.mean() for part in np.array_split(values, min(_BINS, kept.sum()))])
        for values in (days[kept], np.log(rate[kept] / critical))
    )
    _require_decline(time, log_rate)

    fits = [_fit(time, log_rate, exponent) for exponent in _EXPONENTS]
    lines, covariances, residuals = (np.array(part) for part in zip(*fits, strict=True))
    squares = (residuals**2).sum(axis=1) + len(time) * _SMALLEST_SCATTER**2
    independent = _independent_points(residuals[np.argmin(squares)])
    prior = np.where(_EXPONENTS == 0, _EXPONENTIAL_PRIOR, (1 - _EXPONENTIAL_PRIOR) / 30)
    weights = prior * (squares / squares.min()) ** (-(independent - 2) / 2)

    random = np.random.default_rng(0)
    chosen = random.choice(len(_EXPONENTS), _DRAWS, p=weights / weights.sum())
    scatter = np.sqrt(squares[chosen] / random.chisquare(independent - 2, _DRAWS))
    noise = np.linalg.cholesky(covariances)[chosen] @ random.standard_normal((_DRAWS, 2, 1))
    level, slope = (lines[chosen] + scatter[:, None] * noise[:, :, 0]).T

    def waits_until(target: Floats | float) -> Floats:
        return np.where(slope < 0, np.maximum((target - level) / slope, 0), np.inf)

    months_ahead = min(float(np.median(waits_until(0))), HORIZON_DAYS) / _MONTH_DAYS
    doubt = _median_variance(present / critical) + months_ahead * _drift(
        days, critical_rate / critical
    )
    waits = waits_until(random.normal(0, np.sqrt(doubt), _DRAWS))
    tail = (1 - CONFIDENCE) / 2
    earliest, likely, latest = np.quantile(waits, [tail, 0.5, 1 - tail], method="nearest").tolist()
    if likely > HORIZON_DAYS:
        raise NoForecastError("the decline is too slow to reach the critical rate in ten years")

    # The curve to draw is the one of median shape that crosses on the likely day.
    exponent = float(np.median(_EXPONENTS[chosen]))
    now = float(np.nanmedian(inv_boxcox(level, -_EXPONENTS[chosen])))
    return Crossing(
        earliest,
        likely,
        latest if latest <= HORIZON_DAYS else np.inf,
        critical_rate=critical,
        fitted_rate=now * critical,
        decline_per_day=float(-boxcox(1 / now, -exponent) / likely) if likely else 0.0,
        exponent=exponent,
        readings_used=int(kept.sum()),
    )


def _scatter(values: Floats) -> float:
    """A standard deviation that outliers do not inflate."""
    return 1.4826 * float(np.median(np.abs(values - np.median(values))))


def _median_variance(values: Floats) -> float:
    return np.pi / 2 * _scatter(values) ** 2 / len(values)


def _drift(days: Floats, critical: Floats) -> float:
    """The variance that a month has lately added to the critical rate, beyond daily noise."""
    month = -days // _MONTH_DAYS
    months = [critical[month == each] for each in np.unique(month[month < 6])]
    if len(months) < 2:
        return 0.0
    steps = np.diff([np.median(each) for each in months])
    noise = 2 * np.mean([_median_variance(each) for each in months])
    return max(float(np.mean(steps**2) - noise), 0)


def _outliers(days: Floats, log_rate: Floats) -> Mask:
    """Readings far from their neighbours: part days, flush production, meter faults."""
    half = len(days) // 2
    rise = log_rate[-half:] - log_rate[:half]
    level = log_rate - days * np.median(rise / np.maximum(days[-half:] - days[:half], 1e-9))
    padded = np.pad(level, _NEIGHBOURS // 2, mode="reflect")
    departure = level - np.median(np.lib.stride_tricks.sliding_window_view(padded, _NEIGHBOURS), 1)
    return np.abs(departure) > max(4 * _scatter(departure), 0.05)


def _fit(time: Floats, log_rate: Floats, exponent: float) -> tuple[Floats, Floats, Floats]:
    """Level and slope of the line, their covariance at unit scatter, and residuals in ln(rate)."""
    weight = np.exp(exponent * log_rate)
    design = np.column_stack([weight, weight * time])
    observed = weight * boxcox(np.exp(log_rate), -exponent)
    covariance = np.linalg.inv(design.T @ design)
    line = covariance @ design.T @ observed
    return line, covariance, observed - design @ line


def _independent_points(residuals: Floats) -> float:
    """Fewer than there are points, where the rate wanders to one side of the fit for a while."""
    memory = residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-12)
    memory = np.clip(memory, 0, 0.9)
    return max(float(len(residuals) * (1 - memory) / (1 + memory)), 4.0)


def _require_decline(time: Floats, log_rate: Floats) -> None:
    if len(time) < 5 or not np.ptp(time):
        raise NoForecastError("too little history is left once outliers are set aside")
    (_, slope), covariance, residuals = _fit(time, log_rate, 0)
    variance = (residuals @ residuals) / (len(time) - 2) + _SMALLEST_SCATTER**2
    if slope > -_TREND_STANDARD_ERRORS * np.sqrt(variance * covariance[1, 1]):
        raise NoForecastError("no trend: the gas rate is not clearly declining")
