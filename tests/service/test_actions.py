"""Actions, their effects, today's step and the money, as users meet them."""

import sqlite3
from datetime import timedelta

import polars as pl
import pytest

from liqload.service.language import times
from liqload.service.language.times import now
from liqload.service.settings import Source
from liqload.service.store import status
from liqload.service.use_cases import run_execution, sources
from tests.support.asking import empty_the_queue, fleet, items, upload
from tests.support.inputs import WELL, csv_of, day, unsized_csv

LOADED = [*[1000] * 60, 800, 600, *[450] * 38]  # days 0 to 99
PRICES = {"currency": "USD", "gas_price_per_mscf": 3, "discount_rate": 0.1}


def note(api, number, action, well="A", **more):
    body = {"day": day(number), "action": action} | more
    answer = api.post(f"/v1/wells/{well}/actions", json=body)
    assert answer.status_code == 201, answer.text
    return answer.json()


def effects(api, well="A"):
    return [each["effect"] for each in reversed(items(api, f"/v1/wells/{well}/actions"))]


def described(api, rates, well=WELL):
    assert api.put("/v1/wells/A", json=well).is_success
    upload(api, unsized_csv({"A": rates}))


def what_if(api, **query):
    answer = api.get("/v1/wells/A/what-if", params=query)
    assert answer.status_code == 200, answer.text
    return answer.json()


@pytest.mark.slow
def test_soap_is_too_soon_to_tell_and_then_shows_its_gas_and_its_value(stored):
    upload(stored, csv_of({"A": LOADED}))
    before = fleet(stored)["A"]
    assert (before["next_step"], before["lost_value_per_day"]) == ("soap", None)
    assert "rule of thumb" in before["next_step_reason"]
    note(stored, 99, "soaped")
    assert [(e["outcome"], e["gas_gained_mscf"]) for e in effects(stored)] == [("too_soon", None)]
    assert fleet(stored)["A"]["next_step"] == "wait"

    upload(stored, csv_of({"A": [950] * 10 + [450] * 12}, first_day=100))
    stored.put("/v1/economics", json=PRICES)
    (action,) = items(stored, "/v1/wells/A/actions")
    assert (action["effect"]["outcome"], action["effect"]["days_held"]) == ("worked", 10)
    assert action["effect"]["gas_gained_mscf"] == pytest.approx(500 * 10, rel=0.01)
    assert action["value_gained"] == pytest.approx(15_000, rel=0.01)
    after = fleet(stored)["A"]
    assert (after["next_step"], after["last_action"]) == ("soap", "soaped")
    assert "worked on this well" in after["next_step_reason"]
    assert after["lost_value_per_day"] == pytest.approx(3 * after["lost_rate_mscf_d"], abs=0.01)
    assert "It worked, and held for 10 days." in stored.get("/wells/A").text


@pytest.mark.slow
def test_the_order_of_arrival_a_new_name_and_a_withdrawal_keep_the_summary_true(stored):
    assert stored.put("/v1/wells/A", json=WELL).is_success
    noted = note(stored, 99, "soaped")
    upload(stored, unsized_csv({"A": LOADED + [950] * 10 + [450] * 12}))

    def soaps(**query):
        found = stored.get("/v1/actions/summary", params=query).json()["items"]
        return [(e["campaigns"], e["worked"]) for e in found if e["actions"] == ["soaped"]]

    assert soaps() == [(1, 1)]
    assert stored.post("/v1/wells/A/rename", json={"name": "B"}).is_success
    assert soaps() == soaps(well="B") == [(1, 1)]
    assert stored.delete(f"/v1/wells/B/actions/{noted['id']}").status_code == 204
    assert (soaps(), fleet(stored)["B"]["last_action"]) == ([], None)


@pytest.mark.slow
def test_actions_close_together_share_their_gas_net_of_the_shut_in(api):
    upload(api, csv_of({"A": LOADED + [0] * 3 + [950] * 10 + [450] * 12}))
    note(api, 100, "shut_in_to_build")
    note(api, 103, "soaped")
    assert [each["campaign_actions"] for each in effects(api)] == [2, 2]
    total = sum(each["gas_gained_mscf"] for each in effects(api))
    assert total == pytest.approx(500 * 10 - 450 * 3, rel=0.01)


