import json
import math

import numpy as np
import pytest

from liqload.models import FlowConditions, barnea
from liqload.models.flow import multipliers
from liqload.models.flow.horizontal import stratified_level
from tests.support.inputs import CONDITIONS

TUBE = CONDITIONS | {
    "diameter_m": 0.019,
    "liquid_density_kg_m3": 994.7,
    "gas_density_kg_m3": 1.18,
    "liquid_viscosity_pa_s": 8.51e-4,
    "gas_viscosity_pa_s": 1.85e-5,
    "surface_tension_n_m": 0.0713,
}


@pytest.fixture
def flow(api):
    def run(model, conditions, status=200, **parameters):
        answer = api.post(
            f"/v1/flow/{model}", json={"conditions": conditions, "parameters": parameters}
        )
        assert answer.status_code == status, answer.text
        return answer.json()

    return run


@pytest.mark.parametrize(
    ("regime", "vsl", "vsg", "gradient", "tolerance"),
    [
        ("bubble", 0.12292, 0.0169, 9361, 0.002),
        ("slug_or_churn", 0.01546, 1.1757, 2735, 0.005),
        ("annular", 0.045322, 35.27, 1838 + 23, 0.02),
    ],
)
def test_vertical_tube_reproduces_the_thesis(flow, regime, vsl, vsg, gradient, tolerance):
    values = flow("vertical_tube", TUBE | {"vsl_m_s": vsl, "vsg_m_s": vsg}, bubble_rise_m_s=0.273)[
        "values"
    ]
    assert values["regime"] == regime
    assert values["gradient_pa_m"] == pytest.approx(gradient, rel=tolerance)


def test_annular_flow_begins_at_barnea_or_without_liquid_at_a_kutateladze_number(flow):
    dry = 3.1 * (9.80665 * 0.0713 * (994.7 - 1.18)) ** 0.25 / 1.18**0.5
    for vsl, boundary in ((0.01, barnea(FlowConditions(**TUBE)).velocity_m_s.item()), (0, dry)):
        below, above = (
            flow("vertical_tube", TUBE | {"vsl_m_s": vsl, "vsg_m_s": boundary * factor})
            for factor in (0.99, 1.01)
        )
        assert (below["values"]["regime"], above["values"]["regime"]) == (
            "slug_or_churn",
            "annular",
        )
        assert "outside_range:annular_margin" in above["flags"]


@pytest.mark.parametrize(("bore_m", "regime"), [(0.050, "slug_or_churn"), (0.053, "bubble")])
def test_bubbles_merge_early_below_taitels_diameter(flow, bore_m, regime):
    tenth_full = {"diameter_m": bore_m, "vsl_m_s": 0.1, "vsg_m_s": 0.04}  # Taitel's is 51.3 mm
    assert flow("vertical_tube", TUBE | tenth_full)["values"]["regime"] == regime


def test_slug_unit_reproduces_the_thesis(flow):
    geometry = {"taylor_bubble_void": 0.8536, "bubble_length_m": 0.0316, "slug_length_m": 0.1165}
    values = flow("slug_unit", TUBE | {"vsl_m_s": 0, "vsg_m_s": 0.01487}, **geometry)["values"]
    found = [values[name] for name in ("acceleration_pa", "head_pa", "gradient_pa_m")]
    assert found == pytest.approx([268, 1100, 9242], rel=0.01)


def test_stratified_level_matches_taitel_and_dukler():
    level, void = stratified_level(np.array([0.3318, 1.584]))
    assert [*level, *void] == pytest.approx([0.25, 0.5, 0.8045, 0.5], abs=3e-4)


def test_horizontal_line_reproduces_the_worked_run(flow):
    from fluids import Lockhart_Martinelli

    area = math.pi / 4 * 0.127**2
    line = TUBE | {"diameter_m": 0.127, "vsg_m_s": 0.27856 / area, "vsl_m_s": 0.0067 / area}
    line |= {
        "gas_density_kg_m3": 1.3,
        "liquid_density_kg_m3": 996.67,
        "angle_from_horizontal_deg": 0,
    }
    line |= {"gas_viscosity_pa_s": 1.8477e-5, "liquid_viscosity_pa_s": 8.6018e-4}
    rig = {"void_fraction": 0.864, "friction_coefficient": 0.2122, "friction_exponent": 0.2219}
    values = flow("horizontal_line", line, **rig)["values"]
    assert values["homogeneous_gradient_pa_m"] == pytest.approx(425.4, rel=0.005)
    assert values["dukler_gradient_pa_m"] == pytest.approx(334, rel=0.005)
    gas, liquid = 0.27856 * 1.3, 0.0067 * 996.67
    expected = Lockhart_Martinelli(
        gas + liquid, gas / (gas + liquid), 996.67, 1.3, 8.6018e-4, 1.8477e-5, 0.127
    )
    assert values["lockhart_martinelli_gradient_pa_m"] == pytest.approx(expected, rel=1e-5)
    all_liquid = 0.2122 * (555.7 * 0.127 / 8.6018e-4) ** -0.2219 * 555.7**2 / (2 * 0.127 * 996.67)
    for name, multiplier in {"chenoweth_martin": 25.43, "baroczy": 25.75 * 1.129}.items():
        found = values[f"{name}_multiplier"], values[f"{name}_gradient_pa_m"]
        assert found == pytest.approx((multiplier, multiplier * all_liquid), rel=0.002)


