"""The liquid column and chronic loading, as users meet them."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.service.test_pages import text
from tests.support.asking import events, fleet, items, select, upload

TODAY = datetime.now(UTC).date()
WELL = {
    "tubing_id": "1.995 in",
    "tubing_depth": "8000 ft",
    "gas_gravity": 0.62,
    "water_gravity": 1.0,
    "wellhead_temperature": "100 degF",
    "bottomhole_temperature": "200 degF",
}
# Gas in Mscf/d, and tubing and casing pressures in psia.
CHRONIC, CLEAR, CLOSED = (66, 110, 485), (330, 110, 160), (0, 300, 650)
HEADER = "Well,Date,Gas rate (Mscf/d),Tubing pressure (psia),Casing pressure (psia)"


def predict(api, rate, tubing, casing, **well):
    api.put("/v1/wells/A", json=WELL | well).raise_for_status()
    values = {"gas_rate": f"{rate} Mscf/d", "tubing_pressure": f"{tubing} psia"}
    values |= {"casing_pressure": f"{casing} psia"} if casing else {}
    return api.post("/v1/predictions", json={"well": "A", "reading": values}).json()


def store(api, days, name="A", days_ago=0, hours=None, **well):
    """Store a well's days, with a little noise, up to so many days before today."""
    api.put(f"/v1/wells/{name}", json=WELL | well).raise_for_status()
    noisy = np.array(days) * np.random.default_rng(0).lognormal(
        0, [0.02, 0.005, 0.005], (len(days), 3)
    )
    rows = [
        f"{name},{TODAY - timedelta(days_ago + len(days) - 1 - n)},{q:.1f},{pt:.1f},{pc:.1f}"
        + (f",{hours * bool(q)}" if hours else "")
        for n, (q, pt, pc) in enumerate(noisy)
    ]
    upload(api, "\n".join([HEADER + ",Hours on" * bool(hours), *rows]))
    return fleet(api)[name]


def history(api):
    return api.get("/v1/wells/A/history").json()["items"]


def texts(entry):
    return " ".join([entry["diagnosis_reason"], *(each["text"] for each in entry["evidence"])])


def test_one_reading_gives_the_column_of_the_worked_example(stored):
    answer = predict(stored, *CHRONIC)
    assert answer["liquid_column_ft"] == pytest.approx(1010, rel=0.02)
    assert {"assumed_no_packer", "assumed_no_downhole_choke"} <= set(answer["flags"])
    again = stored.get(f"/v1/predictions/{answer['id']}?units=metric").json()
    assert again["liquid_column_m"] == pytest.approx(0.3048 * answer["liquid_column_ft"])
    assert fleet(stored)["A"]["liquid_column_ft"] == pytest.approx(1010, rel=0.02)


def test_a_shut_in_shows_the_column_even_behind_a_choke(api):
    # Still gas weighs 17% of its surface pressure in this well, and water 0.433 psi in each foot.
    answer = predict(api, 0, 300, 400, downhole_choke=True, packer=False)
    assert answer["liquid_column_ft"] == pytest.approx(100 * 1.175 / 0.433, rel=0.02)
    assert predict(api, 0, 400, 400)["liquid_column_ft"] == 0


def test_the_column_is_vertical_and_leaves_out_the_friction_of_its_string(api):
    slanted = {"unit": "ft", "md": [0, 16000], "inclination": [60, 60]}
    answer = predict(api, *CHRONIC, tubing_depth="16000 ft", survey=slanted)
    assert answer["liquid_column_ft"] == pytest.approx(1005, rel=0.02)
    wide, narrow = (predict(api, 500, 110, 400, tubing_id=f"{bore} in") for bore in (2.441, 1.61))
    assert wide["liquid_column_ft"] > narrow["liquid_column_ft"] + 150


@pytest.mark.parametrize(
    ("reading", "well", "reason"),
    [
        (CHRONIC, {"packer": True}, "packer"),
        ((66, 110, None), {}, "no_casing_pressure"),
        ((66, 110, 110), {}, "dead_gauge"),
        ((0, 400, 20), {}, "dead_gauge"),
        ((66, 110, 9000), {}, "dead_gauge"),
        (CHRONIC, {"downhole_choke": True}, "downhole_choke"),
        ((300, 110, 2000), {}, "suspected_choke"),
        ((300, 110, 2000), {"downhole_choke": False}, None),
        ((3000, 110, 900), {}, "friction"),
        ((0, 1, 900), {}, "dead_gauge"),
        (CHRONIC, {"tubing_depth": None}, "no_depth"),
        (CHRONIC, {"flow_path": "casing", "casing_id": "4.892 in"}, "no_open_annulus"),
    ],
)
def test_where_the_pressures_cannot_show_a_column_it_says_why(api, reading, well, reason):
    answer = predict(api, *reading, **well)
    assert answer["liquid_column_reason"] == reason
    assert (answer["liquid_column_ft"] is None) == bool(reason)


