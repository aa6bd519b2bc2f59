"""The registry of mechanistic criteria. A new one is a function and an entry here."""

from collections.abc import Callable
from dataclasses import dataclass

from liqload.models.conditions import FlowConditions
from liqload.models.criteria import droplet, film
from liqload.models.criteria.result import Critical


@dataclass(frozen=True)
class Criterion:
    function: Callable[[FlowConditions], Critical]
    summary: str
    citation: str
    valid_range: str
    # Where a stretch of hole spans several angles, it is judged at the one nearest to this.
    worst_angle_deg: float = 90.0


CRITERIA = {
    "turner": Criterion(
        droplet.turner,
        "Droplet model with Turner's 20% adjustment",
        "Turner, Hubbard and Dukler (1969)",
        "Vertical wells, mostly above 500 psia at the wellhead",
    ),
    "coleman": Criterion(
        droplet.coleman,
        "Droplet model, unadjusted",
        "Coleman, Clay, McCurdy and Norris (1991)",
        "Vertical wells below 500 psia at the wellhead",
    ),
    "li": Criterion(
        droplet.li,
        "Flattened droplet",
        "Li, Li and Sun (2002)",
        "Vertical wells; far too low for the data in the scorecard",
    ),
    "belfroid": Criterion(
        droplet.belfroid,
        "Turner corrected for the angle",
        "Belfroid and others (2008)",
        "20° to 90° from the horizontal",
        worst_angle_deg=droplet.BELFROID_PEAK_DEG,
    ),
    "wallis": Criterion(
        film.wallis,
        "Flow reversal at a Wallis number of 1",
        "Wallis (1969)",
        "Vertical tubes; too high in wide pipe",
    ),
    "barnea": Criterion(
        film.barnea,
        "Film reversal with Wallis's interfacial friction",
        "Barnea (1986, 1987)",
        "20° to 90° from the horizontal, with liquid flowing; too high in wide pipe",
    ),
    "barnea_fore": Criterion(
        film.barnea_fore,
        "Film reversal with Fore's interfacial friction",
        "Barnea (1986, 1987); Fore, Beus and Bauer (2000)",
        "20° to 90° from the horizontal, with liquid flowing; meant for higher pressure",
    ),
}
