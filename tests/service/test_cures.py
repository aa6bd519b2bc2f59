import json

import pytest

from tests.support.asking import events, fleet, post
from tests.support.inputs import AT_RISK, LOADED, UNLOADED, WELL, day, reading

SLUMP = [700] * 40 + [round(700 * 0.85**n) for n in range(1, 9)]


@pytest.fixture
def advise(api):
    """What-if on a well with these daily rates. `each` goes into every reading."""

    def ask(rates, each=None, query=None, **well):
        assert api.put("/v1/wells/A", json=WELL | well).status_code in (200, 201)
        post(api, [reading("A", n, rate, **each or {}) for n, rate in enumerate(rates)])
        return api.get("/v1/wells/A/what-if", params=query).raise_for_status().json()

    return ask


@pytest.mark.parametrize(
    ("path", "rate"), [("tubing", 600), ("tubing", AT_RISK), ("casing", 2500), ("annulus", 1500)]
)
@pytest.mark.slow
def test_applying_a_suggested_cure_leaves_the_well_unloaded_and_not_at_risk(api, path, rate):
    api.put("/v1/wells/A", json=WELL | {"flow_path": path})
    pressures = {"tubing_pressure": "150 psia", "casing_pressure": "150 psia"}
    post(api, [reading("A", 0, rate, **pressures)])
    advice = api.get("/v1/wells/A/what-if").json()

    def is_cured(**changes):
        (again,) = post(api, [reading("A", 0, rate, **pressures | changes)])
        return again["status"] == "unloaded" and not again["at_risk"]

    lift_gas = advice["lift_gas_option"]["lift_gas_rate_mscf_d"]
    lower = advice["pressure_cure"]["wellhead_pressure_psia"]
    assert is_cured(**dict.fromkeys(pressures, f"{lower:.1f} psia"))
    assert not is_cured(**dict.fromkeys(pressures, f"{lower * 1.03} psia"))
    assert is_cured(gas_rate=f"{rate + lift_gas:.0f} Mscf/d")
    string = {"flow_path": "tubing", "tubing_od": "4.6 in"}
    working = [
        option
        for option in advice["tubing_options"]
        if is_cured(tubing_id=f"{option['tubing_id_in']} in", **string)
    ]
    assert advice["tubing_cure"] == max(working, key=lambda option: option["tubing_id_in"])
    assert working[-1]["bottomhole_pressure_change_psi"] > 0


def test_a_cure_warns_where_barnea_disagrees_and_a_healthy_well_gets_none(api, cli):
    for name in "AB":
        api.put(f"/v1/wells/{name}", json=WELL)
    post(api, [reading("A", 0, 700), reading("B", 0, 3000)])
    cure = api.get("/v1/wells/A/what-if").json()["lift_gas_cure"]
    assert "barnea" in cure["still_loaded_at_ft"]
    assert "Barnea" in cure["warnings"][0]
    healthy = api.get("/v1/wells/B/what-if", params={"wellhead_pressure": "2500 psia"}).json()
    assert (healthy["tubing_cure"], healthy["asked"]["cures"]) == (None, False)
    assert (
        json.loads(cli("what-if", "B", "--wellhead-pressure", "2500 psia", "--json").out) == healthy
    )
    assert api.get("/v1/wells/nowhere/what-if").status_code == 404


def test_gray_gives_the_reference_tubing_curve(api):
    well = {"tubing_id": "1.995 in", "tubing_depth": "8000 ft", "gas_gravity": 0.65}
    well |= {"wellhead_temperature": "100 degF", "bottomhole_temperature": "200 degF"}
    given = {"tubing_pressure": "200 psia", "water_rate": "10 bbl/d"} | well
    found = post(api, [reading("A", n, q, **given) for n, q in enumerate([400, 750, 1000])])
    pressures = [each["bottomhole_pressure_psia"] for each in found]
    assert pressures == pytest.approx([454, 413, 420], rel=0.03)
    assert ["bottomhole_pressure_unreliable" in e["flags"] for e in found] == [True, False, False]


@pytest.mark.slow
def test_a_week_of_slump_does_not_change_the_string(advise, api):
    advise(SLUMP, reservoir_pressure="900 psia")
    week = [api.get("/v1/wells/A/what-if", params={"time": day(n)}).json() for n in range(42, 48)]
    assert [each["today"]["gas_rate_mscf_d"] for each in week] == pytest.approx(
        [700] * len(week), 0.01
    )
    assert len({each["tubing_cure"]["tubing"] for each in week}) == 1
    assert "The values will rise if it stays loaded" in week[0]["advice"]
    best = week[-1][f"{week[-1]['recommended']}_cure"]
    assert best["gas_gained_mscf_d"] > max(best["gas_rate_mscf_d"] - 700, 0)  # slumps avoided count
    assert "Inflow, with its range" in api.get("/wells/A/cures").text


def test_a_steady_well_is_told_so_even_below_its_critical_rate(advise):
    advice = advise([LOADED] * 60, reservoir_pressure="900 psia")
    assert (advice["today"]["status"], advice["recommended"]) == ("loaded", None)
    assert "No loss of gas can be seen" in advice["advice"]