def test_a_choke_is_read_from_a_wells_file_and_changing_it_scores_the_well_again(api):
    rows = f"{HEADER}\nA,{TODAY},66,110,485\n"
    upload(
        api, rows, wells="Well,Tubing ID (in),Tubing depth (ft),Downhole choke\nA,1.995,8000,yes"
    )
    assert fleet(api)["A"]["liquid_column_reason"] == "downhole_choke"
    api.put("/v1/wells/A", json=WELL | {"downhole_choke": False})
    (current,) = items(api, "/v1/predictions", current=True)
    assert current["liquid_column_ft"] == pytest.approx(1010, rel=0.02)


def test_a_gap_that_closes_at_a_shut_in_is_taken_for_a_choke(api):
    entry = store(api, [(300, 110, 700)] * 20 + [(0, 750, 760)] * 3 + [(300, 110, 700)] * 10)
    assert (entry["diagnosis"], entry["liquid_column_reason"]) == ("normal", "suspected_choke")
    assert store(api, [(300, 110, 700)] * 10, downhole_choke=False)["loading_is_chronic"]


def test_a_well_loaded_from_its_first_day_is_chronic_and_says_what_would_settle_its_loss(stored):
    entry = store(stored, [CHRONIC] * 30)
    days = history(stored)
    assert {(e["diagnosis"], e["loading_is_chronic"]) for e in days} == {("loading", True)}
    assert (entry["expected_rate_mscf_d"], entry["lost_rate_mscf_d"]) == (None, 0)
    assert "A shut-in of a few days, or entering its reservoir pressure" in texts(entry)
    page = text(stored.get("/wells/A"))
    assert ", and now chronic." in page and "needs no cure" not in page
    view = "select loading_is_chronic, liquid_column_ft from well_latest_status"
    assert select(stored, view) == [(True, pytest.approx(1010, rel=0.04))]

    # 700 psia is about 590 at the surface, and the clear tubing needs about 160.
    stored.put("/v1/wells/A", json=WELL | {"reservoir_pressure": "700 psia"})
    by_hand = 66 * (590**2 - 160**2) / (590**2 - 485**2)
    assert fleet(stored)["A"]["expected_rate_mscf_d"] == pytest.approx(by_hand, rel=0.15)


def test_chronic_wells_are_a_group_after_those_that_have_just_fallen(stored):
    store(stored, [CLEAR] * 30, "fine")
    store(stored, [(200, 110, 485)] * 30, "chronic", reservoir_pressure="700 psia")
    store(stored, [CHRONIC] * 30, "unmeasured")
    store(stored, [(100, 110, 160)] * 30 + [(50, 110, 400)] * 4, "fallen")
    assert list(fleet(stored)) == ["fallen", "chronic", "unmeasured", "fine"]
    for wanted, names in ((True, ["chronic", "unmeasured"]), (False, ["fallen", "fine"])):
        assert [e["well"] for e in items(stored, "/v1/fleet", loading_is_chronic=wanted)] == names
    table = text(stored.get("/")).partition("Last done")[2]
    assert re.search("fallen .* Chronic loading .* chronic .*loss not known .*No loading", table)


def test_a_chronic_well_alerts_once_through_a_shut_in_and_again_when_it_falls(stored):
    def losses():
        return [kind for _, kind in events(stored) if kind in ("well.losing_gas", "well.down")]

    days = [CHRONIC] * 20 + [CLOSED] * 3 + [CHRONIC] * 8
    for count in range(19, len(days) + 1):
        store(stored, days[:count], days_ago=len(days) - count + 4)
    assert losses() == ["well.losing_gas"]
    assert not store(stored, days + [(25, 110, 560)] * 4)["loading_is_chronic"]
    assert losses() == ["well.losing_gas"] * 2


@pytest.mark.parametrize(("lift", "diagnosis"), [("plunger", "normal"), ("none", "loading")])
def test_a_well_on_lift_is_expected_to_hold_some_liquid(api, lift, diagnosis):
    assert store(api, [CHRONIC] * 20, lift=lift)["diagnosis"] == diagnosis


def observe(api, observed, days_ago=0):
    body = {"time": str(TODAY - timedelta(days_ago)), "observed": observed}
    return api.post("/v1/wells/A/observations", json=body).raise_for_status().json()["id"]


