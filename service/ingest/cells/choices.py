"""Read the inputs that are one of a few words, such as a flow path."""

from collections.abc import Mapping
from typing import Any

from liqload.service.language.errors import InputError
from liqload.service.language.spellings import Spellings
from liqload.service.language.vocabulary import CHOICES


def read_choices(row: Mapping[str, Any], spellings: Spellings) -> dict[str, Any]:
    """Return a row's choices in our words. A flow path such as Plunger is taken as the lift.

    An unknown flow path is an error. Any other unknown word changes no status, and is left out.
    """
    words = {name: spellings.choice(name, row[name]) for name in CHOICES if row.get(name)}
    if (path := row.get("flow_path")) and not words["flow_path"]:
        if not (lift := spellings.choice("lift", path)):
            lifts = ", ".join(CHOICES["lift"].choices[1:])
            message = f"flow_path must be tubing, casing, annulus or one of {lifts}: {path!r}"
            raise InputError(message, "flow_path")
        words["lift"] = words.get("lift") or lift
    return {name: CHOICES[name].value_of(word) for name, word in words.items() if word}
