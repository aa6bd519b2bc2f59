"""The log of changes, and edits that say what they will do."""

import html
import re
from datetime import timedelta

import pytest
from pytest import approx

from liqload.service.use_cases import keys
from tests.record.test_any_order import calibrate
from tests.record.test_undo import TODAY, as_csv
from tests.support.asking import current_rates, events, fleet, items, upload
from tests.support.inputs import SLUMPING, STEADY, WELL, recent_csv, unsized_csv

WELLS = "Well,Tubing ID (in),Tubing depth (ft),Gas gravity\nA,2.441,8000,0.7\n"


def text_of(answer):
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", answer.text)).split())


def form_of(answer, number=0):
    """The values that a page's form would send."""
    form = re.findall(r'<form[^>]* method="post".*?</form>', answer.text, re.S)[number]
    typed = dict(re.findall(r'<input[^>]* name="([^"]+)"[^>]* value="([^"]*)"', form))
    for name, options in re.findall(r'<select name="([^"]+)">(.*?)</select>', form, re.S):
        if chosen := re.search(r'value="([^"]*)" selected', options):
            typed[name] = chosen[1]
    return {name: html.unescape(value) for name, value in typed.items()}


def overruling(refusal):
    """The values that a page puts into its form, so that it may be sent anyway."""
    found = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', refusal.text)
    return {name: html.unescape(value) for name, value in found}


def completion(api, name="A", at=0):
    return numbers(api.get(f"/v1/wells/{name}").json()["completions"][at])


def numbers(given):
    return {k: v["value"] if isinstance(v, dict) else v for k, v in given.items()}


def undo_last(api):
    return api.post(f"/v1/changes/{items(api, '/v1/changes')[0]['id']}/undo")


def open_alerts(api):
    return [(each["id"], each["type"]) for each in items(api, "/v1/alerts", open=True)]


def test_a_change_says_who_when_before_and_after(api):
    api.headers["Authorization"] = f"Bearer {keys.create(api.service, 'anna', 'write')}"
    for bore in ("2.441 in", "1.995 in"):
        api.put("/v1/wells/A", json=WELL | {"tubing_id": bore})
    edit, added = items(api, "/v1/changes", units="metric", well="a")
    assert (edit["summary"], edit["created_by"]) == ("Edited well A", "anna")
    assert edit["created_at"].startswith(str(TODAY)) and added["details"][-1]["before"] is None
    bores = [
        edit["details"][0][when]["completions"][0]["tubing_id"] for when in ("before", "after")
    ]
    assert [each["value"] for each in bores] == approx([62.0014, 50.673])
    for page in ("/changes", "/wells/A/record"):
        assert "anna Edited well A" in (text := text_of(api.get(page)))
        assert "Tubing ID 2.441 in 1.995 in" in text


def test_an_undo_is_refused_by_the_later_change_and_can_itself_be_undone(api):
    for more in ({}, {"tubing_id": "1.995 in"}, {"tubing_id": "1.61 in"}):
        api.put("/v1/wells/A", json=WELL | more)
    api.delete("/v1/wells/A")
    refused = api.post("/v1/changes/2/undo")
    assert refused.status_code == 409 and "change 3 (Edited well A)" in refused.json()["detail"]
    assert "Change 2 cannot be undone: change 3" in text_of(api.post("/changes/2/undo"))
    assert api.post("/v1/changes/3/undo").json()["undoes"] == 3  # its retirement is not in the way
    assert completion(api)["tubing_id"] == 1.995 and api.get("/v1/wells/A").json()["retired"]
    assert api.post("/v1/changes/3/undo").status_code == 409
    assert undo_last(api).json()["summary"] == "Redid: Edited well A"
    assert completion(api)["tubing_id"] == 1.61
    assert api.post("/v1/changes/3/undo").status_code == 200


def test_undoing_a_merge_gives_back_the_readings_that_came_since(stored):
    upload(stored, recent_csv({"A": [900, 901], "B": [500, 501]}, days_ago=1))
    stored.post("/v1/wells/B/merge", json={"into": "A"})
    upload(stored, recent_csv({"b": [502]}))
    assert current_rates(stored, "A") == [500, 501, 502]
    undo_last(stored).raise_for_status()
    assert [current_rates(stored, name) for name in "AB"] == [[900, 901], [500, 501, 502]]


