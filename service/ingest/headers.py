"""What a column header means: a name from the vocabulary, and perhaps a unit."""

import re
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache
from typing import NamedTuple

from liqload.service.language.errors import InputError
from liqload.service.language.spellings import Spellings, key_of, load_spellings, plain
from liqload.service.language.units import (
    AmbiguousUnitError,
    Dimension,
    UnknownUnitError,
    find_unit,
)
from liqload.service.language.vocabulary import TERMS

_CLOCK_HEADERS = ("time", "时间", "время", "hora")
_WORST_PLAIN_RANK = 48
_FILLERS = {
    *("alloc", "allocated", "daily", "avg", "average", "mean", "prod", "production"),
    *("flowing", "measured", "metered", "total", "gross", "current", "md", "produced", "today"),
    *("de", "del", "en", "la", "diaria", "diario", "на", "в"),
}
_SHORT_FORMS = {"press": "pressure", "pres": "pressure", "prs": "pressure", "temp": "temperature"}
_WORDS = re.compile(r"""[^\W_]+|[%"'/°]""")
_JOINT = re.compile(
    r"(?<=[a-z\d])(?=[A-Z][a-z])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])"
    r"|(?<=[\u4e00-\u9fff])(?=[A-Za-z\d万])"
)


class Meaning(NamedTuple):
    """A lower `rank` is a better spelling. `unit` may be one that is not known."""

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
        for rank, entry in enumerate([name, *spellings.headers.get(name, ())]):
            spelling, _, unit = entry.partition(":")
            table[key_of(spelling)] = Meaning(name, unit or None, min(rank, _WORST_PLAIN_RANK))
    # Beside a Date column, a Time column is the time of day.
    for spelling in map(key_of, _CLOCK_HEADERS):
        table[spelling] = Meaning("time", None, _WORST_PLAIN_RANK + 1)
    return table


def words_of(header: str) -> list[str]:
    text = unicodedata.normalize("NFKC", header[:200].replace("º", "°")).replace(".", "")
    return _WORDS.findall(plain(_JOINT.sub(" ", text)))


@lru_cache(maxsize=4096)
def recognise(header: str, spellings: Spellings | None = None) -> Meaning | None:
    spellings, words = spellings or load_spellings(), words_of(header)
    bracketed = re.fullmatch(r"(.*?)[(\[](.*)[)\]]\s*", header[:200], re.S)
    as_written = bracketed[2].strip() if bracketed else ""
    for split in range(len(words), 0, -1):
        if (meaning := _named(words[:split], _meanings(spellings))) is None:
            continue
        rest = [word for word in words[split:] if word not in ("per", "md")]
        if not rest:
            return meaning
        unit = spellings.in_our_units(" ".join(rest)).replace(" ", "")
        if is_unit(meaning.name, unit):
            return meaning._replace(unit=as_written if is_unit(meaning.name, as_written) else unit)
    if bracketed and (meaning := recognise(bracketed[1], spellings)):
        # Text takes any remark. A number's may be a unit that is not known, which must not pass.
        return meaning._replace(unit=as_written or meaning.unit, rank=meaning.rank + 100)
    return None


def _named(words: list[str], meanings: dict[str, Meaning]) -> Meaning | None:
    words = [_SHORT_FORMS.get(word, word) for word in words]
    if meaning := meanings.get("".join(words)):
        return meaning
    meaning = meanings.get("".join(word for word in words if word not in _FILLERS))
    return meaning._replace(rank=meaning.rank + 50) if meaning else None


def is_unit(name: str, text: str) -> bool:
    """True also for a unit that is ambiguous."""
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
