"""The forms of the pages, posted as a browser would."""

import re
from html import unescape

import pytest

from tests.support.asking import fleet, items, upload
from tests.support.inputs import (
    LOADED,
    SLUMPING,
    UNLOADED,
    WELL,
    csv_of,
    day,
    recent_csv,
    unsized_csv,
)


def text(answer):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", answer.text)).split())


def filled_in(answer):
    inputs = re.findall(r'<input[^>]* name="([^"]+)"[^>]* value="([^"]*)"', answer.text)
    return {name: unescape(value) for name, value in inputs}


def test_a_well_is_added_with_a_workover_renamed_and_retired(api):
    first = {"typed_in": "metric", "name": "A/1", "field": "North", "0.tubing_id": "100"}
    assert api.post("/new-well", data=first).url.raw_path == b"/wells/A%2F1"
    assert "exists already" in text(api.post("/new-well", data=first))
    upload(api, unsized_csv({"A/1": [1300] * 4}))
    assert fleet(api)["A/1"]["status"] == "loaded"

    workover = {"1.effective_from": "2024-01-03", "1.tubing_id": "1.995", "1.lift": "plunger"}
    form = filled_in(api.get("/wells/A%2F1/edit")) | workover
    assert "since 2024-01-03: tubing ID 1.995 in" in text(api.post("/wells/A%2F1/edit", data=form))
    assert (fleet(api)["A/1"]["status"], fleet(api)["A/1"]["lift"]) == ("unloaded", "plunger")
    before, _ = api.service.find_wells(["A/1"])["A/1"].rows
    assert before["tubing_id"] == pytest.approx(0.1, rel=1e-12)  # although shown in inches

    api.post("/wells/A%2F1/rename", data={"name": "B"})
    assert list(fleet(api)) == ["B"]
    api.post("/wells/B/retire", data={"retired": "True"})
    assert (fleet(api), "Retired" in text(api.get("/wells"))) == ({}, True)


def test_a_workover_starts_from_the_present_string_and_is_added_only_if_changed(api):
    api.post("/new-well", data={"typed_in": "field", "name": "A", "0.tubing_id": "2.441"})
    form = filled_in(api.get("/wells/A/edit"))
    for changes, bores in (({}, [2.441]), ({"1.effective_from": "2024-01-03"}, [2.441, 2.441])):
        api.post("/wells/A/edit", data=form | changes)
        rows = api.service.find_wells(["A"])["A"].rows
        assert [row["tubing_id"] / 0.0254 for row in rows] == pytest.approx(bores)


def test_two_wells_are_merged_from_the_page(api):
    upload(api, csv_of({"A": [LOADED], "B": [LOADED]}))
    assert api.post("/wells/A/merge", data={"into": "B"}).url.path == "/wells/B"
    assert list(fleet(api)) == ["B"]


def test_a_refused_well_names_the_field(api):
    typed = {"typed_in": "field", "name": "A", "0.tubing_id": "3", "0.tubing_od": "2.875"}
    refused = api.post("/new-well", data=typed)
    assert (refused.status_code, "less than tubing OD." in text(refused)) == (422, True)
    assert 'data-field="0.tubing_id"' in refused.text
    assert items(api, "/v1/wells") == []


def test_a_preview_stores_nothing_and_several_files_make_a_run_each(api):
    files = [("file", (f"{name}.csv", csv_of({name: [LOADED]}))) for name in "AB"]
    assert "Gas rate (Mscf/d) Gas rate Mscf/d" in text(api.post("/upload/preview", files=files))
    assert items(api, "/v1/runs") == []
    assert "2 files" in text(api.post("/upload", files=files))
    assert sorted(fleet(api)) == ["A", "B"]


def test_a_file_of_wells_or_of_surveys_can_come_alone(api):
    api.post("/upload", files={"wells": ("w.csv", "Well,Tubing ID (in)\nA,2.441\n")})
    survey = "Well,MD (ft),Inclination (deg)\nA,0,0\nA,5000,40\n"
    api.post("/upload", files={"surveys": ("s.csv", survey)})
    assert api.get("/v1/wells/A").json()["survey"]["inclination"] == [0, 40]
    assert items(api, "/v1/runs") == []


def test_a_preview_says_which_wells_a_file_would_describe_anew(api):
    api.post("/upload", files={"wells": ("w.csv", "Well,Tubing ID (in)\nA,2.441\nB,2.441\n")})
    anew = {"wells": ("w.csv", "Well,Tubing ID (in)\nA,2.441\nB,1.995\nC,1.995\n")}
    page = text(api.post("/upload/preview", files=anew))
    assert "details of 1 well" in page and "B Tubing ID 2.441 in 1.995 in" in page


def test_a_remembered_date_order_gives_way_to_a_file_that_shows_its_own(api):
    def file(date):
        headers = "Well,Date,Gas rate (Mscf/d),THP (psia),Tubing ID (in)"
        return {"file": ("a.csv", f"{headers}\nA,{date},900,150,2.441\n")}

    asked = api.post("/upload/preview", files=file("02/03/2024"))
    (day_first,) = re.findall(r'value="(\w+ date_order dmy)"', asked.text)
    api.post("/upload", files=file("02/03/2024"), data={"answer": day_first})
    assert "2024-05-04" in text(api.post("/upload/preview", files=file("04/05/2024")))
    assert "2024-04-25" in text(api.post("/upload/preview", files=file("04/25/2024")))


