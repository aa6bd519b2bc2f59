"""The types of the early warning's scorecard and report.

They are in their own module so that reading a report does not import the code that fits.
"""

from typing import Literal

from typing_extensions import TypedDict

RANKING_NAMES = {
    "warning": "The early warning",
    "own_critical": "The well's own critical rate",
    "classifier": "The classifier",
    "turner": "Turner",
    "barnea": "Barnea",
}


class Ranking(TypedDict):
    """Scores of how well one ranking of wells puts first those that then loaded.

    `auc` is the chance that it ranks such a well above another; 0.5 is guessing.
    `loaded_of_listed` is how many of the wells that it put first in a mean week began to load.
    """

    auc: float
    average_precision: float
    loaded_of_listed: float


class Band(TypedDict):
    """A range of predicted chance, with the mean prediction in it and the share that loaded."""

    low: float
    high: float
    examples: int
    onsets: int
    stated: float
    happened: float


class WarningScorecard(TypedDict):
    """Scores of the early warning and the plain criteria against what a fleet's wells did.

    There is one example for each well and week. Each week's list holds ten wells, or a third of
    them if that is fewer: `listed` is its mean length, and `loaded_by_chance` is how many of so
    many wells picked at random would load. `brier_skill` is 0 for always stating the fleet's
    average, and 1 for a perfect forecast.
    """

    examples: int
    share_loaded: float
    listed: float
    loaded_by_chance: float
    brier_skill: float
    rankings: dict[str, Ranking]
    bands: list[Band]


class LearningReport(TypedDict):
    """The result of fitting the early warning to a fleet, with the `reason` in a sentence.

    `scored` says whose scorecard this is: the new model's if it `is_better`, or else that of the
    active model. Either is scored only on wells or days that it was not fitted to. The scorecard
    is null until some of those have loaded.
    """

    wells: int
    onsets: int
    wells_with_onsets: int
    is_better: bool
    scored: Literal["new", "earlier", "starting"]
    reason: str
    scorecard: WarningScorecard | None
