"""Tag samples to daily readings. Every expected value is worked out by hand."""

import math
import os
import random
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
from pytest import approx

from liqload.service import notebook
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.ingest.historian.loading import open_readings
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import MSCF_M3, PSI_PA
from liqload.service.settings import Settings
from liqload.service.use_cases import run_execution
from tests.support.asking import current_rates, items, upload
from tests.support.environment import PROJECT

EXPORT = PROJECT / "tests" / "files" / "historian"
MAP = "Tag,Well,Quantity,Unit\nFT,Alder 1H,gas_rate,Mscf/d\nPT,Alder 1H,THP,psia\n"
START = datetime.fromisoformat("2026-03-13")


@pytest.fixture(autouse=True)
def _files(_in_an_empty_folder):
    Path("map.csv").write_text(MAP)
    Path("wells.csv").write_text((EXPORT / "wells.csv").read_text())


def at(tag, values):
    """Samples from a dictionary of hours after the start."""
    return [(tag, START + timedelta(hours=hour), value) for hour, value in values.items()]


def hourly(rates, first=0):
    rates = dict(enumerate(rates, first))
    return at("FT", rates) + at("PT", dict.fromkeys(rates, 150))


def text_of(samples, header="Tag,Timestamp,Value", separator=","):
    return "\n".join([header, *(separator.join(map(str, row)) for row in samples)]) + "\n"


def read(*names, settings=None, **options):
    """Each day's rate in Mscf/d, tubing pressure in psia and hours on; and the reports."""
    catalogue = Catalogue(ReadOptions(**options), settings or Settings())
    files = [NamedFile.at(Path(name)) for name in names]
    (file,) = open_readings(catalogue, files, NamedFile.at(Path("map.csv")))
    units = {"gas_rate": MSCF_M3, "tubing_pressure": PSI_PA, "hours_on": 1}
    found = {
        f"{time:%m-%d}": tuple(round(batch.number(n)[i] / unit, 2) for n, unit in units.items())
        for batch, _ in file.batches(catalogue.find)
        for i, time in enumerate(batch.time)
    }
    return found, catalogue.reports


def days(samples, **options):
    Path("in.csv").write_text(samples if isinstance(samples, str) else text_of(samples))
    return read("in.csv", **options)[0]


def test_the_sample_export_in_any_order():
    Path("map.csv").write_text((EXPORT / "tag_map.csv").read_text())
    header, *lines = (EXPORT / "tags.csv").read_text().splitlines()
    random.Random(0).shuffle(lines)
    assert days("\n".join([header, *lines])) == {
        "03-13": (1400, 164.7, 24),
        "03-14": (1400, 164.7, 12),
    }


def test_means_are_weighted_by_time_while_flowing():
    rates = at("FT", {0: 1000, 6: 2000, 8: 0, 20: 1500, 24: 1500})
    pressures = at("PT", {0: 100, 3: 200, 8: 900, 21: 300, 24: 300})
    # (6 × 1000 + 2 × 2000 + 4 × 1500) / 12, and (3 × 100 + 5 × 200 + 3 × 300) / 11.
    assert days(rates + pressures)["03-13"] == (1333.33, 200, 12)


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ([1400] * 5, (1400, 24)),  # still filling
        ([1400, 1400, 1400, 0], (1400, 18)),
        ([1400] * 12 + [0.4, -0.3, 3, 12] * 3, (1400, 12)),  # noise on a closed well
        ([2] * 24, (2, 24)),  # a very small well
        ([0.3] * 24, (0, None)),
        ([1.5, -1.2] * 12, (0, None)),
        *(([1400] * 6 + [bad] * 12 + [1000] * 6, (1200, 24)) for bad in ("I/O Timeout", "")),
        *(([1400] * 6 + [bad] * 12 + [1000] * 6, (1200, 24)) for bad in (-999.25, -9999, -500)),
    ],
)
def test_what_counts_as_flowing(rates, expected):
    rate, _, hours = days(hourly(rates))["03-13"]
    assert (rate, None if math.isnan(hours) else hours) == expected


def test_a_polled_tags_silence_is_a_gap_and_a_compressed_tags_is_not():
    polled = hourly([1400] * 9 + [0] * 3) + hourly([1400] * 4, first=20)
    assert days(polled)["03-13"] == (1400, 150, 19.5)  # 13 of the 16 hours that are known
    compressed = at("FT", {0: 1400, 9: 0, 20: 1400}) + at("PT", {0: 150, 23.5: 150})
    assert days(compressed)["03-13"] == (1400, 150, 13)


