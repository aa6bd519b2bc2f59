"""A layout can be saved, corrected and given again, and a doubt holds back only its own rows."""

import os
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import polars as pl
import pytest
from pytest import approx

from liqload.service.use_cases import sources
from tests.support.asking import current_rates, fleet, items

WELLS = "Well,Tubing ID (in),Usual pressure (psig)\n" + "".join(
    f"{name},2.441,150\n" for name in ["A", *(f"W{n}" for n in range(50))]
)
UNUSUAL = "Monthly return\nissued in May\nkey#when#stuff#n\nA#2025-01#12400#1\nA#2025-02#11200#2\n"
LAYOUT = """
separator = "#"
header_row = 3
period = "month"

[columns]
key = "well"
when = "time"
stuff = "gas_rate:Mcf"
n = "ignore"
"""


def daily(header, values, well="A"):
    days = (date(2026, 3, 2) + timedelta(n) for n in range(len(values)))
    rows = [f"{well},{day},{v}" for day, v in zip(days, values, strict=True) if v is not None]
    return "\n".join([*([f"Well,Date,{header}"] if header else []), *rows]) + "\n"


def rates(outcome):
    return [float(row["gas_rate_mscf_d"]) for row in outcome.rows if row["gas_rate_mscf_d"]]


def test_a_layout_reads_an_unusual_file_and_a_flag_overrules_it(score):
    assert score(UNUSUAL, wells=WELLS).code == 2
    Path("own.toml").write_text(LAYOUT)
    assert rates(score(UNUSUAL, "--layout", "own.toml", wells=WELLS)) == [400, 400]
    other = score(UNUSUAL, "--layout", "own.toml", "--column", "stuff=gas_rate:MMcf", wells=WELLS)
    assert rates(other) == [400_000, 400_000]


def test_a_refused_file_saves_its_layout_with_its_question(score):
    assert score(daily("Gas", [400, 410]), "--save-layout", "own.toml", wells=WELLS).code == 2
    saved = Path("own.toml").read_text()
    assert saved.startswith("# To settle: column 'Gas' has no unit")
    Path("own.toml").write_text(saved.replace('"gas_rate"', '"gas_rate:Mscf/d"'))
    assert rates(score(daily("Gas", [400, 410]), "--layout", "own.toml", wells=WELLS)) == [400, 410]


@pytest.mark.parametrize(
    ("layout", "message"),
    [("period = 'week'", "period"), ("colour = 1", "no such option"), ("[", "not a layout")],
)
def test_a_bad_layout_is_named(score, layout, message):
    Path("own.toml").write_text(layout)
    refused = score(UNUSUAL, "--layout", "own.toml")
    assert refused.code == 2 and "own.toml" in refused.err and message in refused.err


def test_a_layout_is_not_saved_over_its_file(score):
    assert score(UNUSUAL, "--save-layout", "in.csv").code == 2
    assert Path("in.csv").read_text() == UNUSUAL


def test_an_upload_takes_a_layout_and_the_preview_shows_it(api):
    files = {"file": UNUSUAL, "wells": WELLS, "layout": LAYOUT}
    assert "header_row = 3" in api.post("/upload/preview", files=files).text
    assert api.post("/v1/runs", files=files).status_code == 201
    assert current_rates(api, "A") == [400, 400]


def test_what_is_typed_beats_a_remembered_answer(api):
    files = {"file": daily("Gas", [400]), "wells": WELLS}
    key = api.post("/upload/preview", files=files).text.split('name="seen" value="')[-1][:20]
    answer = {"answer": f"{key} column Gas=gas_rate:Mscf/d"}
    api.post("/upload", files=files, data=answer)
    assert current_rates(api, "A") == [400]
    typed = {"column": "Gas=gas_rate:e3m3/d"}
    assert "As settled for the last" in api.post("/upload/preview", files=files).text
    assert "As settled" not in api.post("/upload/preview", files=files, data=typed).text
    api.post("/upload", files=files, data=answer | typed)
    assert current_rates(api, "A") == approx([400 * 35.4], rel=0.01)


def serve(open_api, **options):
    Path("wells.csv").write_text(WELLS)
    source = {"name": "drop", "folder": "drop", "wells": "wells.csv", "cron": "0 6 * * *"}
    api = open_api(sources=[source | {"quiet_seconds": 0} | options])
    return api, sources.read_now(api.service, api.service.settings.sources[0])


