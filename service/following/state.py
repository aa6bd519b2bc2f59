"""All that is concluded about a well, carried from one reading to the next."""

import math
from dataclasses import dataclass, field

from liqload.service.following.sample import LOADED, Sample
from liqload.service.following.standing import DORMANT_DAYS, StatusTrack

HALF_LIFE_DAYS = 180
_QUIET, _SHUT_IN = -1e3, -2e3  # below any well that needs attention


@dataclass
class WellState:
    """`has_moved` says that its readings have named more than one field."""

    latest: Sample | None = None
    latest_flowing: Sample | None = None
    has_moved: bool = False
    status: StatusTrack = field(default_factory=StatusTrack)

    def advance(self, sample: Sample, confirm: int) -> None:
        if self.latest and self.latest.field != sample.field:
            self.has_moved = True
        self.latest = sample
        if sample.severity is not None:
            self.latest_flowing = sample
        self.status.advance(sample, confirm)

    @property
    def days_in_state(self) -> int:
        return self.latest.day - self.status.spell.day if self.latest else 0

    @property
    def is_dormant(self) -> bool:
        return self.status.current == "shut_in" and self.days_in_state >= DORMANT_DAYS

    @property
    def priority(self) -> float:
        """log₂ of the gas at stake, which halves with each half-life since the trouble began.

        Growing with the date, in place of decaying with age, gives the same order on any day.
        """
        flowing = self.latest_flowing
        if self.is_dormant or flowing is None:
            return _SHUT_IN + self.status.spell.stamp / 86_400 / HALF_LIFE_DAYS
        loaded = self.status.spells.get("loaded") if flowing.severity == LOADED else None
        at_stake = max((flowing.gas_rate or 1) * (flowing.probability or 0), 1e-12)
        tier = 0 if flowing.severity else _QUIET
        return tier + math.log2(at_stake) + (loaded or flowing).stamp / 86_400 / HALF_LIFE_DAYS
