"""Every prediction of a released database reads back as it was, through the API and the views.

The dumps of 0.2.0 hold corrected, withdrawn, suspect, shut-in and rescored readings, flow
conditions, and results that are too large or too small for their typed columns.

The dumps of 0.3.0 hold ten weeks of four simulated wells (healthy, slumping, loaded from its first
day, and with a packer), with their saved states, open alerts, a snooze, actions, observations,
prices, an active calibration, and the warning model of 0.3.0-warning.json, also active.
"""

import subprocess

import pytest

from tests.support.old_databases import add_copies, restore, run
from tests.support.processes import LIQLOAD, Process, environment, eventually
from tests.test_compatibility import losses

pytestmark = pytest.mark.unmigrated

RELEASES = ["0.1.0", "0.2.0", "0.3.0"]
VIEWS = {
    "prediction_results": "id",
    "prediction_methods": "prediction_id, method",
    "well_latest_status": "well",
}


def views(url):
    return {view: run(url, f"select * from {view} order by {key}") for view, key in VIEWS.items()}


@pytest.mark.parametrize("release", RELEASES)
def test_every_answer_and_every_view_is_as_it_was(open_api, database_url, release):
    answers, before = restore(release, database_url), views(database_url)
    api = open_api(database_url=database_url)
    for path, answer in answers.items():
        assert losses(answer, api.get(path).json()) == [], path
    for view, rows in views(database_url).items():
        names = list(before[view][0])
        assert [{name: row[name] for name in names} for row in rows] == before[view], view


def test_a_prediction_gains_only_its_summary_and_an_empty_liquid_column(open_api, database_url):
    path = "/v1/predictions?units=metric&order=oldest"
    before, api = restore("0.2.0", database_url)[path], open_api(database_url=database_url)
    added = {"liquid_column_m": None, "liquid_column_reason": None}
    found = api.get(path).json()["items"]
    assert all(each.pop("summary") and "agreement" in each for each in found)
    assert found == [
        old | added | {"agreement": new["agreement"]}
        for old, new in zip(before["items"], found, strict=True)
    ]
    assert run(database_url, "select id from predictions where more_results is not null")


def test_a_users_own_view_of_the_results_still_works(open_api, database_url):
    restore("0.2.0", database_url)
    run(database_url, "create view mine as select id, turner_status from prediction_results")
    before = run(database_url, "select * from mine order by id")
    open_api(database_url=database_url)
    assert run(database_url, "select * from mine order by id") == before


@pytest.mark.slow
def test_the_upgrade_shows_its_progress_and_survives_being_killed(database_url, tmp_path):
    restore("0.2.0", database_url)
    add_copies(database_url, 20_000)
    summary = "select count(*), sum(barnea_critical_rate_sm3_d) from prediction_results"
    before = run(database_url, summary)
    with Process(tmp_path, LIQLOAD, "runs", "list", database_url=database_url) as first:
        eventually(lambda: "Upgrading the database: 5,000 of 20,0" in first.log)
    assert run(database_url, "select * from liqload_version") == [{"version_num": "0006"}]
    subprocess.run(
        [LIQLOAD, "runs", "list"], env=environment(database_url=database_url), check=True
    )
    assert run(database_url, summary) == [pytest.approx(before[0], rel=1e-12)]
