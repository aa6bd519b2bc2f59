"""The verdict on one day of a well, as the rest of liqload reads it."""

import math
from dataclasses import dataclass

from liqload.models.history.day import LOSING, Behaviour, Day, Diagnosis
from liqload.models.history.diagnosis import RULES, Rule
from liqload.models.history.finding import Figures, Signs, Slump
from liqload.models.history.own_critical import Factor
from liqload.models.warning.inputs import Inputs
from liqload.models.well.liquid_column import NoColumn

_Z_80 = 1.2816
_UNLEARNED = Factor(1, 1, 1)


@dataclass(slots=True)
class Verdict:
    """A day's diagnosis, with the signs and figures behind it.

    slump: the one that is under way, or that ended on this day.
    own: multiplies the day's critical rate. It is only an upper bound unless `has_slumped`.
    warning_inputs: there if the well is flowing and not losing gas.
    """

    day: Day
    signs: Signs
    figures: Figures
    slump: Slump | None = None
    own: Factor = _UNLEARNED
    has_slumped: bool = False
    warning_inputs: Inputs | None = None

    @property
    def rule(self) -> Rule:
        return RULES[self.figures.rule]

    @property
    def diagnosis(self) -> Diagnosis:
        return RULES[self.figures.rule].diagnosis

    @property
    def is_losing(self) -> bool:
        return RULES[self.figures.rule].diagnosis in LOSING

    @property
    def died_of_liquid(self) -> bool:
        """Return whether there is any sign that liquid stopped a well that is down."""
        return self.signs.fall_confirmed or self.signs.liquid_stands or self.signs.liquid_in_stop

    @property
    def is_good(self) -> bool:
        """Return whether this was a full day of flow, with no sign that liquid held it back."""
        signs = self.signs
        is_odd = signs.had_fallen or signs.part_day or signs.frozen or signs.too_soon
        is_odd |= signs.screened and signs.short
        is_loaded = signs.stopped or (signs.liquid_stands and not signs.downhole_choke)
        return bool(self.day.rate) and self.day.is_whole and not (is_odd or is_loaded)

    @property
    def behaviour(self) -> Behaviour:
        signs = self.signs
        if signs.stopped or not self.day.rate:
            return "shut_in"
        if signs.sparse or signs.too_new or (signs.frozen and not signs.slumping):
            return "unknown"
        if signs.cycling or signs.slumping:
            return "cycling" if signs.cycling else "slumping"
        is_held = signs.part_day or signs.pressure_up or (signs.short and signs.choked_back)
        return "held_back" if is_held else "steady"

    @property
    def expected_gas(self) -> float | None:
        """Return the gas expected in the calendar day, in the well's usual hours on."""
        gas, signs = self.figures.expected_gas, self.signs
        is_unjudged = signs.too_new or signs.frozen or (signs.sparse and not signs.screened)
        return None if math.isnan(gas) or (is_unjudged and not self.is_losing) else gas

    @property
    def expected_rate(self) -> float | None:
        """Return the rate expected while flowing."""
        gas = self.expected_gas
        return gas and gas * 24 / self.figures.usual_hours

    @property
    def expected_range(self) -> tuple[float, float] | tuple[None, None]:
        """Return the ends of the expected rate's 80% range. The monthly screen gives none."""
        if (rate := self.expected_rate) is None or self.signs.screened:
            return None, None
        factor = math.exp(_Z_80 * self.figures.doubt)
        return rate / factor, rate * factor

    @property
    def lost_rate(self) -> float:
        """Return the gas lost in the calendar day."""
        return self.figures.lost_gas

    @property
    def liquid_column(self) -> tuple[float, None] | tuple[None, NoColumn]:
        """Return the day's liquid column, or why there is none, given what the history shows."""
        day, signs = self.day, self.signs
        flows = day.rate and not signs.stopped
        if day.column is None or (flows and day.no_column in ("friction", "downhole_choke")):
            return None, day.no_column or "no_casing_pressure"
        if flows and not (signs.has_casing or signs.part_day):
            return None, "dead_gauge"
        if flows and signs.downhole_choke:
            return None, "suspected_choke"
        return max(day.column, 0.0), None
