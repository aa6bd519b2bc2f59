"""The fleet page as a work list, and whether the pages agree with each other."""

import json
import re

import pytest

from tests.service.test_pages import text
from tests.support.asking import fleet, items, upload
from tests.support.inputs import recent_csv

STUCK = [*[1000] * 60, 800, 600, *[450] * 130]
NEW = [*[1000] * 60, 800, 600, 450]
ROUTES = "Well,Tubing ID (in),Route\nA,2.441,East <1>\nB,2.441,East <1>\nC,2.441,West\n"


def test_a_route_filters_the_list_prints_and_survives_a_file_without_routes(stored):
    upload(stored, recent_csv({"A": STUCK, "B": [1000] * 9, "C": STUCK}), wells=ROUTES)
    assert [each["well"] for each in items(stored, "/v1/fleet", route="East <1>")] == ["A", "B"]
    sheet = stored.get("/round", params={"route": "East <1>"})
    assert "Drop soap" in text(sheet) and "/wells/C" not in sheet.text and "<1>" not in sheet.text
    stored.post("/v1/wells/import", files={"wells": "Well,Tubing ID (in)\nA,1.995\n"})
    assert stored.get("/v1/wells/A").json()["route"] == "East <1>"


def test_several_wells_are_acknowledged_or_treated_at_once(api):
    upload(api, recent_csv(dict.fromkeys("ABC", NEW)))
    form = {"day": "2024-01-01", "action": "soaped", "note": "seen <b>"}
    page = api.post("/chosen-wells", data=form | {"well": ["A", "B"], "does": "acknowledge"})
    assert {each["well"] for each in items(api, "/v1/alerts", open=True)} == {"C"}
    assert page.text.count("seen &lt;b&gt;") == 2
    api.post("/chosen-wells", data=form | {"well": ["B", "C"], "does": "act"})
    done = {name: each["last_action"] for name, each in fleet(api).items()}
    assert done == {"A": None, "B": "soaped", "C": "soaped"}
    assert "No well was ticked" in text(api.post("/chosen-wells", data=form | {"does": "act"}))


def test_the_months_add_up_to_the_gas_lost(api):
    upload(api, recent_csv({"A": STUCK}))
    deferred, _ = json.loads(re.search(r'json">(.*?)</script>', api.get("/").text)[1])["data"]
    assert sum(deferred["y"]) == pytest.approx(200 + 400 + 550 * 130, rel=0.05)
    by_day = [each["lost_rate_mscf_d"] for each in api.get("/v1/wells/A/history").json()["items"]]
    assert sum(deferred["y"]) == pytest.approx(sum(by_day))


def test_an_old_loss_is_not_a_change_since_yesterday(api):
    upload(api, recent_csv({"Old": STUCK, "New": NEW}))
    changes = re.search(r'id="changes".*?</section>', api.get("/").text, re.S)[0]
    assert "/wells/New" in changes and "/wells/Old" not in changes


def test_alerts_leave_out_changes_of_status_and_tell_then_from_now(api):
    upload(api, recent_csv({"Low": [450] * 20, "Losing": NEW}, days_ago=2))
    upload(api, recent_csv({"Losing": [300, 300]}))
    usual = api.get("/alerts")
    assert "/wells/Low" not in usual.text and "/wells/Low" in api.get("/alerts?statuses=true").text
    assert re.search(r"it was deferring 550 Mscf/d \. Now: ▼ Loading deferring 700", text(usual))


def test_every_term_links_to_an_explanation(api):
    upload(api, recent_csv({"A": STUCK, "B": [1000] * 30}))
    paths = ("/", "/wells/A", "/wells/B", "/wells/A/methods", "/wells/A/record")
    linked = {term for p in paths for term in re.findall(r'glossary#([\w-]+)"', api.get(p).text)}
    assert len(linked) > 8
    assert linked <= set(re.findall(r'<dt id="([\w-]+)"', api.get("/glossary").text))


