"""Daily rows at midnight in a timestamp column are dates, and those already stored move."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pytest
import sqlalchemy as sa

from liqload.service import notebook
from liqload.service.store import redating
from liqload.service.store.database import parse_url
from liqload.service.use_cases import midnights, sources
from tests.support.asking import fleet, items, post, select, upload
from tests.support.inputs import day, sized

CHICAGO = "America/Chicago"
HEADER = "well,time,gas_mscfd,bwpd,thp_psia,tubing_id_in"


class Plant:
    """A source's table, and a service that polls it."""

    def __init__(self, open_api, monkeypatch, url, column):
        self.open_api, self.monkeypatch = open_api, monkeypatch
        self.engine = sa.create_engine(parse_url(url), poolclass=sa.NullPool)
        monkeypatch.setenv("SOURCE", url)
        self.run(f"create table daily (well text, time {column}, gas_mscfd real)")

    def run(self, statement):
        with self.engine.begin() as connection:
            connection.exec_driver_sql(statement)

    def add(self, days, clock="00:00:00", well="A"):
        rows = ", ".join(f"('{well}', '{day(n)} {clock}', {900 + n})" for n in days)
        self.run(f"insert into daily values {rows}")

    def serve(self, columns="time", **settings):
        query = (
            f"select well, {columns}, gas_mscfd, 5 as bwpd, 150 as thp_psia,"
            " 2.441 as tubing_id_in from daily where time >= :since"
        )
        source = {"name": "sql", "url_env": "SOURCE", "query": query, "cron": "0 6 * * *"}
        source |= {"look_back_days": 2, "catch_up_days": 0}
        usual = {"timezone": CHICAGO, "day_starts_at": "09:00", "sources": [source]}
        self.api = self.open_api(**usual | settings)
        return self.api

    def poll(self, state="succeeded"):
        (run,) = sources.read_now(self.api.service, self.api.service.settings.sources[0])
        assert run["state"] == state, run["error"]
        return run

    def poll_as_before(self):
        """Earlier releases read every timestamp as an instant."""
        with self.monkeypatch.context() as patch:
            patch.setattr(midnights, "settle", lambda _, run, rows, opened, whole: opened(rows))
            return self.poll()


@pytest.fixture
def plant(open_api, monkeypatch, tmp_path):
    return Plant(open_api, monkeypatch, f"sqlite:///{tmp_path}/source.db", "text")


def current(api, well="A"):
    found = items(api, "/v1/predictions", well=well, current=True)
    return sorted((each["time"], round(each["gas_rate_mscf_d"])) for each in found)


def dated(days):
    return [(day(n), 900 + n) for n in days]


def midnight(number):
    return f"{day(number)}T06:00:00Z"


def withdraw(api, time):
    found = items(api, "/v1/predictions", well="A", current=True)
    (id_,) = (each["id"] for each in found if each["time"] == time)
    assert api.delete(f"/v1/predictions/{id_}").is_success
    return id_


def file_of(*rows):
    return "\n".join([HEADER, *(f"A,{time},{rate},5,150,2.441" for time, rate in rows)])


@pytest.mark.parametrize(
    ("column", "offset", "zone"),
    [
        ("timestamp", "", CHICAGO),
        ("timestamptz", "-06", CHICAGO),
        ("timestamptz", "+01", "Europe/Berlin"),
        ("timestamptz", "+00", CHICAGO),
    ],
)
def test_each_kind_of_timestamp(open_api, monkeypatch, postgres_url, column, offset, zone):
    plant = Plant(open_api, monkeypatch, postgres_url, column)
    plant.add(range(6), f"00:00:00{offset}")
    api = plant.serve(timezone=zone)
    plant.poll_as_before()
    plant.add([6], f"00:00:00{offset}")
    assert (plant.poll()["stored"], current(api)) == (1, dated(range(7)))


@pytest.mark.parametrize("starts", ["09:00", "00:00"])
def test_stored_rows_move_with_their_corrections_and_withdrawals(plant, database_url, starts):
    def live(api, poll, time_of):
        plant.run("delete from daily")
        plant.add(range(12))
        plant.add(range(12), well="B")
        poll()
        plant.run("update daily set gas_mscfd = 700 where gas_mscfd = 910")
        poll()
        post(api, [sized("A", 2, 500) | {"time": time_of(2)}])
        upload(api, file_of((time_of(3), 600)))
        withdrawn = withdraw(api, time_of(4))
        plant.run("delete from daily where gas_mscfd = 900")  # the source keeps no more
        plant.add([12])
        assert [plant.poll()["stored"] for _ in range(2)] == [1, 0]
        before = current(api), current(api, "B"), fleet(api)
        assert api.post(f"/v1/predictions/{withdrawn}/restore").is_success
        return *before, current(api), select(api, "select count(*) from readings")

    api = plant.serve(database_url=database_url, day_starts_at=starts)
    moved = live(api, plant.poll_as_before, midnight)
    rates = dict(dated(range(13))) | {day(2): 500, day(3): 600, day(10): 700}
    assert moved[0] == [each for each in rates.items() if each[0] != day(4)]
    api = plant.serve(
        "substr(time, 1, 10) as time", database_url="sqlite:///dates.db", day_starts_at=starts
    )
    assert moved == live(api, plant.poll, day)


