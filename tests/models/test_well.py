import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from liqload.models import ImpossibleInputError
from liqload.models.well.gas import Gas
from liqload.models.well.grid import Conduits, lay_out
from liqload.models.well.profile import Profile
from liqload.models.well.stream import Stream
from liqload.models.well.survey import VERTICAL, Survey

PSI = 6894.757


def kelvin(fahrenheit):
    return (np.array([fahrenheit], dtype=float) + 459.67) / 1.8


@pytest.mark.parametrize(
    ("psia", "gravity", "fahrenheit", "z", "centipoise"),
    [
        (500, 0.65, 100, 0.932573, 0.012026),
        (2000, 0.65, 200, 0.897354, 0.016891),
        (5000, 0.75, 250, 1.015835, 0.027785),
    ],
)
def test_gas_properties_match_pyrestoolbox(psia, gravity, fahrenheit, z, centipoise):
    gas, state = Gas.of(np.array([gravity])), (np.array([psia * PSI]), kelvin(fahrenheit))
    assert gas.z_factor(*state) == pytest.approx(z, rel=1e-4)
    density = gas.density_kg_m3(*state, gas.z_factor(*state))
    assert gas.viscosity_pa_s(density, state[1]) * 1000 == pytest.approx(centipoise, rel=0.002)


def test_acid_gas_follows_wichert_and_aziz():
    # By hand: hydrocarbon gravity 0.6, so Tpc 352.26 and, mixed, 403.80 °R; ε = 19.35 °R.
    gravity = 0.8 * 0.6 + (0.1 * 44.01 + 0.1 * 34.08) / 28.97
    correction = 120 * (0.2**0.9 - 0.2**1.6) + 15 * (0.1**0.5 - 0.1**4)
    sour = Gas.of(np.array([gravity]), 0.1, 0.1)
    assert sour.critical_temperature_k * 1.8 == pytest.approx(403.80 - correction, rel=1e-4)


def test_water_content_matches_bukacek_with_steam_tables():
    expected = 47484 * 3.7231 / 1000 + 10 ** (6.69449 - 3083.87 / 609.67)  # lb/MMscf at 150 °F
    gas_lb_per_mmscf = 1e6 / 379.49 * 0.65 * 28.97
    found = Gas.of(np.array([0.65])).water_content(np.array([1000 * PSI]), kelvin(150))
    assert found * gas_lb_per_mmscf == pytest.approx(expected, rel=0.01)


def grid_of(survey, depth, steps=24, bore=0.062):
    column = np.ones((2, 1))
    area = math.pi / 4 * bore**2
    conduits = Conduits(
        column * depth, column * bore, column * area, np.array([depth]), [survey], np.array([0])
    )
    return lay_out(conduits, steps)


def test_the_traverse_of_dry_gas_matches_direct_integration():
    from fluids import friction_factor

    gas, rate, bore, top = Gas.of(np.array([0.65])), 0.6, 0.062, 1e6

    def gradient(depth, pressure):
        temperature = np.array([300 + 0.025 * depth])
        density = gas.density_kg_m3(pressure, temperature, gas.z_factor(pressure, temperature))
        velocity = rate / density / (math.pi / 4 * bore**2)
        reynolds = (density * velocity * bore / gas.viscosity_pa_s(density, temperature)).item()
        return density * (
            9.80665 + friction_factor(reynolds, 1.5e-5 / bore) * velocity**2 / 2 / bore
        )

    stream = Stream(gas, *np.array([[rate, 0, 0, 1073, 720, top, 300, np.nan, 375]]).T)
    found = Profile.of(stream, grid_of(VERTICAL, 3000.0)).bottomhole_pressure_pa
    assert found == pytest.approx(
        solve_ivp(gradient, (0, 3000), [top], rtol=1e-8).y[0, -1], rel=0.005
    )


def quarter_circle(radius=300.0, stations=31):
    angle = np.linspace(0, math.pi / 2, stations)
    return 1000 + radius * angle, np.degrees(angle), 1000 + radius * np.sin(angle)


def test_minimum_curvature_is_exact_on_an_arc_in_any_order():
    md, inclination, tvd = quarter_circle(stations=4)
    survey = Survey.of(md[::-1], inclination[::-1])
    assert survey.stations[1, 1:-1] == pytest.approx(tvd)
    assert survey.first_md_m == 1000


def test_inclination_comes_from_dense_rounded_tvds():
    md, inclination, tvd = quarter_circle(stations=17_000)
    stations = Survey.of(md, tvd_m=tvd.round(2)).stations[:, 3:-3]
    assert 90 - stations[2] == pytest.approx(np.interp(stations[0], md, inclination), abs=1)


def test_a_short_bend_between_nodes_is_not_missed():
    survey = Survey.of(np.array([0, 1500, 1520, 1540, 3000.0]), np.array([0, 0, 40, 0, 0.0]))
    assert grid_of(survey, 3000.0, steps=4).flattest_deg.min() == 50


@pytest.mark.parametrize(
    "columns",
    [{"tvd_m": [0, 500.0]}, {"inclination_deg": [0, 200.0]}, {"inclination_deg": [0.0]}, {}],
)
def test_an_impossible_survey_is_refused(columns):
    with pytest.raises(ImpossibleInputError):
        Survey.of(np.array([0, 100.0]), **{name: np.array(v) for name, v in columns.items()})


def test_z_does_not_depend_on_the_rest_of_its_batch():
    gas = Gas.of(np.array([0.65]), np.zeros(1), np.zeros(1))
    pressures, kelvin = np.geomspace(1e5, 6e7, 40), np.array([320.0])
    alone = [gas.z_factor(np.array([each]), kelvin).item() for each in pressures]
    assert gas.z_factor(pressures, kelvin) == pytest.approx(alone, rel=1e-14, abs=0)
