"""Check values are worked examples, or come from pyrestoolbox and `fluids`."""

import numpy as np
import pytest
from fluids.compressible import isentropic_work_compression
from scipy.optimize import brentq

from liqload.models.well.casing_side import under_gas_column_pa
from liqload.models.well.gas import Gas
from liqload.models.well.inflow import EXPONENTS, Inflow, fitted_exponents
from liqload.models.well.lift import compressor_power_w, foss_and_gaul
from liqload.service.language.units import FOOT_M, INCH_M, PSI_PA

MMSCF_M3, HORSEPOWER_W = 28_316.85, 745.7
INFLOW = Inflow.through(*np.array([[800.0], [500], [1200], [0.85]]))


def kelvin(fahrenheit):
    return (fahrenheit + 459.67) / 1.8


@pytest.mark.parametrize(
    ("psia", "gravity", "feet", "top", "bottom", "expected"),
    [(400, 0.65, 8000, 100, 200, 473.0), (2300, 0.6, 5790, 74, 151, 2639)],
)
def test_a_still_column_of_gas(psia, gravity, feet, top, bottom, expected):
    gas, surface = Gas.of(np.array([gravity])), np.array([psia * PSI_PA])
    found = under_gas_column_pa(gas, surface, feet * FOOT_M, kelvin(top), kelvin(bottom))
    assert found / PSI_PA == pytest.approx(expected, rel=0.001)


def test_open_flow():
    assert INFLOW.open_flow == pytest.approx(940.8, abs=0.05)


def test_the_operating_point_is_the_higher_of_two_crossings():
    def tubing(rate):
        return 60_000 / rate + 300 + 0.2 * rate

    rates = np.geomspace(20, 2000, 200)
    expected = brentq(lambda q: 940.8 * (1 - (tubing(q) / 1200) ** 2) ** 0.85 - q, 400, 940)
    assert INFLOW.operating_rate(rates, tubing(rates)) == pytest.approx(expected, rel=1e-3)
    assert INFLOW.operating_rate(rates, tubing(rates) + 900) == 0


def test_the_exponent_is_fitted_only_where_the_pressure_has_moved():
    random = np.random.default_rng(1)
    noise, moved = random.lognormal(0, 0.02, 60), random.uniform(300, 900, 60)
    found = fitted_exponents((1200**2 - moved**2) ** 0.7 * noise, moved, 1200)
    assert 0.65 < found.low < 0.7 < found.high < 0.75
    assert fitted_exponents(800 * noise, random.normal(500, 1, 60), 1200) == EXPONENTS


def test_compressor_power():
    assert compressor_power_w(MMSCF_M3, 3, kelvin(80)) / HORSEPOWER_W == pytest.approx(
        71.5, abs=0.2
    )
    per_mole = isentropic_work_compression(T1=kelvin(80), k=1.27, P1=1, P2=3, eta=0.8)
    two_stages = 2 * per_mole * 1.1953e6 / 86_400
    assert compressor_power_w(MMSCF_M3, 9, kelvin(80)) == pytest.approx(two_stages, rel=0.002)


def test_foss_and_gaul():
    annulus = np.pi / 4 * (4.892**2 - 2.875**2) * INCH_M**2
    found = foss_and_gaul(2.441 * INCH_M, annulus, 8000 * FOOT_M, 114.7 * PSI_PA)
    assert np.array(found) / PSI_PA == pytest.approx([261, 360], abs=0.6)
