"""The types of the result for one reading. Numbers are in the units that end their names."""

from datetime import date, datetime
from typing import Any, Literal

from typing_extensions import TypedDict

from liqload.models.well.liquid_column import NoColumn
from liqload.service.language.fleet_filter import Agreement

Status = Literal["loaded", "unloaded", "shut_in", "rejected"]


class MethodResult(TypedDict, total=False):
    """The result of one method for one reading.

    Rates and depths are for field readings only. A method may add details of its own.
    """

    status: Status
    critical_velocity_m_s: float
    critical_rate_sm3_d: float
    controlling_depth_m: float
    film_thickness_m: float
    blockage_governs: bool
    probability_loaded: float
    critical_velocity_low_m_s: float
    critical_velocity_high_m_s: float


class Prediction(TypedDict, total=False):
    """The result for one reading: whether the well is loaded, and its critical rate.

    `agreement` is among Turner, Barnea and the classifier, and is null if the well is shut in.
    `summary` says the same in words, and what to believe. `methods_disagree` counts all eight.

    `rate_ratio` is the gas rate over the critical rate of the method in `decided_by`.

    The liquid column is the height of liquid that casing less tubing pressure shows, beyond the
    friction of dry gas. Where the pressures cannot show it, it is null and has a reason.

    A monthly row with no bore or no pressure is stored and screened, though no method can judge
    it. Its status is `rejected`, but it has a gas rate, a `screened_without` flag and no `reason`.

    A `suspect` reading is so far from its well's history that it counts only once accepted.
    """

    id: int
    row: int | None
    well: str | None
    field: str | None
    time: datetime | date | None
    status: Status
    agreement: Agreement | None
    summary: str
    decided_by: str
    probability_loaded: float | None
    at_risk: bool
    rate_ratio: float | None
    gas_rate_sm3_d: float | None
    critical_rate_sm3_d: float | None
    gas_velocity_m_s: float | None
    bottomhole_pressure_pa: float | None
    below_tubing_status: Status | None
    below_tubing_critical_rate_sm3_d: float | None
    liquid_column_m: float | None
    liquid_column_reason: NoColumn | None
    methods_loaded: int
    methods_disagree: bool
    methods: dict[str, MethodResult]
    flags: list[str]
    model_version: str
    calibration: int | None
    inputs: dict[str, Any]
    reason: str
    rejected_field: str
    run_id: int | None
    superseded_by: int | None
    withdrawn: bool
    suspect: bool
    created_at: datetime
