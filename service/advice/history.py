"""A well's history, day by day and slump by slump. Files, the store and frames all come here."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, tzinfo
from functools import lru_cache
from typing import Any, Self

from typing_extensions import TypedDict

from liqload.models.history.behaviour import Ending, Slump
from liqload.models.history.day import Behaviour, Call, Day
from liqload.models.history.own_critical import Factor
from liqload.models.history.review import Verdict, review
from liqload.service.following.days import as_day, daily_means
from liqload.service.following.sample import LOADED, Sample, samples_of
from liqload.service.following.sifting import Sifted, sift
from liqload.service.language.errors import InputError
from liqload.service.language.times import local_day, now
from liqload.service.scoring.prediction import Status
from liqload.service.scoring.scored import Scored

_as_date = lru_cache(maxsize=1 << 16)(date.fromordinal)


class HistoryDay(TypedDict):
    """What could be said that morning. Rates are means while flowing.

    `status` and `critical_rate` are the deciding method's. The own critical rate is what the well
    has taught so far, with the 90% interval for its next onset. Lost gas is deferred, and an
    estimate.
    """

    well: str | None
    time: date
    status: Status
    behaviour: Behaviour
    casing_rising: bool
    gas_rate_sm3_d: float
    expected_rate_sm3_d: float | None
    lost_rate_sm3_d: float
    critical_rate_sm3_d: float | None
    own_critical_rate_sm3_d: float | None
    own_critical_rate_low_sm3_d: float | None
    own_critical_rate_high_sm3_d: float | None
    reason: str


class Episode(TypedDict):
    """One slump. `end` and `ending` are null while it lasts.

    `critical_rate` is the classifier's at the onset. A slump `teaches` the well's own critical
    rate once it has lasted three days.
    """

    well: str | None
    start: date
    seen_on: date
    end: date | None
    days: int
    onset_rate_sm3_d: float
    critical_rate_sm3_d: float
    lowest_rate_sm3_d: float
    lost_gas_sm3: float
    ending: Ending | None
    teaches: bool


@dataclass(frozen=True)
class History:
    well: str | None
    means: list[Sample]
    verdicts: list[Verdict]
    slumps: list[Slump]
    sifted: Sifted

    @classmethod
    def of(cls, well: str | None, sifted: Sifted) -> Self:
        means = list(daily_means(sifted.counted))
        return cls(well, means, *review(map(as_day, means)), sifted)

    def days(self) -> list[HistoryDay]:
        """A day whose only reading is suspect is among them, with nothing said of it."""
        judged = list(zip(self.means, self.verdicts, strict=True))
        if self.sifted.doubted:
            by_day = {
                each.day: (each, self._in_doubt(each))
                for each in self.sifted.doubted
                if each.is_dated
            }
            by_day |= {mean.day: (mean, verdict) for mean, verdict in judged}
            judged = [by_day[number] for number in sorted(by_day)]
        return [
            {
                "well": self.well,
                "time": _as_date(day.number),
                "status": "loaded"
                if mean.severity == LOADED
                else "unloaded"
                if day.rate
                else "shut_in",
                "behaviour": call.behaviour,
                "casing_rising": casing_rising,
                "gas_rate_sm3_d": day.rate,
                "expected_rate_sm3_d": call.expected_rate,
                "lost_rate_sm3_d": call.lost_rate,
                "critical_rate_sm3_d": mean.critical_rate,
                "own_critical_rate_sm3_d": own.median * day.critical_rate or None,
                "own_critical_rate_low_sm3_d": own.low * day.critical_rate or None,
                "own_critical_rate_high_sm3_d": own.high * day.critical_rate or None,
                "reason": call.reason,
            }
            for mean, (day, call, casing_rising, own, _) in judged
        ]

    def _in_doubt(self, sample: Sample) -> Verdict:
        call = Call("unknown", f"suspect: {self.sifted.doubts[sample.reading_id].reason}")
        return Verdict(Day(sample.day, sample.gas_rate or 0), call, False, Factor(1, 1, 1), None)

    def episodes(self) -> list[Episode]:
        return [
            Episode(
                well=self.well,
                start=_as_date(slump.start),
                seen_on=_as_date(slump.seen),
                end=_as_date(slump.last) if slump.ending else None,
                days=slump.last - slump.start + 1,
                onset_rate_sm3_d=slump.onset_rate,
                critical_rate_sm3_d=slump.critical_rate,
                lowest_rate_sm3_d=slump.lowest_rate,
                lost_gas_sm3=slump.lost_gas,
                ending=slump.ending,
                teaches=slump.teaches,
            )
            for slump in self.slumps
        ]


@dataclass
class Gathering:
    """Collects scored batches by well, as the store would keep them: a later row corrects an
    earlier one, and `left_out` counts those that are suspect or dated ahead.
    """

    zone: tzinfo
    left_out: int = 0
    _rows: int = 0
    _places: dict[str | None, dict[float, list[Sample]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(list))
    )

    def add(self, scored: Scored) -> None:
        ids = range(self._rows, self._rows + len(scored))
        self._rows += len(scored)
        samples = samples_of(scored, ids, [now()] * len(scored), self.zone)
        for index, (well, sample) in enumerate(zip(scored.results.well, samples, strict=True)):
            if index in scored.rejections:
                continue
            if not sample.is_dated or sample.gas_rate is None:
                raise InputError("a review needs field readings, each with its date", "time")
            self._places[well][sample.moment].append(sample)

    def histories(self) -> Iterator[History]:
        """In the order in which the wells first came. This uses the gathering up."""
        today = local_day(now(), self.zone).toordinal()
        for well in list(self._places):
            places = self._places.pop(well).values()
            history = History.of(well, sift(places, today))
            self.left_out += len(places) - len(history.sifted.counted)
            yield history

    def rows(self, episodes: bool) -> Iterator[Mapping[str, Any]]:
        for history in self.histories():
            yield from history.episodes() if episodes else history.days()