def test_a_remedy_that_failed_is_not_offered_again(api):
    upload(api, csv_of({"A": LOADED}))
    note(api, 85, "soaped")
    (effect,) = effects(api)
    assert (effect["outcome"], effect["gas_gained_mscf"]) == ("no_gain", pytest.approx(0, abs=20))
    assert fleet(api)["A"]["next_step"] == "shut_in"


def test_a_note_is_no_treatment_and_a_new_action_takes_no_earlier_gas(api):
    upload(api, csv_of({"A": LOADED}))
    assert note(api, 99, "other")["effect"]["outcome"] == "unknown"
    assert fleet(api)["A"]["next_step"] == "soap"
    note(api, 99, "soaped")
    upload(api, csv_of({"A": [950] * 10}, first_day=100))
    note(api, 109, "swabbed")
    assert [each["gas_gained_mscf"] for each in effects(api)] == [
        None,
        pytest.approx(5000, rel=0.01),
        None,
    ]


def test_a_lift_that_the_log_shows_is_not_recommended_again(api):
    described(api, LOADED)
    note(api, 70, "foamer_fitted")
    found = what_if(api)
    assert (found["foamer"]["gas_gained_mscf_d"], found["next_step"]) == (0, "check_lift")


def test_an_action_dated_ahead_waits_for_its_day(stored, monkeypatch):
    ahead = now() + timedelta(days=400)
    described(stored, LOADED)
    planned = {"day": str(ahead.date()), "action": "foamer_fitted"}
    effect = stored.post("/v1/wells/A/actions", json=planned).json()["effect"]
    assert effect["outcome"] == "too_soon" and "dated in the future" in effect["summary"]
    upload(stored, unsized_csv({"A": [450]}, first_day=100))
    entry = fleet(stored)["A"]
    assert (entry["next_step"], entry["last_action"], entry["updating"]) == ("soap", None, False)
    for asked in ({}, {"time": planned["day"]}):
        assert what_if(stored, **asked)["foamer"]["gain_basis"].startswith("A foamer has no model")
    page = stored.get("/wells/A").text
    assert "dated in the future" in page and "Action (green worked" not in page
    assert effects(stored) == [effect]

    for module in (times, status):
        monkeypatch.setattr(module, "now", lambda: ahead)
    empty_the_queue(stored)
    entry = fleet(stored)["A"]
    assert (entry["next_step"], entry["last_action"]) == ("check_lift", "foamer_fitted")
    assert "future" not in effects(stored)[0]["summary"]
    assert "Action (green worked" in stored.get("/wells/A").text


def test_a_remedy_is_not_credited_for_ever(api):
    upload(api, csv_of({"A": LOADED + [950] * 300}))
    note(api, 99, "soaped")
    assert effects(api)[0]["gas_gained_mscf"] == pytest.approx(500 * 90, rel=0.03)


def gauged(api, well=WELL, rates=(300,) * 38, **psia):
    """A well that made 1,000 Mscf/d until day 60, and has these rates from day 62."""
    assert api.put("/v1/wells/A", json=well).is_success
    psia = {"tubing": 150} | psia
    header = "Well,Date,Gas rate (Mscf/d)" + "".join(f",{name} pressure (psia)" for name in psia)
    rows = (
        ",".join(map(str, ["A", day(number), rate, *psia.values()]))
        for number, rate in enumerate([*LOADED[:62], *rates])
    )
    upload(api, "\n".join([header, *rows]))


def scf(bore_in, depth_ft, psia, flowing_hours):
    return 0.37e-3 * bore_in**2 * depth_ft * psia + 300_000 / 24 * flowing_hours


