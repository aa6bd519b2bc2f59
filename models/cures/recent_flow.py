"""What a well has lately made and lost, brought to today's reservoir and wellhead pressure.

A past day is compared with what today's model gives for that day's pressure, with the gas made
since put back. So neither decline nor a change in line pressure is taken for a loss.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from liqload.models.cures.depletion import Depletion, depletion_of
from liqload.models.history.day import Day
from liqload.models.history.review import fitted_well
from liqload.models.history.verdict import Verdict
from liqload.models.limits import Floats, Mask
from liqload.models.well.fitted import FittedWell
from liqload.models.well.model import flowing_pressure

_YEAR = 365  # everything is a mean over this many days
_RATE_DAYS = 180  # in the mean rate, a day this long ago counts e times less
_HOURS_DAYS = 30  # likewise for the usual hours on, which an operator may change for good
# A well that begins or stops losing gas for the first time is believed after this many days.
_BELIEVED_DAYS = 14


@dataclass(frozen=True)
class RecentFlow:
    """A well as it has lately been. Rates are in Sm³/d while flowing.

    last: its last full day of flow. A shut-in since then changes nothing here.
    well: its model on that day.
    rate, clear_rate: its mean over good days and bad, and the same with the lost gas added.
    scatter: the standard deviation of ln(`rate`), from how its months have differed.
    uptime: the share of the time that it is open.
    depletion: its D is for the open flow while flowing, and not for a calendar day's.
    is_dead: liquid has stopped it, and the days since then count as lost.
    is_chronic: most of its loss came with liquid standing, and no fall in rate.
    is_loss_known: false if it is loaded, and the model cannot yet say what that costs.
    last_clear: if it is losing gas, a middling day of its last fortnight with no sign of liquid.
    """

    last: Verdict
    well: FittedWell
    rate: float
    clear_rate: float
    scatter: float
    uptime: float
    depletion: Depletion
    is_dead: bool
    is_chronic: bool
    is_loss_known: bool
    flowing_days: int
    last_clear: Day | None

    @classmethod
    def of(cls, verdicts: Sequence[Verdict]) -> Self | None:
        """Sum up a well's days on one completion, or return None if it has had no full day."""
        full = [place for place, each in enumerate(verdicts) if is_full(each)]
        if not (full and (well := fitted_well([each.day for each in verdicts[: full[-1] + 1]]))):
            return None
        last = verdicts[full[-1]]
        # A dead well's days count, since it will not flow again by itself.
        end = len(verdicts) if _is_dead(verdicts[-1]) else full[-1] + 1
        newest = verdicts[end - 1].day.number
        year = [each for each in verdicts[full[0] : end] if newest - each.day.number < _YEAR]
        days = _Days(year, last.figures.usual_hours)
        depletion = depletion_of(verdicts[full[0] : full[-1] + 1], well)

        since = days.gas[::-1].cumsum()[::-1] - days.gas / 2
        pressures = [each.day.pressure if is_full(each) else None for each in year]
        gas_back = (depletion.rate * since).tolist()
        modelled = np.array(list(map(well.lasting_gas, pressures, gas_back)))
        to_rate, weights = well.lasting_gas() * 24 / last.figures.usual_hours, days.weights()
        known = weights * days.is_known if days.is_known[-1] else weights
        made, clear = (
            _ratio(each, modelled * days.open, known) for each in (days.gas, days.gas + days.lost)
        )
        return cls(
            last,
            well,
            rate=to_rate * made or (0.0 if clear else last.day.rate),
            clear_rate=to_rate * clear or last.day.rate,
            scatter=_monthly_scatter(days, modelled),
            uptime=float(days.uptime),
            depletion=depletion._replace(rate=depletion.rate * 24 / last.figures.usual_hours),
            is_dead=_is_dead(verdicts[-1]),
            is_chronic=_ratio(days.lost * days.is_chronic, days.lost, weights) > 0.5,
            is_loss_known=bool(days.is_known[-1]),
            flowing_days=sum(verdicts[place].day.days for place in full),
            last_clear=_last_clear([verdicts[place] for place in full]) if last.is_losing else None,
        )

    @property
    def lost_share(self) -> float:
        """Return the share of its gas that liquid has lately kept back."""
        return 1 - self.rate / self.clear_rate

    @property
    def clear_pressure(self) -> float:
        """Return the model's p, as the casing would show it, at the clear rate."""
        return flowing_pressure(
            self.well.clear, self.clear_rate * self.last.figures.usual_hours / 24
        )


