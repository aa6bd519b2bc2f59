"""Random changes of every kind, once undone, leave a database as if it had never seen them."""

import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from liqload.models import LoadingModel
from liqload.models.warning.model import WarningModel
from liqload.service.store import calibrations, warning_models
from liqload.service.use_cases import rescoring
from tests.support.asking import empty_the_queue, fleet, items, upload
from tests.support.inputs import WELL

TODAY = datetime.now(UTC).date()
HEADER = "Well,Date,Gas rate (Mscf/d),Water rate (bbl/d),Tubing pressure (psia)\n"
# Each well's rates up to six days ago, and its rate from then on.
HISTORY = {
    "Steady": ([1000] * 30, 1000),
    "Strong": ([2000] * 29 + [2_000_000 // 11], 2000),
    "Slumping": ([1000] * 25 + [780, 700, 600, 560, 540], 530),
    "Weak": ([400] * 15 + [400_000 // 3] + [400] * 14, 400),
    "Stray": ([700] * 30, 700),  # which is not described
}


def as_csv(rows):
    return HEADER + "".join(f"{w},{TODAY - timedelta(ago)},{q},5,150\n" for w, ago, q in rows)


def begin(api):
    for name in HISTORY.keys() - {"Stray"}:
        api.put(f"/v1/wells/{name}", json=WELL).raise_for_status()
    rows = [(w, 35 - n, q) for w, (rates, _) in HISTORY.items() for n, q in enumerate(rates)]
    upload(api, as_csv(rows))
    first = min(each["id"] for each in items(api, "/v1/alerts", open=True, well="Slumping"))
    api.post(f"/v1/events/{first}/acknowledge", json={"note": "seen"}).raise_for_status()
    api.put("/v1/wells/Weak/snooze", json={"until_worse": True}).raise_for_status()


class User:
    """Someone who makes changes, not all of which are allowed."""

    def __init__(self, api, seed):
        self.api, self.random, self.runs = api, random.Random(seed), []
        self.steps = [getattr(self, name) for name in dir(self) if name.startswith("do_")]

    def name(self):
        return self.random.choice([*HISTORY, *fleet(self.api)])

    def wells_file(self):
        bore = self.random.choice([1.38, 1.995, 2.992])
        names = sorted({self.name(), self.name(), "New"})
        return "Well,Field,Tubing ID (in)\n" + "".join(f"{name},North,{bore}\n" for name in names)

    def do_edit(self):
        bore, path = self.random.choice(["1.38 in", "1.995 in"]), ["tubing"] * 3 + ["casing"]
        body = WELL | {"tubing_id": bore, "flow_path": self.random.choice(path), "route": "East"}
        return self.api.put(f"/v1/wells/{self.random.choice([self.name(), 'Other'])}", json=body)

    def do_retire(self):
        return self.api.delete(f"/v1/wells/{self.name()}")

    def do_rename(self):
        new = self.random.choice([f"{self.name()} 2", self.name().upper()])
        return self.api.post(f"/v1/wells/{self.name()}/rename", json={"name": new})

    def do_merge(self):
        return self.api.post(f"/v1/wells/{self.name()}/merge", json={"into": self.name()})

    def do_import_wells(self):
        return self.api.post("/v1/wells/import", files={"wells": self.wells_file()})

    def do_upload(self):
        rate = self.random.choice([0, 150, 2500]) + len(self.runs)
        rows = [(name, ago, rate) for name in (self.name(), "New") for ago in range(6, 11)]
        files = {"file": as_csv(rows), "wells": self.wells_file()}
        self.runs.append((answer := self.api.post("/v1/runs", files=files)).json()["id"])
        return answer

    def do_withdraw(self):
        reading = self.random.choice(items(self.api, "/v1/predictions", current=True))
        return self.api.delete(
            self.random.choice([f"/v1/predictions/{reading['id']}", "/v1/runs/1"])
        )

    def do_accept(self):
        return self.api.post("/v1/runs/1/accept")

    def do_price(self):
        return self.api.put("/v1/economics", json={"gas_price_per_mscf": self.random.random() * 5})

    def do_acknowledge(self):
        alert = self.random.choice(items(self.api, "/v1/alerts"))
        note = {"note": str(self.random.random())}
        return self.api.post(f"/v1/events/{alert['id']}/acknowledge", json=note)

    def do_snooze(self):
        until = {"until": str(TODAY + timedelta(9))}
        return self.api.put(f"/v1/wells/{self.name()}/snooze", json=until)

    def do_wake(self):
        return self.api.delete("/v1/wells/Weak/snooze")

    def do_calibrate(self):
        model = replace(LoadingModel.shipped(), field_shift=self.random.choice([-1, 0.5]))
        with self.api.service.database.write() as connection:
            id_ = calibrations.add(connection, "North", model, {"methods": {}})["id"]
        answer = self.api.post(f"/v1/calibrations/{id_}/activate")
        return self.api.post(f"/v1/calibrations/{id_}/rollback") if id_ % 3 == 0 else answer

    def do_choose_a_warning(self):
        with self.api.service.database.write() as connection:
            added = warning_models.add(connection, WarningModel.starting(), {"is_better": 1}, {}, 0)
        return self.api.post(f"/v1/warning-models/{added['id']}/activate")

    def undo_all(self, after):
        """Undo in any order. What is refused must name a later change, and succeed after it."""
        made = [each for each in items(self.api, "/v1/changes") if each["id"] > after]
        waiting = [each["id"] for each in made if not each["run_id"]]
        uploads = {each["run_id"]: each["id"] for each in made if each["run_id"]}
        for _ in range(200):
            if not waiting:
                break
            id_ = self.random.choice(waiting)
            answer = self.api.post(f"/v1/changes/{id_}/undo")
            if answer.status_code == 200:
                waiting.remove(id_)
                continue
            assert (
                answer.status_code == 409 and "came after it" in answer.text
            ) or "ended" in answer.text, answer.text
            for run in [run for run, change in uploads.items() if change > id_]:
                self.api.delete(f"/v1/runs/{run}").raise_for_status()
        assert not waiting, answer.text
        for run in self.runs:
            self.api.delete(f"/v1/runs/{run}").raise_for_status()
        return {each["kind"] for each in made}


def conclusions(api):
    empty_the_queue(api)
    return {
        "fleet": [each | {"prediction_id": None} for each in items(api, "/v1/fleet")],
        "wells": items(api, "/v1/wells"),
        "alerts": sorted(
            (each["well"], each["type"]) for each in items(api, "/v1/alerts", open=True)
        ),
        "snoozed": [each["well"] for each in api.get("/v1/snoozes").json()["items"]],
        "prices": api.get("/v1/economics").json(),
    }


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_what_is_undone_leaves_no_trace(stored, open_api, monkeypatch, seed):
    monkeypatch.setattr(rescoring, "FEW_WELLS", 1 if seed % 3 == 2 else 200)
    fresh, user, kinds = open_api(database_url="sqlite:///fresh.db"), User(stored, seed), set()
    for api in (stored, fresh):
        begin(api)
    for ago in (5, 4, 3):
        last = items(stored, "/v1/changes")[0]["id"]
        for step in user.random.sample(user.steps, 8):
            assert step().status_code in (200, 201, 204, 404, 409)
        for api in (stored, fresh):  # a day's true readings arrive meanwhile, under the old names
            upload(api, as_csv((well, ago, rate) for well, (_, rate) in HISTORY.items()))
        kinds |= user.undo_all(last)
        expected = conclusions(fresh)
        assert conclusions(stored) == expected
        assert len(expected["fleet"]) == 4 and expected["alerts"] and expected["snoozed"]
    assert len(kinds) >= 6


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_each_undo_and_redo_returns_to_how_things_were(stored, seed):
    def last():
        return items(stored, "/v1/changes")[0]["id"]

    def undo(id_):
        answer = stored.post(f"/v1/changes/{id_}/undo")
        assert answer.status_code == 200, answer.text
        return answer.json()["id"]

    begin(stored)
    user, states, changes = User(stored, seed), [conclusions(stored)], []
    for step in user.random.sample([each for each in user.steps if each != user.do_upload], 9):
        before = last()
        step()
        if made := [each["id"] for each in items(stored, "/v1/changes") if each["id"] > before]:
            changes.append(made[::-1])
            states.append(conclusions(stored))
    for _ in range(3):  # back, forward, and back again
        states.reverse()
        changes.reverse()
        for at, ids in enumerate(changes):
            changes[at] = [undo(each) for each in ids[::-1]]
            for name, found in conclusions(stored).items():
                assert found == states[at + 1][name]
