"""Two-phase flow conditions at points in a pipe: the input of every model."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from liqload.models.limits import Floats, Problem, Range, raise_first

GRAVITY_M_S2 = 9.80665
LOWEST_TESTED_ANGLE_DEG = 20.0
_Derived = TypeVar("_Derived")

# Far wider than any well or rig, yet narrow enough that no model overflows.
POSSIBLE = {
    "diameter_m": Range(1e-4, 5),
    "liquid_density_kg_m3": Range(100, 20_000),
    "gas_density_kg_m3": Range(1e-3, 2_000),
    "liquid_viscosity_pa_s": Range(1e-6, 100),
    "gas_viscosity_pa_s": Range(1e-7, 1e-2),
    "surface_tension_n_m": Range(1e-5, 1),
    "angle_from_horizontal_deg": Range(-90, 90),
    "vsl_m_s": Range(0, 100),
    "vsg_m_s": Range(0, 1_000),
    "entrained_fraction": Range(0, 1),
}
REQUIRED_FIELDS = tuple(name for name in POSSIBLE if name != "entrained_fraction")


def find_problems(columns: Mapping[str, Floats]) -> Iterator[Problem]:
    """Yield each check's field, the points that fail it, and its message."""
    for name, possible in POSSIBLE.items():
        yield Problem(name, possible.excludes(columns[name]), f"must be a number {possible}")
    yield Problem(
        "gas_density_kg_m3",
        columns["gas_density_kg_m3"] >= columns["liquid_density_kg_m3"],
        "must be below the liquid density",
    )


class FlowConditions:
    """Two-phase flow conditions at one or many points in a pipe, in SI.

    Scalars and arrays broadcast together. `vsl_m_s` and `vsg_m_s` are the superficial velocities,
    and an angle of 90 is vertical upflow. Impossible values raise `ImpossibleInputError`.
    """

    diameter_m: Floats
    liquid_density_kg_m3: Floats
    gas_density_kg_m3: Floats
    liquid_viscosity_pa_s: Floats
    gas_viscosity_pa_s: Floats
    surface_tension_n_m: Floats
    angle_from_horizontal_deg: Floats
    vsl_m_s: Floats
    vsg_m_s: Floats
    entrained_fraction: Floats

    def __init__(
        self,
        *,
        diameter_m: ArrayLike,
        liquid_density_kg_m3: ArrayLike,
        gas_density_kg_m3: ArrayLike,
        liquid_viscosity_pa_s: ArrayLike,
        gas_viscosity_pa_s: ArrayLike,
        surface_tension_n_m: ArrayLike,
        angle_from_horizontal_deg: ArrayLike,
        vsl_m_s: ArrayLike,
        vsg_m_s: ArrayLike,
        entrained_fraction: ArrayLike = 0.0,
    ) -> None:
        given = locals()
        arrays = (np.atleast_1d(np.asarray(given[name], dtype=float)) for name in POSSIBLE)
        columns = dict(zip(POSSIBLE, np.broadcast_arrays(*arrays), strict=True))
        raise_first(find_problems(columns))
        vars(self).update(columns)

    @classmethod
    def _trusted(cls, columns: Mapping[str, Floats]) -> Self:
        """Build conditions from arrays that need no check."""
        conditions = cls.__new__(cls)
        vars(conditions).update({name: columns[name] for name in POSSIBLE})
        return conditions

    def replace(self, **changes: Floats) -> Self:
        """Return a copy with some fields changed, unchecked."""
        return self._trusted(vars(self) | changes)

    def _shared(self, derive: Callable[["FlowConditions"], _Derived]) -> _Derived:
        """Return a quantity that several criteria use. A user's arrays may change, so no cache."""
        return derive(self)

    def __getitem__(self, points: ArrayLike | slice) -> Self:
        return self._trusted({name: getattr(self, name)[points] for name in POSSIBLE})

    def __len__(self) -> int:
        return len(self.vsg_m_s)

    def to_matrix(self) -> Floats:
        """Return a row for each point, and a column for each of the nine required fields."""
        return np.column_stack([getattr(self, name) for name in REQUIRED_FIELDS])

    @cached_property
    def density_difference_kg_m3(self) -> Floats:
        return self.liquid_density_kg_m3 - self.gas_density_kg_m3

    @cached_property
    def kutateladze_velocity_m_s(self) -> Floats:
        """Return the gas velocity at a Kutateladze number of one: (g σ Δρ / ρg²)^¼."""
        buoyancy = GRAVITY_M_S2 * self.surface_tension_n_m * self.density_difference_kg_m3
        return np.sqrt(np.sqrt(buoyancy) / self.gas_density_kg_m3)

    @cached_property
    def tested_angle_rad(self) -> Floats:
        """Return the angle from horizontal, but at least 20°: flatter pipe has no loading data."""
        return np.maximum(self.angle_from_horizontal_deg, LOWEST_TESTED_ANGLE_DEG) * (np.pi / 180)


class FixedConditions(FlowConditions):
    """Flow conditions that will not be changed, so that derived quantities can be cached."""

    def _shared(self, derive: Callable[[FlowConditions], _Derived]) -> _Derived:
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        return self._derived[derive]

    @cached_property
    def _derived(self) -> dict[object, Any]:
        return {}
