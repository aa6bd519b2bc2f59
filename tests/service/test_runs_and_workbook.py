"""Failed runs, names that are data, and the workbook for people."""

import io
import re
from datetime import UTC, datetime, time, timedelta
from urllib.parse import unquote

import openpyxl
import pytest

from liqload.service.export.report import fleet_sheet
from liqload.service.export.workbook import write_workbook
from liqload.service.language.presentation import Units, present
from liqload.service.language.times import DAY_ONE
from liqload.service.use_cases import sources
from tests.service.test_pages import text
from tests.support.asking import current_rates, items, upload
from tests.support.inputs import LOADED, SLUMPING, WELL, csv_of, recent_csv, unsized_csv


def open_failures(api):
    found = items(api, "/v1/alerts", open=True, type="run.failed")
    return sorted(each["data"]["run_id"] for each in found)


def test_a_failed_run_keeps_its_figures_when_its_rows_are_scored_later(stored):
    content = unsized_csv({"A": [LOADED] * 3})
    failed = upload(stored, content)
    assert (failed["state"], failed["rejected"], open_failures(stored)) == ("failed", 3, [1])

    again = upload(stored, content, wells=("wells.csv", "Well,Tubing ID (in)\nA,2.441\n"))
    assert (again["state"], again["scored"]) == ("succeeded", 3)
    assert stored.get("/v1/runs/1").json() == failed
    assert len(items(stored, "/v1/runs/1/rejections")) == 3
    assert open_failures(stored) == []


def test_adding_the_missing_well_closes_the_alert_and_the_run_stays_failed(stored):
    failed = upload(stored, unsized_csv({"A": [LOADED] * 2}))
    stored.put("/v1/wells/A", json=WELL)
    assert current_rates(stored, "A") == [LOADED] * 2
    assert (stored.get("/v1/runs/1").json(), open_failures(stored)) == (failed, [])


def test_a_corrected_upload_closes_only_its_own_alert(stored):
    upload(stored, csv_of({"A": ["broken"]}))
    stored.post("/v1/runs", files={"file": ("other.csv", csv_of({"B": ["broken"]}))})
    assert open_failures(stored) == [1, 2]
    upload(stored, csv_of({"A": [LOADED]}))
    assert open_failures(stored) == [2]


def test_a_corrected_file_in_a_folder_closes_only_its_own_alert(open_api, database_url, tmp_path):
    (folder := tmp_path / "drop").mkdir()
    source = {"name": "daily", "folder": folder, "cron": "0 6 * * *", "quiet_seconds": 0}
    api = open_api(database_url=database_url, sources=[source])
    for well in "AB":
        (folder / f"{well}.csv").write_text(csv_of({well: ["broken"]}))
        sources.read_now(api.service, api.service.settings.sources[0])
    assert open_failures(api) == [1, 2]
    (folder / "A.csv").write_text(csv_of({"A": [LOADED]}))
    sources.read_now(api.service, api.service.settings.sources[0])
    assert open_failures(api) == [2]
    assert [run["state"] for run in items(api, "/v1/runs")] == ["succeeded", "failed", "failed"]


@pytest.mark.parametrize("units", Units)
def test_a_count_of_flagged_rows_is_not_converted(units):
    counts = {"outside_training_range:liquid_velocity_m_s": 151}
    assert present({"items": [{"flags": counts}]}, units) == {"items": [{"flags": counts}]}


def test_a_header_or_a_file_name_that_ends_like_a_unit_is_shown_as_given(api):
    content = csv_of({"A": [LOADED]}).replace("Well,", "site_m,", 1)
    files = {"file": ("pad_k", content)}
    answer = api.post("/v1/runs", files=files, data={"column": "site_m=well"})
    assert answer.status_code == 201, answer.text
    run = api.get("/v1/runs/1").json()
    assert (run["options"]["columns"], list(run["files"])) == ({"site_m": "well"}, ["pad_k"])


def test_wells_named_with_dots_each_have_their_own_page(api):
    names = [".", "..", "...", ".%20", "%2E"]
    upload(api, csv_of({name: [LOADED] * 2 for name in names}))
    reached = []
    for segment in set(re.findall(r'href="/wells/([^"/#?]+)"', api.get("/").text)):
        assert unquote(segment) not in (".", "..")  # which a browser would drop
        page = api.get(f"/wells/{segment}")
        assert page.status_code == 200
        reached.append(re.search(r"<h1>(.*?)</h1>", page.text)[1])
        assert api.get(f"/wells/{segment}/edit").status_code == 200
    assert sorted(reached) == sorted(names)