def test_no_day_is_invented_in_a_long_gap_unless_the_map_says_that_values_hold():
    samples = at("FT", {0: 1400, 72: 1000}) + at("PT", {0: 150, 72: 150})
    assert list(days(samples)) == ["03-13", "03-16"]
    held = MAP.replace("Unit", "Unit,Hold (h)").replace("/d", "/d,96").replace("psia", "psia,96")
    Path("map.csv").write_text(held)
    assert days(samples)["03-15"] == (1400, 150, 24)


def test_a_tag_that_falls_silent_holds_to_the_end_of_its_day():
    samples = at("FT", {0: 1400, 1: 0}) + at("PT", dict.fromkeys(range(72), 150))
    assert days(samples) == {"03-13": (1400, 150, 1)}


def test_a_few_closed_hours_are_not_yet_a_shut_in_day():
    assert list(days(hourly([1400] * 24 + [0] * 2))) == ["03-13"]


def test_the_map_may_set_the_cutoff_and_mix_units():
    other = "F2,Birch 2H,Gas rate,e3m3/d\nPT,Birch 2H,THP,psia\n"
    Path("map.csv").write_text(MAP.replace("Unit", "Unit,Cutoff").replace("/d", "/d,0.5") + other)
    assert days(hourly([2] * 24) + at("F2", {24: 28.316847}) + at("PT", {24: 150})) == {
        "03-13": (2, 150, 24),
        "03-14": (1000, 150, 24),
    }


@pytest.mark.parametrize(("day", "hours"), [("2026-03-08", 23), ("2026-11-01", 25)])
@pytest.mark.parametrize("spelling", ["%Y-%m-%dT%H:%M:%S%z", "%m/%d/%Y %I:%M:%S %p"])
def test_days_are_local_when_the_clocks_change(day, hours, spelling):
    zone = Settings(timezone="America/Chicago").zone
    start = datetime.fromisoformat(day).replace(tzinfo=zone).astimezone(UTC)
    times = [(start + timedelta(hours=hour)).astimezone(zone) for hour in range(hours)]
    rows = [("FT", f"{t:{spelling}}", 1400 * (t.hour < 18)) for t in times]
    rows += [("PT", f"{t:{spelling}}", 150) for t in times]
    found = days(rows, data_timezone=zone.key, date_order="mdy")
    assert found == {day[5:]: (1400, 150, hours - 6)}


@pytest.mark.parametrize(
    "spelled",
    [
        lambda t: f"{t:%d.%m.%Y %H:%M}",
        lambda t: f"{t:%d-%b-%y %H:%M:%S.%f}",
        lambda t: f"{t:%Y-%m-%dT%H:%M:%SZ}",
        lambda t: f"{t + timedelta(hours=5.5):%Y-%m-%d %H:%M}+05:30",
        lambda t: int(t.replace(tzinfo=UTC).timestamp() * 1000),
        lambda t: 46094 + t.hour / 24,
    ],
)
def test_spellings_of_time(spelled):
    rows = [(tag, spelled(time), value) for tag, time, value in hourly([1400] * 18 + [0] * 6)]
    assert days(rows) == {"03-13": (1400, 150, 18)}


@pytest.mark.parametrize(("good", "bad"), [("Good", "Uncertain"), (192, 0), (216, 64)])
def test_bad_samples_and_unmapped_tags_are_counted(good, bad):
    rows = [(*row, good) for row in hourly([1400] * 24) + at("XX", {0: 1, 1: 2})]
    rows[3], rows[4] = (*rows[3][:2], 0, bad), ("FT", "soon", 0, good)
    Path("in.csv").write_text(text_of(rows, "TagName,DateTime,Value,Status"))
    found, reports = read("in.csv")
    assert found == {"03-13": (1400, 150, 24)}
    assert reports["in.csv"]["inferred"].items() >= {
        ("not in the tag map:", "2 samples of XX"),
        ("dropped for bad quality:", "1 (first in row 4)"),
        ("dropped for no readable time:", "1 (first in row 5)"),
    }


