"""Turn the samples of a totaliser, which counts volume, into those of a rate."""

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.historian.samples import Series, Times
from liqload.service.ingest.historian.timestamps import HOUR
from liqload.service.ingest.values.overview import stretches

_DAY = 24 * HOUR
# A counter of whole units stands still between ticks. For longer than this, the flow has stopped.
_LONGEST_TICK = HOUR
_AFTER_A_RESTART = 0.5  # the total has fallen below this share of what it was
_JITTER = 0.001
_FEWEST_FALLS = 3


def as_rates(totals: Series, hold_h: float, restarts: list[Times]) -> Series:
    """Convert a meter's running totals to the rate per day between each sample and the next, with
    NaN where that is unknown.

    `restarts` are the moments at which a daily total may begin again from zero, likeliest first.
    """
    is_good = np.isfinite(totals.values)
    at, values = _without_dropouts(totals.at[is_good], totals.values[is_good], restarts)
    at, values = _without_ticks(at, values)
    if len(at) < 2:
        return Series(totals.at[:1], np.array([np.nan]))
    steps = np.diff(at)
    rates = np.diff(values) / steps * _DAY
    for index in (values[1:] < _AFTER_A_RESTART * values[:-1]).nonzero()[0].tolist():
        since = _since_restart(int(at[index]), int(at[index + 1]), restarts)
        rates[index] = values[index + 1] / since * _DAY if since else np.nan
    # The last sample starts no interval, so it only ends the one before.
    return Series(at, np.append(np.where(steps <= hold_h * HOUR, rates, np.nan), np.nan))


def counts_up(totals: Series) -> bool:
    """Return whether samples behave as a running total, which seldom falls except to restart."""
    values = totals.values[np.isfinite(totals.values)]
    before, after = values[:-1], values[1:]
    falls = np.count_nonzero((after < (1 - _JITTER) * before) & (after > _AFTER_A_RESTART * before))
    return bool(falls < _FEWEST_FALLS or falls < np.count_nonzero(after > before) / 3)


def _without_dropouts(at: Times, values: Floats, restarts: list[Times]) -> tuple[Times, Floats]:
    """Remove false zeros from a meter's running total: those after which the count resumes where it
    left off, as when a telemetry link drops.
    """
    kept = np.ones(len(at), dtype=bool)
    for start, end in stretches(values <= 0):
        if not start or end == len(at) or values[end] < values[start - 1]:
            continue
        around = [max(start - 2, 0), start - 1, end, min(end + 1, len(at) - 1)]
        paces = np.diff(values[around]) / np.maximum(np.diff(at[around]), 1)
        # A total of more than two days' flow is not one that restarts each day.
        is_large = values[start - 1] > 2 * _DAY * paces.max()
        if is_large or not _since_restart(int(at[start - 1]), int(at[end]), restarts):
            kept[start:end] = False
    return at[kept], values[kept]


def _without_ticks(at: Times, values: Floats) -> tuple[Times, Floats]:
    """Remove a running total's repeated values where it rises again within an hour, so that a meter
    that counts in whole units does not look shut in between counts.
    """
    is_change = np.diff(values, prepend=np.nan) != 0
    changes = np.append(at[is_change], at[-1:])
    waits = np.diff(changes)[np.cumsum(is_change) - 1]
    kept = is_change | (waits > _LONGEST_TICK)
    return at[kept], values[kept]


def _since_restart(before: int, after: int, restarts: list[Times]) -> int:
    """Return the microseconds from a meter's daily reset to the later of two samples, or 0 if no
    reset time falls between the two.
    """
    for moments in restarts:
        if len(between := moments[(moments >= before) & (moments < after)]):
            return after - int(between[-1])
    return 0
