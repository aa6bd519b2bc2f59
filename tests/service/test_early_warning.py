"""The early warning as users meet it: in files, the store, the list and the pages."""

import json
import re
from pathlib import Path

import polars as pl
import pytest

from liqload.models.warning import learning
from liqload.models.warning.model import WarningModel
from liqload.service.notebook import review
from liqload.service.use_cases import early_warning, recomputing
from tests.support.asking import fleet, items, post, select, upload
from tests.support.inputs import SLUMPING, STEADY, csv_of, recent_csv, sized, slumping_fleet

FLEET = slumping_fleet() | {"Quiet": [4000] * 420}


def chances(api):
    return {name: each["probability_loading_30d"] for name, each in fleet(api).items()}


@pytest.mark.slow
def test_a_file_teaches_a_model_that_review_and_the_notebook_use(cli):
    Path("in.csv").write_text(csv_of(FLEET))
    learned = cli("learn", "in.csv", "--output", "warning.json")
    assert "does better" in learned.out and "Barnea" in learned.out
    starting, own = (cli("review", "in.csv", *more) for more in ([], ["--warning", "warning.json"]))
    assert review(pl.read_csv("in.csv"), warning="warning.json").write_csv() == own.out
    assert [each.rows[-1]["warning_from_own_fleet"] for each in (starting, own)] == [
        "false",
        "true",
    ]
    for row in own.rows:
        if row["diagnosis"] in ("loading", "down", "normal"):
            assert bool(row["probability_loading_30d"]) == (row["diagnosis"] == "normal")

    Path("warning.json").write_text(Path("warning.json").read_text().replace("1", "2"))
    refused = cli("review", "in.csv", "--warning", "warning.json")
    assert (refused.code, "warning.json" in refused.err) == (2, True)
    assert cli("learn", "in.csv", "--output", "in.csv").code == 2


@pytest.mark.parametrize(
    ("rates", "reason"),
    [({"A": STEADY * 5, "B": STEADY}, "No well has begun"), ({"A": FLEET["W0"]}, "Only one well")],
)
@pytest.mark.slow
def test_too_little_to_learn_from_gives_the_starting_model_and_the_reason(api, cli, rates, reason):
    Path("in.csv").write_text(csv_of(rates))
    assert reason in cli("learn", "in.csv", "--output", "w.json").out
    assert WarningModel.from_json(Path("w.json").read_text()) == WarningModel.starting()
    upload(api, csv_of(rates))
    version = api.post("/v1/warning-models").json()
    assert (version["active"], reason in version["report"]["reason"]) == (False, True)
    assert reason in api.get("/early-warning").text


@pytest.mark.slow
def test_a_version_changes_every_chance_without_a_replay_and_rolls_back(stored, cli, monkeypatch):
    upload(stored, csv_of(FLEET))
    before = chances(stored)
    assert "shown as low, raised or high" in stored.get("/wells/Quiet").text
    with monkeypatch.context() as patch:
        patch.setattr(recomputing, "replay", None)
        version = stored.post("/v1/warning-models").json()
    assert version["active"] and stored.get("/v1/rescoring").json()["waiting"] == 0
    after, last = chances(stored), stored.get("/v1/wells/Quiet/history").json()["items"][-1]
    assert before["Quiet"] != after["Quiet"] == last["probability_loading_30d"]
    view = "select probability_loading_30d from well_latest_status where well = 'Quiet'"
    assert select(stored, view) == [(after["Quiet"],)]
    assert "shown as low, raised or high" not in stored.get("/wells/Quiet").text
    assert "listed each week" in stored.get("/early-warning").text
    Path("in.csv").write_text(csv_of(FLEET))
    assert json.loads(cli("learn", "in.csv", "--json").out) == version["report"]

    stored.post("/v1/wells/W0/rename", json={"name": "Renamed"})
    again = stored.post("/v1/warning-models").json()
    assert ("too few onsets" in again["report"]["reason"], again["report"]["scorecard"]) == (
        True,
        None,
    )
    assert stored.post(f"/v1/warning-models/{again['id']}/activate").status_code == 409
    stored.post("/v1/wells/Renamed/rename", json={"name": "W0"})
    stored.post(f"/early-warning/{version['id']}", data={"decision": "rollback"})
    assert chances(stored) == before
    assert "listed each week" not in stored.get("/early-warning").text
    assert stored.post(f"/v1/warning-models/{version['id']}/rollback").status_code == 409
    stored.post(f"/v1/warning-models/{version['id']}/activate")
    post(stored, [sized("Quiet", 420, 4000)])
    assert fleet(stored)["Quiet"]["warning_from_own_fleet"]


@pytest.mark.slow
def test_the_service_learns_by_itself_once_and_respects_a_rollback(api, cli):
    upload(api, csv_of(dict(list(FLEET.items())[:4])))
    early_warning.learn_if_due(api.service)
    assert items(api, "/v1/warning-models") == []
    upload(api, csv_of(FLEET))
    early_warning.learn_if_due(api.service)
    assert [each["active"] for each in items(api, "/v1/warning-models")] == [True]
    assert cli("warning-models", "rollback", 1).code == 0
    early_warning.learn_if_due(api.service)
    assert [each["active"] for each in items(api, "/v1/warning-models")] == [False]
    assert "does better" in " ".join(cli("warning-models", "list").out.split())


def test_the_chance_orders_the_wells_that_lose_nothing_and_says_which_are_due(api):
    slipping = [1000] * 20 + [*SLUMPING, 500, 450, *[1000] * 6] * 3 + [960, 930, 920]
    rates = {"big": [9000] * 40, "near": [900] * 40, "slipping": slipping, "losing": SLUMPING}
    upload(api, recent_csv(rates))
    assert list(chances(api)) == ["losing", "slipping", "near", "big"]
    due = api.get("/v1/report").json()["due_to_load"]["wells"]
    assert [each["well"] for each in due] == ["slipping"]
    assert due[0]["warning_reasons"][0] in api.get("/report").text


@pytest.mark.slow
def test_the_pages_give_the_true_reason_for_no_percentage(api, monkeypatch):
    def said():
        pages = [api.get(path).text for path in ("/early-warning", "/wells/Quiet")]
        (reason,) = {re.search(r"raised or high\. ([^<]*)", each)[1].strip() for each in pages}
        return reason

    upload(api, csv_of({"Quiet": FLEET["Quiet"]}))
    assert said().endswith("They have had 0 onsets in 0 wells.")
    upload(api, csv_of(FLEET))
    assert "has not yet learned" in said()
    with monkeypatch.context() as patch:
        patch.setattr(learning, "chances_with_wells_left_out", lambda found, _: 1.0 - found.loaded)
        api.post("/v1/warning-models")
    assert "does no better" in said()
    api.post(f"/v1/warning-models/{api.post('/v1/warning-models').json()['id']}/rollback")
    assert said() == "Version 2 learned from your wells, but it is not in force."