def test_what_is_ambiguous_is_refused_with_its_cell_and_option():
    numbers = text_of(hourly([1400, "1,400"]), "Point;Time;Value", ";")
    with pytest.raises(InputError, match=r"in.csv: '1,400' in column 'Value'.*--decimal"):
        days(numbers)
    assert days(numbers, decimal="point")["03-13"] == (1400, 150, 24)
    proven = text_of(hourly(["1.400", "1.200,0"]), "Point;Time;Value", ";")
    assert days(proven)["03-13"] == (1300, 150, 24)
    dates = text_of(hourly([1400])).replace("2026-03-13", "03/04/2026")
    with pytest.raises(InputError, match=r"03/04/2026.*--date-order"):
        days(dates)
    assert list(days(dates, date_order="dmy")) == ["04-03"]
    with pytest.raises(InputError, match="row 1: FT is in MMscf/d"):
        days(text_of([(*row, "MMscf/d") for row in hourly([1])], "Tag,Time,Value,Units"))
    zeros = text_of([(*row, 0) for row in hourly([1400])], "Tag,Time,Value,Quality")
    with pytest.raises(InputError, match=r"--column .Quality=quality:CODE"):
        days(zeros)
    assert days(zeros, columns={"Quality": "ignore"}) == days(
        zeros, columns={"Quality": "quality:0"}
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Mscf/d", "Mscf/month", "row 1: a tag cannot be in"),
        ("Mscf/d", "", "row 1: FT has no unit"),
        ("psia", "psi", "row 2: .*--pressure gauge"),
        ("THP", "colour", "row 2: the quantity 'colour'"),
        ("THP,psia", "gas_rate,Mscf/d", "row 2: Alder 1H has its gas_rate from FT"),
        ("Quantity", "What", "needs the columns"),
    ],
)
def test_a_bad_map_is_refused(old, new, message):
    Path("map.csv").write_text(MAP.replace(old, new))
    with pytest.raises(InputError, match=f"map.csv: .*{message}"):
        days(hourly([1400]))


def test_other_formats_and_layouts():
    samples = hourly([1400.125] * 18 + [0.0] * 6)
    frame = pl.DataFrame(samples, schema=["Tag", "Timestamp", "Value"], orient="row")
    frame.write_parquet("a.parquet")
    frame.with_columns(pl.col("Timestamp").dt.replace_time_zone("UTC")).write_parquet("b.parquet")
    frame.write_excel("a.xlsx")
    frame.write_csv("a.tsv", separator="\t")
    frame.pivot("Tag", index="Timestamp").write_csv("wide.csv")
    Path("split.csv").write_text(text_of(samples, "Tag,Date,Time,Value").replace(" ", ","))
    Path("FT.csv").write_text(text_of([row[1:] for row in samples[:24]], "Time,Value"))
    Path("p.csv").write_text(text_of([row[1:] for row in samples[24:]], "Timestamp,pt"))
    Path("PT").write_text(text_of([row[1:] for row in samples[24:]], ""))
    alone = ["a.parquet", "b.parquet", "a.xlsx", "a.tsv", "wide.csv", "split.csv"]
    for names in [*([name] for name in alone), ["FT.csv", "p.csv"], ["FT.csv", "PT"]]:
        assert read(*names)[0] == {"03-13": approx((1400.125, 150, 18), abs=0.01)}, names


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("dataintegrity", 192, 24),
        ("StatusCode", 0, 2150694912),
        ("StatusCode", "0x00000000", "0x40000000"),
        ("Quality", 262336, 262144),
        ("Good", True, False),
        ("IsGood", 1, 0),
        ("Status", 0, -246),
        ("Questionable", False, True),
        ("Güte", 192, 0),
        ("State of sample", "Good", "Bad"),
    ],
)
def test_each_historians_quality_codes(header, good, bad):
    rows = [(*row, good) for row in hourly([1400] * 24)]
    rows[3] = (*rows[3][:2], 90, bad)
    assert days(text_of(rows, f"Tag,Timestamp,Value,{header}"))["03-13"] == (1400, 150, 24)


@pytest.mark.parametrize("header", ["Status", "Quality", "Flag"])
def test_codes_that_could_mean_either_are_asked_about(header):
    rows = [(*row, 1) for row in hourly([1400] * 24)]
    rows[3] = (*rows[3][:2], 90, 0)
    text = text_of(rows, f"Tag,Timestamp,Value,{header}")
    with pytest.raises(InputError, match=f"--column .{header}=quality:CODE"):
        days(text)
    assert days(text, columns={header: "quality:1"})["03-13"] == (1400, 150, 24)


