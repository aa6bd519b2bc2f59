"""What release 0.3.0 concluded is worked out again by the well model, with no one asking."""

import pytest

from liqload.service.use_cases import early_warning, rescoring
from tests.support.asking import empty_the_queue, fleet, items
from tests.support.environment import PROJECT
from tests.support.inputs import STEADY, csv_of
from tests.support.old_databases import restore, run

pytestmark = pytest.mark.unmigrated


@pytest.fixture
def api(open_api, database_url):
    restore("0.3.0", database_url)
    return open_api(database_url=database_url)


def test_its_wells_are_scored_again(api):
    assert fleet(api)["Chronic"]["diagnosis"] == "normal"
    assert api.get("/wells/Chronic").status_code == 200
    rescoring.notice_settings(api.app.state.service)
    empty_the_queue(api)
    wells = fleet(api)
    assert [(name, wells[name]["loading_is_chronic"]) for name in list(wells)[:2]] == [
        *(("Slumper", False), ("Chronic", True))
    ]
    assert wells["Chronic"]["liquid_column_ft"] > 900
    assert wells["Packer"]["liquid_column_reason"] == "packer"


def test_its_early_warning_is_stale_and_is_fitted_again_once(api):
    service = api.app.state.service
    rescoring.notice_settings(service)
    empty_the_queue(api)
    assert fleet(api)["Łódź 1"]["warning_is_stale"]
    for _ in range(2):
        early_warning.learn_if_due(service)
    assert [each["is_stale"] for each in items(api, "/v1/warning-models")] == [False, True]


def test_its_warning_file_opens_and_is_flagged(cli, samples, tmp_path):
    (tmp_path / "daily.csv").write_text(csv_of({"A": STEADY}), encoding="utf-8")
    file = PROJECT / "tests" / "upgrade" / "0.3.0-warning.json"
    rows = cli("review", "daily.csv", "--warning", file).rows
    warned = [each for each in rows if each["warning_level"]]
    assert {each["warning_is_stale"] for each in warned} == {"true"}
    assert "stale" in warned[0]["warning_reasons"]


def test_a_users_own_view_of_the_latest_status_still_works(open_api, database_url):
    restore("0.3.0", database_url)
    run(database_url, "create view mine as select well, diagnosis from well_latest_status")
    run(database_url, "create view who as select key_id, expires_at from sessions")
    open_api(database_url=database_url)
    assert len(run(database_url, "select * from mine")) == 5
    assert run(database_url, "select * from who") == []