def test_with_nothing_to_fit_the_rate_is_held_and_that_is_said(advise):
    advice = advise([LOADED])
    assert {each["gas_rate_mscf_d"] for each in advice["tubing_options"]} == {LOADED}
    assert advice["inflow"] is None
    assert any("held fixed" in each for each in advice["assumptions"])


def test_shut_in_and_initial_pressures_bound_the_reservoirs(advise, api):
    advise(
        [700] * 10,
        initial_reservoir_pressure="5000 psia",
        wellhead_temperature="100 degF",
        bottomhole_temperature="200 degF",
        top_perforation="8000 ft",
    )
    post(api, [reading("A", 10, 0, tubing_pressure="400 psia")])
    inflow = api.get("/v1/wells/A/what-if").json()["inflow"]
    bounds = [inflow[f"reservoir_pressure_{end}_psia"] for end in ("low", "high")]
    assert bounds == pytest.approx([473, 5000], rel=0.002)


def test_strings_that_cannot_be_run_or_cannot_flow_stay_listed_with_the_reason(advise):
    well = {"flow_path": "casing", "casing_id": "4.67 in", "reservoir_pressure": "1500 psia"}
    advice = advise([2500], {"casing_pressure": "150 psia"}, **well)
    strings = {each["tubing"]: each for each in advice["tubing_options"]}
    assert strings["4 in tubing"]["faults"] == ["Its couplings do not pass the casing."]
    assert strings["3 1/2 in tubing"]["cures"]
    assert not strings["1.050 in tubing"]["cures"]
    assert strings["1.050 in tubing"]["gas_rate_mscf_d"] < 1000
    assert "no tubing" in advice["lift_gas_option"]["faults"][0]


@pytest.mark.parametrize(
    ("typed", "name", "bore"),
    [
        ("2-3/8", "2 3/8 in tubing", 1.995),
        ("1.900 in", "1.900 in tubing", 1.61),
        ("1½ in Coiled Tubing", "1 1/2 in coiled tubing", 1.282),
        ("4 in tubing", "4 in tubing", 3.476),
        ("2.375 in tubing", "2 3/8 in tubing", 1.995),
        ("1.61 in", "1.900 in tubing", 1.61),
        ("1.9 in", None, 1.9),
    ],
)
def test_a_string_is_given_by_its_name_or_its_bore(advise, api, typed, name, bore):
    asked = advise([LOADED], query={"tubing_id": typed})["asked"]
    assert (asked["tubing"], asked["tubing_id_in"]) == (name, bore)
    answer = api.get("/wells/A/cures", params={"tubing_id": typed}).text.split('id="your-own"')[1]
    assert f"bore {bore:.3f} in" in answer
    assert (name or "give its name: 1.900 in tubing") in answer.split('role="status"')[1]


@pytest.mark.parametrize(("typed", "said"), [("6 in", "casing"), ("7 in tubing", "4 in tubing, ")])
def test_a_string_that_cannot_be_is_refused(advise, api, typed, said):
    advise(SLUMP)
    refused = api.get("/v1/wells/A/what-if", params={"tubing_id": typed})
    assert refused.status_code == 422 and said in refused.text
    assert 'role="alert"' in api.get("/wells/A/cures", params={"tubing_id": typed}).text


def test_every_name_in_the_table_is_accepted_and_coil_hangs_in_the_present_tubing(advise, api):
    advice = advise([LOADED])
    for each in advice["tubing_options"]:
        asked = api.get("/v1/wells/A/what-if", params={"tubing_id": each["tubing"]}).json()["asked"]
        assert asked["tubing_id_in"] == each["tubing_id_in"]
    hangs = {each["tubing"]: each["hangs_in_present_tubing"] for each in advice["tubing_options"]}
    assert (hangs["2 3/8 in tubing"], hangs["1 3/4 in coiled tubing"]) == (False, True)


@pytest.mark.parametrize(("psia", "horsepower"), [(130, None), (40, 71.5)])
def test_only_a_pressure_below_the_lines_needs_a_compressor(advise, psia, horsepower):
    query = {"wellhead_pressure": f"{psia} psia"}
    advice = advise([1000], {"line_pressure": "120 psia"}, query, wellhead_temperature="80 degF")
    assert advice["asked"]["compressor_hp"] == (horsepower and pytest.approx(horsepower, 0.005))


def test_a_gas_lifted_well_is_told_the_least_injection(advise, api):
    least = advise([400], {"lift_gas_rate": "2000 Mscf/d"}, lift="gas_lift")[
        "least_lift_gas_mscf_d"
    ]
    rates = [f"{share * least:.1f} Mscf/d" for share in (1, 0.95)]
    enough, less = post(
        api, [reading("A", 1 + n, 400, lift_gas_rate=q) for n, q in enumerate(rates)]
    )
    assert (enough["status"], enough["at_risk"], less["at_risk"]) == ("unloaded", False, True)


