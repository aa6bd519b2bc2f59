"""Monthly volumes, from a file or a request to every page that shows their wells."""

import io
import random
import re
from calendar import monthrange
from datetime import date

import polars as pl
import pytest

from liqload.service.language.times import now
from liqload.service.notebook import review
from tests.support import monthly
from tests.support.asking import empty_the_queue, fleet, post, select, upload

# 900 Mscf/d, less 2% a month. `FALLEN` makes 60% of that in its last four months.
HEALTHY = [900 * 0.98**n for n in range(20)]
FALLEN = [*HEALTHY[:16], *(0.6 * rate for rate in HEALTHY[16:])]
DESCRIBED = {"tubing_id": "2.441 in", "tubing_depth": "8000 ft", "usual_pressure": "150 psia"}
WELLS = "Well,Tubing ID (in),Usual pressure (psia)\nFallen,2.441,150\n"


def months(count):
    """Return the first days of so many months, of which the last ended over a month ago."""
    last = 12 * now().year + now().month - 3
    return [date(n // 12, n % 12 + 1, 1) for n in range(last - count + 1, last + 1)]


def length(month):
    return monthrange(month.year, month.month)[1]


def volumes(**wells):
    rows = [
        f"{well},{month},{rate * length(month):.3f}\n"
        for well, rates in wells.items()
        for month, rate in zip(months(len(rates)), rates, strict=True)
    ]
    return "Well,Date,Gas volume (Mscf)\n" + "".join(rows)


def requests(well, rates, **more):
    return [
        {
            "well": well,
            "time": str(month),
            "reading": {"gas_rate": f"{rate} Mscf/d", "hours_covered": f"{24 * length(month)} h"}
            | more,
        }
        for month, rate in zip(months(len(rates)), rates, strict=True)
    ]


def history(api, well):
    return api.get(f"/v1/wells/{well}/history").json()["items"]


def text_of(api, path):
    answer = api.get(path)
    assert answer.status_code == 200, (path, answer.text)
    return " ".join(re.sub(r"<script.*?</script>|<[^>]+>", " ", answer.text, flags=re.S).split())


def test_review_needs_only_gas(cli, tmp_path):
    (tmp_path / "m.csv").write_text(volumes(Fallen=FALLEN, Healthy=HEALTHY))
    outcome = cli("review", "m.csv", "--strict")
    assert "40 only screened, 0 shut in, 0 rejected" in outcome.err
    assert "WARNING" not in outcome.err and "spelling" not in outcome.err
    fallen, healthy = outcome.rows[:20], outcome.rows[20:]
    assert [row["diagnosis"] for row in healthy] == ["unknown"] * 7 + ["normal"] * 13
    assert [row["diagnosis"] for row in fallen[15:]] == ["normal"] + ["underperforming"] * 4
    last = fallen[-1]
    assert float(last["expected_rate_mscf_d"]) == pytest.approx(HEALTHY[-1], rel=0.005)
    assert re.search("40% less .*Liquid is possible.*screen", last["diagnosis_reason"])
    assert [int(row["days_covered"]) for row in fallen] == list(map(length, months(20)))
    unknowable = [n for n in last if re.match("status|.*critical_rate|probab|.*_(low|high)_", n)]
    assert {row[name] for row in outcome.rows for name in unknowable} == {""}


def test_a_bore_and_a_usual_pressure_tell_loading_from_a_fall_far_above_critical():
    wells = pl.read_csv(io.StringIO(WELLS + "Narrow,1.049,150\n"))
    days = review(pl.read_csv(io.StringIO(volumes(Fallen=FALLEN, Narrow=FALLEN))), wells)
    fallen, narrow = days.unique("well", keep="last").sort("well").to_dicts()
    assert (fallen["diagnosis"], narrow["diagnosis"]) == ("loading", "underperforming")
    assert fallen["lost_rate_mscf_d"] == pytest.approx(0.4 * HEALTHY[-1], rel=0.01)
    assert days["warning_level"].is_null().all()


def test_days_on_explain_a_low_month_and_an_empty_one():
    days_on = [length(month) for month in months(20)]
    days_on[12], days_on[15] = 1, 0
    rows = {"Well": "A", "Date": months(20), "Days on": days_on}
    rows["Gas volume (Mscf)"] = [rate * days for rate, days in zip(HEALTHY, days_on, strict=True)]
    told, untold = review(pl.DataFrame(rows)), review(pl.DataFrame(rows).drop("Days on"))
    assert told["diagnosis"][12:17].to_list() == [
        "held_back",
        "normal",
        "normal",
        "shut_in",
        "normal",
    ]
    assert told["gas_made_mscf_d"][12] == pytest.approx(HEALTHY[12] / length(months(20)[12]))
    assert untold["diagnosis"][12:17].to_list() == [
        "underperforming",
        "normal",
        "normal",
        "down",
        "normal",
    ]
    assert "downtime would look the same" in untold["evidence"][12]


@pytest.mark.parametrize("dates", [("09-01", "10-01", "11-01"), ("09-30", "10-31", "11-30")])
def test_months_that_do_not_say_their_length_get_their_own_calendar_month(api, dates):
    """Release 0.3.0 stored none."""
    reading = {"gas_rate": "900 Mscf/d", "tubing_pressure": "150 psia", "tubing_id": "2.441 in"}
    post(api, [{"well": "A", "time": f"2026-{day}", "reading": reading} for day in dates])
    assert [each["days_covered"] for each in history(api, "A")] == [30, 31, 30]


def test_a_day_or_a_week_still_needs_its_well_and_a_pressure(api):
    api.put("/v1/wells/Known", json={"tubing_id": "2.441 in"})
    for well, reason in (("Stranger", "unknown well"), ("Known", "missing or zero")):
        for covered in ({}, {"hours_covered": "168 h"}):
            body = {
                "well": well,
                "time": "2026-01-01",
                "reading": {"gas_rate": "9 Mscf/d"} | covered,
            }
            answer = api.post("/v1/predictions", json=body)
            assert answer.status_code == 422 and reason in answer.text


def test_a_bad_month_is_still_rejected(score):
    outcome = score(volumes(A=[900, -5, 900, 900]))
    assert [row["status"] for row in outcome.rows] == ["", "rejected", "", ""]
    assert "3 only screened, 0 shut in, 1 rejected" in outcome.err


def test_a_misspelt_well_is_named(score):
    note = "check the spelling: Falen\n"
    assert note in score(volumes(Fallen=FALLEN, Falen=FALLEN), wells=WELLS).err
    assert "spelling" not in score(volumes(Fallen=FALLEN), "--store").err
    assert note in score(volumes(Fallen=FALLEN, Falen=FALLEN), "--store").err


def test_a_stored_well_has_no_invented_figures(stored):
    run = upload(stored, volumes(Fallen=FALLEN, Healthy=HEALTHY, New=HEALTHY[:3]))
    assert (run["state"], run["scored"], run["rejected"], run["stored"]) == ("succeeded", 43, 0, 43)
    assert run["flags"]["unknown_well"] == 43
    entry, *_ = fleet(stored).values()
    assert (entry["well"], entry["diagnosis"]) == ("Fallen", "underperforming")
    assert re.search("tubing and casing pressures.*daily rates.*bore", entry["next_step_reason"])
    empty = "critical_rate_mscf_d", "own_critical_rate_mscf_d", "probability_loaded", "agreement"
    assert [entry[name] for name in (*empty, "rate_ratio", "warning_level")] == [None] * 6
    prediction = stored.get(f"/v1/predictions/{entry['prediction_id']}").json()
    assert prediction["methods"] == {} and "bore and a flowing pressure" in prediction["summary"]
    for path in ("fleet", "predictions", "wells/Fallen/history", f"runs/{run['id']}/results"):
        table = stored.get(f"/v1/{path}", params={"format": "csv"}).text.partition("\n")[2]
        assert table and not re.search("loaded|rejected|shut_in", table), path
    assert select(stored, "SELECT DISTINCT turner_status FROM prediction_results") == [(None,)]
    assert select(stored, "SELECT DISTINCT status FROM prediction_methods") == [(None,)]
    assert select(stored, "SELECT DISTINCT alert_state FROM well_latest_status") == [(None,)]
    assert upload(stored, volumes(Fallen=FALLEN))["stored"] == 0


def test_the_report_lists_a_fallen_well_and_calls_none_silent(stored):
    upload(stored, volumes(Fallen=FALLEN, Healthy=HEALTHY))
    post(stored, requests("One month", [900]))
    report = stored.get("/v1/report").json()
    assert [each["well"] for each in report["below_decline"]["wells"]] == ["Fallen"]
    assert (report["wells"], report["gone_silent"]["total"]) == (3, 0)


@pytest.mark.parametrize("well", [None, {"tubing_id": "2.441 in"}, DESCRIBED])
@pytest.mark.parametrize("rates", [FALLEN, HEALTHY, [*FALLEN, 0], [0, 0, 0]])
def test_every_page_and_question_has_an_answer(api, well, rates):
    if well:
        api.put("/v1/wells/A", json=well)
    run = upload(api, volumes(A=rates))
    api.post("/v1/wells/A/actions", json={"day": str(months(3)[0]), "action": "blown_down"})
    pages = [f"/wells/A{tab}" for tab in ("", "/cures", "/methods", "/record")]
    pages += ["/?rates=true&formulas=true", "/report", "/what-if", "/wells", f"/runs/{run['id']}"]
    shown = {path: text_of(api, path) for path in pages}
    for path in ("report?format=xlsx", "fleet?format=workbook", "wells/A/forecast", "what-if"):
        assert api.get(f"/v1/{path}").status_code == 200
    for path in ("/v1/wells/A/what-if", "/v1/wells/A/profile", "/wells/A/funding"):
        assert api.get(path).status_code in (200, 409)
    if well != DESCRIBED and any(rates):
        assert "a flowing pressure" in shown["/wells/A/cures"]
        assert "a flowing pressure" in api.get("/v1/wells/A/forecast").text
        assert not re.search("Loaded|Unloaded|Rejected", shown["/wells/A/methods"])


def test_describing_the_well_later_turns_underperforming_into_loading(stored):
    upload(stored, volumes(Fallen=FALLEN))
    stored.put("/v1/wells/Fallen", json=DESCRIBED)
    empty_the_queue(stored)
    entry = fleet(stored)["Fallen"]
    assert (entry["diagnosis"], entry["status"]) == ("loading", "loaded")
    month = min(length(months(1)[0]), 30)
    assert entry["lost_gas_30d_mscf"] == pytest.approx(month * 0.4 * HEALTHY[-1], rel=0.01)
    stored.put("/v1/wells/Fallen", json={"tubing_id": "2.441 in"})
    empty_the_queue(stored)
    assert fleet(stored)["Fallen"]["diagnosis"] == "underperforming"


def test_months_give_the_same_in_any_order(api):
    rates = [*HEALTHY, 0, *FALLEN]  # more than one stored block
    post(api, requests("Together", rates))
    shuffled = requests("Shuffled", rates)
    random.Random(0).shuffle(shuffled)
    for each in (*requests("Singly", rates), *shuffled):
        post(api, [each])
    histories = [
        [day | {"well": ""} for day in history(api, well)]
        for well in ("Together", "Singly", "Shuffled")
    ]
    entries = [each | {"well": "", "prediction_id": 0} for each in fleet(api).values()]
    assert histories[0] == histories[1] == histories[2] and entries[0] == entries[1] == entries[2]


def test_daily_readings_take_over_from_the_screen(api):
    api.put("/v1/wells/A", json={"tubing_id": "2.441 in", "tubing_depth": "8000 ft"})
    post(api, requests("A", FALLEN)[:-1])
    reading = {"gas_rate": "400 Mscf/d", "tubing_pressure": "150 psia"}
    days = [months(1)[0].replace(day=day) for day in range(1, 29)]
    post(api, [{"well": "A", "time": str(day), "reading": reading} for day in days])
    assert not fleet(api)["A"]["screened"]
    for path in ("/wells/A", "/wells/A/methods", "/v1/wells/A/forecast", "/v1/wells/A/what-if"):
        assert api.get(path).status_code == 200


@pytest.mark.slow
def test_two_thirds_of_simulated_loading_wells_are_listed():
    wells = monthly.simulated(8)
    assert wells[wells["loads"]]["listed"].mean() >= 2 / 3
    assert not wells[wells["family"] == "healthy"]["listed"].any()


def test_few_steady_months_of_the_shale_wells_are_listed(check_data):
    assert monthly.shale(check_data).query("steady")["listed"].mean() <= 0.08
