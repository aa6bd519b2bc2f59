"""The result type of the flow models, and the friction formulas and checks that they share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from liqload.models.conditions import FlowConditions
from liqload.models.limits import Floats, Problem, Range, raise_first

LAMINAR_REYNOLDS = 2100
SLOWEST_M_S = 1e-6


@dataclass(frozen=True)
class FlowResult:
    """A flow model's results by name, and the parameters that it had to estimate."""

    values: dict[str, NDArray[Any]]
    assumed: list[str] = field(default_factory=list)


def fanning_factor(reynolds: Floats) -> Floats:
    """Return the Fanning friction factor of a smooth pipe: laminar, or by Blasius."""
    reynolds = np.maximum(reynolds, 1e-100)
    return np.where(reynolds < LAMINAR_REYNOLDS, 16 / reynolds, 0.079 * reynolds**-0.25)


def friction_gradient(density: Floats, viscosity: Floats, velocity: Floats, bore: Floats) -> Floats:
    """Return the frictional pressure gradient of one phase alone in a smooth pipe, in Pa/m."""
    return 2 * fanning_factor(density * velocity * bore / viscosity) * density * velocity**2 / bore


def require_flow(flow: FlowConditions, *names: str) -> None:
    """Raise `ImpossibleInputError` if any of the named superficial velocities is nearly zero."""
    message = f"must be at least {SLOWEST_M_S:g} for this model"
    raise_first(Problem(name, getattr(flow, name) < SLOWEST_M_S, message) for name in names)


def parameter(name: str, value: float | Floats, possible: Range) -> Floats:
    values = np.atleast_1d(np.asarray(value, dtype=float))
    raise_first([Problem(name, possible.excludes(values), f"must be a number {possible}")])
    return values


def bisect(rising: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Find a root at each point, of a function that is negative at `low` and positive at `high`."""
    for _ in range(50):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2