def test_a_source_takes_a_layout(open_api):
    Path("drop").mkdir()
    Path("drop/may.txt").write_text(UNUSUAL)
    Path("own.toml").write_text(LAYOUT)
    assert current_rates(serve(open_api, layout="own.toml")[0], "A") == [400, 400]


def test_one_doubtful_row_is_held_until_the_source_says_what_it_is(open_api):
    Path("drop").mkdir()
    others = "".join(daily("", [500] * 10, f"W{n}") for n in range(49))
    Path("drop/a.csv").write_text(daily("Gas (Mcf)", [500] * 6 + [None, 1000, 500, 500]) + others)
    api, (run,) = serve(open_api)
    assert (run["state"], run["stored"], run["rejected"]) == ("succeeded", 498, 1)
    assert len(fleet(api)) == 50
    assert "Held back:</b> 1 row" in api.get(f"/runs/{run['id']}").text
    assert serve(open_api)[1] == []
    api, (run,) = serve(open_api, volumes="since_last_row")
    assert (run["rejected"], current_rates(api, "A")) == (0, [500] * 9)


def test_one_doubtful_tag_holds_only_its_well(score):
    tags = "".join(f"F{w},{w},gas_rate,Mscf/d\n" for w in ("A", "W1", "W2"))
    Path("map.csv").write_text(f"Tag,Well,Quantity,Unit\n{tags}")
    samples = [
        f"F{well},2026-03-02 {hour:02}:00,500,{unit}"
        for well, unit in {"A": "e3m3/d", "W1": "Mscf/d", "W2": "Mscf/d"}.items()
        for hour in range(24)
    ]
    found = score("\n".join(["Tag,Time,Value,Unit", *samples]), "--tags", "map.csv", wells=WELLS)
    assert [row["well"] for row in found.rows] == ["W1", "W2"]
    assert "held back: A, because row 1: FA is in e3m3/d" in found.err


@pytest.mark.parametrize("days", [7, 15, 30])
def test_a_well_that_ramps_up_is_read_with_no_question(score, days):
    volumes = [round(100 + 900 * (n / days) ** 0.5 + 7 * (n % 3)) for n in range(days)]
    assert rates(score(daily("Gas (Mcf)", volumes), wells=WELLS)) == volumes


def test_a_real_ramp_is_read_with_no_question(score, check_data):
    readings = pl.read_csv(check_data / "sulige" / "readings.csv", infer_schema=False)
    week = readings.filter(
        pl.nth(0) == "S57-23X", pl.nth(1).is_between(pl.lit("2019-01-20"), pl.lit("2019-01-26"))
    )
    found = score(week.write_csv(), "--wells", check_data / "sulige" / "wells.csv")
    assert len(rates(found)) == 7


@pytest.mark.parametrize("header", ["Liquids (bbl)", "Total fluid (bbl)", "Emulsion (bbl)"])
def test_liquids_are_water_if_nothing_else_is(score, header):
    def first(liquid):
        return score(daily(f"Gas (Mcf),{liquid}", ["400,30"] * 2), wells=WELLS).rows[0]

    found, water = first(header), first("Water (bbl)")
    assert "assumed_water_from_liquids" in found.pop("flags")
    assert found.items() < water.items()


def test_a_false_zero_in_a_running_total_is_skipped(score):
    totals = [0 if n == 10 else 300 * n + 300 for n in range(15)]
    found = score(daily("Cumulative gas (Mcf)", totals), wells=WELLS)
    assert rates(found) == approx([300] * 14)
    assert "total_dropped_out" in found.rows[10]["flags"]


def test_the_only_column_in_a_unit_of_gas_is_the_gas(score):
    assert rates(score(daily("qg_sc (Mscf/d)", [400]), wells=WELLS)) == [400]


@pytest.mark.parametrize("header", ["dataintegrity", "Quality"])
def test_ignitions_stale_samples_are_bad(score, header):
    Path("map.csv").write_text("Tag,Well,Quantity,Unit\nF,A,gas_rate,Mscf/d\n")
    samples = [f"F,2026-03-02 {h:02}:00,{'0,500' if h > 18 else '400,192'}" for h in range(24)]
    content = "\n".join([f"tagpath,t_stamp,floatvalue,{header}", *samples])
    found = score(content, "--tags", "map.csv", wells=WELLS)
    assert rates(found) == [400] and "dropped for bad quality: 5" in found.err


