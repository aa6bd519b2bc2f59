"""Simulated declines and fields whose true answer is known."""

import numpy as np

from liqload.models import FlowConditions, LoadingModel
from liqload.models.learning.labels import Labels
from tests.support.inputs import CONDITIONS


def decline(random, exponent, noise=0.05, memory=0.0):
    """Days, rates and critical rates of a well with shut-ins and outliers; and the days left."""
    length, left = random.integers(120, 500), random.uniform(60, 700)
    nominal = random.uniform(0.25, 1.2) / 365

    def trend(day):
        return (
            (1 + exponent * nominal * day) ** (-1 / exponent)
            if exponent
            else np.exp(-nominal * day)
        )

    days, wander = np.arange(length, dtype=float), random.normal(0, noise, length)
    for index in range(1, length):
        wander[index] = memory * wander[index - 1] + np.sqrt(1 - memory**2) * wander[index]
    rate = 1000 * trend(days) * np.exp(wander)
    rate *= np.where(random.random(length) < 0.03, random.uniform(0.1, 2.5, length), 1)
    flowing = random.random(length) > 0.04
    start = random.integers(0, length - 30)
    flowing[start : start + 15], flowing[-1] = False, True
    critical = 1000 * trend(length - 1 + left) * random.lognormal(0, 0.01, length)
    return days[flowing], rate[flowing], critical[flowing], left


def field(random, factor, size, onset=False):
    """Wells whose critical velocity is `factor` times the shipped model's, with its scatter.

    Returns the model's critical over actual velocity, and the labels.
    """
    model = LoadingModel.shipped()
    modelled = model.critical(FlowConditions(**CONDITIONS)).velocity_m_s
    critical = modelled * factor * random.lognormal(0, model.well_spread, size)
    vsg = critical if onset else modelled * factor * random.lognormal(0, 0.4, size)
    return modelled / vsg, Labels(
        vsg <= critical, np.full(size, onset), np.zeros(size, bool), np.zeros(size)
    )
