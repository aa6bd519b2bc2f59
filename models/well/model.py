"""One model of a well: how its reservoir answers to the gas taken, and what its tubing passes.

    reservoir:  q = A − J p² − Σ Sₖ (p² − p̄ₖ²),    dA = −D q dt
    tubing:     p² = pt² + R q²

q is the gas made in a calendar day, and pt the flowing wellhead pressure. p is the bottomhole
pressure as a still column of gas shows it at the surface: the casing pressure, where the annulus is
open. A is the open flow and J the productivity, so the reservoir stands at √(A/J). D is the
depletion, which slows as a harmonic decline does. p̄ₖ is p smoothed over a few days and over a
month, so the sum is the gas that goes into storage near the well while the pressure is up, as in a
shut-in, and comes back afterwards.

The reservoir is linear in A, D, J and Sₖ. A Kalman filter fits them a day at a time, to flowing and
shut-in days alike, starting from `Priors`. R is the tubing's resistance.

Pressures are in Pa, and gas in Sm³/d. The functions run compiled, or as they are on a NumPy record.
"""

import math
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from liqload.models.limits import Floats

OPEN_FLOW, DEPLETION, PRODUCTIVITY, _STORAGE = range(4)
_STORAGE_DAYS = (4.0, 30.0)
_STORES, _TERMS = 2, 5
_HIGHEST_RESERVOIR_PA = 1e8
# A declining well may stray from its model by a further week's decline.
WEEK = 7
# What `learn` makes of a day that falls short of the model.
DISCOUNT = 0  # count it for less, the lower it is
SKIP = 1  # pass over it
GIVE_WAY = 2  # discount it, but lower the model slowly if the shortfall lasts
COUNT = 3  # count it as any other day


@dataclass(frozen=True)
class Priors:
    """What the fit assumes before it has seen a well. Doubts and drifts are standard deviations."""

    # With no reservoir pressure given, it is this many times the flowing one, or this far above it.
    reservoir_factor: float = 2.5
    reservoir_excess_pa: float = 3e6
    # The doubt in the productivity, and the size and doubt of each store, as shares of it.
    inflow_doubt: float = 0.7
    # The depletion a day, and its doubt, which must allow for a new shale well.
    depletion: float = 0.001
    depletion_doubt: float = 0.03
    # The share by which the well's level and productivity drift in a day. The level drifts by its
    # daily decline too, and by more while the record is about this many days old or less.
    drift: float = 0.002
    youth_drift: float = 0.05
    youth_days: float = 5
    # The productivity's drift while the well is stopped, which is when it is best seen.
    stop_drift: float = 0.02
    # The drift of the depletion, as a share of the level's.
    depletion_drift: float = 0.01
    # The least scatter of the meter, and the share of the stored gas that the model may get wrong.
    scatter: float = 0.03
    storage_misfit: float = 0.5
    # A move in pressure smaller than this share is mostly the gauge's noise, and is smoothed.
    gauge_noise: float = 0.05
    # Days that fall short of the model by more than this share count for less and less.
    setback: float = 0.09
    # The share of a lasting miss by which the level moves in a day: up, and down if it may.
    catch_up: float = 0.05
    give_way: float = 0.012
    # The share by which the tubing's usual conductance can rise and fall in a day. So it follows
    # the better days, and forgets a fall by half in about three months.
    tubing_rise: float = 0.02
    tubing_fall: float = 0.008
    # The reservoir is above the highest pressure seen, less this share or more for each year.
    peak_fade: float = 0.1


class Tubing(NamedTuple):
    """The path to the surface: the pressure that it ends at, and R for a calendar day's gas."""

    pressure: float
    resistance: float


class WellModel:
    """A well's fitted model. It is not yet begun while `scale` is 0.

    terms, covariance: A, D, J and each Sₖ, and the doubt in them.
    pressure, past: the present p, and each p̄ₖ².
    expected_pressure: the p at which the well is expected to flow.
    peak_pressure: the highest p lately seen, which the reservoir must be above.
    surprise: the last gas less what the model gave for it.
    scale: the well's size, as the gas that it makes or could make in a day.
    scatter: that of its gas from day to day, as a share.
    conductance: 1/√R while it flows, as the casing has lately shown it, or 0 if it never has.
    age: the days on which it has flowed. `youth` falls from 1 toward 0 with them.
    """

    terms: Annotated[Floats, _TERMS]
    covariance: Annotated[Floats, (_TERMS, _TERMS)]
    past: Annotated[Floats, _STORES]
    pressure: float
    expected_pressure: float
    peak_pressure: float
    surprise: float
    scale: float
    scatter: float
    conductance: float
    age: float
    youth: float


