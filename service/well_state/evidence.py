"""The signs behind a diagnosis, in the form that users get them."""

from collections.abc import Iterable
from typing import Literal

from typing_extensions import TypedDict

from liqload.models.history.signs import MEANINGS, Sign


class Evidence(TypedDict):
    """A sign behind a diagnosis, and whether it `points` for liquid, against it, or neither way.

    `figure` is the ratio, or the number of days or hours, that `text` quotes. A well that is short
    of gas is loading if the weights of its signs add up to more than zero.
    """

    sign: str
    points: Literal["for", "against", "neither"]
    weight: int
    figure: float | None
    text: str


def as_evidence(signs: Iterable[Sign]) -> list[Evidence]:
    """Convert the signs behind a diagnosis to evidence for users: each with a sentence, a weight,
    and whether it points for or against liquid loading.
    """
    found: list[Evidence] = []
    for sign in signs:
        name, figure = sign
        topic, weight, _ = MEANINGS[name]
        found.append(
            {
                "sign": topic,
                "points": "for" if weight > 0 else "against" if weight else "neither",
                "weight": weight,
                "figure": figure and round(figure, 3),
                "text": sign.sentence,
            }
        )
    return found