def test_the_columns_of_samples_can_be_named():
    rows = [(*row, "fine") for row in hourly([1400] * 18 + [0] * 6)]
    names = {"A": "tag", "B": "time", "C": "value", "D": "quality:fine"}
    assert days(text_of(rows, "A,B,C,D"), columns=names) == {"03-13": (1400, 150, 18)}


@pytest.mark.parametrize(
    "header", ["FT Time,FT Value,FT Quality,PT Time,PT Value,PT Quality", ",FT,Status,,PT,Status"]
)
def test_each_tag_may_have_its_own_times_and_qualities(header):
    rows = [
        ("2026-03-13 00:00", 1400, "Good", "2026-03-13 00:00", 100, "Good"),
        ("2026-03-13 06:00", 90, "Bad", "2026-03-13 03:00", 200, "Good"),
        ("2026-03-13 18:00", 1400, "Good", "2026-03-13 23:00", 200, "Good"),
    ]
    assert days(text_of(rows, header)) == {"03-13": (1400, 175, 24)}  # (3 × 100 + 9 × 200) / 12


def test_compressed_samples_are_held_with_a_warning_or_joined_by_lines():
    # Twice a day it falls in a line from 2000 to 400 in ten hours, and climbs back in two.
    rates = {12 * n + hour: rate for n in range(5) for hour, rate in ((0, 2000), (10, 400))}
    Path("in.csv").write_text(text_of(at("FT", rates) + at("PT", {0: 150, 24: 150, 48: 150})))
    found, reports = read("in.csv")
    assert found["03-13"][0] == approx((10 * 2000 + 2 * 400) / 12, abs=0.01)
    assert "FT look compressed" in reports["the daily roll-up"]["inferred"]["warning:"]
    for choice, mean in (("linear", 1200), ("hold", 1733.33)):
        Path("map.csv").write_text(
            MAP.replace("Unit", "Unit,Interpolation").replace("/d", f"/d,{choice}")
        )
        found, reports = read("in.csv")
        assert found["03-13"] == (mean, 150, 24)
        assert "warning:" not in reports["the daily roll-up"]["inferred"]


@pytest.mark.parametrize("start", ["09:00", "09:00 UTC"])
def test_a_contract_day(start):
    samples = hourly([0] * 9 + [1000] * 18 + [2000] * 6 + [3000] * 24)
    found = days(samples, settings=Settings(day_starts_at=start))
    assert (found["03-13"], found["03-14"]) == ((1250, 150, 24), (3000, 150, 24))


def test_the_us_gas_day_starts_at_nine_central_whatever_the_samples_clock():
    samples = hourly([1000] * 38 + [2000] * 24)  # 09:00 CDT is 14:00 UTC
    found = days(samples, settings=Settings(day_starts_at="09:00 America/Chicago"))
    assert (found["03-13"][0], found["03-14"][0]) == (1000, 2000)


@pytest.mark.parametrize(
    "total",
    [
        lambda hour: 50_000 + 50 * min(hour, 42),
        lambda hour: 50 * (min(hour, 42) - 24 * (hour // 24)),  # from zero at midnight
        lambda hour: int(50_000 + 50 * min(hour, 42)) // 25 * 25,  # it ticks twice an hour
    ],
)
def test_a_totaliser(total):
    Path("map.csv").write_text(MAP.replace("Mscf/d", "Mscf"))
    times = [step / 4 for step in range(4 * 48)]
    found = days(at("FT", {t: total(t) for t in times}) + at("PT", dict.fromkeys(times, 150)))
    assert found == {"03-13": (1200, 150, 24), "03-14": approx((1200, 150, 18), rel=0.015)}


@pytest.mark.parametrize("start", [0, 100_000])
def test_a_totaliser_that_drops_to_zero_and_comes_back(start):
    Path("map.csv").write_text(MAP.replace("Mscf/d", "Mscf"))
    totals = [0 if hour in (10, 11) else start + 50 * hour for hour in range(25)]
    assert days(hourly(totals))["03-13"] == (1200, 150, 24)


def test_hourly_volumes_are_not_taken_for_a_totaliser():
    Path("map.csv").write_text(MAP.replace("Mscf/d", "Mscf"))
    with pytest.raises(InputError, match=r"'FT' has a unit of volume.*per hour"):
        days(hourly([49, 50, 51] * 8))


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [("IsValid", 1, 0), ("Check", "OK", "Comm Fail"), ("Calidad", "B", "M"), ("Error", "", "X")],
)
def test_an_unknown_column_that_may_mark_bad_samples_is_asked_about(header, good, bad):
    rows = [(*row, good) for row in hourly([1400] * 24)]
    rows[3] = (*rows[3][:2], 90, bad)
    text, code = text_of(rows, f"Tag,Timestamp,Value,{header}"), good or "blank"
    with pytest.raises(InputError, match=f"it has .*{code}.*--column .{header}=quality:CODE"):
        days(text)
    assert days(text, columns={header: f"quality:{code}"})["03-13"] == (1400, 150, 24)


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Time,FT,Flag,PT,Flag", "1400,192,150,192", "90,24,150,192"),
        ("Time,FT,FT Q,PT", "1400,Good,150", "90,Bad,150"),
        ("Time,FT,Quality,PT", "1400,Good,150", "90,Bad,150"),
        ("Time,FT,PT,Status,Check", "1400,150,,Good", "90,150,,Bad"),
    ],
)
def test_qualities_are_found_among_a_column_for_each_tag(header, good, bad):
    rows = [(START + timedelta(hours=hour), bad if hour == 3 else good) for hour in range(24)]
    assert days(text_of(rows, header))["03-13"] == (1400, 150, 24)


