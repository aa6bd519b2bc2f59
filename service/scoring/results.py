"""The answers for a batch, as named columns with one entry for each row."""

from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Indices

Texts = NDArray[np.object_]


@dataclass
class MethodColumns:
    """One method's results. `numbers` holds its critical values and any details of its own."""

    status: Texts
    numbers: dict[str, NDArray[Any]] = field(default_factory=dict)

    def put(self, rows: Indices, name: str, values: NDArray[Any]) -> None:
        if name not in self.numbers:
            self.numbers[name] = np.full(
                len(self.status), np.nan if values.dtype == float else None
            )
        self.numbers[name][rows] = values

    def by_name(self) -> dict[str, NDArray[Any]]:
        return {"status": self.status, **self.numbers}


@dataclass
class Results:
    """The overall results, named as in a `Prediction`. A number that does not apply is NaN."""

    row: list[int]
    well: list[str | None]
    field: list[str | None]
    time: list[date | None]
    status: Texts
    agreement: Texts
    at_risk: Mask
    methods_loaded: Indices
    methods_disagree: Mask
    below_tubing_status: Texts
    probability_loaded: Floats
    rate_ratio: Floats
    gas_rate_sm3_d: Floats
    critical_rate_sm3_d: Floats
    gas_velocity_m_s: Floats
    bottomhole_pressure_pa: Floats
    below_tubing_critical_rate_sm3_d: Floats
    liquid_column_m: Floats
    liquid_column_reason: Texts
    flags: list[list[str]]
    calibration: list[int | None]
    model_version: list[str]
    decided_by: list[str]

    @classmethod
    def blank(cls, size: int, **known: list[Any]) -> Self:
        numbers = {each.name: np.full(size, np.nan) for each in fields(cls) if each.type is Floats}
        columns: dict[str, Any] = numbers | known
        return cls(
            status=np.full(size, "shut_in", dtype=object),
            agreement=np.full(size, None),
            at_risk=np.zeros(size, dtype=bool),
            methods_loaded=np.zeros(size, dtype=np.intp),
            methods_disagree=np.zeros(size, dtype=bool),
            below_tubing_status=np.full(size, None),
            liquid_column_reason=np.full(size, None),
            flags=[[]] * size,
            **columns,
        )

    def by_name(self) -> dict[str, Any]:
        return dict(vars(self))
