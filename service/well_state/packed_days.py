"""A well's daily series as it is stored: a line of JSON for each day, compressed in blocks."""

import zlib
from collections.abc import Iterable

import orjson

from liqload.models.history.day import Day
from liqload.service.well_state.daily_series import ScoredDay

DAYS_IN_A_BLOCK = 32


def to_line(scored: ScoredDay) -> str:
    """Encode one day of a well's history as a JSON array on one line, for storing."""
    return orjson.dumps((tuple(scored.day), *scored[1:])).decode()


def to_block(lines: Iterable[str]) -> bytes:
    """Compress days' lines of JSON into one block for storing."""
    return zlib.compress("\n".join(lines).encode())


def unpack(blocks: Iterable[bytes], lines: Iterable[str]) -> list[ScoredDay]:
    """Return a well's daily series from its compressed blocks and the lines that follow them."""
    earlier = [line for block in blocks for line in zlib.decompress(block).decode().split("\n")]
    return [
        ScoredDay(Day._make(tuple(v) if isinstance(v, list) else v for v in fields), *rest)
        for fields, *rest in map(orjson.loads, (*earlier, *lines))
    ]