def sustainable_gas(well: WellModel, tubing: Tubing) -> float:
    """Return the gas a day that the well could make now and keep up."""
    return min(lasting_gas(well, tubing), gas_today(well, tubing))


def lasting_gas(well: WellModel, tubing: Tubing) -> float:
    """Return the gas a day once storage has settled, with the reservoir as depleted as today."""
    return operating_point(well.terms[OPEN_FLOW], well.terms[PRODUCTIVITY], tubing)


def gas_today(well: WellModel, tubing: Tubing) -> float:
    """Return the gas that the well would make today, with what it has stored or must store."""
    # The stores are linear in p² too, so they add to both the slope and the open flow.
    productivity = well.terms[PRODUCTIVITY:].sum()
    return operating_point(well.terms[OPEN_FLOW] - stored_gas(well, 0.0), productivity, tubing)


def stored_gas(well: WellModel, pressure: float) -> float:
    """Return the gas a day that goes into storage at a pressure. It is negative as gas returns."""
    fast, slow = pressure**2 - well.past[0], pressure**2 - well.past[1]
    return well.terms[_STORAGE] * fast + well.terms[_STORAGE + 1] * slow


def flowing_pressure(tubing: Tubing, gas: float) -> float:
    """Return the p that it takes to pass so much gas in a day."""
    return math.sqrt(tubing.pressure**2 + tubing.resistance * gas**2)


def doubt(well: WellModel, tubing: Tubing, gas: float) -> float:
    """Return the standard deviation of the expected `gas`, from the doubt in the fit."""
    damping = 1 + 2 * well.terms[PRODUCTIVITY] * tubing.resistance * gas
    weights = 1.0, 0.0, -(flowing_pressure(tubing, gas) ** 2), 0.0, 0.0
    return math.sqrt(_covariance_with(well, weights)[1]) / damping


def pressure_move(well: WellModel) -> float:
    """Return the share by which the last few days' pressure differs from the last month's."""
    return abs(math.sqrt(well.past[0] / well.past[-1]) - 1)


def start(well: WellModel, gas: float, pressure: float, reservoir: float, priors: Priors) -> None:
    """Begin the fit from one day's flow, and the reservoir pressure if that is not NaN."""
    if not reservoir > pressure:
        reservoir = max(priors.reservoir_factor * pressure, pressure + priors.reservoir_excess_pa)
    productivity = gas / (reservoir**2 - pressure**2)
    share = priors.inflow_doubt * productivity
    well.pressure = well.expected_pressure = well.peak_pressure = pressure
    well.scale, well.scatter, well.youth = gas, 2 * priors.scatter, 1.0
    terms = productivity * reservoir**2, priors.depletion, productivity, share, share
    for term, spread in enumerate((gas, priors.depletion_doubt, 0.0, share, share)):
        for other in range(_TERMS):
            well.covariance[term, other] = spread**2 * (other == term)
        well.terms[term] = terms[term]
    well.past.fill(pressure**2)
    _doubt_productivity(well, share**2)


