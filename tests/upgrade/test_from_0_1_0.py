"""Dumps of both kinds of database, with the answers that release 0.1.0 gave from them.

They hold wells that differ only in letter case, a file scored again after an edit, a correction,
rejected rows, and readings with no well or no time.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from tests.support.asking import current_rates, empty_the_queue, events, fleet, upload
from tests.support.inputs import LOADED, UNLOADED, unsized_csv
from tests.test_compatibility import losses


@pytest.fixture
def upgraded(open_api, database_url):
    kind, _, path = database_url.partition(":///" if "sqlite" in database_url else "://")
    dump = Path(__file__).with_name(f"0.1.0-{kind}.sql")
    if kind == "sqlite":
        with closing(sqlite3.connect(path)) as database:
            database.executescript(dump.read_text())
    else:
        with psycopg.connect(database_url) as database:
            database.execute(dump.read_text())
    return open_api(database_url=database_url), json.loads(dump.with_suffix(".json").read_text())


def test_every_answer_is_as_it_was(upgraded):
    api, answers = upgraded
    for path, answer in answers.items():
        assert losses(answer, api.get(path).json()) == [], path
    assert sorted(fleet(api)) == ["C2", "CASE-1", "Case-1", "c2"]


def test_its_readings_are_facts_like_any_others(upgraded):
    api, _ = upgraded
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
