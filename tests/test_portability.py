"""What differs on Windows: encodings, quoting, times before 1970, and files that are open."""

import ast
import csv
import io
import json
import shutil
import subprocess
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import pytest

from liqload.service.export.saving import whole_file
from liqload.service.language import commands
from liqload.service.language.errors import InputError
from liqload.service.language.scratch import scratch_folder
from liqload.service.language.times import from_unix
from tests.support.asking import items, upload
from tests.support.environment import PROJECT
from tests.support.inputs import HEADER, LOADED, csv_of
from tests.support.processes import LIQLOAD, environment, eventually, server

NAME = "Łódź 1"
SOURCE = '[[sources]]\nname = "daily"\nfolder = "inbox"\ncron = "0 6 * * *"\nquiet_seconds = 0\n'


def run(encoding, *arguments):
    variables = environment(PYTHONIOENCODING=encoding)
    return subprocess.run([LIQLOAD, *arguments], env=variables, capture_output=True, timeout=120)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.slow
def test_text_in_a_narrow_encoding_escapes_what_it_lacks(api, encoding):
    upload(api, csv_of({NAME: [LOADED] * 3}))
    escaped = NAME.encode(encoding, "backslashreplace")
    shown = run(encoding, "fleet")
    assert (shown.returncode, escaped in shown.stdout) == (0, True), shown.stderr
    refused = run(encoding, "score", f"{NAME}.csv")
    assert (refused.returncode, b"Traceback" in refused.stderr) == (2, False)
    assert run(encoding, "score", "--help").returncode == 0


@pytest.mark.slow
def test_piped_csv_and_json_are_utf_8_in_a_narrow_encoding(api):
    upload(api, content := csv_of({NAME: [LOADED] * 3}))
    Path("in.csv").write_text(content, "utf-8")
    scored = run("cp1252", "score", "in.csv").stdout.decode()
    assert {row["well"] for row in csv.DictReader(io.StringIO(scored))} == {NAME}
    assert NAME in str(json.loads(run("cp1252", "fleet", "--json").stdout))


@pytest.mark.slow
def test_the_log_stays_json_in_a_narrow_encoding(tmp_path):
    with server(tmp_path, scheduler=False, PYTHONIOENCODING="cp1252") as running:
        running.ready().client.get(f"/v1/wells/{NAME}")
        eventually(lambda: "/v1/wells/" in running.log)
        lines = [json.loads(line) for line in running.log.splitlines() if line.startswith("{")]
    assert NAME in str(lines)


def test_no_text_file_is_opened_in_the_machines_own_encoding():
    unsaid = []
    for folder in ("service", "models", "datasets", "migrations"):
        for path in (PROJECT / folder).rglob("*.py"):
            for call in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(call, ast.Call) and _leaves_out_the_encoding(call):
                    unsaid.append(f"{path}:{call.lineno}")
    assert unsaid == []


def _leaves_out_the_encoding(call):
    name = getattr(call.func, "attr", None)
    if any(each.arg == "encoding" for each in call.keywords):
        return False
    if name == "open":
        mode = getattr(call.args[0], "value", None) if call.args else "r"
        return mode in ("r", "w", "a", "x")
    return (name, len(call.args)) in (("read_text", 0), ("write_text", 1))


@pytest.mark.parametrize(
    ("word", "lines"),
    [
        (r"C:\data\in.csv", [r"liqload C:\data\in.csv"]),
        (r"C:\my data\in.csv", [r'liqload "C:\my data\in.csv"']),
        ("P&A(1),O'Neil=well", ['liqload "P&A(1),O\'Neil=well"']),
        ("Price ($)=ignore", ['liqload "Price ($)=ignore"']),
        ("1.10", ['liqload "1.10"']),
        ("$Bob's", ['In cmd: liqload "$Bob\'s"', "In PowerShell: liqload '$Bob''s'"]),
        ('ID 2"', ['In cmd: liqload "ID 2"""', "In PowerShell: liqload 'ID 2\"'"]),
    ],
)
def test_a_command_is_quoted_for_cmd_and_powershell(monkeypatch, word, lines):
    monkeypatch.setattr(commands, "_ON_WINDOWS", True)
    assert commands.command_lines(["liqload", word]) == lines


def test_this_machines_shell_reads_back_an_offered_command():
    words = ["a b", "P&A|(1),O'Neil=well", 'ID 2" & up', "$x", "Up (%)", "C:\\a b\\", "<^>", ""]
    Path("show.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = commands.command_lines([sys.executable, "show.py", *words])[0].removeprefix("In cmd: ")
    assert json.loads(subprocess.check_output(line, shell=True)) == words


def test_an_option_in_a_message_is_quoted_for_windows(monkeypatch, cli):
    monkeypatch.setattr(commands, "_ON_WINDOWS", True)
    Path("in.csv").write_text(csv_of({"A": [LOADED]}).replace("Gas rate (Mscf/d)", "Gas rate"))
    refusal = cli("score", "in.csv")
    assert '--column "Gas rate=gas_rate:UNIT"' in refusal.err


def test_no_message_quotes_an_option_by_hand():
    for path in (PROJECT / "service").rglob("*.py"):
        assert path.name == "commands.py" or "--column '" not in path.read_text("utf-8"), path


def test_a_well_from_before_1970_is_followed(api):
    assert from_unix(-86_400.5) == datetime(1969, 12, 30, 23, 59, 59, 500_000, UTC)
    rows = [f"A,1955-03-0{day} 06:00,{LOADED},5,150,2.441" for day in range(1, 6)]
    upload(api, "\n".join([HEADER, *rows]))
    assert [each["time"][:10] for each in items(api, "/v1/fleet")] == ["1955-03-05"]


def test_a_scratch_folder_with_an_open_file_is_removed_later(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "rmtree", lambda *_, **__: None)  # as Windows leaves it
        with pytest.raises(InputError), scratch_folder() as folder:
            raise InputError("the reason for the failure")
    assert folder.exists()
    with scratch_folder():
        pass
    assert not folder.exists()


def test_a_refused_file_fails_its_run_and_leaves_no_copy(cli, api, monkeypatch, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    Path("inbox").mkdir()
    Path("liqload.toml").write_text(SOURCE)
    Path("inbox/a.csv").write_text(csv_of({"A": [LOADED] * 3000}).replace("psia", "psi"))
    cli("sources", "run", "daily")
    assert [each["state"] for each in items(api, "/v1/runs")] == ["failed"]
    with scratch_folder():
        pass
    assert list(scratch.iterdir()) == []


def test_a_file_that_was_locked_is_read_once_it_is_free(cli, api, monkeypatch):
    Path("inbox").mkdir()
    Path("liqload.toml").write_text(SOURCE)
    Path("inbox/a.csv").write_text(csv_of({"A": [LOADED]}))
    really_open = Path.open

    def open_unless_locked(path, *arguments, **options):
        if path.name == "a.csv":
            raise PermissionError(13, "Permission denied")
        return really_open(path, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", open_unless_locked)
        for _ in range(2):
            cli("sources", "run", "daily")
    assert [each["state"] for each in items(api, "/v1/runs")] == ["failed"]
    assert cli("sources", "run", "daily").code == 0
    assert len(items(api, "/v1/predictions")) == 1


def test_an_output_that_another_program_holds_says_to_close_it(monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    (path := Path("out.xlsx")).write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match="close it"), whole_file(path) as file:
        file.write(b"new")
    assert [each.read_bytes() for each in Path().iterdir()] == [b"old"]
