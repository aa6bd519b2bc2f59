"""The words that people use for columns, units and choices: ours, and any that a user adds."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from typing import Any

from liqload.service.language.errors import InputError

_LOOK_ALIKE = re.compile("(?<![a-z])[acepoxt](?=[а-я])")
_TO_CYRILLIC = str.maketrans("acepoxt", "асерохт")


def plain(text: str) -> str:
    """Return text in lower case, with no accents and no Latin look-alikes in Cyrillic words."""
    text = _LOOK_ALIKE.sub(lambda found: found[0].translate(_TO_CYRILLIC), text.lower())
    parts = unicodedata.normalize("NFKD", text).lower()  # № has a capital
    return "".join(each for each in parts if not unicodedata.combining(each))


def key_of(text: str) -> str:
    return re.sub(r"[\W_]", "", plain(text))


@dataclass(frozen=True, eq=False)
class Spellings:
    headers: Mapping[str, list[str]]
    words: Mapping[str, list[str]]
    phrases: Mapping[str, list[str]]
    units: Mapping[str, list[str]]
    values: Mapping[str, Mapping[str, list[str]]]
    months: Mapping[str, list[str]]

    def in_our_units(self, text: str) -> str:
        """Return text as `plain` does, with a unit's foreign words in our own spellings."""
        words, pattern = self._unit_words
        return pattern.sub(lambda found: words[key_of(found[0])], plain(text))

    def choice(self, name: str, text: str) -> str | None:
        """Return our word for what text says of an input such as the flow path, or None."""
        choices, key = self._choices[name], key_of(text)
        return choices.get(key) or choices.get(key.removesuffix("flow"))

    @cached_property
    def fillers(self) -> set[str]:
        return set(map(key_of, self.words["filler"]))

    @cached_property
    def foreign_words(self) -> list[str]:
        """Return the known words that are not ASCII, which a wrong encoding would garble."""
        groups = (*self.headers.values(), *self.words.values(), *self.units.values())
        words = (word.partition(":")[0].lower() for group in groups for word in group)
        return [word for word in words if len(word) > 1 and not word.isascii()]

    @cached_property
    def _unit_words(self) -> tuple[dict[str, str], re.Pattern[str]]:
        words = {plain(word): unit.lower() for unit, group in self.units.items() for word in group}
        # In an alphabet a word must stand alone; Chinese has no spaces to show that.
        letter = "[a-zа-я]"
        groups = []
        longest_first = sorted(words, key=len, reverse=True)
        for is_spelt, alike in groupby(longest_first, lambda word: bool(re.search(letter, word))):
            spaced = ("[. ]*".join(map(re.escape, re.split("[. ]+", word))) for word in alike)
            either = "|".join(spaced)
            groups.append(f"(?<!{letter})(?:{either})(?!{letter})" if is_spelt else either)
        return {key_of(word): unit for word, unit in words.items()}, re.compile("|".join(groups))

    @cached_property
    def _choices(self) -> dict[str, dict[str, str]]:
        return {
            name: {
                key_of(word): choice for choice, words in group.items() for word in (choice, *words)
            }
            for name, group in self.values.items()
        }


@cache
def load_spellings(extra: Path | None = None) -> Spellings:
    ours = tomllib.loads((files(__package__) / "spellings.toml").read_text("utf-8"))
    if extra:
        try:
            _extend(ours, tomllib.loads(extra.read_text("utf-8-sig")), "")
        except (OSError, ValueError) as error:
            raise InputError(f"{extra}: {error}", "spellings_file") from None
    return Spellings(**ours)


def _extend(ours: dict[str, Any], theirs: Mapping[str, Any], within: str) -> None:
    """Add a user's spellings to ours, in place. `within` is the TOML table's dotted path."""
    for key, added in theirs.items():
        is_open = within in ("headers.", "words.", "phrases.", "units.")
        known = ours.setdefault(key, []) if is_open else ours.get(key)
        if isinstance(known, dict) and isinstance(added, dict):
            _extend(known, added, f"{within}{key}.")
        elif (
            isinstance(known, list)
            and isinstance(added, list)
            and all(isinstance(w, str) and w for w in added)
        ):
            known += added
        else:
            raise ValueError(f"{within}{key} is not a known table, or a list of words")
