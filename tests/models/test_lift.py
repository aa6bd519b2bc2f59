"""Check values are worked examples, or come from pyrestoolbox and `fluids`."""

from functools import partial

import numpy as np
import pytest
from fluids.compressible import isentropic_work_compression

from liqload.models.well.casing_side import under_gas_column_pa
from liqload.models.well.gas import Gas
from liqload.models.well.lift import compressor_power_w, foss_and_gaul, plunger_cycle
from liqload.service.language.units import BARREL_M3, FOOT_M, INCH_M, MSCF_M3, PSI_PA

MMSCF_M3, HORSEPOWER_W = 28_316.85, 745.7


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


def cycle_psia(mscf_d, bbl_d):
    annulus, bore, seat = (
        np.pi / 4 * (4.892**2 - 2.875**2) * INCH_M**2,
        2.441 * INCH_M,
        8000 * FOOT_M,
    )
    pressures = partial(foss_and_gaul, bore, annulus, seat, 114.7 * PSI_PA)
    tubing = np.pi / 4 * bore**2 * seat
    found = plunger_cycle(pressures, tubing, seat, mscf_d * MSCF_M3, bbl_d * BARREL_M3)
    return found and np.array(found) / PSI_PA


def test_a_strong_wells_plunger_trips_as_fast_as_it_can_rise_and_fall():
    trips = 1440 / (8000 / 750 + 8000 / 250)
    assert cycle_psia(2000, trips) == pytest.approx([261, 360], abs=0.6)  # a barrel each


def test_a_weak_wells_plunger_waits_for_the_gas_that_a_trip_uses():
    scf_a_trip = np.pi / 4 * (2.441 / 12) ** 2 * 8000 * (261 + 360) / 2 / 14.696 * 1.16
    assert cycle_psia(10 * scf_a_trip / 1000, 10) == pytest.approx([261, 360], abs=1.5)
    assert cycle_psia(20, 10) is None  # each barrel needs 2.9 Mscf more, and comes with 2