def test_a_withdrawn_upload_takes_its_wells_file_with_it(stored):
    upload(stored, unsized_csv({"A": STEADY}), wells=WELLS)
    before, wrong = fleet(stored)["A"], WELLS.replace("2.441", "1.38")
    first, again = (upload(stored, unsized_csv({"A": [n]}, 20), wells=wrong) for n in (600, 610))
    stored.delete(f"/v1/runs/{first['id']}")
    assert completion(stored)["tubing_id"] == 1.38  # the other upload gave it too
    stored.delete(f"/v1/runs/{again['id']}")
    assert fleet(stored)["A"] | {"prediction_id": 0} == before | {"prediction_id": 0}
    stored.post(f"/v1/runs/{again['id']}/restore")
    assert completion(stored)["tubing_id"] == 1.38
    stored.delete(f"/v1/runs/{again['id']}")
    upload(stored, unsized_csv({"A": [620]}, 20), wells=wrong)
    assert completion(stored)["tubing_id"] == 1.38


def test_a_withdrawal_is_no_recovery_and_brings_back_a_snooze(stored):
    upload(stored, recent_csv({"A": [*SLUMPING, 600, 600], "B": STEADY}, days_ago=3))
    stored.put("/v1/wells/A/snooze", json={"until_worse": True})
    before = open_alerts(stored)
    run = upload(stored, recent_csv({"A": [200, 190, 180], "B": SLUMPING[-3:]}))
    assert {"well.worsened", "well.slumping"} <= {kind for _, kind in open_alerts(stored)}
    assert not stored.get("/v1/snoozes").json()["items"]
    stored.delete(f"/v1/runs/{run['id']}")
    assert open_alerts(stored) == before
    assert [each["well"] for each in stored.get("/v1/snoozes").json()["items"]] == ["A"]
    assert "well.recovered" not in dict(events(stored)).values()
    assert "recovered" not in text_of(stored.get("/"))


def test_a_calibration_that_is_rolled_back_leaves_no_new_alert(api):
    upload(api, recent_csv({"Low": [700] * 5, "High": [1300] * 5}, field="North"))
    before = open_alerts(api)
    for shift in (-0.8, 0.8):
        id_ = calibrate(api, shift)
        assert open_alerts(api) != before
        api.post(f"/v1/calibrations/{id_}/rollback")
        assert open_alerts(api) == before
    told = {each["data"]["well"]: each["type"] for each in items(api, "/v1/events")}
    assert told == {"Low": "well.loaded", "High": "well.unloaded"}


def test_the_api_refuses_an_edit_of_what_has_changed(api):
    api.put("/v1/wells/A", json=WELL)
    for path, body in (("/v1/wells/A", WELL | {"route": "East"}), ("/v1/economics", {"note": "x"})):
        old = {"If-Match": api.get(path).headers["ETag"]}
        saved = api.put(path, json=body, headers=old)
        assert saved.status_code == 200 and saved.headers["ETag"] == api.get(path).headers["ETag"]
        assert api.put(path, json=body, headers=old).status_code == 412
    assert api.put("/v1/wells/B", json=WELL, headers={"If-Match": "*"}).status_code == 412


def test_an_old_form_cannot_overwrite_another_well(api):
    api.put("/v1/wells/A", json=WELL)
    api.put("/v1/wells/B", json=WELL | {"tubing_id": "1.995 in"})
    typed = form_of(api.get("/wells/A/edit")) | {"route": "typed by me"}
    api.post("/v1/wells/A/merge", json={"into": "B"})
    refused = api.post("/wells/A/edit", data=typed)
    assert refused.status_code == 409 and "Merged well A into B" in text_of(refused)
    assert completion(api, "B")["tubing_id"] == 1.995


def test_an_old_form_of_prices_is_refused_once(api):
    typed = form_of(api.get("/prices")) | {"gas_price_per_mscf": "3"}
    api.put("/v1/economics", json={"gas_price_per_mscf": 4})
    refused = api.post("/prices", data=typed)
    assert refused.status_code == 409 and "is now 4" in text_of(refused)
    api.post("/prices", data=typed | overruling(refused))
    assert api.get("/v1/economics").json()["gas_price_per_mscf"] == 3