def advance(well: WellModel, gas: float, days: float, priors: Priors) -> None:
    """Move on by some days, in each of which the well made `gas`."""
    terms, covariance, taken = well.terms, well.covariance, gas * days
    _fade_peak(well, terms[DEPLETION] * taken / max(terms[OPEN_FLOW], well.scale), days, priors)
    terms[OPEN_FLOW] -= terms[DEPLETION] * taken
    for term in range(_TERMS):
        covariance[OPEN_FLOW, term] -= taken * covariance[DEPLETION, term]
    for term in range(_TERMS):
        covariance[term, OPEN_FLOW] -= taken * covariance[term, DEPLETION]
    terms[DEPLETION] /= 1 + terms[DEPLETION] * days
    if gas:
        well.age += days
        well.youth = 1 / (1 + well.age / priors.youth_days) ** 2
        drift = priors.drift + priors.youth_drift * well.youth + terms[DEPLETION]
        covariance[OPEN_FLOW, OPEN_FLOW] += days * (drift * well.scale) ** 2
        covariance[DEPLETION, DEPLETION] += days * (priors.depletion_drift * drift) ** 2
    _doubt_productivity(
        well, days * ((priors.drift if gas else priors.stop_drift) * terms[PRODUCTIVITY]) ** 2
    )
    for store in range(_STORES):
        term = _STORAGE + store
        fade = -math.expm1(-days / _STORAGE_DAYS[store])
        well.past[store] += fade * (well.pressure**2 - well.past[store])
        covariance[term, term] += days * (priors.drift * (terms[term] + terms[PRODUCTIVITY])) ** 2


def learn(
    well: WellModel, gas: float, pressure: float, days: int, if_low: int, priors: Priors
) -> None:
    """Fit the reservoir to the gas that it gave at a pressure p, on each of some days.

    Liquid only ever costs gas, so a flowing day that falls short counts for less than one that is
    as far over. `if_low` says how much less.
    """
    _follow_pressure(well, pressure, days, priors)
    squared = well.pressure**2
    fast, slow = well.past[0] - squared, well.past[1] - squared
    stored = stored_gas(well, well.pressure)
    surprise = gas - (_lasting_inflow(well, well.pressure) - stored)
    noise = (max(well.scatter, priors.scatter) * well.scale) ** 2
    noise += (priors.storage_misfit * stored) ** 2

    # A move from the month's pressure acts through J and both stores, which may all be wrong.
    variance_of_move = _covariance_with(well, (0.0, 0.0, slow, fast, slow))[1]
    setback = _allowed_miss(well, if_low, priors)
    oddness = surprise**2 / (setback**2 + noise + variance_of_move)
    weight = 1 / (1 + oddness / 2)  # an outlier counts for less, and a low one for far less
    if surprise < 0 and if_low != COUNT:
        weight = 0.0 if if_low == SKIP else math.exp(-oddness)

    # A miss of the same sign on two days running is the model's fault, and moves its level.
    over = max(min(surprise, well.surprise) - setback, 0.0)
    under = max(-max(surprise, well.surprise) - setback, 0.0) if if_low == GIVE_WAY else 0.0
    well.surprise, level = surprise, _lasting_inflow(well, well.expected_pressure)
    well.covariance[OPEN_FLOW, OPEN_FLOW] += days * (priors.catch_up * over) ** 2
    well.terms[OPEN_FLOW] -= min(days * priors.give_way, 1.0) * under
    if weight > 1e-9:
        _observe(well, (1.0, 0.0, -squared, fast, slow), surprise, noise / (weight * days))
    if not gas:  # a stop shows the slope of the inflow curve, but not its level
        well.terms[OPEN_FLOW] += level - _lasting_inflow(well, well.expected_pressure)


def _allowed_miss(well: WellModel, if_low: int, priors: Priors) -> float:
    """Return how far a day's gas may be from the model before it starts to count for less."""
    miss = (priors.setback + well.youth + WEEK * well.terms[DEPLETION]) * well.scale
    is_drawing_down = well.past[0] < well.past[-1] and well.scatter < 2 * priors.scatter
    if if_low == DISCOUNT and is_drawing_down:
        miss += pressure_move(well) * well.scale  # a plateau that this holds up ends steeply
    return miss


def learn_reservoir_pressure(well: WellModel, reservoir: float, days: int) -> None:
    """Draw the fit toward a reservoir pressure that the user gave, at which no gas would flow."""
    weights = 1.0, 0.0, -(reservoir**2), 0.0, 0.0
    _observe(well, weights, -_lasting_inflow(well, reservoir), well.scale**2 / days)


def learn_tubing(well: WellModel, conductance: float, days: int, priors: Priors) -> None:
    """Move the tubing's usual conductance toward that of a day, which is q / √(p² − pt²)."""
    change = 0.3 * math.log(conductance / well.conductance) if well.conductance else 0.0
    haste = max(days, 10 / (1 + well.age))  # the first days have no better ones to go by
    change = min(max(change, -priors.tubing_fall * haste), priors.tubing_rise * haste)
    well.conductance = (well.conductance or conductance) * math.exp(change)


