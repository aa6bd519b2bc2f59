"""The running service against its own OpenAPI document."""

import subprocess
import sys
from pathlib import Path

from tests.support.inputs import UNLOADED, WELL, reading
from tests.support.processes import environment, server

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance"
CHECKS += ",response_schema_conformance"
# With some seeds, Schemathesis 4.32 crashes on its own wrapper for a file's bytes.
FILES_AS_TEXT = """
import schemathesis
from hypothesis import strategies

schemathesis.openapi.format("binary", strategies.text())
"""


def test_schemathesis_finds_no_500_and_no_answer_off_its_schema(tmp_path, database_url):
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"path.well" = "A"\n')
    (tmp_path / "hooks.py").write_text(FILES_AS_TEXT)
    with server(tmp_path, database_url=database_url, scheduler=False, log_level="ERROR") as running:
        client = running.ready().client
        client.put("/v1/wells/A", json=WELL)
        history = [reading("A", day, UNLOADED - 9 * day) for day in range(120)]
        assert client.post("/v1/predictions/batch", json={"items": history}).status_code == 201
        options = f"--checks {CHECKS} --seed 1 --max-examples 12 --phases examples,fuzzing"
        options += " --request-timeout 120"  # speed is not what this tests
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{running.url}/openapi.json",
        ]
        found = subprocess.run(
            [*command, *options.split()],
            env=environment(PYTHONIOENCODING="utf-8", SCHEMATHESIS_HOOKS="hooks"),
            capture_output=True,
            encoding="utf-8",
        )
        assert found.returncode == 0, found.stdout + running.log


def test_the_examples_in_the_document_run(api):
    sent = 0
    for path, operations in api.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
            for name, example in body.get("examples", {}).items():
                url = path.format(model=name, well=example["value"].get("name"))
                assert api.request(method, url, json=example["value"]).is_success, url
                sent += 1
    assert sent >= 6