# The ways in.


def test_score_and_review(cli):
    files = EXPORT / "tags.csv", "--wells", "wells.csv"
    for command in (["score"], ["score", "--store"], ["review"]):
        rows = cli(*command, *files, "--tags", EXPORT / "tag_map.csv").rows
        assert [(r["well"], r["time"], float(r["gas_rate_mscf_d"]), r["status"]) for r in rows] == [
            ("Alder 1H", f"2026-03-{day}", approx(1400), "unloaded") for day in (13, 14)
        ]
    refused = cli("score", *files)
    assert refused.code and "--tags" in refused.err


def test_frames():
    frames = [pd.read_csv(EXPORT / f"{name}.csv") for name in ("tags", "wells", "tag_map")]
    for function in (notebook.score, notebook.review):
        result = function(*frames[:2], tags=frames[2])
        assert list(result["gas_rate_mscf_d"]) == approx([1400, 1400])


def test_uploads_correct_a_filling_day_and_finish_one_that_was_begun(stored):
    files = {"tags": ("map.csv", MAP), "wells": ("wells.csv", Path("wells.csv").read_text())}
    rates = [1000] * 12 + [2000] * 24 + [3000] * 12
    for first, last, expected in [
        (0, 6, [1000]),
        (0, 30, [1500, 2000]),
        (18, 48, [1500, 2500]),
        (0, 18, [1500, 2500]),
    ]:
        upload(stored, text_of(hourly(rates[first:last], first)), **files)
        assert current_rates(stored, "Alder 1H") == approx(expected)
    refused = stored.post("/v1/runs", files={"file": ("in.csv", text_of(hourly([1])))})
    assert refused.status_code == 422 and "--tags" in refused.text


def send(api, samples):
    files = {"tags": ("map.csv", MAP), "wells": ("wells.csv", Path("wells.csv").read_text())}
    answer = api.post("/v1/runs", files=files | {"file": ("in.csv", text_of(samples))})
    assert answer.status_code == 201, answer.text
    return answer.json()


def stored_days(api):
    current = items(api, "/v1/predictions", current=True)
    return {each["time"]: each["inputs"]["reading"] for each in current}


def test_two_halves_of_a_day_are_joined(stored):
    send(stored, hourly([300] * 12, first=12))
    send(stored, hourly([900] * 12))
    assert current_rates(stored, "Alder 1H") == approx([600])


def test_a_daily_export_from_six_to_six_hides_no_slump(api):
    rates = [1400] * 54 + [500] * 72
    for first in range(6, 126, 24):
        send(api, hourly(rates[first : first + 24], first))
    assert current_rates(api, "Alder 1H") == approx([1400, 1400, 725, 500, 500, 500])