def test_unknown_headers_are_offered_whole(api):
    odd = {"file": ("a.csv", "Some long name,Another long name,A third\n1,2,3\n")}
    assert "<th>Some long name</th>" in api.post("/upload/preview", files=odd).text


def test_a_withdrawn_slump_is_not_shown_as_a_recovery(api):
    upload(api, recent_csv({"A": SLUMPING[:20]}, len(SLUMPING) - 20))
    wrong = upload(api, recent_csv({"A": SLUMPING[20:]}))
    api.post(f"/runs/{wrong['id']}", data={"decision": "withdraw", "back": "/"})
    assert "recovered" not in text(api.get("/"))
    past = items(api, "/v1/alerts", open=False)
    assert {each["type"] for each in past if each["retracted_at"]} >= {"well.slumping"}
    assert "well.recovered" not in {each["type"] for each in past}
    assert "Taken back" in text(api.get("/alerts?open=false"))


def test_a_slump_that_new_figures_replace_is_not_shown_as_a_plain_recovery(api):
    upload(api, recent_csv({"A": SLUMPING}))
    upload(api, recent_csv({"A": SLUMPING[:1] * len(SLUMPING)}))
    assert "now show no loss" in text(api.get("/")) + text(api.get("/alerts?open=false"))


def test_the_tiles_and_the_losses_follow_the_field(api):
    upload(api, recent_csv({"A": SLUMPING}, field="North"))
    upload(api, recent_csv({"B": SLUMPING, "C": SLUMPING}, field="South"))
    assert "1,200 Mscf/d" in text(everything := api.get("/")) and "3 ▼ Loading" in text(everything)
    assert "800 Mscf/d" in text(south := api.get("/?field=South")) and "2 ▼ Loading" in text(south)
    assert "Days with this" not in text(south) and "Days with this" in text(
        api.get("/?formulas=true")
    )


@pytest.mark.slow
def test_observations_are_checked_and_a_calibration_goes_in_and_out_of_force(api):
    rates = {"A": [1150] * 3, "B": [1150] * 3, "C": [UNLOADED] * 20, "D": [3 * UNLOADED]}
    for name in rates:
        api.put(f"/v1/wells/{name}", json=WELL)
    upload(api, unsized_csv(rates))
    assert "has no observation" in text(api.post("/calibrations", data={"field": "North"}))
    astray = api.post("/wells/A/observations", data={"time": "2023-06-01", "observed": "onset"})
    assert "a calibration will leave this out" in text(astray)
    assert "will leave this out" not in text(api.post("/wells/A/observations/1/withdraw"))

    for number in range(20):
        api.post("/wells/C/observations", data={"time": day(number), "observed": "onset"})
    fitted = text(api.post("/calibrations", data={"field": "North"}))
    assert "Activating it would change the status of 3 of 4 wells" in fitted
    for decision, status in (("activate", "loaded"), ("rollback", "unloaded")):
        api.post("/calibrations/1", data={"decision": decision})
        assert fleet(api)["A"]["status"] == status


def test_an_action_shows_on_the_chart_as_text(api):
    upload(api, csv_of({"A": SLUMPING}))
    done = {"day": "2024-01-22", "action": "soaped", "note": "<b>two sticks"}
    page = api.post("/wells/A/actions", data=done).text
    assert re.search(r'"hovertext":\s*\["Soaped"\]', unescape(page))
    assert ("&lt;b&gt;two sticks" in page, "<b>two" in page) == (True, False)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"recovery.low": "0.8"}, "wins back needs all four figures"),
        (
            {
                "recovery.low": "0.8",
                "recovery.likely": "0",
                "recovery.high": "1",
                "recovery.years": "2",
            },
            "wins back: the likely share must lie between",
        ),
        ({"net_revenue_interest": "80"}, "where 0.8 is 80%, must be at most 1."),
        ({"prices_by_year_per_mscf": "2027: 3,5"}, "such as 2027: 3.10, and not '2027: 3,5'"),
        ({"discount_rate": "10"}, "where 0.1 is 10% a year, must be at most 1."),
        ({"jobs.plunger.cost": "-1"}, "The cost of a plunger must be at least 0."),
        ({"gas_price_per_mscf": "$3.00"}, "Leave out any currency sign"),
    ],
)
def test_a_refused_price_is_named_as_the_form_names_it(api, typed, said):
    assert said in text(api.post("/prices", data=typed))


def test_an_error_page_says_what_to_do_in_plain_words(api):
    upload(api, csv_of({"A": [LOADED], "B": [LOADED]}))
    page = text(api.post("/wells/A/actions", data={"day": "2024-01-01"}))
    assert "Check what you entered Action is missing. Fill it in." in page
    assert "so choose another name" in text(api.post("/wells/A/rename", data={"name": "B"}))
    assert "No well is on a route yet" in text(api.get("/round"))
    assert api.post("/v1/wells/A/actions", json={}).json()["title"].startswith("Unprocessable")