def test_an_observation_counts_at_once_and_until_it_is_withdrawn(stored):
    assert store(stored, [CHRONIC] * 30, days_ago=1, packer=True)["diagnosis"] == "normal"
    seen = observe(stored, "loaded")
    assert "observed it to be loaded" in texts(fleet(stored)["A"])
    assert history(stored)[-1]["loading_is_chronic"]
    assert store(stored, [CHRONIC], packer=True)["diagnosis"] == "loading"
    stored.delete(f"/v1/wells/A/observations/{seen}").raise_for_status()
    assert fleet(stored)["A"]["diagnosis"] == "normal"


@pytest.mark.parametrize(
    ("before", "observed", "meanwhile", "later", "at_last"),
    [
        (CHRONIC, "unloaded", "normal", (60, 110, 700), "loading"),
        (CLEAR, "loaded", "loading", CLEAR, "normal"),
    ],
)
def test_an_observation_holds_until_the_pressures_contradict_it(
    api, before, observed, meanwhile, later, at_last
):
    store(api, [before] * 30, days_ago=20)
    observe(api, observed, days_ago=25)
    assert fleet(api)["A"]["diagnosis"] == meanwhile
    assert store(api, [later] * 20)["diagnosis"] == at_last


FALLEN = [CLEAR] * 30 + [(150, 110, 400)] * 10


@pytest.mark.parametrize(
    ("days", "diagnosis"),
    [
        pytest.param(
            [(330, 150, 200)] * 30 + [(0, 175, 200)] + [(0, 150, 200)] * 99,
            "down",
            id="one high day",
        ),
        pytest.param(
            [(8000, 700, 1500)] * 30 + [(6, pt, pt) for pt in np.linspace(1000, 1350, 9)],
            "shut_in",
            id="meters at rest",
        ),
        pytest.param([(100, 400, 500)] * 30 + [(100, 100, 500)] * 10, "loading", id="no gain"),
    ],
)
def test_stops_and_falls_that_were_once_misread(api, days, diagnosis):
    assert store(api, days)["diagnosis"] == diagnosis


@pytest.mark.parametrize("hours", [None, 24])
def test_a_well_that_dies_three_days_after_new_tubing_is_down(api, hours):
    rows = [f"A,{TODAY - timedelta(60 - n)},{q},{pt},{pc}" for n, (q, pt, pc) in enumerate(
        [*FALLEN, *[(300, 110, 300)] * 3, *[(0, 110, 450)] * 18]
    )]  # fmt: skip
    wells = f"""Well,Effective from,Tubing ID (in),Tubing depth (ft)
        A,2020-01-01,1.995,8000\nA,{TODAY - timedelta(20)},1.38,8000"""
    rows = [HEADER + ",Hours on" * bool(hours), *(row + ",24" * bool(hours) for row in rows)]
    upload(api, "\n".join(rows), wells=wells)
    entry = fleet(api)["A"]
    assert (entry["diagnosis"], entry["lost_rate_mscf_d"]) == ("down", pytest.approx(300, 0.25))


def test_four_days_of_minute_readings_show_a_well_loading(api):
    api.put("/v1/wells/A", json=WELL)
    start, shares = datetime(2024, 1, 1, tzinfo=UTC), np.linspace(0, 1, 4 * 1440, endpoint=False)
    rows = [
        f"A,{start + timedelta(minutes=n):%Y-%m-%dT%H:%MZ},{330 - 220 * s},110,{160 + 200 * s}"
        for n, s in enumerate(shares)
    ]
    upload(api, "\n".join([HEADER, *rows]))
    entry = fleet(api)["A"]
    assert (entry["diagnosis"], entry["loading_is_chronic"]) == ("loading", False)


def test_an_unknown_well_is_not_said_to_keep_to_its_trend(api):
    store(api, [CLEAR] * 2, lift="plunger")
    assert "too few days" in api.get("/v1/wells/A/what-if").json()["advice"]


def test_a_day_above_the_expected_rate_says_so(api):
    entry = store(api, [CLEAR] * 90 + [(330 * 1.18, 110, 165)])
    share = entry["gas_made_mscf_d"] / entry["gas_expected_mscf_d"] - 1
    assert share > 0.12 and f"{share:.0%} above the expected" in texts(entry)
    assert not any("slipped, which raises" in each for each in entry["warning_reasons"])


def test_every_sentence_quotes_the_shortfall_of_the_figures_beside_it(api):
    store(api, [*FALLEN, (120, 150, 430), (140, 150, 430)])
    for day in history(api)[-11:]:
        short = 1 - day["gas_made_mscf_d"] / day["gas_expected_mscf_d"]
        quoted = re.findall(r"(\d+)% (?:less|below)|down (\d+)%", texts(day) + day["reason"])
        assert {"".join(each) for each in quoted} == {f"{100 * short:.0f}"}
        assert day["lost_rate_mscf_d"] == pytest.approx(short * day["gas_expected_mscf_d"], 1e-4)


