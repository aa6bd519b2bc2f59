"""The fleet page as a work list, and whether the pages agree with each other."""

import io
import json
import re
from datetime import timedelta

import openpyxl
import pytest

from liqload.service.language.times import now
from liqload.service.use_cases import rescoring
from tests.service.test_pages import filled_in, text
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


def test_pages_workbook_and_api_give_one_total_and_show_silent_wells_apart(stored):
    def totals():
        report = stored.get("/v1/report").json()
        book = openpyxl.load_workbook(io.BytesIO(stored.get("/v1/report?format=xlsx").content))
        summary = dict(zip(*book["Summary"].values, strict=True))
        figures = [report["lost_rate_mscf_d"], report["silent_lost_rate_mscf_d"]]
        in_book = [value for heading, value in summary.items() if "eferred now" in heading]
        assert in_book == pytest.approx(figures, abs=0.1)
        assert summary["Silent wells"] == report["silent_wells"]
        for page in (text(stored.get("/")), text(stored.get("/report"))):
            assert re.search(rf"(being deferred|Deferred) when last read {figures[0]:,.0f} ", page)
        return report["silent_wells"], *figures

    # Closed was left shut in, so it is not silent.
    rates = {"A": NEW, "B": NEW, "Low": [450] * 60, "Closed": [1000] * 60 + [0] * 30}
    upload(stored, recent_csv(rates, days_ago=4))
    closed = fleet(stored)["Closed"]["lost_rate_mscf_d"]
    assert totals() == pytest.approx((3, 2 * 550 + closed, 2 * 550), abs=1)
    upload(stored, recent_csv({"New": NEW}))
    assert totals() == pytest.approx((3, 3 * 550 + closed, 2 * 550), abs=1)
    for path in ("/", "/report"):
        assert "1,100 Mscf/d is from 3 silent wells, as last read" in text(stored.get(path))


def test_a_fleet_with_no_recent_readings_says_so(api):
    upload(api, recent_csv({"Old": STUCK, "Dead": NEW + [0] * 30}, days_ago=900))
    assert "None of these wells has recent readings" in text(api.get("/"))


def test_the_reports_workbook_has_words_and_no_codes(api):
    upload(api, recent_csv({"A": NEW, "B": [*NEW, 450, 1000, 1000, 1000]}))
    book = openpyxl.load_workbook(io.BytesIO(api.get("/v1/report?format=xlsx").content))
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert "Loading" in cells and cells & {"Raised", "High"}
    assert not cells & {"loading", "normal", "raised", "high"}


def test_a_snooze_and_its_reason_stand_in_place_of_the_next_step(stored):
    upload(stored, recent_csv({"A": NEW, "B": NEW, "C": NEW}), wells=ROUTES)
    today = now().date()
    for well in "AC":
        stored.put(f"/v1/wells/{well}/snooze", json={"until_worse": True, "note": "keep closed"})
    for days, note in ((30, "long ago"), (3, "two sticks"), (1, "gauge is leaking")):
        done = {"day": str(today - timedelta(days)), "action": "soaped", "note": note}
        stored.post("/v1/wells/A/actions", json=done | {"action": "other"} if days == 1 else done)
    for page in (stored.get("/round", params={"route": "East <1>"}), stored.get("/")):
        rows = {w: row for row in page.text.split("<tr") for w in "AB" if f'/wells/{w}"' in row}
        assert "until it gets worse: keep closed" in rows["A"] and "gauge is leaking" in rows["A"]
        assert "Drop soap" in rows["B"] and "<b>Drop soap" not in rows["A"]
        assert "long ago" not in page.text
    assert "two sticks" in stored.get("/round", params={"route": "East <1>"}).text
    book = openpyxl.load_workbook(io.BytesIO(stored.get("/v1/fleet?format=workbook").content))
    steps = [row[13:15] for row in book.active.values]
    assert steps.count(("Snoozed", "until it gets worse: keep closed")) == 2
    snoozed = text(stored.get("/alerts?route=west")).partition("Snoozed")[2]
    assert "C , on the route West, is snoozed" in snoozed and "East" not in snoozed


def test_the_reason_outlasts_a_snooze_that_ends_as_the_well_gets_worse(api):
    upload(api, recent_csv({"C": [1000] * 60}, days_ago=3), wells=ROUTES)
    api.put("/v1/wells/C/snooze", json={"until_worse": True, "note": "workover, keep closed"})
    upload(api, recent_csv({"C": [800, 600, 450]}))
    assert api.get("/v1/snoozes").json()["items"] == []
    assert "whether this still holds: workover, keep closed" in text(api.get("/round?route=West"))