def test_an_edit_that_makes_readings_unscorable_warns_first(api):
    upload(api, unsized_csv({"A": STEADY}), wells=WELLS)
    typed = form_of(api.get("/wells/A/edit")) | {"0.flow_path": "annulus"}
    warned = api.post("/wells/A/edit", data=typed)
    assert "20 readings could no longer be scored" in text_of(warned)
    assert "flow_path" not in completion(api)
    api.post("/wells/A/edit", data=typed | overruling(warned))
    assert completion(api)["flow_path"] == "annulus"


def test_a_well_with_unscorable_readings_is_not_said_to_need_nothing(api):
    upload(api, unsized_csv({"A": [0, *STEADY]}), wells=WELLS)
    api.put("/v1/wells/A", json=WELL | {"flow_path": "annulus"}).raise_for_status()
    page = text_of(api.get("/wells/A"))
    assert "Some readings cannot be scored" in page and "nothing to do" not in page


def test_a_fluid_that_was_given_once_changes_for_every_completion(api):
    dated = "Well,Effective from,Tubing ID (in),Gas gravity\n"
    dated += "A,2020-01-01,2.441,0.7\nA,2021-01-01,1.995,\nA,2022-01-01,1.61,\n"
    api.post("/v1/wells/import", files={"wells": dated})
    for edit, gravities in (
        ({"0.gas_gravity": "0.6"}, [0.6] * 3),
        ({"1.gas_gravity": "0.8"}, [0.6, 0.8, 0.6]),
    ):
        api.post("/wells/A/edit", data=form_of(api.get("/wells/A/edit")) | edit)
        assert [completion(api, at=n)["gas_gravity"] for n in range(3)] == gravities


def test_a_merge_is_previewed_and_keeps_the_well_whose_page_it_was(api):
    upload(api, unsized_csv({"A": [900] * 3}), wells=WELLS)
    upload(api, unsized_csv({"Twin": [800] * 3}, 2), wells="Well,Tubing ID (in)\nTwin,1.38\n")
    page = api.get("/wells/A/merge?other=twin")
    assert "A survives" in (text := text_of(page)) and "It will have 5 readings" in text
    assert "Tubing ID 1.38 in 2.441 in" in text and "reading at 1 time" in text
    swapped = text_of(api.get("/wells/A/merge?other=twin&swap=true"))
    assert "Twin survives" in swapped and "This replaces" not in swapped
    assert "This replaces 1 reading of A" in text
    api.post("/wells/Twin/merge", data=form_of(page))
    assert list(fleet(api)) == ["A"] and completion(api)["tubing_id"] == 2.441


def test_rows_of_an_unknown_well_can_be_given_to_a_known_one(api):
    run = upload(api, unsized_csv({"A": [900]}) + "A-1,2024-01-02,800,5,150\n", wells=WELLS)
    assert "A-1 is the same well as" in text_of(api.get(f"/runs/{run['id']}"))
    page = api.get("/wells/A-1/merge?other=A")
    assert "A survives" in text_of(page)
    api.post("/wells/A-1/merge", data=form_of(page))
    assert current_rates(api, "A") == [900, 800]


@pytest.mark.parametrize(
    ("path", "data", "gravity"),
    [
        ("/upload", {}, 0.7),
        ("/v1/wells/import", {"merge": True}, 0.7),
        ("/v1/wells/import", {}, None),
    ],
)
def test_a_wells_file_keeps_details_with_no_column_if_it_is_merged(api, path, data, gravity):
    api.post("/v1/wells/import", files={"wells": WELLS})
    files = {"wells": "Well,Tubing ID (in)\nA,1.995\n"}
    preview = text_of(api.post("/upload/preview", files=files))
    assert "Then A Tubing ID 2.441 in 1.995 in Column" in preview
    api.post(path, files=files, data=data)
    assert (completion(api)["tubing_id"], completion(api).get("gas_gravity")) == (1.995, gravity)


def test_an_undated_file_describes_the_latest_string_and_the_fluids_of_all(api):
    dated = "Well,Effective from,Tubing ID (in),Tubing depth (ft)\n"
    api.post("/upload", files={"wells": f"{dated}A,2020-01-01,2.441,8000\nA,2021-01-01,1.995,8100"})
    api.post("/upload", files={"wells": "Well,Tubing ID (in),Gas gravity\nA,1.61,0.6\n"})
    api.post("/upload", files={"wells": "Well,Route\nA,East\n"})
    found = [completion(api, at=n) for n in range(2)]
    found = [(e["tubing_id"], e["tubing_depth"], e["gas_gravity"]) for e in found]
    assert found == [(2.441, 8000, 0.6), (1.61, 8100, 0.6)]
    assert api.get("/v1/wells/A").json()["route"] == "East"


