"""Work out how long each sample's value stays valid. Time with no valid value is a gap."""

from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.cells.timestamps import HOUR
from liqload.service.ingest.historian.samples import Series, Times
from liqload.service.ingest.historian.tag_map import Tag

_MISSED_REPORTS = 3
_JITTER = 0.1
_FEWEST_TO_JUDGE = 6
_NEVER = np.iinfo(np.int64).max // 2


class Held(NamedTuple):
    start: Times
    end: Times
    values: Floats
    slopes: Floats

    def at(self, moments: Times) -> tuple[Floats, Times]:
        """Return a tag's value at each moment (NaN in a data gap), and its last sample's time."""
        index = np.searchsorted(self.start, moments, side="right") - 1
        holds = (index >= 0) & (moments < self.end[index])
        values = self.values[index] + self.slopes[index] * (moments - self.start[index])
        return np.where(holds, values, np.nan), self.start[index]


def hold(series: Series, tag: Tag, day_starts: Times, data_until: int) -> Held:
    """Return the interval over which each of a tag's samples is valid.

    A value holds until the next, if that comes within `hold_h`, and otherwise to the end of its day
    at most. A tag that reports at fixed steps holds for only one if it then misses several.
    `data_until` is the latest time that the well's other tags reach.
    """
    at, longest = series.at, round(tag.hold_h * HOUR)
    following = np.append(at[1:], _NEVER)
    day_end = day_starts[np.searchsorted(day_starts, at, side="right")]
    end = np.where(following - at <= longest, following, np.minimum(day_end, at + longest))

    # Nothing is known yet of the time after the newest sample, but for one more step.
    step = at[-1] - at[-2] if len(at) > 1 and at[-1] - at[-2] <= longest else HOUR
    end[-1] = min(end[-1], max(at[-1] + step, data_until))
    if data_until - at[-1] <= longest:
        end[-1] = max(end[-1], data_until)

    report_step = _report_interval(series)
    is_missing = (report_step > 0) & (end - at > _MISSED_REPORTS * report_step)
    end, slopes = np.where(is_missing, at + report_step, end), np.zeros(len(at))
    if tag.is_linear:
        slopes[:-1] = np.nan_to_num(np.diff(series.values) / np.diff(at)) * (end == following)[:-1]
    return Held(at, end, series.values, slopes)


def looks_compressed(series: Series) -> bool:
    """Return whether samples come at uneven steps, as if kept only where the trend bends."""
    steps = np.diff(series.at)
    if len(steps) < _FEWEST_TO_JUDGE or np.mean(np.diff(series.values) != 0) < 1 / 3:
        return False
    usual = np.median(steps)
    return bool(np.mean(np.abs(steps - usual) > _JITTER * usual) > 1 / 3)


def _report_interval(series: Series) -> Times:
    """Return, at each sample, the tag's fixed reporting interval, or 0 if none is evident.

    One value given three times running at even steps shows that a tag reports whether or not its
    value changes, so its silence is a gap. A compressed tag's silence means that nothing changed.
    """
    steps, same = np.diff(series.at), np.diff(series.values) == 0
    is_steady = same[1:] & same[:-1] & (np.abs(np.diff(steps)) <= _JITTER * steps[1:])
    report_step = np.zeros_like(series.at)
    report_step[2:] = np.where(is_steady, steps[1:], 0)
    return report_step