def rows_of(content, title):
    headings, *rows = openpyxl.load_workbook(io.BytesIO(content))[title].rows
    return [{h.value: cell for h, cell in zip(headings, row, strict=True)} for row in rows]


def test_the_workbook_for_people_has_words_dates_and_rounded_figures(api):
    today = datetime.combine(datetime.now(UTC).date(), time())
    upload(api, recent_csv({"=1+1": [*SLUMPING[:-1], 600.123]}, field="2024-01-01"))
    upload(api, recent_csv({"Other": SLUMPING}, field="South"))
    api.put("/v1/economics", json={"currency": "USD", "gas_price_per_mscf": 3})

    path = "/v1/fleet?format=workbook&field=2024-01-01"
    (row,) = rows_of(api.get(path).content, "Fleet")
    assert (row["Well"].value, row["Well"].data_type) == ("=1+1", "s")
    assert (row["Field"].value, row["Diagnosis"].value) == ("2024-01-01", "Loading")
    assert (row["Last reading"].value, row["Last reading"].number_format) == (today, "yyyy-mm-dd")
    (entry,) = items(api, "/v1/fleet", search="=1+1")
    assert row["Losing since"].value == datetime.fromisoformat(entry["losing_since"])
    assert (
        row["Gas made per calendar day (Mscf/d)"].value,
        row["Deferred now (Mscf/d)"].value,
    ) == (600.1, pytest.approx(399.9, abs=0.11))
    assert row["Lost value per day (USD)"].value == pytest.approx(3 * (1000 - 600.123), abs=0.5)
    assert row["Last action on"].value is None

    (row,) = rows_of(api.get(f"{path}&units=metric").content, "Fleet")
    assert row["Gas made per calendar day (Sm3/d)"].value == pytest.approx(
        600.123 * 28.3, rel=0.005
    )
    assert rows_of(api.get(f"{path}&search=nothing").content, "Fleet") == []

    (row,) = rows_of(api.get(path.replace("workbook", "xlsx")).content, "Sheet1")
    assert (row["time"].value, row["gas_rate_mscf_d"].value) == (f"{today:%Y-%m-%d}", 600.123)

    (row,) = rows_of(api.get("/v1/report?format=xlsx&field=2024-01-01").content, "New slumps")
    assert row["Slumping since"].value == today - timedelta(2)
    rate = row["Gas made per calendar day (Mscf/d)"]
    assert (rate.value, rate.number_format) == (600.1, "#,##0.0")


def test_a_time_of_day_and_a_day_number_share_a_column_of_the_workbook():
    blank = dict.fromkeys(("diagnosis", "warning_level", "next_step", "last_action"))
    times = [datetime(2024, 3, 1, 6, tzinfo=UTC), DAY_ONE + timedelta(11)]
    entries = [blank | {"well": "A", "time": each} for each in times]
    write_workbook(fleet_sheet([entries], Units.FIELD, None), file := io.BytesIO())
    found = [row["Last reading"].value for row in rows_of(file.getvalue(), "Fleet")]
    assert found == [times[0].replace(tzinfo=None), "day 12"]


def test_the_report_and_the_workbooks_show_a_calendar_day_as_the_well_page_does(api):
    header, *rows = recent_csv({"A": SLUMPING}).splitlines()
    on_for_half = "\n".join([f"{header},Hours on", *(f"{row},12" for row in rows)])
    upload(api, on_for_half, wells="Well,Tubing ID (in),Route\nA,2.441,East\n")
    assert "Gas made 300 Mscf/d Expected 500 Mscf/d" in text(api.get("/wells/A"))
    assert " 300 500 200 " in text(api.get("/report"))
    fleet = rows_of(api.get("/v1/fleet?format=workbook").content, "Fleet")
    losses = rows_of(api.get("/v1/report?format=xlsx").content, "Largest losses")
    for row in (fleet[0], losses[0]):
        assert (
            row["Gas made per calendar day (Mscf/d)"].value,
            row["Expected in its usual hours (Mscf/d)"].value,
        ) == (300, 500)
    assert fleet[0]["Route"].value == "East"
    assert fleet[0]["Next step"].value == "Drop soap"
