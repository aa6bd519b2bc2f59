"""What a column header means: a name from the vocabulary, and perhaps a unit."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from liqload.service.language.units import (
    AmbiguousUnitError,
    Dimension,
    UnknownUnitError,
    find_unit,
)
from liqload.service.language.vocabulary import TERMS

_FILLERS = {
    *("alloc", "allocated", "daily", "avg", "average", "mean", "prod", "production"),
    *("flowing", "measured", "metered", "total", "gross", "current", "md", "produced", "today"),
}
_SHORT_FORMS = {"press": "pressure", "pres": "pressure", "prs": "pressure", "temp": "temperature"}
_WORDS = re.compile(r"""[^\W_]+|[%"'/°]""")
_CAMEL_JOINT = re.compile(
    r"(?<=[a-z\d])(?=[A-Z][a-z])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])"
)


class Meaning(NamedTuple):
    """A lower `rank` is a better spelling. `unit` may be one that is not known."""

    name: str
    unit: str | None
    rank: int


def _spellings() -> dict[str, Meaning]:
    table = {}
    for name, term in TERMS.items():
        for rank, entry in enumerate([name.replace("_", ""), *term.spellings.split()]):
            spelling, _, unit = entry.partition(":")
            table[spelling] = Meaning(name, unit or None, rank)
    # Beside a Date column, a Time column is the time of day.
    table["time"] = table["time"]._replace(rank=table["dato"].rank + 1)
    return table


_SPELLINGS = _spellings()


@lru_cache(maxsize=4096)
def recognise(header: str) -> Meaning | None:
    text = unicodedata.normalize("NFKC", header[:200].replace("º", "°")).replace(".", "")
    words = [word.lower() for word in _WORDS.findall(_CAMEL_JOINT.sub(" ", text))]
    bracketed = re.fullmatch(r"(.*?)[(\[](.*)[)\]]\s*", header[:200], re.S)
    for split in range(len(words), 0, -1):
        if (meaning := _named(words[:split])) is None:
            continue
        unit = "".join(word for word in words[split:] if word not in ("per", "md"))
        if not unit:
            return meaning
        if is_unit(meaning.name, unit):
            as_written = bracketed[2].strip() if bracketed else ""
            return meaning._replace(unit=as_written if is_unit(meaning.name, as_written) else unit)
    if bracketed and (meaning := recognise(bracketed[1])):
        # Text takes any remark. A number's may be a unit that is not known, which must not pass.
        return meaning._replace(unit=bracketed[2].strip() or meaning.unit, rank=meaning.rank + 100)
    return None


def _named(words: list[str]) -> Meaning | None:
    words = [_SHORT_FORMS.get(word, word) for word in words]
    if meaning := _SPELLINGS.get("".join(words)):
        return meaning
    meaning = _SPELLINGS.get("".join(word for word in words if word not in _FILLERS))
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