PLUNGER = WELL | {"lift": "plunger", "tubing_id": "1.995 in", "tubing_od": "2.375 in"}
SLANT = {"survey": {"unit": "ft", "md": [0, 9000], "inclination": [60, 60]}}
OPEN = WELL | {"top_perforation": "8000 ft", "packer": False}
BARE = {"casing_id": "4.892 in", "top_perforation": "8000 ft"}
TAPER = [{"tubing_id": "2.441 in", "tubing_depth": "5000 ft"}]
TAPER += [{"tubing_id": "1.995 in", "tubing_depth": "8000 ft"}]
SPRING = ["spring_at_tubing_end"]


@pytest.mark.parametrize(
    ("well", "psia", "hours", "expected", "assumed"),
    [
        (OPEN, {"casing": 300}, 3, 46_251, ["vertical"]),
        (WELL | SLANT, {"casing": 300}, 3, scf(4.892, 4100, 300, 2), ["no_packer"]),
        (BARE, {"casing": 300}, 3, 46_251, ["vertical"]),
        (PLUNGER | SLANT, {"casing": 300, "line": 114.7}, 1, 7601, SPRING),
        (WELL | SLANT | {"packer": True}, {}, 1, scf(2.441, 4000, 150, 0), ["tubing_pressure"]),
        (
            {"completions": [each | {"lift": "plunger"} for each in TAPER]},
            {"line": 100},
            0.5,
            scf(2.441, 5000, 100, 0) + scf(1.995, 3000, 100, 0),
            SPRING,
        ),
    ],
    ids=["casing", "slant", "no tubing", "plunger", "packer", "tapered"],
)
def test_a_blowdown_follows_the_rule(api, well, psia, hours, expected, assumed):
    gauged(api, well, **psia)
    effect = note(api, 80, "blown_down", hours_open=hours)["effect"]
    assert effect["gas_vented_mscf"] == pytest.approx(expected / 1000, rel=1e-3)
    assert (effect["venting_missing"], effect["venting_assumed"]) == ([], assumed)
    assert "The gas vented assumes" in effect["summary"]


def test_a_plunger_in_the_log_counts_from_its_day(api):
    gauged(api, PLUNGER | OPEN | {"lift": None, "tubing_id": "1.995 in"}, casing=300, line=114.7)
    note(api, 80, "blown_down", hours_open=3)
    note(api, 85, "plunger_fitted")
    note(api, 86, "foamer_fitted")
    note(api, 90, "blown_down", hours_open=1)
    vented = [each["gas_vented_mscf"] for each in effects(api)[::3]]
    assert vented == pytest.approx([46.251, 7.601], rel=1e-3)


def test_the_flow_line_rate_is_for_the_hours_on_and_a_shut_in_gives_a_pressure(api):
    api.put("/v1/wells/A", json=OPEN)
    rows = [f"A,{day(n)},12,{(140, 160)[n % 2]},150" for n in range(20)] + [f"A,{day(20)},0,0,300"]
    header = "Well,Date,Hours on,Gas volume (Mscf),Tubing pressure (psia)"
    upload(api, "\n".join([header, *rows, f"A,{day(21)},12,400,150"]))
    effect = note(api, 21, "blown_down", hours_open=3)["effect"]
    assert effect["gas_vented_mscf"] == pytest.approx(46.251, rel=1e-3)


def test_a_weekly_casing_pressure_and_short_days_both_count(api):
    api.put("/v1/wells/A", json=OPEN)
    days = [(24, 300)] * 4 + [(18, 100)] * 11
    rows = [f"A,{day(n)},{h},{gas},150,{'300' * (n % 10 == 0)}" for n, (h, gas) in enumerate(days)]
    header = "Well,Date,Hours on,Gas volume (Mscf),Tubing pressure (psia),Casing pressure (psia)"
    upload(api, "\n".join([header, *rows]))
    effect = note(api, 14, "blown_down", hours_open=3)["effect"]
    assert effect["gas_vented_mscf"] == pytest.approx(21.251 + 2 * 2200 / 276, rel=1e-3)