def test_the_preview_promises_no_replacement_that_will_not_happen(api):
    files = {"file": unsized_csv({"A": [900, 901, 902]}), "wells": WELLS}
    api.post("/upload", files=files)
    api.put("/v1/wells/A", json=WELL | {"tubing_id": "1.995 in"})
    api.post("/upload", files={"file": unsized_csv({"A": [800]})})
    files["file"] = unsized_csv({"A": [900, 701, 902, 903]})
    preview = text_of(api.post("/upload/preview", files=files))
    assert "replaces details" not in preview and "1 well will keep the edits" in preview
    assert "1 new reading, and 1 stored already" in preview
    assert "replaces 1 stored reading: A, 2024-01-02" in preview
    assert re.search("1 row will change nothing.*: A, 2024-01-01", preview)
    page = api.post("/upload", files=files)
    assert current_rates(api, "A") == [800, 701, 902, 903] and completion(api)["tubing_id"] == 1.995
    assert "has been corrected since" in text_of(page)
    api.post(re.search(r'action="(/readings/\d+)"', page.text)[1], data={"decision": "use"})
    assert current_rates(api, "A")[0] == 900


def test_a_correction_on_the_page_keeps_the_days_other_values(api):
    full = "Well,Date,Gas (Mcf),Water (bbl),Hours on,THP (psia)\n"
    upload(api, f"{full}A,2024-01-02,450,10,12,150\nA,2024-01-03,900,20,24,150\n", wells=WELLS)
    api.post("/upload", files={"file": "Well,Date,Gas (Mcf)\nA,2024-01-02,400\n"})
    (day, *_) = items(api, "/v1/predictions", current=True)
    given = numbers(day["inputs"]["reading"])
    expected = {"gas_rate": 800, "water_rate": 20, "hours_on": 12, "tubing_pressure": 150}
    assert given == approx(expected) and "assumed_24_hours" not in day["flags"]


def test_a_reading_is_corrected_withdrawn_and_restored_on_the_record_tab(api):
    upload(api, as_csv([("A", 1, 900), ("A", 0, 90)]), wells=WELLS)
    link = re.search(r'href="(/readings/\d+)/correct"', api.get("/wells/A/record").text)[1]
    typed = form_of(api.get(f"{link}/correct"))
    refused = api.post(f"{link}/correct", data=typed | {"gas_rate": "-5"})
    assert refused.status_code == 422 and 'data-field="gas_rate"' in refused.text
    tab = api.post(f"{link}/correct", data=typed | {"gas_rate": "890"})
    assert current_rates(api, "A") == [900, 890] and "Replaced" in tab.text
    assert api.post(f"{link}/correct", data=typed).status_code == 409
    assert undo_last(api).json()["summary"] == f"Undid: Corrected the reading of A for {TODAY}"
    for decision, rates in (("withdraw", [900]), ("restore", [900, 90])):
        api.post(link, data={"decision": decision})
        assert current_rates(api, "A") == rates
    earlier = api.get("/wells/A/record", params={"until": TODAY - timedelta(1)}).text
    assert earlier.count("/correct") == 1


def test_two_notes_on_one_alert_are_both_kept(api):
    upload(api, recent_csv({"A": SLUMPING}))
    path = f"/v1/events/{open_alerts(api)[0][0]}/acknowledge"
    said = ("no soap", "soap", "soap")
    notes = [api.post(path, json={"note": note}).json()["note"] for note in said]
    assert notes == ["no soap", "no soap\nsoap", "no soap\nsoap"]


def test_a_restored_upload_closes_the_alerts_that_it_closed_before(api):
    upload(api, unsized_csv({"A": [400] * 30}), wells=WELLS)
    loaded = open_alerts(api)
    run = upload(api, unsized_csv({"A": [400] * 31}), wells=WELLS.replace("2.441", "1.049"))
    assert [kind for _, kind in loaded] == ["well.loaded"] and open_alerts(api) == []
    api.delete(f"/v1/runs/{run['id']}")
    assert open_alerts(api) == loaded
    undo_last(api)
    assert open_alerts(api) == []


TAPERED = """Well,Effective from,Tubing ID (in),Tubing depth (ft)
A,,2.992,8000
A,2021-01-01,2.441,5000
A,2021-01-01,1.995,8100
"""