IN_EDMONTON = """
from datetime import UTC, datetime
from zoneinfo import ZoneInfo
import polars as pl
from liqload.service.ingest.cells.time_parsing import TimeReader
from liqload.service.ingest.cells.timestamps import read_timestamps
from liqload.service.ingest.opening.files import frame_rows

zone, noon = ZoneInfo("America/Edmonton"), datetime(2026, 12, 5, 18, tzinfo=UTC)
for cell in ("2026-12-05 12:00", datetime(2026, 12, 5, 12)):
    assert read_timestamps([cell], TimeReader(None, zone))[0] == noon.timestamp() * 1e6
frame = pl.Series([noon]).dt.convert_time_zone(zone.key).to_frame()
assert next(frame_rows(frame))[0] == noon
"""


def test_offsets_come_from_zoneinfo():
    """Alberta stays on UTC-6 from 2026, which the tzdata package knows and older tables do not."""
    own_table = os.environ | {"PYTHONTZPATH": ""}
    subprocess.run([sys.executable, "-c", IN_EDMONTON], env=own_table, check=True)


@pytest.mark.parametrize(
    ("content", "wells", "named"),
    [
        (WELLS, None, "this is a wells file"),
        (daily("Gas (Mcf)", [400]), daily("Gas (Mcf),THP (psig)", ["400,150"]), "holds readings"),
        (b"\x89PNG\r\n\x1a\n" + bytes(30), None, "a picture"),
        (daily("Gas (Mcf),THP (psig)", []), WELLS, "only headers"),
    ],
)
def test_the_wrong_kind_of_file_is_named(score, api, content, wells, named):
    assert named in score(content, wells=wells).err
    files = {"file": content} | ({"wells": wells} if wells else {})
    assert named in api.post("/upload/preview", files=files).text
    assert not items(api, "/v1/predictions")


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Months on production", "40"),
        ("Hours covered", "24"),
        ("Target Jan 2026,Target Feb 2026", "9,8"),
        ("Year,Sep temp,Dec temp", "2026,60,70"),
    ],
)
def test_other_columns_that_speak_of_time_leave_a_daily_file_alone(score, headers, cells):
    content = daily(f"Gas (Mcf),{headers}", [f"400,{cells}", f"410,{cells}"])
    assert rates(score(content, wells=WELLS)) == [400, 410]


@pytest.mark.parametrize("late", ["2026-02-10", "2026-03-07"])
def test_one_late_row_does_not_change_the_period_of_the_other_wells(score, late):
    rows = [f"W{n},2026-03-10,500" for n in range(50)]
    found = score("\n".join(["Well,Date,Gas (Mcf)", *rows, f"W0,{late},500"]), wells=WELLS)
    assert [float(row["gas_rate_mscf_d"]) for row in found.rows[1:50]] == [500] * 49


@pytest.mark.parametrize("stray", ["03/04/2026 01:00,9,Good", "2026-03-02 23:30,9,0"])
def test_one_stray_sample_does_not_stop_a_historian(score, stray):
    tags = "".join(f"F{n},W{n},gas_rate,Mscf/d\n" for n in range(50))
    Path("map.csv").write_text(f"Tag,Well,Quantity,Unit\n{tags}")
    samples = [f"F{n},2026-03-02 {hour:02}:00,500,Good" for n in range(50) for hour in range(24)]
    content = "\n".join(["Tag,Time,Value,Quality", f"F0,{stray}", *samples])
    assert rates(score(content, "--tags", "map.csv", wells=WELLS)) == [500] * 50


def test_the_page_sends_a_wells_file_to_its_box_and_not_to_the_options(api):
    page = api.post("/upload/preview", files={"file": WELLS}).text
    assert "this is a wells file" in page and "Such options" not in page


@pytest.mark.parametrize(("header", "value"), [("Oil", 3), ("Deferred time", 6), ("CHP", 300)])
def test_the_first_value_in_a_doubtful_column_holds_only_its_row(score, header, value):
    others = "".join(daily("", ["500,"] * 3, f"W{n}") for n in range(49))
    found = score(daily(f"Gas (Mcf),{header}", ["500,", f"500,{value}"]) + others, wells=WELLS)
    assert rates(found) == [500] * 148 and header in found.rows[1]["reason"]


def test_a_total_of_liquids_needs_no_dates_beside_a_rate(score):
    (row,) = score("Well,Gas (Mscf/d),Liquids (bbl)\nA,400,30", wells=WELLS).rows
    assert {"assumed_24_hours", "assumed_water_from_liquids"} <= set(row["flags"].split(";"))