@pytest.mark.parametrize(
    ("well", "psia", "rates", "hours", "missing"),
    [
        (WELL, {}, [300] * 38, 3, "casing_pressure"),
        (WELL, {}, [300] * 10 + [0] * 28, 3, "casing_pressure"),
        (WELL, {"casing": 300}, [300] * 38, None, "hours_open"),
        (WELL, {"casing": 300}, [300] * 10, 3, "later_reading"),
        (PLUNGER, {"casing": 300}, [300] * 38, 3, "line_pressure"),
        (WELL, {"casing": 20}, [300] * 38, 3, "casing_pressure"),
        (WELL | {"lift": "gas_lift"}, {"casing": 900}, [300] * 38, 3, "casing_pressure"),
    ],
    ids=["tubing only", "dead but open", "no hours", "unread", "plunger", "dead gauge", "gas lift"],
)
def test_where_the_rule_gives_no_estimate_there_is_none(api, well, psia, rates, hours, missing):
    gauged(api, well, rates, **psia)
    effect = note(api, 80, "blown_down", hours_open=hours)["effect"]
    (year,) = api.get("/v1/blowdowns?year=2024").json()["items"]
    for each in (effect, year):
        assert (each["gas_vented_mscf"], each["venting_missing"]) == (None, [missing])
    assert "no estimate, for want of" in effect["summary"]


def test_no_total_hides_a_blowdown_with_no_estimate(stored, cli, database_url, monkeypatch):
    gauged(stored, OPEN, casing=300)
    note(stored, 80, "blown_down", hours_open=3)
    note(stored, 82, "blown_down")
    assert all("leaves out the gas vented by 1 blowdown." in e["summary"] for e in effects(stored))
    summary = stored.get("/v1/actions/summary").json()["items"]
    assert [e["blowdowns_not_estimated"] for e in summary if e["actions"]] == [1]
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", database_url)
    assert "leaves out 1 of the 2" in cli("actions", "blowdowns", 2024, "--output", "year.csv").err
    row = pl.read_csv("year.csv").row(0, named=True)
    assert (row["not_estimated"], row["gas_vented_mscf"]) == (1, pytest.approx(46.251, rel=1e-3))
    assert (row["venting_missing"], row["venting_assumed"]) == ("hours_open", "vertical")


def test_a_years_blowdowns_are_exported_with_the_gas_vented(api):
    gauged(api, OPEN, casing=300)
    note(api, 80, "blown_down", hours_open=3)
    (row,) = api.get("/v1/blowdowns", params={"year": 2024}).json()["items"]
    assert (row["blowdowns"], row["gas_vented_mscf"]) == (1, pytest.approx(46.251, rel=1e-3))
    assert effects(api)[0]["gas_gained_mscf"] == pytest.approx(-46.251, rel=0.05)
    assert "gas_vented_mscf" in api.get("/v1/blowdowns?year=2024&format=csv").text
    assert api.get("/v1/blowdowns?year=2023").json()["items"] == []
    planned = {"day": "2130-03-01", "action": "blown_down"}
    assert api.post("/v1/wells/A/actions", json=planned).status_code == 201
    assert api.get("/v1/blowdowns?year=2130").json()["items"] == []
    soap = {"day": day(80), "action": "soaped", "hours_open": 1}
    assert api.post("/v1/wells/A/actions", json=soap).status_code == 422


@pytest.mark.slow
def test_a_log_is_read_once_and_its_bad_rows_are_named(api):
    upload(api, csv_of({"A": LOADED}))
    log = (
        "Well,Date,Action,Hours open\n"
        "a,2024-03-10,Soap sticks,\nA,2024-03-20,blowdown,2\nA,2024-03-21,painted <b>it</b>,\n"
        "Z,2024-03-10,soap,\nA,soon,soap,\n"
    )
    first, again = (api.post("/actions", files={"file": ("log.csv", log)}).text for _ in range(2))
    assert "3 actions added, 0 stored already, 2 rejected" in first
    assert "Row 4: there is no well" in first and "Row 5: time is not a date" in first
    assert "0 actions added, 3 stored already" in again
    found = [(e["action"], e["hours_open"], e["note"]) for e in items(api, "/v1/wells/A/actions")]
    assert found == [
        ("other", None, "painted <b>it</b>"),
        ("blown_down", 2, None),
        ("soaped", None, None),
    ]
    assert "<b>it</b>" not in api.get("/wells/A").text