@pytest.mark.parametrize(
    ("file", "strings"),
    [
        ("Tubing ID (in)\nA,1.61", [(1.61, 8100)]),
        ("Tubing depth (ft)\nA,8200", [(2.441, 5000), (1.995, 8200)]),
        ("Tubing depth (ft)\nA,4000", [(2.441, 4000)]),
        ("Effective from,Tubing ID (in)\nA,2021-01-01,1.61", [(1.61, 8100)]),
        (
            "Effective from,Tubing ID (in)\nA,2022-01-01,1.38",
            [(2.441, 5000), (1.995, 8100), (1.38, 8100)],
        ),
    ],
)
def test_a_partial_file_keeps_earlier_completions_and_the_rest_of_a_taper(api, file, strings):
    for content in (TAPERED, f"Well,{file}"):
        api.post("/upload", files={"wells": content}).raise_for_status()
    found = map(numbers, api.get("/v1/wells/A").json()["completions"])
    assert [(e["tubing_id"], e["tubing_depth"]) for e in found] == [(2.992, 8000), *strings]


def test_wells_whose_import_was_undone_are_added_by_the_next_upload(api):
    api.post("/upload", files={"wells": WELLS})
    undo_last(api)
    assert upload(api, unsized_csv({"A": [900]}), wells=WELLS)["rejected"] == 0


def test_an_edit_outlasts_a_withdrawn_wells_file_that_said_the_same(api):
    upload(api, unsized_csv({"A": [900]}), wells=WELLS)
    run = upload(api, unsized_csv({"A": [800]}), wells=WELLS.replace("2.441", "1.995"))["id"]
    api.post("/upload", files={"wells": WELLS.replace("2.441", "1.38")})
    api.delete(f"/v1/runs/{run}")
    assert "not taken back from 1 well" in text_of(api.get(f"/runs/{run}"))
    api.post("/upload", files={"wells": WELLS.replace("2.441", "1.995")})
    api.put("/v1/economics", json={"gas_price_per_mscf": 4})
    undo_last(api)
    assert completion(api)["tubing_id"] == 1.995


def test_undoing_the_adding_of_a_well_leaves_its_actions_in_reach(api):
    api.put("/v1/wells/A", json=WELL)
    api.post("/v1/wells/A/actions", json={"day": "2024-01-01", "action": "soaped"})
    undo_last(api)
    assert [each["action"] for each in items(api, "/v1/wells/A/actions")] == ["soaped"]


def test_a_correction_outlasts_an_edit_of_its_well_and_is_logged_with_its_values(api):
    upload(api, as_csv([("A", 0, 90)]), wells=WELLS)
    link = re.search(r'href="(/readings/\d+/correct)"', api.get("/wells/A/record").text)[1]
    typed = form_of(api.get(link))
    api.put("/v1/wells/A", json=WELL | {"tubing_id": "1.995 in"})
    assert api.post(link, data=typed | {"gas_rate": "890"}).status_code == 200
    assert "Gas rate 90 Mscf/d 890 Mscf/d" in text_of(api.get("/changes"))


def test_a_corrected_wellhead_pressure_is_not_overruled_by_the_old_tubing_pressure(api):
    upload(api, as_csv([("A", 0, 900)]), wells=WELLS)
    file = f"Well,Date,Gas rate (Mscf/d),Wellhead pressure (psia)\nA,{TODAY},900,300\n"
    api.post("/upload", files={"file": file})
    given = numbers(items(api, "/v1/predictions", current=True)[0]["inputs"]["reading"])
    assert given == approx({"gas_rate": 900, "water_rate": 5, "wellhead_pressure": 300})


def test_a_refusal_spells_names_as_they_were_given(api):
    api.headers["Authorization"] = f"Bearer {keys.create(api.service, 'ana_lee', 'write')}"
    api.put("/v1/wells/oak_1", json=WELL)
    typed = form_of(api.get("/wells/oak_1/edit"), -3)
    for route in ("east_side", "west_side"):
        api.put("/v1/wells/oak_1", json=WELL | {"route": route})
    said = "ana_lee made a change: Edited well oak_1 (Route is now west_side)"
    assert said in text_of(api.post("/wells/oak_1/edit", data=typed))
    assert "(Edited well oak_1, by ana_lee) came after" in text_of(api.post("/changes/2/undo"))
