"""A well's production on one day: the input of the diagnosis, the forecast and cures."""

from typing import Literal, NamedTuple

Behaviour = Literal["slumping", "held_back", "cycling", "steady", "shut_in", "unknown"]
Diagnosis = Literal[
    "loading", "down", "underperforming", "held_back", "shut_in", "normal", "unknown"
]
LOSING: tuple[Diagnosis, ...] = ("loading", "down")
# A casing within this factor of the tubing's pressure is the same gauge, or is sealed off.
_SAME_PRESSURE = 1.02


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

    @property
    def casing_gap(self) -> float | None:
        """Return casing minus tubing pressure, or None if the casing pressure is missing or too low
        to be a real reading of the annulus.
        """
        casing = self.casing_pressure
        return (
            casing - self.pressure if casing and casing > _SAME_PRESSURE * self.pressure else None
        )

    @property
    def gas(self) -> float:
        """Return the formation gas made in each calendar day, allowing for the hours on."""
        return self.rate * (self.hours / 24) if self.hours < 24 else self.rate

    @property
    def helping_gas(self) -> float:
        """Return the lift gas rate, or 0 if the gas is injected too high up to help unload the
        well.
        """
        return self.lift_gas if self.lift_gas_helps else 0.0

    def rate_needed(self, factor: float = 1.0) -> float:
        """Return the formation gas rate that, added to any useful lift gas, would reach `factor`
        times the critical rate.
        """
        return max(factor * self.critical_rate - self.helping_gas, 0.0)

    def over_critical(self, rate: float) -> float:
        """Add the day's useful lift gas to a formation gas rate, and divide by the
        critical rate.
        """
        return (rate + self.helping_gas) / self.critical_rate


class Call(NamedTuple):
    """A well's behaviour on one day, such as slumping or steady, with the reason in words."""

    behaviour: Behaviour
    reason: str
