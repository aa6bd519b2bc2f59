"""How far back a source's query reads, and what is kept of its runs."""

from datetime import timedelta

import psycopg
import pytest

from liqload.service.language.times import now
from liqload.service.use_cases import housekeeping, sources
from tests.support.asking import current_rates, events, fleet, items, select, upload
from tests.support.inputs import LOADED, UNLOADED, csv_of, day


@pytest.fixture
def daily(postgres_url, monkeypatch):
    """Adds rows to the source's table."""
    monkeypatch.setenv("SOURCE", postgres_url)
    with psycopg.connect(postgres_url, autocommit=True) as source:
        source.execute("""create table daily (well text, time date, gas_mscfd text,
            thp_psia real default 150, tubing_id_in real default 2.441)""")

        def add(well, days, rate=UNLOADED):
            rows = [(well, day(number), str(rate)) for number in days]
            source.cursor().executemany("insert into daily values (%s, %s, %s)", rows)

        yield add


def with_source(open_api, query="select * from daily where time >= :since", **options):
    source = {"name": "sql", "url_env": "SOURCE", "query": query, "cron": "0 6 * * *"}
    return open_api(sources=[source | {"look_back_days": 2} | options])


def tick(api):
    (run,) = sources.read_now(api.service, api.service.settings.sources[0])
    return run


def test_rows_that_are_all_rejected_are_not_read_and_kept_on_every_tick(open_api, daily):
    daily("A", range(200), "broken")
    api = with_source(open_api)
    assert [tick(api)["rejected"] for _ in range(4)] == [200, 3, 3, 3]
    assert select(api, "select count(*) from run_rows") == [(200,)]
    assert events(api) == [(None, "run.failed")]

    mended = "select well, time, 900 as gas_mscfd, thp_psia, tubing_id_in from daily"
    assert tick(with_source(open_api, f"{mended} where time >= :since"))["stored"] == 200


def test_a_well_that_reports_later_than_the_look_back_loses_nothing(open_api, daily):
    daily("Prompt", range(30))
    daily("Late", range(10))
    api = with_source(open_api)
    tick(api)
    daily("Late", range(10, 20))
    assert tick(api)["stored"] == 10


def test_older_rows_can_be_asked_for(open_api, daily):
    daily("A", [300])
    api = with_source(open_api)
    tick(api)
    daily("B", [0, 100])
    assert tick(api)["stored"] == 0
    api.post("/v1/sources/sql/run", params={"since": day(50)})
    assert tick(api)["stored"] == 1


@pytest.mark.parametrize(
    ("column", "name"),
    [
        ("4212345678.00::numeric(12, 2)", "4212345678"),
        ("100::numeric", "100"),
        ("12.50::numeric", "12.5"),
        ("'A-1'::bytea", "A-1"),
    ],
)
def test_a_name_from_a_numeric_or_binary_column_reads_as_typed(open_api, daily, column, name):
    daily("A", [0])
    query = f"select {column} as well, time, gas_mscfd, thp_psia, tubing_id_in from daily"
    tick(api := with_source(open_api, f"{query} where time >= :since"))
    assert list(fleet(api)) == [name]


def test_pruning_spares_readings_predictions_and_the_latest_news(
    open_api, database_url, monkeypatch
):
    api = open_api(database_url=database_url, keep_days=30)
    upload(api, csv_of({"A": [LOADED] * 2 + ["broken"]}))
    upload(api, csv_of({"A": ["broken"]}, 5))
    upload(api, csv_of({"A": [UNLOADED] * 2}, 10))

    def kept():
        runs, rows = items(api, "/v1/runs"), select(api, "select count(*) from run_rows")
        return [each["id"] for each in runs], rows[0][0], [kind for _, kind in events(api)]

    housekeeping.prune(api.service, [])
    assert kept() == ([3, 2, 1], 2, ["well.loaded", "run.failed", "well.unloaded"])
    monkeypatch.setattr(housekeeping, "now", lambda: now() + timedelta(31))
    housekeeping.prune(api.service, [])
    assert kept() == ([3, 1], 0, ["well.unloaded"])
    assert current_rates(api, "A") == [LOADED] * 2 + [UNLOADED] * 2