def test_the_view_has_both_kinds_of_rate_and_the_hours_between_them(stored):
    store(stored, [CLEAR] * 30, hours=6)
    names = "daily_gas_rate", "expected_rate", "gas_made", "gas_expected"
    query = f"select {', '.join(f'{n}_mscf_d' for n in names)}, expected_hours_on"
    assert select(stored, f"{query} from well_latest_status") == [
        pytest.approx((330, 330, 82.5, 82.5, 6), rel=0.05)
    ]
    assert "assumes its usual 6 hours on" in text(stored.get("/wells/A"))


def test_the_charts_show_the_column_and_the_wells_own_tubing_curve(api):
    store(api, FALLEN)
    assert '"name": "Liquid column"' in api.get("/wells/A").text
    curve = api.get("/wells/A/methods").text.partition('id="tubing-curve"')[2]
    assert re.findall(r'"name": "(\w+)', curve)[:5] == [
        *("Earlier", "Last", "Classifier", "Turner", "Barnea")
    ]
    api.put("/v1/wells/A", json=WELL | {"packer": True})
    assert "A packer seals the annulus" in text(api.get("/wells/A/methods"))


def test_a_casing_pressure_that_only_follows_the_tubing_is_no_sign_of_liquid(api):
    entry = store(api, [(500, 110, 200)] * 90 + [(380, 200, 290)] * 6)
    assert not entry["casing_rising"]
    assert entry["diagnosis"] != "loading"


def test_a_small_steady_rate_is_flow_and_not_a_meter_at_rest(api):
    days = [(600, 150, 230)] * 60 + [(0, 400, 400)] * 10 + [(50, 150, 170)] * 30
    assert store(api, days, hours=24)["diagnosis"] == "underperforming"


def test_a_well_is_judged_afresh_after_years_with_no_readings(api):
    store(api, [(6000, 150, 800)] * 60, days_ago=1500, packer=True)
    entry = store(api, [(250, 150, 190)] * 30, packer=True)
    assert entry["diagnosis"] == "normal"
    assert entry["expected_rate_mscf_d"] == pytest.approx(250, rel=0.05)


@pytest.mark.parametrize("every", [3, 7])
def test_chronic_loading_holds_between_readings_of_the_casing(api, every):
    api.put("/v1/wells/A", json=WELL).raise_for_status()
    rows = [
        f"A,{TODAY - timedelta(39 - n)},{66 + n % 3},110,{'' if n % every else 485 + n}"
        for n in range(40)
    ]
    upload(api, "\n".join([HEADER, *rows]))
    assert all(day["loading_is_chronic"] for day in history(api))


def test_a_leap_in_pressure_costs_no_more_than_the_gas_that_is_missing(api):
    entry = store(api, [(600, 150, 230)] * 60 + [(300, 700, 730)] * 2)
    assert entry["expected_rate_mscf_d"] == pytest.approx(300, rel=0.1)
    assert entry["diagnosis"] == "held_back"


def test_a_part_first_day_does_not_lower_the_expected_rate(api):
    entry = store(api, [(60, 150, 230)] + [(600, 150, 230)] * 10)
    assert entry["expected_rate_mscf_d"] == pytest.approx(600, rel=0.05)


@pytest.mark.parametrize("days_ago", [1500, 190])
def test_an_old_observation_is_no_longer_evidence(api, days_ago):
    store(api, [CHRONIC] * 200, packer=True)
    observe(api, "loaded", days_ago)
    assert fleet(api)["A"]["diagnosis"] == "normal"
    assert history(api)[20]["loading_is_chronic"] == (days_ago == 190)


def test_a_well_in_its_flush_is_not_told_to_drop_soap(api):
    days = [(100, 110, 1500)] * 60 + [(0, 900, 1520)] * 4 + [(200, 110, 1500)] * 5
    entry = store(api, days, downhole_choke=True)
    assert (entry["loading_is_chronic"], entry["next_step"]) == (True, "wait")
    assert "more than usual" in entry["diagnosis_reason"]


def test_a_well_whose_liquid_is_hidden_says_so(api):
    assert "cannot show whether liquid" in store(api, [(40, 75, 1265)] * 30)["diagnosis_reason"]
    assert "taken for a downhole choke" in text(api.get("/"))


def test_the_calculator_gives_the_column(api):
    typed = (
        "gas_rate=66&wellhead_pressure=110&casing_pressure=485&tubing_id=1.995&tubing_depth=8000"
    )
    page = text(api.get(f"/calculator?typed_in=field&{typed}&tubing_depth=8000"))
    # 375 psi of gap, a fifth more at the bottom, over 0.465 psi/ft of brine.
    feet = int(re.search(r"Liquid column ([\d,]+) ft", page)[1].replace(",", ""))
    assert feet == pytest.approx(375 * 1.2 / 0.465, rel=0.05)
