"""How long each sample's value holds. Where none holds, there is a gap."""

from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.historian.moments import HOUR
from liqload.service.ingest.historian.samples import Series, Times

_MISSED_BEATS = 3
_JITTER = 0.1
_NEVER = np.iinfo(np.int64).max // 2


class Held(NamedTuple):
    """Each value holds from its `start` to its `end`."""

    start: Times
    end: Times
    values: Floats

    def at(self, moments: Times) -> tuple[Floats, Times]:
        """The value at each moment, NaN in a gap, and when that value was sampled."""
        index = np.searchsorted(self.start, moments, side="right") - 1
        holds = (index >= 0) & (moments < self.end[index])
        return np.where(holds, self.values[index], np.nan), self.start[index]


def hold(series: Series, hold_h: float, midnights: Times, heard_until: int) -> Held:
    """A value holds until the next sample, if that comes within `hold_h`, and otherwise to the
    end of its own day at most. `heard_until` is how far the well's other tags reach.
    """
    at, longest = series.at, round(hold_h * HOUR)
    following = np.append(at[1:], _NEVER)
    day_end = midnights[np.searchsorted(midnights, at, side="right")]
    end = np.where(following - at <= longest, following, np.minimum(day_end, at + longest))

    # Nothing is known yet of the time after the newest sample, but for one more step.
    step = at[-1] - at[-2] if len(at) > 1 else HOUR
    end[-1] = min(end[-1], max(at[-1] + step, heard_until))
    if heard_until - at[-1] <= longest:
        end[-1] = max(end[-1], heard_until)

    beat = _beat(series)
    is_missing = (beat > 0) & (end - at > _MISSED_BEATS * beat)
    return Held(at, np.where(is_missing, at + beat, end), series.values)


def _beat(series: Series) -> Times:
    """The step at which a tag has just given one value three times running, or else 0.

    Such a tag reports whether or not its value changes, so its silence is a gap. That of a
    compressed tag says that nothing has changed.
    """
    steps, same = np.diff(series.at), np.diff(series.values) == 0
    is_steady = same[1:] & same[:-1] & (np.abs(np.diff(steps)) <= _JITTER * steps[1:])
    beat = np.zeros_like(series.at)
    beat[2:] = np.where(is_steady, steps[1:], 0)
    return beat