def test_a_window_of_midnights_does_not_make_an_hourly_source_daily(plant):
    plant.add([0], "13:00:00")
    plant.add([0, 8, 9])
    api = plant.serve()
    plant.poll_as_before()
    before = current(api)
    assert [plant.poll()["rows_done"] for _ in range(2)] == [2, 2]
    assert current(api) == before


def test_odd_rows_do_not_turn_dates_back(plant):
    plant.add(range(10))
    api = plant.serve()
    plant.poll()
    for clock in ("14:00:00", "15:00:00", "16:00:00"):
        plant.add([20], clock)
        assert plant.poll()["stored"] == 1
    plant.add([21])
    plant.poll()
    odd = [(f"{day(20)}T{hour}:00:00Z", 920) for hour in (20, 21, 22)]
    assert current(api) == [*dated(range(10)), *odd, *dated([21])]


def test_an_hourly_source_that_began_at_midnight_is_put_right(plant, database_url):
    plant.add([0])
    api = plant.serve(database_url=database_url)
    plant.poll()
    assert current(api) == dated([0])
    plant.add([0], "01:00:00")
    plant.add([0], "02:00:00")
    assert plant.poll()["stored"] == 2
    assert current(api) == [(f"{day(0)}T0{hour}:00:00Z", 900) for hour in (6, 7, 8)]


@pytest.mark.parametrize("has_moved_zone", [False, True])
def test_rows_stored_in_another_zone_move_too(plant, has_moved_zone):
    plant.add(range(8))
    api = plant.serve()
    plant.poll_as_before()
    withdraw(api, midnight(1))
    api = plant.serve(timezone="Europe/Berlin")
    if has_moved_zone:
        plant.poll_as_before()
    plant.poll()
    assert current(api) == dated([0, *range(2, 8)])
    plant.serve(timezone="Asia/Tokyo")
    assert plant.poll()["stored"] == 0


def test_a_move_that_was_cut_short_is_finished_even_after_an_odd_row(plant, monkeypatch):
    def break_at_b(connection, well, times, move=redating.move):
        assert well != "B"
        move(connection, well, times)

    plant.add(range(8))
    plant.add(range(8), well="B")
    api = plant.serve()
    plant.poll_as_before()
    with monkeypatch.context() as patch:
        patch.setattr(redating, "move", break_at_b)
        plant.poll("failed")
    plant.add([8], "14:00:00", well="C")
    plant.poll()
    assert current(api) == current(api, "B") == dated(range(8))


def test_a_file_that_gave_the_same_rows_first_moves_but_an_hourly_one_does_not(plant):
    plant.add(range(8))
    api = plant.serve()
    upload(api, file_of(*((f"{day(n)} 00:00", 900 + n) for n in range(6))))
    upload(api, file_of((f"{day(7)} 00:00", 800), (f"{day(7)} 01:00", 801)))
    plant.poll()
    assert current(api) == [*dated(range(8)), (midnight(7), 800), (f"{day(7)}T07:00:00Z", 801)]


@pytest.mark.parametrize(
    ("clock", "columns", "time"),
    [
        ("18:00:00", "time", f"{day(1)}T00:00:00Z"),  # midnight in UTC by chance
        ("00:00:00", "substr(time, 1, 10) as date, '00:00' as time", midnight(0)),
    ],
)
def test_a_time_of_day_that_is_meant_stays_an_instant(plant, clock, columns, time):
    plant.add([0], clock)
    api = plant.serve(columns)
    plant.poll()
    assert current(api) == [(time, 900)]


def test_a_midnight_that_the_clocks_skip(plant):
    days = range(249, 254)  # 8 September 2024 began at 01:00
    plant.add(days)
    api = plant.serve(timezone="America/Santiago")
    plant.poll_as_before()
    plant.poll()
    assert current(api) == dated(days)


@pytest.mark.parametrize("make", [pl.DataFrame, pd.DataFrame])
@pytest.mark.parametrize("zone", [None, UTC, ZoneInfo("Europe/Berlin")])
@pytest.mark.parametrize("hours", [24, 12])
def test_frames(make, zone, hours):
    times = [datetime(2024, 1, 1, tzinfo=zone) + timedelta(hours=hours * n) for n in range(2)]
    values = {"gas_mscfd": [900] * 3, "thp_psia": [150] * 3, "tubing_id_in": [2.441] * 3}
    frame = make({"well": ["A"] * 3, "time": [*times, None]} | values)
    read = list(notebook.score(frame, data_timezone=CHICAGO)["time"])[:2]
    assert ([str(time)[:10] == str(time) for time in read]) == [hours == 24] * 2
    assert hours == 12 or list(map(str, read)) == [day(0), day(1)]
