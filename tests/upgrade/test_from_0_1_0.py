"""Dumps of both kinds of database, with the answers that release 0.1.0 gave from them.

They hold wells that differ only in letter case, a file scored again after an edit, a correction,
rejected rows, and readings with no well or no time.
"""

import pytest

from tests.support.asking import current_rates, empty_the_queue, events, fleet, upload
from tests.support.inputs import LOADED, UNLOADED, unsized_csv
from tests.support.old_databases import restore

pytestmark = pytest.mark.unmigrated


@pytest.fixture
def api(open_api, database_url):
    restore("0.1.0", database_url)
    return open_api(database_url=database_url)


def test_its_readings_are_facts_like_any_others(api):
    assert sorted(fleet(api)) == ["C2", "CASE-1", "Case-1", "c2"]
    empty_the_queue(api)
    assert [fleet(api)[name]["status"] for name in ("Case-1", "CASE-1")] == ["loaded", "unloaded"]
    assert events(api) == [("Case-1", "well.loaded")]
    again = upload(api, unsized_csv({"Case-1": [LOADED] * 3, "CASE-1": [UNLOADED] * 2}))
    assert (again["stored"], again["overruled"]) == (0, 1)
    assert upload(api, "Gas (Mscf/d),THP (psig),Tubing ID (in)\n900,150,2\n")["overruled"] == 0
    api.delete("/v1/runs/3")
    assert current_rates(api, "Case-1") == [LOADED] * 3

    assert api.post("/v1/wells/CASE-1/merge", json={"into": "Case-1"}).status_code == 200
    assert current_rates(api, "case-1") == [UNLOADED, UNLOADED, LOADED]