@pytest.mark.parametrize(
    ("table", "point", "expected"),
    [
        ("chenoweth_martin", (0.0007, 500), 385),
        ("chenoweth_martin", (5e-6, 100), (100 + 113) / 2),
        ("chenoweth_martin", (0.001, 2**0.5 * 50), (62 * 115) ** 0.5),
        ("chenoweth_martin", (0.001, 5000), 370),
        ("baroczy", (0.03, 0.4, 1356), 21.2),
        ("baroczy", (0.01, 0.0005, 1356), (1 + 1.59) / 2),
        ("baroczy", (0.002, 0.1, (2712 + 4068) / 2), (70 * 36) ** 0.5 * (0.725 + 0.597) / 2),
    ],
)
def test_a_multiplier_is_read_from_its_table(table, point, expected):
    assert getattr(multipliers, table)(*np.array(point)[:, None]) == pytest.approx([expected])


def test_a_line_beyond_a_table_is_flagged(flow):
    line = TUBE | {"diameter_m": 0.127, "angle_from_horizontal_deg": 0, "vsg_m_s": 20}
    inside, beyond = (
        {each["quantity"] for each in flow("horizontal_line", line | changes)["limits_crossed"]}
        for changes in ({"vsl_m_s": 0.5}, {"vsl_m_s": 0.001, "gas_density_kg_m3": 12})
    )
    limited = {f"baroczy_{name}" for name in ("property_index", "quality", "mass_flux_kg_m2s")}
    limited.add("chenoweth_martin_ratio")
    assert (inside & limited, beyond & limited) == (set(), limited)


OIL = TUBE | {"diameter_m": 0.0254, "liquid_density_kg_m3": 910, "liquid_viscosity_pa_s": 0.13}


@pytest.mark.parametrize(
    "row",
    [
        "A 0.5856 0.0979 0.1581 0.1672 1.119 0.964 -0.103",
        "B 0.4367 0.1459 0.1712 0.1342 1.519 1.025 -1.892",
        "C 0.4241 0.1505 0.1602 0.129 1.516 1.025 -1.823",
        "D 0.3716 0.1748 0.0571 0.3429 1.073 1.015 -1.101",
        "all 0.4474 0.1415 0.1213 0.1978 0.7821 1.003 0.024",
    ],
)
def test_undulating_line_matches_a_calculation_in_logarithms(flow, row):
    profile, *numbers = row.split()
    e, r, ell, s, n, m, p = map(float, numbers)
    log_reynolds, log_cut = math.log(0.3 * 0.0254 * 910 / 0.13), math.log(0.3 / 1.5)
    log_holdup = math.log(e) + r * log_reynolds + ell * math.exp(s * log_reynolds) * log_cut
    fanning = 16 * math.exp(p * log_holdup + n * log_cut - m * (log_reynolds - log_cut))
    answer = flow("undulating_line", OIL | {"vsl_m_s": 0.3, "vsg_m_s": 1.2}, profile=profile)
    found = answer["values"]["holdup"], answer["values"]["gradient_pa_m"]
    assert found == pytest.approx(
        (math.exp(log_holdup), 2 * fanning * 910 * 1.5**2 / 0.0254), rel=1e-5
    )
    assert answer["limits_crossed"] == []


def test_an_answer_outside_the_range_says_which_limit(flow):
    crossed = flow("undulating_line", OIL | {"liquid_viscosity_pa_s": 0.001})["limits_crossed"]
    assert {
        "quantity": "liquid_viscosity_pa_s",
        "low": 0.1,
        "high": 0.16,
        "value": 0.001,
    } in crossed


@pytest.mark.parametrize(("reynolds", "drop"), [(100, 125), (450, 153.35), (1000, 210)])
def test_capillary_reproduces_suo_and_griffith(flow, reynolds, drop):
    speed = reynolds * 1e-3 / (1000 * 1e-3)  # water, in a radius of 1 mm
    water = CONDITIONS | {"diameter_m": 0.002, "liquid_viscosity_pa_s": 1e-3}
    water |= {"vsg_m_s": speed * 0.3, "vsl_m_s": speed * 0.5}
    values = flow("capillary", water, bubble_velocity_m_s=speed, slug_length_m=0.0125)["values"]
    assert (values["pressure_drop_pa"], values["void_fraction"]) == pytest.approx(
        (drop * speed, 0.3)
    )
    limit = 0.06 / 1e-3 * (2.8e5 * (1e-6 / (1000 * 0.06 * 1e-3)) ** 2) ** (1 / 3)
    assert values["break_up_velocity_m_s"] == pytest.approx(limit, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "changes", "parameters", "field"),
    [
        ("vertical_tube", {"diameter_m": -1}, {}, "conditions.diameter_m"),
        ("vertical_tube", {"gas_density_kg_m3": 1500}, {}, "conditions.gas_density_kg_m3"),
        ("vertical_tube", {}, {"colour": 1}, "parameters.colour"),
        ("vertical_tube", {}, {"bubble_rise_m_s": "fast"}, "parameters.bubble_rise_m_s"),
        ("slug_unit", {}, {}, "parameters.taylor_bubble_void"),
        ("horizontal_line", {"vsl_m_s": 0}, {}, "conditions.vsl_m_s"),
        ("undulating_line", {}, {"profile": "Z"}, "parameters.profile"),
        (
            "capillary",
            {},
            {"bubble_velocity_m_s": 1, "slug_length_m": 1},
            "parameters.bubble_velocity_m_s",
        ),
    ],
)
@pytest.mark.slow
def test_impossible_input_names_its_field(flow, model, changes, parameters, field):
    assert flow(model, TUBE | changes, 422, **parameters)["errors"][0]["field"] == field


def test_the_command_gives_the_same_answer_and_nothing_is_stored(flow, cli, api):
    printed = cli("flow", "vertical_tube", *(f"{name}={value}" for name, value in TUBE.items()))
    assert json.loads(printed.out) == flow("vertical_tube", TUBE)
    assert api.get("/v1/predictions").json()["items"] == []
