"""Fit the early warning that is shipped, to simulated wells alone.

    python -m liqload.datasets.starting_warning > models/warning/starting.json

Each well declines toward a critical rate of its own, which differs from the published one as fields
do. The nearer it gets, the likelier it is to load on any day, and the more its rate wavers.
Unloading it cures nothing, so for some weeks afterwards it is likelier to load again.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from liqload.models.history.day import Day
from liqload.models.history.review import review
from liqload.models.warning.examples import Examples
from liqload.models.warning.fitting import fit
from liqload.models.warning.model import WarningModel

_WELLS, _DAYS = 400, 900
_CRITICAL_SM3_D, _TUBING_PA = 25_000, 1.2e6
_DEPTH_M = 2400.0
_HEAD_PA_M = 8500  # the weight of the liquid in a column
_PASSING_A_DAY = 0.01  # the daily chance, near the critical rate, of liquid that clears by itself
_NEVER_LOADS = 0.3  # the share of wells that flow on however low their rate gets
_RELAPSES_A_DAY, _RELAPSE_FADES_DAYS = 0.03, 30
_UPSETS_A_DAY = 0.0005  # the daily chance of an upset that loads a well whatever its rate


def simulated_days(random: np.random.Generator, days: int = _DAYS) -> Iterator[Day]:
    ratio = np.exp(random.uniform(-1, 1.4) - random.uniform(0.0003, 0.0015) * np.arange(days))
    own = random.lognormal(-0.1, 0.25) * (random.random() > _NEVER_LOADS) + 1e-6
    nearness = expit(-np.log(ratio / own) / 0.08)
    hazard = _UPSETS_A_DAY + nearness / random.uniform(50, 400)
    scatter = np.exp(random.uniform(np.log(0.01), np.log(0.08))) * (1 + nearness)
    share, column = _loading(random, hazard)
    rate = _CRITICAL_SM3_D * ratio * share * random.lognormal(0, scatter)
    tubing = _TUBING_PA * random.lognormal(0, 0.01, days)
    # Liquid also collects for some weeks and clears by itself, with no loss.
    passing = np.convolve(random.random(days) < _PASSING_A_DAY * nearness, np.hanning(30), "same")
    friction_pa = 1.5e5 * ratio**2
    head_pa = 1.5e5 * (1 + 2 * column + 2 * passing) * random.lognormal(0, 0.1, days)
    has_casing = random.random() < 0.6
    for number in range(days):
        day = Day(number + 1, rate[number].item(), tubing[number].item(), _CRITICAL_SM3_D)
        if has_casing:
            dry = day.pressure + friction_pa[number].item() * share[number].item() ** 2
            day = day._replace(
                casing_pressure=dry + head_pa[number].item(),
                depth=_DEPTH_M,
                friction=(dry**2 - day.pressure**2) / day.rate**2,
                column=head_pa[number].item() / _HEAD_PA_M,
            )
        yield day


def _loading(random: np.random.Generator, hazard: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each day's share of the clear rate, and its column over casing less tubing."""
    share, column, day = np.ones(len(hazard)), np.zeros(len(hazard)), 0
    unloaded_on = -np.inf
    while day < len(hazard):
        relapse = _RELAPSES_A_DAY * np.exp((unloaded_on - day) / _RELAPSE_FADES_DAYS)
        if random.random() < hazard[day] + relapse:
            # Liquid collects for a while, at a small cost, before the rate gives way.
            creep = np.linspace(0, 1, random.integers(0, 25))
            fall = (1 - random.uniform(0.03, 0.15)) ** np.arange(1, random.integers(6, 45))
            slide = 0.93 * np.maximum(fall, random.uniform(0.2, 0.6))
            run = np.concatenate([1 - 0.07 * creep, slide])[: len(hazard) - day]
            share[day : day + len(run)], column[day : day + len(run)] = run, 6 * (1 - run)
            unloaded_on = day = day + len(run)
        day += 1
    return share, column


def fit_starting_model(wells: int = _WELLS, seed: int = 0) -> WarningModel:
    random = np.random.default_rng(seed)
    watches = ((str(number), review(simulated_days(random)).watch) for number in range(wells))
    return fit(Examples.of(watches), start=None)


if __name__ == "__main__":
    print(fit_starting_model().to_json(), end="")
