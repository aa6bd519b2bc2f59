"""A well's production on one day: the input of the diagnosis, the forecast and cures."""

from typing import Literal, NamedTuple

from liqload.models.history.thresholds import Thresholds
from liqload.models.well.liquid_column import NoColumn

Behaviour = Literal["slumping", "held_back", "cycling", "steady", "shut_in", "unknown"]
Diagnosis = Literal[
    "loading", "down", "underperforming", "held_back", "shut_in", "normal", "unknown"
]
LOSING: tuple[Diagnosis, ...] = ("loading", "down")


class Day(NamedTuple):
    """A day's production, or the mean of the several `days` that a weekly or monthly row covers.

    Rates are in Sm³/d or m³/d while flowing, and pressures in Pa at the wellhead.

    number: the date's ordinal.
    rate: formation gas, without lift gas. It is 0 on a day with no gas.
    pressure: that of the flow path. On a day with no gas there may be none: see `has_pressure`.
    critical_rate: the classifier's, for all the gas in the string, lift gas included.
    casing_pressure: given only where the gas flows up the tubing and the annulus is open.
    hours: the hours on in each day. Unless `has_hours`, none were given and these are assumed.
    completion: any number that changes when the string does.
    spreads: those of the classifier's ln(critical rate), below its median and above.
    lift_gas_helps: false where the lift gas enters too far up to unload the string.
    reservoir_pressure: the one that the user gave, as a shut-in well would show it at the surface.
    is_intermittent: the well is described as on a plunger or a timer.
    is_whole: false for a latest day of which more readings are to come.
    turner_and_barnea: their critical rates, with which the early warning is compared.
    depth, column, carried_column: as in `TubingHeads`. A choke or friction does not empty `column`.
    no_column: why the day's last reading has no liquid column, if it has none.
    friction: casing² − tubing² for dry gas, over the square of the rate.
    has_choke: whether the completion is described as having a downhole choke.
    has_lift: it is described as on a plunger, a timer, a foamer or a pump.
    seen_loaded: what an engineer has observed since the day before, if anything.
    """

    number: int
    rate: float
    pressure: float = 0.0
    critical_rate: float = 0.0
    casing_pressure: float | None = None
    hours: float = 24.0
    completion: int = 0
    spreads: tuple[float, float] = (0.5, 0.25)
    days: int = 1
    has_hours: bool = False
    lift_gas: float = 0.0
    lift_gas_helps: bool = True
    water: float | None = None
    condensate: float | None = None
    line_pressure: float | None = None
    bottomhole_pressure: float | None = None
    reservoir_pressure: float | None = None
    is_intermittent: bool = False
    has_pressure: bool = True
    is_whole: bool = True
    turner_and_barnea: tuple[float, float] = (0.0, 0.0)
    depth: float | None = None
    friction: float = 0.0
    carried_column: float = 0.0
    column: float | None = None
    no_column: NoColumn | None = "no_casing_pressure"
    has_choke: bool | None = None
    has_lift: bool = False
    seen_loaded: bool | None = None

    @property
    def gas(self) -> float:
        """Return the formation gas made in each calendar day, allowing for the hours on."""
        return self.rate * (self.hours / 24) if self.hours < 24 else self.rate

    @property
    def is_monthly(self) -> bool:
        """Return whether the row covers too long for the daily rules, and so is screened."""
        return self.days > Thresholds.sparse_days

    @property
    def is_unscored(self) -> bool:
        """Return whether this is a month with gas, but no bore or pressure to score it by."""
        return self.is_monthly and self.rate > 0 and not self.critical_rate

    @property
    def helping_gas(self) -> float:
        """Return the lift gas rate, or 0 if it enters too high up to help unload the well."""
        return self.lift_gas if self.lift_gas_helps else 0.0

    def rate_needed(self, factor: float = 1.0) -> float:
        """Return the formation gas that, with any lift gas, is `factor` times the critical rate."""
        return max(factor * self.critical_rate - self.helping_gas, 0.0)

    def over_critical(self, rate: float) -> float:
        """Return a formation gas rate, with any lift gas, over the critical rate."""
        return (rate + self.helping_gas) / self.critical_rate


class DayRecord:
    """The fields of a `Day` that the compiled daily work reads, with NaN in place of None."""

    number: int
    days: int
    completion: int
    rate: float
    gas: float
    helping_gas: float
    critical_rate: float
    hours: float
    water: float
    pressure: float
    casing_pressure: float
    line_pressure: float
    reservoir_pressure: float
    depth: float
    friction: float
    column: float
    carried_column: float
    has_choke: float
    seen_loaded: float
    has_hours: bool
    has_pressure: bool
    has_lift: bool
    is_intermittent: bool
    is_whole: bool
