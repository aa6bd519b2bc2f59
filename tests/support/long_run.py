"""A file that takes several batches to store, and what must be true once it is stored."""

from tests.support.asking import events, select
from tests.support.inputs import LOADED, UNLOADED, csv_of
from tests.support.processes import eventually

WELLS, DAYS = 40, 1000
HISTORY = csv_of(
    {f"W{n}": [UNLOADED] * (DAYS - 2) + [LOADED if n < 5 else UNLOADED] * 2 for n in range(WELLS)}
)


def run_of(api):
    return next(iter(api.get("/v1/runs").json()["items"]), {"rows_done": 0, "state": None})


def assert_stored_exactly_once(api):
    eventually(lambda: run_of(api)["state"] == "succeeded", 90)
    counts = "select count(*), count(distinct reading_id) from predictions"
    assert select(api, counts) == [(WELLS * DAYS, WELLS * DAYS)]
    assert select(api, "select count(*) from readings") == [(WELLS * DAYS,)]
    assert sorted(eventually(lambda: events(api))) == [(f"W{n}", "well.loaded") for n in range(5)]
