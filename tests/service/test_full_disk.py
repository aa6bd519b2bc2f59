"""Every command that writes a file says the same when the disk has no room for it."""

import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import get_args

import polars as pl
import pytest

from liqload.service.export import formats
from liqload.service.language.errors import InputError
from tests.support.asking import upload
from tests.support.environment import room_for
from tests.support.inputs import SLUMPING, csv_of
from tests.support.platforms import not_on_windows
from tests.support.processes import LIQLOAD, environment

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
NO_ROOM = "No space left on device. Free some space, and try again.\n"


@pytest.mark.parametrize(
    "command",
    [
        *(f"score in.csv --output out.{form}" for form in get_args(formats.Format)),
        "score in.csv --save-layout out.toml",
        "review in.csv --output out.parquet",
        "fleet --output out.parquet",
        "report --output out.xlsx",
        "actions blowdowns 2024 --output out.parquet",
        pytest.param("train --output out.json", marks=pytest.mark.slow),
        pytest.param("learn in.csv --output out.json", marks=pytest.mark.slow),
    ],
)
def test_a_full_disk_gives_one_message_and_code_2(cli, api, command):
    Path("in.csv").write_text(readings := csv_of({"A": SLUMPING}))
    upload(api, readings)
    (output := Path(command.split()[-1])).symlink_to("/dev/full")
    outcome = cli(*command.split())
    assert outcome.code == 2 and outcome.err.endswith(f"error: {output}: {NO_ROOM}")


@pytest.mark.slow
def test_so_does_standard_output_though_it_is_buffered():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [LIQLOAD, "--version"],
            stdout=full,
            stderr=subprocess.PIPE,
            env=environment(PYTHONUNBUFFERED=""),
        )
    assert (done.returncode, done.stderr.decode()) == (2, f"error: {NO_ROOM}")


@pytest.mark.parametrize("form", ["csv", "xlsx", "parquet"])
def test_the_place_that_is_full_is_named_and_the_old_file_stays(tmp_path, form):
    """Workbooks and Parquet go through the temporary folder, which fills first here."""
    (path := tmp_path / f"out.{form}").write_text("old")
    with room_for(1000), pytest.raises(InputError) as failed:
        formats.save([pl.DataFrame({"n": range(5000)})], path)
    place = path if form == "csv" else tempfile.gettempdir()
    assert str(failed.value) == f"{place}: {os.strerror(errno.EFBIG)}"
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@not_on_windows("/dev/stdout and file modes")
def test_a_stream_is_added_to_and_a_private_file_stays_private(cli, samples, tmp_path):
    (private := tmp_path / "layout.toml").touch(0o600)
    print("earlier", flush=True)
    shown = cli("score", "readings.csv", "--save-layout", "/dev/stdout", "--output", "out.csv").out
    assert shown.startswith("earlier") and "[columns]" in shown
    cli("score", "readings.csv", "--save-layout", private)
    assert private.stat().st_mode & 0o777 == 0o600 and "[columns]" in private.read_text()
