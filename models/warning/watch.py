"""Work out the early warning's inputs for each day of a well, and keep examples for training."""

import math
import struct
from base64 import b64decode, b64encode
from dataclasses import dataclass, field

import numpy as np

from liqload.models.history.day import Day
from liqload.models.history.verdict import Verdict
from liqload.models.warning.inputs import LATELY_DAYS, TERMS, Inputs, term_values

HORIZON_DAYS = 30
CLEAR_DAYS = 14  # days without a loss, before the next one counts as an onset
# The warning is compared with ranking wells by their rate over each of these critical rates.
CRITERIA = ("own_critical", "classifier", "turner", "barnea")
EXAMPLE = np.dtype([("day", "<i4"), ("terms", "<f2", len(TERMS)), ("ratios", "<f2", len(CRITERIA))])
_PACKED = struct.Struct(f"<i{len(TERMS) + len(CRITERIA)}e")
_LARGEST_RATIO = 1e4
_WEEKS_KEPT = 520


@dataclass
class Watch:
    """A well's training examples for the early warning, and its periods of lost gas.

    It keeps one example a week, so that a model can be fitted without reading any history.

    examples: the last ten years of them, each an `EXAMPLE` packed as text. Days of one week say
        much the same.
    losses: the first and last day of each run of loading or down days.
    completed_on: the first day of the present completion.
    """

    examples: list[str] = field(default_factory=list)
    losses: list[tuple[int, int]] = field(default_factory=list)
    last_day: int = 0
    last_week: int = -1
    completed_on: int = 0

    def take(self, verdict: Verdict, flowed: Day | None) -> Inputs | None:
        """Return the next day's inputs, or None if the well is losing gas, shut in or too new.

        `flowed` is the last day with gas, which stands in for a day between a timer's cycles.
        """
        day, signs, figures = verdict.day, verdict.signs, verdict.figures
        if day.number - self.last_day > HORIZON_DAYS:
            self._forget_unfinished()
        before, self.last_day = self.last_day, day.number
        if verdict.is_losing:
            goes_on = self.losses and self.losses[-1][1] == before
            self.losses.append((self.losses.pop()[0] if goes_on else day.number, day.number))
            return None
        if not (flowed and (expected_rate := verdict.expected_rate)) or signs.stopped:
            return None

        # A drop that is too new to diagnose is still a warning.
        drop = 1 - figures.made_gas / figures.expected_gas if signs.too_soon else -math.inf
        column = figures.shut_in_share if signs.downhole_choke else figures.column_share
        is_smooth = figures.scatter >= 0 and not signs.intermittent
        inputs = Inputs(
            *self._past_losses(day.number),
            flowed.over_critical(expected_rate),
            figures.scatter if is_smooth else None,
            max(1 - figures.lately, drop),
            None if math.isnan(column) or signs.on_lift else column,
            signs.casing_rising,
        )
        if day.number // 7 != self.last_week:
            self._keep(day.number, flowed, inputs, verdict.own.median)
        return inputs

    @property
    def onsets(self) -> list[int]:
        """Return the first day of each loss that followed `CLEAR_DAYS` without one."""
        ends = [-CLEAR_DAYS - 1, *(last for _, last in self.losses)]
        pairs = zip(self.losses, ends, strict=False)
        return [first for (first, _), ended in pairs if first - ended > CLEAR_DAYS]

    def unpacked(self) -> np.ndarray:
        return np.frombuffer(b"".join(map(b64decode, self.examples)), EXAMPLE)

    def _past_losses(self, today: int) -> tuple[int | None, int]:
        """Return the days since a loss on this completion, if any, and the days of loss lately."""
        if not self.losses or self.losses[-1][1] < self.completed_on:
            return None, 0
        since, days = max(today - LATELY_DAYS, self.completed_on), 0
        for first, last in reversed(self.losses):
            if last < since:
                break
            days += last - (first if first > since else since) + 1
        return today - self.losses[-1][1], days

    def _keep(self, today: int, day: Day, inputs: Inputs, own_factor: float) -> None:
        gas = day.rate + day.helping_gas
        critical = own_factor * day.critical_rate, day.critical_rate, *day.turner_and_barnea
        ratios = [gas / max(each, gas / _LARGEST_RATIO) for each in critical]
        packed = _PACKED.pack(today, *term_values(inputs), *ratios)
        self.examples.append(b64encode(packed).decode())
        del self.examples[:-_WEEKS_KEPT]
        self.last_week = today // 7

    def _forget_unfinished(self) -> None:
        """Drop the examples just before a gap, since whether the well then loaded is unknown."""
        while self.examples and (
            _PACKED.unpack(b64decode(self.examples[-1]))[0] > self.last_day - HORIZON_DAYS
        ):
            self.examples.pop()
