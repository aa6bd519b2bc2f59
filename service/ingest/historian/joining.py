"""Join new samples to those of earlier uploads, so that a day can arrive in parts."""

import zlib
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import numpy as np

from liqload.service.ingest.cells.timestamps import DAY
from liqload.service.ingest.historian.samples import Series, latest_at_each_time
from liqload.service.ingest.readings_file import Packet


class Earlier(NamedTuple):
    """The samples already stored for a well's tags, around the days of some new samples.

    packets: those that the roll-up needs, oldest upload first.
    first_day: the first day whose reading the new samples could change.
    going_on: the tags that also have samples after those packets.
    """

    packets: list[Packet]
    first_day: int
    going_on: set[str]


# Takes tags, the first and last days of their new samples, and how many days a sample can reach.
FindEarlier = Callable[[Collection[str], int, int, int], Earlier]


def packets_of(tag: str, series: Series) -> Iterator[Packet]:
    days, starts = np.unique(series.at // DAY, return_index=True)
    parts = (np.split(each, starts[1:]) for each in series)
    for day, at, values in zip(days.tolist(), *parts, strict=False):
        content = np.diff(at, prepend=0).astype("<i8").tobytes() + values.astype("<f8").tobytes()
        yield Packet(tag, day, zlib.compress(content, 1))


def unpacked(packet: Packet) -> Series:
    steps, values = np.frombuffer(zlib.decompress(packet.content), "<i8").reshape(2, -1)
    return Series(np.cumsum(steps), values.view("<f8"))


def joined(parts: list[Series]) -> Series:
    """Merge several series of one tag. Where two have the same time, the later series wins."""
    return latest_at_each_time(*map(np.concatenate, zip(*parts, strict=True)))


def news(new: Series, old: Series | None) -> Series:
    if old is None:
        return new
    place = np.minimum(np.searchsorted(old.at, new.at), len(old.at) - 1)
    stored = old.values[place]
    is_same = (stored == new.values) | (np.isnan(stored) & np.isnan(new.values))
    is_news = ~(is_same & (old.at[place] == new.at))
    return Series(new.at[is_news], new.values[is_news])
