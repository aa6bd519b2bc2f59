"""Kill the service at random during uploads, withdrawals and rescoring, and check its data.

A simulated user repeats only a request that got no answer. At the end the database is compared
with the user's own record, and with a fresh database that is given only the files not withdrawn.
"""

import random
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import httpx
import polars as pl
import sqlalchemy as sa

from benchmarks.fleet import BORES_IN, write_fleet
from benchmarks.report import print_table
from liqload.service.store.database import Database
from tests.support.environment import fresh_postgres
from tests.support.processes import eventually, server

KILLS, FILES, SEED = 50, 20, 0
# Too many wells to rescore within a request. Small files are scored at once, and others queued.
WELLS, DAYS = 250, 200
_LATEST_KILL_S = 2
_SETTINGS = {"worker_timeout_seconds": 3, "max_batch_rows": 2500}
Step = Callable[[httpx.Client], None]


class User:
    """A simulated user who uploads, withdraws and restores files, and edits wells.

    `standing` says of each file that was uploaded whether it should count.
    """

    def __init__(self, paths: dict[str, Path]) -> None:
        self.random = random.Random(SEED)
        self.wells, self.surveys = pl.read_csv(paths["wells"]), paths["surveys"].read_bytes()
        days = pl.read_csv(paths["readings"]).partition_by("Date")
        cuts = [0, *sorted(self.random.sample(range(1, DAYS), FILES - 1)), DAYS]
        self.files = {f"{n}.csv": pl.concat(days[cuts[n] : cuts[n + 1]]) for n in range(FILES)}
        self.standing: dict[str, bool] = {}

    def next_step(self, steps_left: int) -> Step:
        """Choose the user's next request at random, and record its intended effect."""
        unsent = sorted(self.files.keys() - self.standing.keys())
        if not self.standing or self.random.random() < len(unsent) / steps_left:
            name = self.random.choice(unsent)
            self.standing[name] = True
            return partial(self.upload, name)
        if self.random.random() < 0.6:
            name = self.random.choice(sorted(self.standing))
            self.standing[name] = not self.standing[name]
            return partial(self.withdraw_or_restore, name)
        bores = pl.Series("Tubing ID (in)", self.random.choices(BORES_IN, k=WELLS))
        self.wells = self.wells.with_columns(bores)
        return self.describe_wells

    def describe_wells(self, client: httpx.Client) -> None:
        files = {"wells": self.wells.write_csv().encode(), "surveys": self.surveys}
        client.post("/v1/wells/import", files=files).raise_for_status()

    def upload(self, name: str, client: httpx.Client) -> None:
        file = name, self.files[name].write_csv().encode()
        client.post("/v1/runs", files={"file": file}).raise_for_status()

    def withdraw_or_restore(self, name: str, client: httpx.Client) -> None:
        """Withdraw or restore every run of a file. An upload that was repeated is two runs."""
        for run in _finished_runs(client, name):
            path = f"/v1/runs/{run['id']}"
            answer = client.post(f"{path}/restore") if self.standing[name] else client.delete(path)
            answer.raise_for_status()

    def readings(self, only_standing: bool) -> Counter[tuple[str, str]]:
        """Count the readings that the user has uploaded, by well and date."""
        names = (name for name, stands in self.standing.items() if stands or not only_standing)
        return Counter(row for name in names for row in self.files[name]["Well", "Date"].rows())


def _finished_runs(client: httpx.Client, name: str | None = None) -> list[dict]:
    def once_finished() -> list[dict]:
        runs = client.get("/v1/runs", params={"limit": 1000}).json()["items"]
        chosen = [run for run in runs if name in (None, run["name"])]
        return [] if any(run["state"] in ("queued", "running") for run in chosen) else chosen

    return eventually(once_finished, 600)