def test_samples_do_not_replace_a_whole_day_that_came_without_them(api):
    lines = (f"Alder 1H,2026-03-{day},1400,150" for day in (13, 14))
    wells = ("wells.csv", Path("wells.csv").read_text())
    upload(api, "\n".join(["Well,Date,Gas (Mscf/d),THP (psia)", *lines]), wells=wells)
    send(api, hourly([300] * 6, first=18))
    assert current_rates(api, "Alder 1H") == approx([1400, 1400])


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.slow
def test_the_same_samples_give_the_same_days_however_they_are_split(open_api, seed):
    rng = random.Random(seed)
    hours = sorted(h for h in rng.sample(range(24 * 24), 150) if not 200 < h < 400)
    samples = at("FT", {h: rng.choice([0, 400, 900, 900, 1400, "Bad"]) for h in hours})
    samples += at("PT", {h + 0.5: rng.uniform(140, 160) for h in range(0, 24 * 24, 7)})
    whole, split = (open_api(database_url=f"sqlite:///{name}.db") for name in ("whole", "split"))
    send(whole, samples)

    samples.sort(key=[lambda s: s[1], lambda s: s[:2], lambda _: rng.random()][seed % 3])
    cuts = [0, *sorted(rng.sample(range(5, len(samples), 5), 5)), len(samples)]
    parts = [samples[start:end] for start, end in pairwise(cuts)]
    for part in rng.sample(parts, len(parts)):
        send(split, part)
    assert stored_days(split) == stored_days(whole) != {}


def test_an_upload_that_was_overtaken_is_rolled_up_again(api, monkeypatch):
    open_files = run_execution.open_files

    def overtaken(*arguments):
        monkeypatch.setattr(run_execution, "open_files", open_files)
        opened = open_files(*arguments)
        send(api, hourly([900] * 12))
        return opened

    monkeypatch.setattr(run_execution, "open_files", overtaken)
    assert send(api, hourly([300] * 12, first=12))["state"] == "succeeded"
    assert current_rates(api, "Alder 1H") == approx([600])


def test_the_upload_page_takes_a_tag_map(api):
    assert 'name="tags"' in api.get("/upload").text


@pytest.fixture
def tick(cli, api):
    """Reads the source, and returns the rates that then stand."""

    def ticked(where):
        Path("liqload.toml").write_text(
            '[[sources]]\nname = "pi"\ncron = "0 * * * *"\nwells = "wells.csv"\n'
            f'tags = "map.csv"\n{where}\n'
        )
        cli("sources", "run", "pi")
        return current_rates(api, "Alder 1H")

    return ticked


@pytest.mark.slow
def test_a_folder_whose_files_split_days_and_tags(tick, api):
    folder, clock = 'folder = "in"\nquiet_seconds = 0', iter(range(1, 99))
    Path("in").mkdir()

    def drop(name, samples):
        Path("in", name).write_text(text_of(samples))
        os.utime(Path("in", name), (0, next(clock)))
        return tick(folder)

    assert drop("p.csv", at("PT", dict.fromkeys(range(48), 150))) == []
    assert drop("am.csv", at("FT", dict.fromkeys(range(12), 1000))) == approx([1000])
    assert drop("pm.csv", at("FT", dict.fromkeys(range(12, 30), 2000))) == approx([1500, 2000])
    assert drop("a fix.csv", at("FT", {0: 3400})) == approx([1600, 2000])
    Path("in/a fix.csv").unlink()
    assert tick(folder) == approx([1500, 2000])
    Path("in/am.csv").unlink()
    assert tick(folder) == tick(folder) == approx([1500, 2000])
    assert [run["state"] for run in items(api, "/v1/runs")] == ["succeeded"] * 6


@pytest.mark.parametrize("look_back", [0, 0.3, 1.5])
@pytest.mark.slow
def test_a_query_corrects_a_filling_day_and_never_cuts_one_off(tick, api, monkeypatch, look_back):
    monkeypatch.setenv("PI_URL", "sqlite:///pi.db")
    query = 'url_env = "PI_URL"\nquery = "select * from pi where ts >= :since"\n'
    query += f"look_back_days = {look_back}"

    def add(samples):
        with closing(sqlite3.connect("pi.db")) as database, database:
            database.execute("create table if not exists pi (tag, ts, value)")
            rows = [(tag, str(time), value) for tag, time, value in samples]
            database.executemany("insert into pi values (?, ?, ?)", rows)
        return tick(query)

    day = [1000] * 12 + [2000] * 12
    assert add([]) == []
    assert add(hourly(day * 9 + day[:6])) == approx([1500] * 9 + [1000])
    assert add(hourly(day[6:] + day[:1], first=222)) == approx([1500] * 10 + [1000])
    assert add([]) == approx([1500] * 10 + [1000])
    runs = sorted(items(api, "/v1/runs"), key=lambda run: run["id"])
    assert [(run["state"], run["stored"]) for run in runs] == [
        ("succeeded", stored) for stored in (0, 10, 2, 0)
    ]
