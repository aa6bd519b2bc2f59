"""A well's daily series as it is stored: a line of JSON for each day, compressed in blocks."""

import zlib
from collections.abc import Iterable
from typing import Any, NamedTuple, get_origin

import orjson

from liqload.models.history.day import Day
from liqload.service.well_state.daily_series import ScoredDay

DAYS_IN_A_BLOCK = 32
CHECKPOINTS_KEPT = 2  # so that one is always at least forty days old
_PAIRS = [at for at, kind in enumerate(Day.__annotations__.values()) if get_origin(kind) is tuple]


class Block(NamedTuple):
    """Some days. In the last few blocks, `checkpoint` is the `Reviewer` after them, as JSON."""

    content: bytes
    checkpoint: str | None


def to_line(scored: ScoredDay) -> str:
    return orjson.dumps((tuple(scored.day), *scored[1:])).decode()


def to_block(lines: Iterable[str]) -> bytes:
    return zlib.compress(",".join(lines).encode())


def unpack(blocks: Iterable[Block], lines: Iterable[str]) -> list[ScoredDay]:
    """Return a well's daily series from its compressed blocks and the lines that follow them."""
    texts = [*(zlib.decompress(each.content).decode() for each in blocks), *lines]
    return [_as_day(*each) for each in orjson.loads(f"[{','.join(texts)}]")]


def _as_day(fields: list[Any], *rest: Any) -> ScoredDay:
    for place in _PAIRS:
        fields[place] = tuple(fields[place])
    return ScoredDay(Day._make(fields), *rest)