def settled_fleet(client: httpx.Client) -> dict[str, dict]:
    failures = [run["error"] for run in _finished_runs(client) if run["state"] != "succeeded"]
    assert not failures, failures
    eventually(lambda: not client.get("/v1/rescoring").json()["waiting"], 600)
    entries = client.get("/v1/fleet", params={"limit": 1000}).json()["items"]
    return {
        entry["well"]: entry | {"prediction_id": None, "place": place}
        for place, entry in enumerate(entries)
    }


def _kill_often(folder: Path, url: str, user: User) -> Counter[str]:
    """Kill the server repeatedly, and count the kills that cut each kind of work short."""
    found: Counter[str] = Counter()
    unanswered: Step | None = user.describe_wells
    for left in range(KILLS, 0, -1):
        with server(folder, database_url=url, **_SETTINGS) as running:
            client = running.ready().client
            if unanswered:
                unanswered(client)
            unanswered = user.next_step(left)
            # Short delays are likelier, since a request is over long before the work it starts.
            delay_s = _LATEST_KILL_S * user.random.random() ** 2
            (killer := threading.Timer(delay_s, running.kill)).start()
            with suppress(httpx.TransportError):
                unanswered = unanswered(client)
            killer.join()
        with Database(url).read() as connection:
            runs = "select count(*) from runs where state in ('queued', 'running')"
            due = "select count(*) from well_status where due_at is not null"
            found["run"] += bool(connection.scalar(sa.text(runs)))
            found["rescoring"] += bool(connection.scalar(sa.text(due)))
            found["request"] += bool(unanswered)
    if unanswered:
        with server(folder, database_url=url, **_SETTINGS) as running:
            unanswered(running.ready().client)
    return found


def _faults(url: str, user: User) -> tuple[int, int]:
    """Count the readings and current predictions that are missing, and those that are surplus."""
    current = (
        "select p.well, p.as_of from predictions p join readings r on r.id = p.reading_id"
        " where p.superseded_by is null and r.stands"
    )
    lost = doubled = 0
    for query, only_standing in (("select well, as_of from readings", False), (current, True)):
        with Database(url).read() as connection:
            rows = connection.execute(sa.text(query))
            stored = Counter((well, str(as_of)[:10]) for well, as_of in rows)
        given = user.readings(only_standing)
        lost, doubled = lost + (given - stored).total(), doubled + (stored - given).total()
    return lost, doubled


def _trial(folder: Path, url: str, paths: dict[str, Path]) -> list[object]:
    user = User(paths)
    found = _kill_often(folder, url, user)
    with server(folder, database_url=url, **_SETTINGS) as running:
        fleet = settled_fleet(running.ready().client)
    with server(folder, database_url=f"sqlite:///{folder}/{time.time_ns()}.db") as running:
        client = running.ready().client
        user.describe_wells(client)
        whole = pl.concat(user.files[name] for name, stands in user.standing.items() if stands)
        file = whole.sort("Date").write_csv().encode()
        client.post("/v1/runs", files={"file": file}).raise_for_status()
        fresh = settled_fleet(client)
    assert len(fresh) == WELLS
    unlike = sum(fleet.get(name) != fresh.get(name) for name in fleet | fresh)
    during = (found[work] for work in ("request", "run", "rescoring"))
    return [KILLS, *during, *_faults(url, user), unlike]


def check(folder: Path) -> bool:
    """Run the kill test on SQLite and PostgreSQL, and return whether the data stayed right."""
    paths = write_fleet(folder, WELLS, DAYS)
    with fresh_postgres() as postgres:
        urls = {"SQLite": f"sqlite:///{folder}/kills.db", "PostgreSQL": postgres}
        rows = [[name, *_trial(folder, url, paths)] for name, url in urls.items()]
    header = ["Database", "Kills", "In a request", "In a run", "In rescoring"]
    print_table("Kills", [*header, "Lost", "Doubled", "Wells unlike a fresh fleet's"], rows)
    return not any(any(row[-3:]) for row in rows)
