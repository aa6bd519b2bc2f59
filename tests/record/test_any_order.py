"""Whatever happens in whatever order, the fleet list is that of the facts that stand."""

import random
from dataclasses import dataclass, field, replace
from datetime import date

import pytest

from liqload.models import LoadingModel
from liqload.service.ingest.opening import grid
from liqload.service.language.times import now
from liqload.service.store import calibrations
from liqload.service.use_cases import rescoring
from tests.support.asking import empty_the_queue, items, post, upload
from tests.support.inputs import WELL, day, reading

HEADER = "Well,Date,Gas rate (Mscf/d),Water rate (bbl/d),Tubing pressure (psia)\n"
DAYS, FAR_AHEAD = 70, (now().date() - date(2024, 1, 1)).days + 500
OWN_TO_A_DATABASE = ("prediction_id",)


def as_csv(rows):
    return HEADER + "".join(f"{well},{day(n)},{rate},5,150\n" for well, n, rate in rows)


@dataclass
class Fact:
    """The test's own account of a reading. `runs` holds None for one that came by itself."""

    well: str
    day: int
    rate: float
    runs: set = field(default_factory=set)
    prediction_id: int | None = None
    is_withdrawn: bool = False


class User:
    def __init__(self, api, seed):
        self.api, self.random = api, random.Random(seed)
        self.names, self.wells = ["A", "B", "C", "D"], {}
        self.facts, self.runs, self.gone = [], [], set()
        self.shifts, self.active = {}, []

    def stands(self, fact):
        return not fact.is_withdrawn and bool(fact.runs - self.gone)

    def new_fact(self, well, number):
        """No two have the same rate, so that each can be told apart."""
        is_first = not any((each.well, each.day) == (well, number) for each in self.facts)
        level = 500 if number // 12 % 3 == 2 else 900
        rate = round(level * self.random.uniform(0.9, 1.1)) + len(self.facts) / 10_000
        rate *= self.random.choices([1, 0, 1000], [30, is_first, is_first])[0]
        self.facts.append(Fact(well, number, round(rate, 4)))
        return self.facts[-1]

    def upload(self):
        """Some new or corrected days, and some that an earlier file gave already."""
        again = [each for each in self.facts if self.stands(each) and self.random.random() < 0.1]
        first, length = self.random.randrange(DAYS), self.random.choice([1, 3, 30])
        numbers = [*range(first, first + length), *[FAR_AHEAD] * (self.random.random() < 0.2)]
        new = [self.new_fact(w, n) for w in self.random.sample(self.names, 2) for n in numbers]
        by_place = {(each.well, each.day): each for each in [*again, *new]}
        given = self.random.sample(list(by_place.values()), len(by_place))
        self.runs.append(upload(self.api, as_csv((f.well, f.day, f.rate) for f in given))["id"])
        for each in given:
            each.runs.add(self.runs[-1])

    def send_next_day(self):
        for name in [name for name, well in self.wells.items() if well["flow_path"] == "tubing"]:
            days = [each.day for each in self.facts if each.well == name and each.day < FAR_AHEAD]
            fact = self.new_fact(name, max(days, default=0) + self.random.choice([1, 1, 0, -3]))
            (answer,) = post(self.api, [reading(name, fact.day, fact.rate)])
            fact.runs, fact.prediction_id = {None}, answer["id"]

    def withdraw_or_restore_a_run(self):
        if self.runs:
            run = self.random.choice(self.runs)
            self.toggle(f"/v1/runs/{run}", run in self.gone)
            self.gone ^= {run}

    def withdraw_or_restore_a_reading(self):
        if sent := [each for each in self.facts if each.prediction_id]:
            fact = self.random.choice(sent)
            self.toggle(f"/v1/predictions/{fact.prediction_id}", fact.is_withdrawn)
            fact.is_withdrawn ^= True

    def toggle(self, url, is_withdrawn):
        (
            self.api.post(f"{url}/restore") if is_withdrawn else self.api.delete(url)
        ).raise_for_status()

    def edit_a_well(self):
        name = self.random.choice(self.names)
        self.wells[name] = WELL | {
            "tubing_id": self.random.choice(["1.995 in", "2.441 in"]),
            "field": self.random.choice(["North", "North", "South"]),
            "flow_path": self.random.choice(["tubing"] * 6 + ["casing"]),
        }
        self.api.put(f"/v1/wells/{name}", json=self.wells[name]).raise_for_status()

    def rename_a_well(self):
        if self.wells:
            old = self.random.choice(list(self.wells))
            self.api.post(f"/v1/wells/{old}/rename", json={"name": f"{old}x"}).raise_for_status()
            self.names[self.names.index(old)], self.wells[f"{old}x"] = (
                f"{old}x",
                self.wells.pop(old),
            )
            for each in self.facts:
                each.well += "x" * (each.well == old)

    def calibrate_or_roll_back(self):
        if self.active and self.random.random() < 0.4:
            self.api.post(f"/v1/calibrations/{self.active.pop()}/rollback").raise_for_status()
        else:
            shift = self.random.uniform(-0.6, 0.3)
            self.active.append(calibrate(self.api, shift))
            self.shifts[self.active[-1]] = shift

    def give_what_stands(self, api):
        for name, well in self.wells.items():
            api.put(f"/v1/wells/{name}", json=well)
        if self.active:
            calibrate(api, self.shifts[self.active[-1]])
        # With no casing pressure, a well that flows up its casing can only be seen to be shut in.
        casing = {name for name, well in self.wells.items() if well["flow_path"] == "casing"}
        usable = [each for each in self.facts if not (each.well in casing and each.rate)]
        newest = {(each.well, each.day): each.rate for each in usable if self.stands(each)}
        upload(api, as_csv((*place, rate) for place, rate in sorted(newest.items())))


def calibrate(api, shift):
    report = dict.fromkeys(("labels", "wells"), 0) | {"methods": {}}
    with api.service.database.write() as connection:
        model = replace(LoadingModel.shipped(), field_shift=shift)
        id_ = calibrations.add(connection, "North", model, report)["id"]
    api.post(f"/v1/calibrations/{id_}/activate").raise_for_status()
    return id_


def conclusions(api):
    empty_the_queue(api)
    listed = [
        {name: value for name, value in entry.items() if name not in OWN_TO_A_DATABASE}
        for entry in items(api, "/v1/fleet")
    ]
    current = items(api, "/v1/predictions", current=True)
    return listed, sorted(
        (p["well"], p["time"], p["gas_rate_mscf_d"], p["suspect"]) for p in current
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_the_fleet_list_equals_that_of_a_fresh_database(stored, open_api, monkeypatch, seed):
    monkeypatch.setattr(grid, "CHUNK_ROWS", 25)
    monkeypatch.setattr(rescoring, "FEW_WELLS", 1 if seed % 2 else 200)
    user, compared = User(stored, seed), 0
    steps = [
        *[user.upload, user.send_next_day, user.edit_a_well] * 3,
        *[user.withdraw_or_restore_a_run, user.withdraw_or_restore_a_reading] * 2,
        *[user.calibrate_or_roll_back, user.rename_a_well],
    ]
    for round_ in range(4):
        for step in user.random.choices(steps, k=12):
            step()
        fresh = open_api(database_url=f"sqlite:///fresh-{round_}.db")
        user.give_what_stands(fresh)
        listed, current = conclusions(stored)
        fresh_listed, fresh_current = conclusions(fresh)
        assert current == fresh_current
        assert listed == fresh_listed
        compared += len(listed)
    assert compared >= 4
