"""Turn the samples of a totaliser, which counts volume, into those of a rate."""

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.cells.timestamps import DAY, HOUR
from liqload.service.ingest.historian.samples import Series, Times
from liqload.service.ingest.historian.tag_map import Tag
from liqload.service.ingest.reading.running_totals import find_dropouts
from liqload.service.language.errors import InputError

# A counter of whole units stands still between ticks. For longer than this, the flow has stopped.
_LONGEST_TICK = HOUR
_AFTER_A_RESTART = 0.5  # the total has fallen below this share of what it was
_JITTER = 0.001
_FEWEST_FALLS = 3


def as_rates(totals: Series, hold_h: float, restarts: list[Times]) -> Series:
    """Return the rate a day between each running total and the next, or NaN if it is unknown.

    `restarts` are the moments at which a daily total may begin again from zero, likeliest first.
    """
    is_good = np.isfinite(totals.values)
    at, values = totals.at[is_good], totals.values[is_good]
    is_true = ~find_dropouts(
        at / DAY, values, lambda a, b: _since_restart(at[a], at[b], restarts) > 0
    )
    at, values = _without_ticks(at[is_true], values[is_true])
    if len(at) < 2:
        return Series(totals.at[:1], np.array([np.nan]))
    steps = np.diff(at)
    rates = np.diff(values) / steps * DAY
    for index in (values[1:] < _AFTER_A_RESTART * values[:-1]).nonzero()[0].tolist():
        since = _since_restart(int(at[index]), int(at[index + 1]), restarts)
        rates[index] = values[index + 1] / since * DAY if since else np.nan
    # The last sample starts no interval, so it only ends the one before.
    return Series(at, np.append(np.where(steps <= hold_h * HOUR, rates, np.nan), np.nan))


def not_a_totaliser(totals: Series, tag: Tag) -> InputError | None:
    values = totals.values[np.isfinite(totals.values) & tag.unit.is_volume]
    before, after = values[:-1], values[1:]
    falls = np.count_nonzero((after < (1 - _JITTER) * before) & (after > _AFTER_A_RESTART * before))
    if falls < _FEWEST_FALLS or falls < np.count_nonzero(after > before) / 3:
        return None
    return InputError(
        f"tag '{tag.name}' has a unit of volume, which makes it a totaliser, but its values go up "
        "and down. If each is the volume of an hour or a day, give its unit in the tag map as one "
        "per hour or per day",
        "tags",
    )


def _without_ticks(at: Times, values: Floats) -> tuple[Times, Floats]:
    """Drop repeated totals between a counter's ticks, which would look like a shut-in."""
    is_change = np.diff(values, prepend=np.nan) != 0
    changes = np.append(at[is_change], at[-1:])
    waits = np.diff(changes)[np.cumsum(is_change) - 1]
    kept = is_change | (waits > _LONGEST_TICK)
    return at[kept], values[kept]


def _since_restart(before: int, after: int, restarts: list[Times]) -> int:
    """Return the time from a restart between two samples to the later one, or else 0."""
    for moments in restarts:
        if len(between := moments[(moments >= before) & (moments < after)]):
            return after - int(between[-1])
    return 0