def test_a_route_is_one_however_it_is_spelt(stored, database_url, cli, monkeypatch):
    wells = "Well,Tubing ID (in),Route\nA,2.441,North\nB,2.441,north\nC,2.441,North\nD,2.441,X\n"
    upload(stored, recent_csv(dict.fromkeys("ABCD", NEW)), wells=wells)
    assert "readings North 3 Fleet Alerts Report X 1" in text(stored.get("/round"))
    assert [
        each["well"] for each in items(stored, "/v1/fleet", route="NORTH", sort="well")
    ] == list("ABC")
    assert {each["well"] for each in items(stored, "/v1/alerts", route="x")} == {"D"}
    report = stored.get("/v1/report?route=north").json()
    assert (report["wells"], report["lost_rate_mscf_d"]) == (3, pytest.approx(3 * 550, abs=1))
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", database_url)
    assert json.loads(cli("report", "--route", "north", "--json").out) == report
    assert stored.get("/v1/report?route=Nowhere").status_code == 404
    assert "/report?field=&amp;route=X" in stored.get("/?route=X").text
    assert "Route Flow path" in text(stored.get("/wells"))

    stored.post("/wells/D/edit", data=filled_in(stored.get("/wells/D/edit")) | {"route": "nORTH "})
    assert stored.get("/v1/wells/D").json()["route"] == "North"


def test_a_pasted_search_is_trimmed(api):
    upload(api, recent_csv({"Ørn 1": NEW, "Elm": NEW}))
    assert [each["well"] for each in items(api, "/v1/fleet", search=" ørn 1\t\n")] == ["Ørn 1"]
    assert "No well matches" not in api.get("/", params={"search": "Elm\xa0"}).text


def test_an_observation_says_which_it_replaces(api, cli):
    upload(api, recent_csv({"A": NEW}))
    seen = {"time": str(now().date()), "observed": "loaded"}
    assert "replaces" not in text(api.post("/wells/A/observations", data=seen))
    page = api.post("/wells/A/observations", data=seen | {"observed": "unloaded"})
    assert "It replaces “loaded”" in text(page)
    third = api.post("/v1/wells/A/observations", json=seen).json()
    assert third["replaces"] == {"id": 2, "observed": "unloaded"}
    assert "replaces observation 3" in cli("observations", "add", "A", seen["time"], "onset").err


def test_a_page_leaves_a_large_change_to_the_queue_and_a_program_waits(api, monkeypatch):
    run = upload(api, recent_csv({"A": NEW, "B": NEW}))["id"]
    upload(api, recent_csv({"A": [1000], "B": [1000]}, days_ago=100))
    monkeypatch.setattr(rescoring, "_PREDICTED_AT_ONCE", 10)
    page = api.post(f"/runs/{run}", data={"decision": "withdraw", "back": f"/runs/{run}"})
    assert "2 wells of 2 still to be scored again" in text(page)
    api.post(f"/v1/runs/{run}/restore").raise_for_status()
    assert api.get("/v1/rescoring").json()["waiting"] == 0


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


def test_a_note_on_ticked_wells_is_kept_though_a_colleague_came_first(api):
    upload(api, recent_csv({"A": NEW, "Fine": [3000] * 9}))
    for note in ("soap ordered", "valve frozen"):
        api.post("/chosen-wells", data={"well": "A", "does": "acknowledge", "note": note})
    assert "soap ordered valve frozen" in text(api.get("/"))
    refused = api.post("/chosen-wells", data={"well": "Fine", "does": "acknowledge", "note": "x"})
    assert refused.status_code == 422 and "To keep your note" in text(refused)


def test_a_round_prints_every_recent_note_and_marks_what_is_only_planned(api):
    upload(api, recent_csv({"C": NEW}), wells=ROUTES)
    done = [(-11, "other", "H2S"), *((-n, "soaped", None) for n in (1, 2, 3)), (9, "swabbed", None)]
    for days, action, note in done:
        day = str(now().date() + timedelta(days))
        api.post("/v1/wells/C/actions", json={"day": day, "action": action, "note": note})
    sheet = text(api.get("/round?route=West"))
    assert "H2S" in sheet and "Planned: Swabbed" in sheet
    assert "and 1 earlier note" in text(api.get("/"))
    assert "Wells with readings East <1> 0 West 1" in text(api.get("/round"))


def test_a_log_that_a_page_cannot_read_is_not_sent_to_the_command_line(api):
    page = text(api.post("/actions", files={"file": ("w.csv", "Well,Action\nA,soap\n")}))
    assert "w.csv: no column gives the time" in page and "--" not in page
