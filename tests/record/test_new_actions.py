"""A new action is taken in without scoring any reading, and gives what a full replay does."""

from datetime import timedelta

import pytest

from liqload.service.language.times import now
from liqload.service.store import status
from liqload.service.use_cases import recomputing, rescoring
from tests.support.asking import fleet, items, post, select, upload
from tests.support.inputs import WELL, day, reading, slumping_fleet, unsized_csv

RATES = slumping_fleet(wells=1, days=330)["W0"]


def note(api, when, action="soaped"):
    body = {"day": when, "action": action} | ({"hours_open": 3} if action == "blown_down" else {})
    answer = api.post("/v1/wells/A/actions", json=body)
    assert answer.status_code == 201, answer.text
    return answer.json()


def conclusions(api):
    with api.service.database.read() as connection:
        state = connection.exec_driver_sql("select * from well_status").mappings().one()
    return (
        {**state, "version": None},
        select(api, "select * from campaigns order by start, actions"),
        select(api, "select number, content from well_days order by number"),
        items(api, "/v1/wells/A/actions"),
        fleet(api),
    )


@pytest.fixture
def well(stored):
    assert stored.put("/v1/wells/A", json=WELL).is_success
    upload(stored, unsized_csv({"A": RATES[:250]}))
    return stored


@pytest.mark.slow
def test_actions_of_any_date_give_what_a_replay_gives(well, monkeypatch):
    steps = [
        [(day(249), "soaped")],  # among the open days
        [(day(252), "swabbed")],  # after the last reading
        [(day(241), "soaped"), (day(242), "blown_down")],  # either side of the last settled day
        [(day(224), "shut_in_to_build"), (day(223), "soaped")],  # and of a checkpoint
        [(day(200), "plunger_fitted")],  # which changes what the later blowdown vented
        [(day(40), "soaped"), (day(230), "blown_down")],  # after checkpoints that no longer fit
        [(day(-5), "other"), (day(-5), "tubing_changed")],
        [(str(now().date() + timedelta(9)), "soaped")],
    ]
    for step in steps:
        with monkeypatch.context() as patch:
            patch.setattr(recomputing, "replay", None)
            answer = [note(well, *each) for each in step][-1]
        quick = conclusions(well)
        list(rescoring.rescore(well.service, ["A"]))
        assert quick == conclusions(well)
        assert answer == quick[3][0]
    assert "worked" in str(quick[1]) and "no_gain" in str(quick[1])


@pytest.mark.slow
def test_the_state_goes_on_from_a_new_action_and_keeps_two_checkpoints(well, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(recomputing, "replay", None)
        note(well, day(100))
        note(well, day(255))
        upload(well, unsized_csv({"A": RATES[250:]}, 250))
        note(well, day(300))
    assert select(well, "select count(*), count(checkpoint) from well_days") == [(10, 2)]
    quick = conclusions(well)
    list(rescoring.rescore(well.service, ["A"]))
    assert quick == conclusions(well)


@pytest.mark.slow
def test_a_blowdown_finds_the_gauges_and_part_days_that_a_replay_does(stored, monkeypatch):
    def gauged(number):
        more = {"hours_on": "8 h" if number % 5 == 0 else "24 h", "line_pressure": "90 psia"}
        more |= {"casing_pressure": f"{300 + number} psia"} if number % 4 == 1 else {}
        return reading("A", number, RATES[number], **more)

    assert stored.put("/v1/wells/A", json=WELL).is_success
    post(stored, [gauged(number) for number in range(120)])
    for when in (112, 96, 64, 119, 32):  # just after the settled days, or after a block
        with monkeypatch.context() as patch:
            patch.setattr(recomputing, "replay", None)
            assert note(stored, day(when), "blown_down")["effect"]["venting_missing"] == []
        quick = conclusions(stored)
        list(rescoring.rescore(stored.service, ["A"]))
        assert quick == conclusions(stored)


@pytest.mark.parametrize("is_before", [True, False])
def test_another_change_around_a_new_action_is_not_lost(well, monkeypatch, is_before):
    def correct_an_old_reading():
        with monkeypatch.context() as patch:
            patch.setattr(rescoring, "FEW_WELLS", 0)
            post(well, [reading("A", 230, 300)])

    def interrupted(*arguments):
        correct_an_old_reading()
        return recomputing.redo_actions(*arguments)

    if is_before:
        correct_an_old_reading()
    else:
        monkeypatch.setattr(rescoring, "redo_actions", interrupted)
    note(well, day(225))
    with well.service.database.read() as connection:
        assert not status.due(connection)
    quick = conclusions(well)
    list(rescoring.rescore(well.service, ["A"]))
    assert quick == conclusions(well)
