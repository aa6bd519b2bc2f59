"""Recognise a header by its words and its unit, in any order.

`spellings.toml` groups synonyms under an "idea", such as gas or pressure. Its phrases say which
ideas make up the header of each input.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from liqload.service.language.errors import InputError
from liqload.service.language.spellings import Spellings, key_of, plain

Ideas = frozenset[str]

_WORDS = re.compile(r"""[^\W_]+|[%"'/°]""")
_JOINT = re.compile(
    r"(?<=[a-z\d])(?=[A-Z][a-z])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])"
    r"|(?<=[\u4e00-\u9fff])(?=[A-Za-z\d万])"
)
_MOST_WORDS_IN_A_TERM = 3  # as in "end of tubing"
_LONGEST_WORD = 40
_UNIT_OF_IDEA = {"percent": "%", "hours": "h", "minutes": "min", "days": "d", "months": "month"}


class Phrase(NamedTuple):
    """The ideas that a header `needs`, and `may` have. With `qualifiers`, a plainer one wins."""

    name: str
    needs: Ideas
    may: Ideas
    qualifiers: Ideas


class Match(NamedTuple):
    name: str
    unit: str | None
    is_qualified: bool


def words_of(header: str) -> list[str]:
    """Split a header into lower-case words, including at the capitals of "GasRate"."""
    text = unicodedata.normalize("NFKC", header[:200].replace("º", "°")).replace(".", "")
    return _WORDS.findall(plain(_JOINT.sub(" ", text)))


@lru_cache(maxsize=4096)
def ideas_in(header: str, spellings: Spellings) -> Ideas:
    return frozenset().union(*(each or () for each in _ideas_by_word(words_of(header), spellings)))


def match(words: Sequence[str], spellings: Spellings) -> Match | None:
    found = list(_ideas_by_word(words, spellings))
    known = [each for each in found if each]
    if len(known) < len(found):
        return None
    named = frozenset().union(*known)
    for name, needs, may, qualifiers in _phrases(spellings):
        usual = needs | may | {"filler"}
        if needs <= named and all(each & (usual | qualifiers) for each in known):
            unit = next((unit for idea, unit in _UNIT_OF_IDEA.items() if idea in named & may), None)
            return Match(name, unit, not all(each & usual for each in known))
    return None


def _ideas_by_word(words: Sequence[str], spellings: Spellings) -> Iterator[Ideas | None]:
    """Yield the ideas that each word or term of a header can name, or None for an unknown word."""
    lexicon, at = _lexicon(spellings), 0
    while at < len(words):
        for end in range(min(at + _MOST_WORDS_IN_A_TERM, len(words)), at, -1):
            if ideas := lexicon.get("".join(words[at:end])):
                yield ideas
                break
        else:
            yield from _run_together(words[at], spellings) or [None]
        at = end


@lru_cache(maxsize=4096)
def _run_together(text: str, spellings: Spellings) -> tuple[Ideas, ...] | None:
    """Return the ideas of each word in text such as GASVOL, or None if any is unknown."""
    if not text:
        return ()
    for end in range(len(text), 0, -1) if len(text) <= _LONGEST_WORD else ():
        # A lone letter, such as the P of "P tubing", could be found in any word.
        is_word = end > 1 or text[0] >= "\u4e00"
        ideas = _lexicon(spellings).get(text[:end]) if is_word else None
        if ideas and (rest := _run_together(text[end:], spellings)) is not None:
            return ideas, *rest
    return None


@cache
def _lexicon(spellings: Spellings) -> dict[str, Ideas]:
    """Map each word to the ideas that it can name: "flow" may be an amount, or time on."""
    lexicon: dict[str, Ideas] = {}
    for idea, words in spellings.words.items():
        for key in (key_of(word) or word for word in words):
            lexicon[key] = lexicon.get(key, frozenset()) | {idea}
    return lexicon


@cache
def _phrases(spellings: Spellings) -> list[Phrase]:
    phrases = []
    for name, texts in spellings.phrases.items():
        for parts in map(str.split, texts):
            if unknown := {part.lstrip("?~") for part in parts} - spellings.words.keys():
                raise InputError(f"a phrase for {name} has '{min(unknown)}', which has no words")
            needs = frozenset(part for part in parts if part[0] not in "?~")
            may, qualifiers = (frozenset(p[1:] for p in parts if p[0] == mark) for mark in "?~")
            phrases.append(Phrase(name, needs, may, qualifiers))
    return phrases