def operating_point(open_flow: float, productivity: float, tubing: Tubing) -> float:
    """Return the gas a day at which an inflow curve meets the tubing's."""
    most = max(open_flow - productivity * tubing.pressure**2, 0.0)
    return 2 * most / (1 + math.sqrt(1 + 4 * productivity * tubing.resistance * most))


def _lasting_inflow(well: WellModel, pressure: float) -> float:
    return well.terms[OPEN_FLOW] - well.terms[PRODUCTIVITY] * pressure**2


def _fade_peak(well: WellModel, drained: float, days: float, priors: Priors) -> None:
    """Lower the highest pressure seen, as the reservoir loses a share of its open flow.

    Only a well that is drawn far down shows that. One that is held back declines near the wellbore
    first, and so does any well that declines very fast.
    """
    least = priors.peak_fade * days / 365
    drawn_down = 1 - (well.expected_pressure / well.peak_pressure) ** 2
    well.peak_pressure *= math.exp(-min(max(drawn_down * drained / 2, least), 3 * least))


def _follow_pressure(well: WellModel, pressure: float, days: int, priors: Priors) -> None:
    """Take a real move in pressure at once, and smooth a small one.

    A gauge's noise would teach that pressure has no effect. And an inflow curve is not quite
    straight in p², so a real move leaves the productivity less sure.
    """
    move = pressure / well.pressure - 1
    move *= min(0.1 * days + (move / priors.gauge_noise) ** 2, 1.0)
    well.pressure *= 1 + move
    well.peak_pressure = max(well.peak_pressure, well.pressure)
    _doubt_productivity(well, (0.3 * min(move, 1.0) * well.terms[PRODUCTIVITY]) ** 2)


def _doubt_productivity(well: WellModel, variance: float) -> None:
    """Add doubt to the slope of the inflow curve, about the point at which the well flows clear."""
    squared, covariance = well.expected_pressure**2, well.covariance
    covariance[OPEN_FLOW, OPEN_FLOW] += variance * squared**2
    covariance[OPEN_FLOW, PRODUCTIVITY] += variance * squared
    covariance[PRODUCTIVITY, OPEN_FLOW] += variance * squared
    covariance[PRODUCTIVITY, PRODUCTIVITY] += variance


def _covariance_with(well: WellModel, weights: tuple[float, ...]) -> tuple[Floats, float]:
    """Return the covariance of each term with a weighted sum of them, and that sum's variance."""
    shared, variance = np.zeros(_TERMS), 0.0
    for row in range(_TERMS):
        for column in range(_TERMS):
            shared[row] += well.covariance[row, column] * weights[column]
        variance += weights[row] * shared[row]
    return shared, max(variance, 0.0)


def _observe(well: WellModel, weights: tuple[float, ...], surprise: float, noise: float) -> None:
    """Make the Kalman update for a weighted sum of the terms, which was out by `surprise`."""
    terms, covariance = well.terms, well.covariance
    shared, variance = _covariance_with(well, weights)
    for row in range(_TERMS):
        terms[row] += shared[row] * surprise / (noise + variance)
        for column in range(_TERMS):
            covariance[row, column] -= shared[row] * shared[column] / (noise + variance)

    # No term may be negative. The others make up for one, as far as they are in doubt with it.
    least = (0.0, 0.0, well.scale / _HIGHEST_RESERVOIR_PA**2, 0.0, 0.0)
    for term in range(DEPLETION, _TERMS):
        lacking = least[term] - terms[term]
        if lacking > 0 and covariance[term, term] > 0:
            for other in range(_TERMS):
                terms[other] += lacking * covariance[other, term] / covariance[term, term]
    for term in range(DEPLETION, _TERMS):
        terms[term] = max(terms[term], least[term])
    # And the reservoir is above any pressure that the well has lately shown.
    level, peak = _lasting_inflow(well, well.expected_pressure), well.peak_pressure
    if _lasting_inflow(well, peak) < 0 < level:
        terms[PRODUCTIVITY] = level / (peak**2 - well.expected_pressure**2)
        terms[OPEN_FLOW] = terms[PRODUCTIVITY] * peak**2
