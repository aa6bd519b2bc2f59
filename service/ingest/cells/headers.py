"""Work out which input a column's header names, and in which unit."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import NamedTuple

from liqload.service.ingest.cells.header_words import match, words_of
from liqload.service.language.errors import InputError
from liqload.service.language.spellings import Spellings, key_of, load_spellings
from liqload.service.language.units import (
    AmbiguousUnitError,
    Dimension,
    UnknownUnitError,
    find_unit,
)
from liqload.service.language.vocabulary import TERMS

_CLOCK_HEADERS = ("time", "时间", "время", "hora")
_WORST_PLAIN_RANK = 48
_RANK_BY_WORDS = 60
# A header with a qualifier, such as "Gas at separator", gives way to any plainer one.
QUALIFIED_RANK = 1000
_MOST_WORDS = 10
# A header alone does not give these inputs; the rest of the table decides. In a file of readings,
# for example, "Hours open" is the hours on.
_NOT_BY_OWN_NAME = {"oil_rate", "zone", "filing", "period_end", "hours_open"}
_SHORT_FORMS = {"press": "pressure", "pres": "pressure", "prs": "pressure", "temp": "temperature"}


class Meaning(NamedTuple):
    """A header's input and unit, known or not. A low `rank` is best, and below 0 is the user's."""

    name: str
    unit: str | None
    rank: int


@cache
def _meanings(spellings: Spellings) -> dict[str, Meaning]:
    if unknown := spellings.headers.keys() - TERMS.keys():
        raise InputError(
            f"the spellings file has headers for '{min(unknown)}', which is not a name"
        )
    table = {}
    for name in TERMS:
        own = [] if name in _NOT_BY_OWN_NAME else [name]
        for rank, entry in enumerate([*own, *spellings.headers.get(name, ())]):
            spelling, _, unit = entry.partition(":")
            table[key_of(spelling)] = Meaning(name, unit or None, min(rank, _WORST_PLAIN_RANK))
    # Beside a Date column, a Time column is the time of day.
    for spelling in map(key_of, _CLOCK_HEADERS):
        table[spelling] = Meaning("time", None, _WORST_PLAIN_RANK + 1)
    return table


@lru_cache(maxsize=4096)
def recognise(header: str, spellings: Spellings | None = None) -> Meaning | None:
    spellings, words = spellings or load_spellings(), words_of(header)
    if (joined := "".join(words)).isdigit() and joined not in _meanings(spellings):
        return None  # a number or a date, from a row that is tried as the header
    bracketed = re.fullmatch(r"(.*?)[(\[](.*)[)\]]\s*", header[:200], re.S)
    as_written = bracketed[2].strip() if bracketed else ""
    for name_words, unit_words in _splits(words, len(words_of(as_written))):
        unit = spellings.in_our_units(" ".join(unit_words)).replace(" ", "")
        for meaning in _meanings_of(name_words, spellings):
            if not unit:
                return meaning
            if is_unit(meaning.name, unit):
                is_whole = is_unit(meaning.name, as_written)
                return meaning._replace(unit=as_written if is_whole else unit)
    if bracketed and (outside := recognise(bracketed[1], spellings)):
        # Keep the bracketed text as the unit. For a text column it is a harmless remark, but for
        # a number it may be an unknown unit, which must be refused later.
        return outside._replace(unit=as_written or outside.unit, rank=outside.rank + 100)
    return None


def _splits(words: list[str], in_brackets: int) -> Iterator[tuple[list[str], list[str]]]:
    size = len(words)
    spans = [(size - in_brackets, size), *((start, size) for start in range(size, 0, -1))]
    if size <= _MOST_WORDS:
        spans += [(start, end) for start in range(size) for end in range(size - 1, start, -1)]
    for start, end in dict.fromkeys(spans):
        if name := words[:start] + words[end:]:
            yield name, [word for word in words[start:end] if word not in ("per", "md")]


def _meanings_of(words: list[str], spellings: Spellings) -> Iterator[Meaning]:
    """Yield the inputs that a header could name: by a listed spelling, and then by its words."""
    listed, full = _meanings(spellings), [_SHORT_FORMS.get(word, word) for word in words]
    if meaning := listed.get("".join(full)):
        yield meaning
    elif meaning := listed.get("".join(word for word in full if word not in spellings.fillers)):
        yield meaning._replace(rank=meaning.rank + 50)
    if found := match(words, spellings):
        rank = QUALIFIED_RANK if found.is_qualified else _RANK_BY_WORDS
        yield Meaning(found.name, found.unit, rank)


def unit_in(header: str, name: str, spellings: Spellings) -> str | None:
    bracketed = re.search(r"[(\[]([^()]*(?:\(\w+\))?)[)\]]", header)
    if bracketed and is_unit(name, bracketed[1]):
        return bracketed[1].strip()
    words = words_of(header)[-_MOST_WORDS:]
    runs = (words[at : at + size] for size in range(len(words), 0, -1) for at in range(len(words)))
    units = (spellings.in_our_units(" ".join(run)).replace(" ", "") for run in runs)
    # Outside brackets, a letter such as the B of "Annulus B" is seldom a unit.
    return next((unit for unit in units if len(unit) > 2 and is_unit(name, unit)), None)


def is_unit(name: str, text: str) -> bool:
    """Return whether text is a unit of the named input, even an ambiguous one such as bare psi."""
    if name == "time":
        return text.lower().strip("()[] ") in ("d", "day", "days", "utc")
    dimension: Dimension | None = TERMS[name].dimension
    if dimension is None:
        return False
    try:
        with suppress(AmbiguousUnitError):
            find_unit(dimension, text)
    except UnknownUnitError:
        return False
    return True


def is_clock_header(header: str) -> bool:
    return key_of(header) in map(key_of, _CLOCK_HEADERS)