@pytest.mark.parametrize("field", ["histories", "sulige"])
def test_no_two_statements_about_a_real_well_disagree(open_api, cli, check_data, field):
    folder = check_data / field
    files = ["--wells", folder / "wells.csv"]
    files += ["--surveys", folder / "surveys.csv"] * (field == "histories")
    cli("score", folder / "readings.csv", *files, "--store", "--output", "scored.csv")
    api = open_api(database_url="sqlite:///liqload.db")
    listed, rows = fleet(api), api.get("/").text.split("<tr>")
    assert len(listed) in (15, 22)
    for name, entry in listed.items():
        today, record = (text(api.get(f"/wells/{name}{tab}")) for tab in ("", "/record"))
        (row,) = (each for each in rows if f'Choose {name}"' in each)
        diagnosis = entry["diagnosis"].replace("_", " ").capitalize()
        assert f"</span> {diagnosis}</span>" in row, name
        assert entry["diagnosis_reason"] in today, today[:500]
        assert (entry["next_step_reason"] or "") in today
        assert ("nothing to do about liquid" in today) != bool(entry["next_step"])
        gas, expected, lost = (
            float(
                re.search(rf"{label} ([\d,.–]+) Mscf/d", today)[1]
                .replace(",", "")
                .replace("–", "nan")
            )
            for label in ("Gas made", "Expected", "Deferred now")
        )
        assert lost == pytest.approx(entry["lost_rate_mscf_d"], abs=0.51), name
        stored = re.search(r"(\d+)% of the expected gas is being stored", today)
        stored = expected * int(stored[1]) / 100 if stored else 0
        assert not lost or gas + lost + stored == pytest.approx(expected, abs=2.5), name
        assert not (
            entry["lost_rate_mscf_d"] and re.search("needs no cure|not loading today", today)
        )
        assert len(re.findall(r"\d+ (?:slumps?|times)\b", record.partition("Began")[0])) <= 1
        assert "first slump" not in record


def test_silent_wells_are_apart_from_the_gas_being_deferred_today(stored):
    upload(stored, recent_csv({"Old": STUCK, "Dead": NEW + [0] * 30, "Low": [450] * 60}, 900))
    wells, page = fleet(stored), text(stored.get("/"))
    old = f"{wells['Old']['lost_rate_mscf_d'] + wells['Dead']['lost_rate_mscf_d']:,.0f}"
    assert f"Gas being deferred when last read {old}" in page and "None of these wells" in page
    upload(stored, recent_csv({"New": NEW}))
    page, report = text(stored.get("/")), text(stored.get("/report"))
    assert "Gas being deferred 550" in page and "Deferred now 550" in report
    assert "Mscf of gas was deferred in the last 30 days" in page
    for each in (page, report):
        assert f"leaves out 3 wells with no recent readings, deferring {old}" in each


def test_the_report_says_why_a_silent_well_is_not_due_to_load(api):
    upload(api, recent_csv({"A": [*NEW, 450, 1000, 1000, 1000]}, days_ago=30))
    assert fleet(api)["A"]["warning_level"] in ("raised", "high")
    assert "Due to load: none This leaves out 1 silent well" in text(api.get("/report"))


def test_a_route_has_its_own_alerts_and_one_fall_is_one_row(stored):
    upload(stored, recent_csv({"A": NEW, "C": NEW}), wells=ROUTES)
    assert "4 open alerts" in text(stored.get("/"))
    assert "2 open alerts" in text(stored.get("/?route=West"))
    page = stored.get("/alerts?route=West").text
    assert (page.count("<article"), "/wells/A" in page) == (1, False)
    stored.post("/alerts/acknowledge", data={"id": re.findall(r'name="id" value="(\d+)"', page)})
    assert "0 open alerts" in text(stored.get("/?route=West"))


def test_ticking_wells_is_confirmed_once_and_stores_no_form_twice(api):
    upload(api, recent_csv(dict.fromkeys("AB", NEW)))
    assert re.search(r'<select name="action" required><option value="">', api.get("/").text)
    form = {"well": ["A"], "does": "act", "day": "2024-01-01", "action": "soaped", "note": ""}

    def said(**changes):
        return text(api.post("/chosen-wells", data=form | changes))

    assert "Noted “soaped” on 2024-01-01 for 1 well." in said()
    assert "Noted" not in text(api.get("/"))
    assert "was noted already" in said()
    assert "choose the action" in said(action="")
    own = {"day": "2024-01-01", "action": "soaped"}
    assert "was noted already" in text(api.post("/wells/A/actions", data=own))
    assert len(items(api, "/v1/wells/A/actions")) == 1
    assert "ticked wells are acknowledged" in said(does="acknowledge", action="")
    assert "no open alerts" in said(does="acknowledge", action="")
