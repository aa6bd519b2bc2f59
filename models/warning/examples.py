"""Training examples for the early warning, each labelled by whether its well then loaded."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from liqload.models.limits import Floats, Mask
from liqload.models.warning.watch import EXAMPLE, HORIZON_DAYS, Watch

Numbers = NDArray[np.int64]


@dataclass(frozen=True)
class Examples:
    """Training examples: days on which a well flowed with no loss, and whether it then `loaded`.

    A well loaded if any of the next 30 days was loading or down. That includes a relapse, which
    comes too soon after a loss to be an onset: an engineer needs to hear of those as well.

    names: of the wells, which `well` indexes.
    onset: the day of the first onset in those 30 days, or 0.
    is_before_first: the well had not yet lost gas.
    """

    names: list[str]
    well: Numbers
    day: Numbers
    terms: Floats
    ratios: Floats
    loaded: Mask
    onset: Numbers
    is_before_first: Mask

    @classmethod
    def of(cls, watches: Iterable[tuple[str, Watch]]) -> Self:
        """Label the wells' examples, leaving out those with under 30 days of history after them."""
        names: list[str] = []
        rows, labels = [np.empty(0, EXAMPLE)], [np.empty((4, 0), np.int64)]
        for name, watch in watches:
            found = watch.unpacked()
            rows.append(found[found["day"] <= watch.last_day - HORIZON_DAYS])
            days = rows[-1]["day"].astype(np.int64)
            labels.append(np.array([np.full(len(days), len(names)), *outcomes(days, watch)]))
            names.append(name)
        every, (well, loaded, onset, is_first) = np.concatenate(rows), np.hstack(labels)
        terms, ratios = (every[name].astype(float) for name in ("terms", "ratios"))
        day = every["day"].astype(np.int64)
        return cls(names, well, day, terms, ratios, loaded > 0, onset, is_first > 0)

    def __len__(self) -> int:
        return len(self.day)

    def __getitem__(self, chosen: Mask) -> "Examples":
        arrays = {name: each[chosen] for name, each in vars(self).items() if name != "names"}
        return Examples(self.names, **arrays)

    @property
    def onset_count(self) -> int:
        return len(np.unique((self.well * 10**7 + self.onset)[self.onset > 0]))

    @property
    def wells_with_onsets(self) -> int:
        return len(np.unique(self.well[self.onset > 0]))


def outcomes(days: Numbers, watch: Watch) -> tuple[Mask, Numbers, Mask]:
    """Return `loaded`, `onset` and `is_before_first` of `Examples`, for these days of a well."""
    never = [np.iinfo(np.int32).max]
    starts, onsets = np.array([first for first, _ in watch.losses] + never), watch.onsets + never
    next_onset = np.array(onsets)[np.searchsorted(onsets, days)]
    return (
        starts[np.searchsorted(starts, days)] <= days + HORIZON_DAYS,
        np.where(next_onset <= days + HORIZON_DAYS, next_onset, 0),
        days < starts[0],
    )