def is_full(verdict: Verdict) -> bool:
    """Return whether a day was one of ordinary flow, loaded or not."""
    signs = verdict.signs
    may_be_closing = signs.too_soon and verdict.diagnosis == "unknown"
    is_odd = signs.stopped or signs.part_day or signs.frozen or may_be_closing
    return bool(verdict.day.rate) and not is_odd


def _last_clear(full_days: Sequence[Verdict]) -> Day | None:
    run: list[Day] = []
    for each in reversed(full_days):
        is_clear = each.is_good and not (each.is_losing or each.signs.liquid_stands)
        run = [*run, each.day] if is_clear else []
        if sum(day.days for day in run) >= _BELIEVED_DAYS:
            return sorted(run, key=lambda day: day.rate)[len(run) // 2]
    return None


def _is_dead(verdict: Verdict) -> bool:
    """Return whether liquid, and not a valve, has stopped the well."""
    is_open = verdict.signs.died_first or not verdict.signs.closed
    return verdict.diagnosis == "down" and verdict.died_of_liquid and is_open


class _Days:
    """A well's last year as arrays. Gas is each row's total, and `open` is in usual days."""

    def __init__(self, verdicts: Sequence[Verdict], usual_hours: float) -> None:
        rows = [
            (
                *(each.day.number, each.day.days, each.day.gas, each.lost_rate),
                *(min(each.day.hours, 24), each.figures.usual_hours, each.figures.expected_gas),
                *(each.signs.stopped, _is_dead(each), each.is_losing, each.rule.is_chronic),
            )
            for each in verdicts
        ]
        number, self.length, gas, lost, hours, usual, expected, *flags = np.array(rows).T
        is_stopped, is_dead, is_losing, self.is_chronic = np.array(flags, dtype=bool)
        hours = np.where(is_dead, usual, np.where(is_stopped, 0, hours))
        self.age, self.is_known = number[-1] - number, ~np.isnan(expected)
        self.open = self.length * hours / usual_hours
        self.gas, self.lost = self.length * gas, self.length * lost * (hours > 0)
        lately = np.average(usual, weights=self.length * np.exp(-self.age / _HOURS_DAYS))
        self.uptime = min(lately / 24 * np.average(hours / usual, weights=self.length), 1.0)
        self.is_losing: Mask = is_losing

    def weights(self) -> Floats:
        """Return how much each day says of the days to come.

        A well that slumps and recovers is judged over months. The longer its present state,
        losing or not, has lasted beside its other spells in that state, the more its latest days
        count.
        """
        is_alike = (self.is_losing == self.is_losing[-1]) | (self.open == 0)
        run = self.age[~is_alike].min(initial=self.age[0] + 1)
        earlier = self.length[is_alike & (self.age > run) & (self.open > 0)].sum()
        belief = min(run / (_BELIEVED_DAYS + earlier), 1.0) ** 2
        latest, lately = self.age < max(run / 3, 1), np.exp(-self.age / _RATE_DAYS)
        return np.asarray(
            belief * latest / max(latest @ self.open, 1)
            + (1 - belief) * lately / (lately @ self.open)
        )


def _ratio(top: Floats, bottom: Floats, weights: Floats) -> float:
    return float(top @ weights / total) if (total := bottom @ weights) > 0 else 0.0


def _monthly_scatter(days: _Days, modelled: Floats) -> float:
    """Return the standard deviation of each month's gas over the model's, stops included."""
    month = (days.age // 30).astype(int)
    made, expected = np.bincount(month, days.gas), np.bincount(month, modelled * days.length)
    shares = made[expected > 0] / expected[expected > 0]
    return float(shares.std() / shares.mean()) if shares.any() else 0.0