@pytest.mark.slow
def test_a_query_reads_a_log(open_api, monkeypatch):
    with sqlite3.connect("jobs.db") as jobs:
        jobs.execute("create table jobs (well, date, action)")
        jobs.execute(
            "insert into jobs values ('A', '2024-03-10', 'soap'), ('Z', '2024-03-10', 'soap')"
        )
    jobs.close()
    monkeypatch.setenv("JOBS_URL", "sqlite:///jobs.db")
    query = "select * from jobs where date >= :since"
    source = Source(name="jobs", cron="0 * * * *", url_env="JOBS_URL", query=query, holds="actions")
    api = open_api(sources=[source])
    upload(api, csv_of({"A": LOADED}))
    for stored in (1, 0):
        (run,) = sources.read_now(api.service, source)
        run_execution.carry_out(api.service, run["id"])
        run = api.get(f"/v1/runs/{run['id']}").json()
        assert (run["state"], run["stored"], run["rejected"]) == ("succeeded", stored, 1)
    assert fleet(api)["A"]["last_action"] == "soaped"


def test_the_sulige_log_imports_once(cli, check_data):
    folder = check_data / "sulige"
    cli("wells", "import", folder / "wells.csv")
    told = [cli("actions", "import", folder / "actions.csv").err for _ in range(2)]
    assert "1915 added, 0 stored already" in told[0] and "0 added, 1915 stored already" in told[1]


@pytest.mark.slow
def test_it_says_when_repeating_a_remedy_costs_more_than_a_fix(api):
    described(api, LOADED)
    note(api, 80, "soaped")
    for cost, is_said in ((100, False), (50_000, True)):
        jobs = {"tubing": {"cost": 50_000}, "soap": {"cost": cost}}
        api.put("/v1/economics", json=PRICES | {"jobs": jobs})
        assert ("more than the job's 10,000 USD a year" in what_if(api)["advice"]) == is_said


def test_prices_are_entered_on_a_page_in_either_units(api):
    form = {"gas_price_per_sm3": "0.1", "jobs.plunger.cost": "7772", "jobs.tubing.cost": ""}
    assert "7772" in api.post("/prices", data=form).text
    saved = {"gas_price_per_mscf": pytest.approx(2.831685), "jobs": {"plunger": {"cost": 7772}}}
    assert api.get("/v1/economics").json() == saved
    for name, text in (("discount_rate", "10"), ("jobs.plunger.cost", "7,772")):
        refused = api.post("/prices", data=form | {name: text})
        assert refused.status_code == 422 and f'data-field="{name}"' in refused.text
    assert api.get("/v1/economics").json() == saved


def test_an_unknown_screen_names_what_is_missing_and_a_bare_size_is_read(api):
    described(api, LOADED)
    found = what_if(api, tubing_id="2 3/8")
    assert found["plunger"]["verdict"] == "unknown"
    assert "shut-in pressure" in found["plunger"]["missing"]
    assert found["asked"]["tubing_id_in"] == pytest.approx(1.995)


def test_cures_use_tubing_that_was_added_today(api):
    casing = {"flow_path": "casing", "casing_id": "4.892 in", "top_perforation": "8200 ft"}
    assert api.put("/v1/wells/A", json=casing).is_success
    upload(api, unsized_csv({"A": LOADED}).replace("Tubing pressure", "Casing pressure"))
    assert what_if(api)["plunger"]["tests"][0]["verdict"] == "unsuitable"
    tubing = {k: v for k, v in WELL.items() if k != "field"}
    tubing |= {"flow_path": "tubing", "effective_from": str(now().date())}
    assert api.put("/v1/wells/A", json={"completions": [casing, tubing]}).is_success
    found = what_if(api)
    assert found["plunger"]["tests"][0]["verdict"] == "suitable"
    assert "no tubing" not in str(found) and "string was changed" in found["advice"]
