"""Tag samples to daily readings. Every expected value is worked out by hand."""

import os
import random
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
from pytest import approx

from liqload.service import notebook
from liqload.service.ingest.historian.loading import open_readings
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import MSCF_M3, PSI_PA
from liqload.service.settings import Settings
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


def read(*names, **options):
    """Each day's rate in Mscf/d, tubing pressure in psia and hours on; and the reports."""
    catalogue = Catalogue(ReadOptions(**options), Settings())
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
        ([2] * 24, (0, 0)),
        *(([1400] * 6 + [bad] * 12 + [1000] * 6, (1200, 24)) for bad in ("I/O Timeout", "")),
        *(([1400] * 6 + [bad] * 12 + [1000] * 6, (1200, 24)) for bad in (-999.25, -9999, -500)),
    ],
)
def test_what_counts_as_flowing(rates, expected):
    assert days(hourly(rates))["03-13"][::2] == expected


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


def test_what_is_ambiguous_is_refused_with_its_row_and_option():
    numbers = text_of(hourly([1400, "1,400"]), "Point;Time;Value", ";")
    with pytest.raises(InputError, match=r"in.csv: row 2: '1,400'.*--decimal"):
        days(numbers)
    assert days(numbers, decimal="point")["03-13"] == (1400, 150, 24)
    proven = text_of(hourly(["1.400", "1.200,0"]), "Point;Time;Value", ";")
    assert days(proven)["03-13"] == (1300, 150, 24)
    dates = text_of(hourly([1400])).replace("2026-03-13", "03/04/2026")
    with pytest.raises(InputError, match=r"row 1: .*--date-order"):
        days(dates)
    assert list(days(dates, date_order="dmy")) == ["04-03"]
    with pytest.raises(InputError, match="row 1: FT is in MMscf/d"):
        days(text_of([(*row, "MMscf/d") for row in hourly([1])], "Tag,Time,Value,Units"))
    zeros = text_of([(*row, 0) for row in hourly([1400])], "Tag,Time,Value,Status")
    with pytest.raises(InputError, match="HEADER=ignore"):
        days(zeros)
    assert days(zeros, columns={"Status": "ignore"})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Mscf/d", "Mscf", "row 1: 'Mscf' is a volume"),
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


def test_uploads_correct_a_filling_day_and_spare_a_whole_one(stored):
    files = {"tags": ("map.csv", MAP), "wells": ("wells.csv", Path("wells.csv").read_text())}
    rates = [1000] * 12 + [2000] * 24 + [3000] * 12
    for first, last, expected in [
        (0, 6, [1000]),
        (0, 30, [1500, 2000]),
        (18, 48, [1500, 2500]),  # the first day is cut off
        (0, 18, [1500, 2500]),  # and here the last
    ]:
        upload(stored, text_of(hourly(rates[first:last], first)), **files)
        assert current_rates(stored, "Alder 1H") == approx(expected)
    refused = stored.post("/v1/runs", files={"file": ("in.csv", text_of(hourly([1])))})
    assert refused.status_code == 422 and "--tags" in refused.text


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
