"""`score`, `review` and `learn`, with their work shared among real child processes."""

import multiprocessing
import os
import signal
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import polars as pl
import pytest

from liqload.service import notebook
from liqload.service.advice import gathering
from liqload.service.cli import scorer_pool
from liqload.service.cli.review_job import ReviewJob
from liqload.service.cli.score_job import ScoreJob
from liqload.service.ingest.opening import grid
from liqload.service.processes import Processes
from tests.support.platforms import not_on_windows
from tests.support.processes import environment, eventually

HEADER = "Well,Date,Gas rate (Mscf/d),THP (psia)\n"
FILES = ("a.csv", "bad.csv", "b.csv", "--wells", "wells.csv")


def days_of(wells, days):
    """Wells that decline and then slump, with a slip of a thousand and some bad cells."""
    for day in days:
        for well in wells:
            rate = (900 + 50 * well - 2 * day) * (0.4 if day > 70 + well else 1)
            rate = "junk" if (day + well) % 23 == 0 else rate * (1000 if day == 40 + well else 1)
            yield f"w{well},{date(2024, 1, 1) + timedelta(day)},{rate},150\n"


@pytest.fixture(autouse=True)
def _files():
    wells = "".join(f"W{n},{(1.995, 2.441)[n % 2]},{7000 + 500 * n}\n" for n in range(5))
    Path("wells.csv").write_text("Well,Tubing ID (in),Tubing depth (ft)\n" + wells)
    Path("a.csv").write_text(HEADER + "".join(days_of([3, 0, 1, 2], range(60))))
    Path("bad.csv").write_text(HEADER + "".join(days_of([9], range(1, 4))))
    Path("b.csv").write_text(HEADER + "".join(days_of(range(5), range(58, 120))))


@pytest.fixture
def started(monkeypatch):
    """The size of each set of children that is started."""
    counts = []

    def processes(count, make_state):
        counts.extend([count] * (count > 1))
        return Processes(count, make_state)

    monkeypatch.setattr(scorer_pool, "Processes", processes)
    monkeypatch.setenv("LIQLOAD_PROCESSES", "2")
    yield counts
    eventually(lambda: not multiprocessing.active_children())


@pytest.fixture
def eager(monkeypatch):
    """Makes small files worth sharing, in many small pieces."""
    for job in (ScoreJob, ReviewJob):
        monkeypatch.setattr(job, "_ROWS_WORTH_SHARING", 1)
    monkeypatch.setattr(grid, "CHUNK_ROWS", 50)
    monkeypatch.setattr(gathering, "_GROUP_ROWS", 100)


@pytest.mark.parametrize(
    ("command", "count", "said"),
    [
        (["score"], 3, "NOTHING WAS SCORED from bad.csv"),
        (["review"], 2, "replaced by a later row"),
        (["review", "--episodes"], 2, "set aside as suspect"),
        (["learn"], 2, "rejected: gas_rate"),
    ],
)
def test_output_and_messages_do_not_depend_on_the_processes(
    cli, monkeypatch, started, eager, command, count, said
):
    monkeypatch.setenv("LIQLOAD_PROCESSES", "1")
    alone = cli(*command, *FILES)
    monkeypatch.setenv("LIQLOAD_PROCESSES", str(count))
    assert cli(*command, *FILES) == alone
    assert started == [count]
    assert said in alone.err


def test_a_review_does_not_depend_on_how_its_wells_are_grouped(cli, monkeypatch):
    together = cli("review", *FILES)
    monkeypatch.setattr(gathering, "_GROUP_ROWS", 1)
    assert cli("review", *FILES) == together
    wells = list(dict.fromkeys(row["well"] for row in together.rows))
    assert wells == ["W3", "W1", "W2", "W0", "W4"]  # the first row of W0 is rejected


@pytest.mark.parametrize("command", ["score", "review"])
def test_small_files_start_no_process(cli, started, command):
    assert cli(command, *FILES).rows
    assert not started


def test_frames_start_no_process(started, eager):
    for function in (notebook.score, notebook.review):
        assert function(pl.read_csv("a.csv", infer_schema=False), pl.read_csv("wells.csv")).height
    assert not multiprocessing.active_children()


def test_an_error_in_a_child_is_reported_as_usual(cli, started, eager):
    Path("undated.csv").write_text("Well,Gas rate (Mscf/d),THP (psia)\nW1,900,150\n")
    outcome = cli("review", "undated.csv", "--wells", "wells.csv")
    assert (outcome.code, outcome.out, started) == (2, "", [2])
    assert outcome.err.endswith("error: a review needs field readings, each with its date\n")


def test_a_refused_file_ends_the_children(cli, started, eager):
    assert cli("score", "a.csv", "absent.csv").code == 2
    assert started == [2]


@not_on_windows("process groups")
def test_ctrl_c_ends_the_children_quietly():
    Path("long.csv").write_text(HEADER + "".join(days_of(range(5), range(300))) * 40)
    program = (
        "from liqload.service.cli import main, score_job;"
        "score_job.ScoreJob._ROWS_WORTH_SHARING = 1; main.main()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program, "score", "long.csv", "--wells", "wells.csv"],
        env=environment(processes=2),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as command:
        command.stdout.read(100_000)
        os.killpg(command.pid, signal.SIGINT)
        _, errors = command.communicate(timeout=60)  # the children hold the pipes open too
    assert command.returncode == 130
    assert b"Traceback" not in errors
