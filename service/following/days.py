"""A well's samples, rolled up to days."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from liqload.models.history.day import Day
from liqload.service.following.sample import Sample


def is_daily_evidence(sample: Sample) -> bool:
    """Flow conditions, and readings with no time, say nothing of a well's history."""
    return sample.is_dated and sample.gas_rate is not None


@dataclass
class OpenDay:
    """The samples of one day. `is_sub_daily` also holds for the first of many that are to come."""

    samples: list[Sample] = field(default_factory=list)
    is_sub_daily: bool = False

    def add(self, sample: Sample) -> "OpenDay | None":
        """Returns the day before, if this sample begins another."""
        if self.samples and self.samples[0].day != sample.day:
            closed = OpenDay(self.samples, self.is_sub_daily)
            self.samples, self.is_sub_daily = [sample], len(closed.samples) > 1
            return closed
        self.samples.append(sample)
        self.is_sub_daily |= len(self.samples) > 1
        return None

    @property
    def mean(self) -> Sample:
        """Of the flowing samples. Their share of all of them gives the hours on."""
        if not self.is_sub_daily:
            return self.samples[0]
        if not (flowing := [each for each in self.samples if each.gas_rate]):
            return self.samples[-1]

        def mean_of(name: str) -> float | None:
            values = [value for each in flowing if (value := getattr(each, name))]
            return sum(values) / len(values) if values else None

        return flowing[-1]._replace(
            severity=sorted(each.severity or 0 for each in flowing)[len(flowing) // 2],
            gas_rate=mean_of("gas_rate"),
            pressure=mean_of("pressure"),
            critical_rate=mean_of("critical_rate"),
            model_rate=mean_of("model_rate"),
            casing_pressure=mean_of("casing_pressure"),
            hours=24 * len(flowing) / len(self.samples),
        )


def as_day(mean: Sample) -> Day:
    return Day(
        mean.day,
        mean.gas_rate or 0.0,
        mean.pressure or 0.0,
        mean.model_rate or 0.0,
        mean.casing_pressure,
        mean.hours or 24.0,
        mean.completion,
        mean.spreads,
    )


def daily_means(samples: Iterable[Sample]) -> Iterator[Sample]:
    today = OpenDay()
    for sample in filter(is_daily_evidence, samples):
        if closed := today.add(sample):
            yield closed.mean
    if today.samples:
        yield today.mean