@pytest.mark.parametrize(
    ("water", "packer", "verdict"),
    [
        (5, False, "suitable"),
        (100, False, "marginal"),
        (200, False, "unsuitable"),
        (100, True, "unsuitable"),
    ],
)
@pytest.mark.slow
def test_the_plunger_screen(advise, api, water, packer, verdict):
    each = {"water_rate": f"{water} bbl/d", "line_pressure": "114.7 psia"}
    advise([LOADED], each, packer=packer, water_gravity=0.9)
    post(api, [reading("A", 1, 0, casing_pressure="600 psia")])
    plunger = api.get("/v1/wells/A/what-if").json()["plunger"]
    assert (plunger["verdict"], plunger["deepest_seat_ft"]) == (verdict, 8000)
    assert plunger["gas_to_liquid_scf_bbl"] == pytest.approx(400_000 / water)
    by_hand = (114.7 + 5 + 102 * 0.9 / 0.876) * (1 + 8000 / 45_000) * 1.38
    assert plunger["casing_pressure_needed_psia"] == (
        None if packer else pytest.approx(by_hand, 0.002)
    )


def test_a_plunger_seats_above_the_bend_and_is_unknown_without_a_build_up(advise):
    survey = {"unit": "ft", "md": [0, 6000, 7000, 8200], "inclination": [0, 0, 90, 90]}
    plunger = advise([LOADED], survey=survey)["plunger"]
    assert plunger["deepest_seat_ft"] == pytest.approx(6000 + 1000 * 50 / 90, abs=20)
    assert plunger["verdict"] == "unknown"


@pytest.mark.parametrize(("oil", "verdict"), [(1, "suitable"), (3, "marginal"), (6, "unsuitable")])
def test_the_foamer_screen(advise, oil, verdict):
    assert advise([LOADED], {"condensate_rate": f"{oil} bbl/d"})["foamer"]["verdict"] == verdict


@pytest.mark.parametrize("packer", [False, True])
def test_an_open_annulus_gives_the_bottomhole_pressure_and_the_liquid_column(advise, api, packer):
    well = {"wellhead_temperature": "100 degF", "bottomhole_temperature": "200 degF"}
    well |= {"top_perforation": "8000 ft", "water_gravity": 1.0, "packer": packer}
    advice = advise([LOADED], {"casing_pressure": "400 psia"}, **well)
    profile = api.get("/v1/wells/A/profile").json()
    assert advice["casing_side"] == profile["casing_side"]
    assert (profile["casing_side"] is None) == packer
    if side := profile["casing_side"]:
        excess = 473 - profile["points"][-1]["pressure_psia"]
        assert advice["today"]["bottomhole_pressure_psia"] == pytest.approx(473, rel=0.002)
        assert side["liquid_column_ft"] == pytest.approx(excess / 0.4335, rel=0.01)


def test_a_well_on_a_plunger_leads_the_list_and_alerts_only_when_it_falls_short(api):
    for name, lift in {"plunger": "plunger", "plain": "none", "small": "none"}.items():
        api.put(f"/v1/wells/{name}", json=WELL | {"lift": lift})
    rates = {"plunger": 700, "plain": 700, "small": UNLOADED}
    post(api, [reading(name, n, rate) for name, rate in rates.items() for n in range(20)])
    assert [fleet(api)[name]["alert_state"] for name in ("plain", "plunger")] == [
        "loaded",
        "unloaded",
    ]
    assert (fleet(api)["plunger"]["lift"], fleet(api)["plunger"]["diagnosis"]) == (
        "plunger",
        "normal",
    )
    assert fleet(api)["plunger"]["status"] == "loaded"
    for n, rate in enumerate(SLUMP[-8:], 20):
        post(api, [reading("plunger", n, rate)])
    assert next(iter(fleet(api))) == "plunger"
    assert ("plunger", "well.loaded") not in events(api)


def test_the_terminal_gives_the_advice_and_the_screens(advise, cli):
    advice = advise(SLUMP, reservoir_pressure="900 psia")
    printed = cli("what-if", "A").out
    assert advice["advice"] in printed
    assert "plunger: unknown" in printed


def test_a_trivial_change_to_a_well_barely_at_risk_wins_back_little(advise, api):
    advice = advise([*SLUMP, *[715] * 25])
    today, cure = advice["today"], advice["pressure_cure"]
    lost = today["gas_rate_mscf_d"] - advice["gas_rate_now_mscf_d"]
    won_back = 1 - cure["chance_of_slump"] / today["chance_of_slump"]
    assert won_back < 0.5
    assert cure["gas_gained_mscf_d"] == pytest.approx(won_back * lost, rel=0.02)
    page = api.get("/wells/A/cures").text
    assert "over good days and bad" in page and "The formulas are a second opinion" in page


def test_a_well_without_tubing_is_not_offered_smaller_tubing(advise, api):
    advice = advise([3 * q for q in SLUMP], {"casing_pressure": "150 psia"}, flow_path="casing")
    page = api.get("/wells/A/cures").text
    assert not advice["has_tubing"]
    assert "Installing tubing" in page and "smaller tubing" not in page.lower()
