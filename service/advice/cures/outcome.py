"""A proposed change to a well, and its predicted outcome."""

from dataclasses import dataclass, field
from typing import Self

from liqload.service.advice.cures.worth import Worth
from liqload.service.ingest.reading.quantities import Amount
from liqload.service.language.economics import CureName
from liqload.service.language.errors import InputError
from liqload.service.language.units import ReferenceConditions
from liqload.service.scoring import tubing
from liqload.service.scoring.prediction import Status


@dataclass(frozen=True)
class Change:
    """A proposed change of tubing size, wellhead pressure or lift gas rate, in base units.

    None keeps what the well has. The lift gas is added to any that it already has.
    """

    tubing_id: float | None = None
    wellhead_pressure: float | None = None
    lift_gas_rate: float | None = None

    @classmethod
    def of(
        cls,
        reference: ReferenceConditions,
        tubing_id: str | None,
        pressure: str | None,
        lift: str | None,
    ) -> Self:
        """Parse a change as a user types it, such as "80 psia".

        For tubing, "1.5 in" is a bore. "2 3/8 in" and "1.900 in" name standard strings.
        """

        def read(name: str, like: str, text: str | None) -> float | None:
            try:
                return Amount.of(like, text).in_base(like, reference) if text else None
            except InputError as error:
                raise InputError(f"{name}: {error}", name) from None

        string = tubing.named(tubing_id or "")
        return cls(
            string.id_m if string else read("tubing_id", "tubing_id", tubing_id),
            read("wellhead_pressure", "wellhead_pressure", pressure),
            read("lift_gas_rate", "gas_rate", lift),
        )

    @property
    def string(self) -> tubing.Tubing | None:
        return tubing.of_bore(self.tubing_id) if self.tubing_id else None

    @property
    def jobs(self) -> list[CureName]:
        parts: dict[CureName, float | None] = {
            "tubing": self.tubing_id,
            "pressure": self.wellhead_pressure,
            "lift_gas": self.lift_gas_rate,
        }
        return [job for job, value in parts.items() if value]


@dataclass(frozen=True)
class Outcome(Worth):
    """The predicted state of a well once it has settled after a change.

    The change `cures` the well if it `unloads` it and has no `faults`.

    `status` is the deciding method's, and `chance_of_slump` goes by the well's own critical rate.
    `still_loaded_at_m` is where Turner or Barnea disagrees. The rate's range is meant to hold 80%
    of the time, and is null where the rate is held fixed. That rate is free of liquid.
    `days_unloaded` is null with no forecast, or beyond ten years.
    `tubing_curve_pa` is the bottomhole pressure needed at each of the inflow's `rates`.
    """

    status: Status
    at_risk: bool
    cures: bool
    probability_loaded: float | None
    rate_ratio: float | None
    critical_rate_sm3_d: float | None
    bottomhole_pressure_pa: float | None
    bottomhole_pressure_change_pa: float | None
    still_loaded_at_m: dict[str, float]
    warnings: list[str]
    tubing: str | None = None
    tubing_id_m: float | None = None
    wellhead_pressure_pa: float | None = None
    lift_gas_rate_sm3_d: float | None = None
    unloads: bool = False
    faults: list[str] = field(default_factory=list)
    gas_rate_sm3_d: float | None = None
    gas_rate_low_sm3_d: float | None = None
    gas_rate_high_sm3_d: float | None = None
    own_critical_rate_sm3_d: float | None = None
    chance_of_slump: float | None = None
    days_unloaded: int | None = None
    hangs_in_present_tubing: bool = False
    compressor_hp: float | None = None
    compressor_kw: float | None = None
    tubing_curve_pa: list[float] = field(default_factory=list)
