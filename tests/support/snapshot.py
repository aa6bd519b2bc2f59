"""Record what this version promises, for later versions to be tested against."""

import importlib
import inspect
import json
import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from importlib.metadata import version

import typer.main
from fastapi.testclient import TestClient

from liqload.datasets import SAMPLES
from liqload.service.cli.main import app
from liqload.service.server.app import create_app
from liqload.service.settings import Mqtt, Notification, Settings, Source, Webhook
from liqload.service.use_cases.service import Service
from tests.support.environment import PROJECT
from tests.support.inputs import CONDITIONS
from tests.support.processes import LIQLOAD

PUBLIC = (
    "liqload.models",
    "liqload.models.estimator",
    "liqload.datasets",
    "liqload.service.notebook",
)
PATHS = (
    *("/v1/predictions", "/v1/wells", "/v1/wells/Sample 2H", "/v1/runs", "/v1/events"),
    *("/v1/calibrations", "/v1/wells/Sample 1/observations"),
    *("/v1/snoozes", "/v1/wells/Sample 1/actions", "/v1/wells/Sample 1/versions"),
)


def promised_names():
    """Each public name with its parameters, each command with its options, and the settings."""
    settings = Settings, Source, Webhook, Notification, Mqtt
    names = {model.__name__: list(model.model_fields) for model in settings}
    for module in map(importlib.import_module, PUBLIC):
        for name in module.__all__:
            each = getattr(module, name)
            names[f"{module.__name__}.{name}"] = list(inspect.signature(each).parameters)
    commands = [("liqload", typer.main.get_command(app))]
    for path, command in commands:
        names[path] = [
            option for each in command.params for option in each.opts if option[0] == "-"
        ]
        commands += [
            (f"{path} {name}", sub) for name, sub in getattr(command, "commands", {}).items()
        ]
    return names


def write_document():
    current = json.dumps(create_app(Service(Settings())).openapi(), indent=1, ensure_ascii=False)
    (PROJECT / "docs" / "openapi.json").write_text(current + "\n", encoding="utf-8")


def main():
    folder = PROJECT / "tests" / "fixtures" / version("liqload")
    if folder.exists():
        sys.exit(f"{folder.name} has its fixtures; raise the version, and install again")
    folder.mkdir()
    os.chdir(tempfile.mkdtemp())
    for command in (
        ["samples", "."],
        ["score", "readings.csv", "--wells", "wells.csv", "--surveys", "surveys.csv", "--store"],
        ["predictions", "withdraw", "1"],
        ["observations", "add", "Sample 1", "2026-03-15", "onset"],
        ["calibrations", "fit", "Simulated"],
        ["calibrations", "activate", "1"],
        ["calibrate", SAMPLES / "labelled.csv", "--output", folder / "model.json"],
    ):
        subprocess.run([LIQLOAD, *command], check=True, capture_output=True)
    client = TestClient(
        create_app(Service(Settings())), "http://localhost", client=("127.0.0.1", 1)
    )
    well = "/v1/wells/Sample 1"
    for method, path, body in (
        ("POST", "/v1/predictions", {"conditions": CONDITIONS}),
        ("PUT", well, client.get(well).json() | {"first_production": "2024-05-01"}),
        ("PUT", f"{well}/snooze", {"until_worse": True, "note": "rig due"}),
        ("POST", f"{well}/actions", {"day": "2026-03-15", "action": "soaped"}),
    ):
        client.request(method, path, json=body).raise_for_status()
    documents = {
        folder / "answers.json": {path: client.get(path).json() for path in PATHS},
        folder / "names.json": promised_names(),
        folder / "openapi.json": client.get("/openapi.json").json(),
    }
    for path, document in documents.items():
        path.write_text(json.dumps(document, ensure_ascii=False) + "\n", encoding="utf-8")
    write_document()
    with closing(sqlite3.connect("liqload.db")) as database:
        database.execute("VACUUM INTO ?", [str(folder / "liqload.sqlite")])


if __name__ == "__main__":
    write_document() if sys.argv[1:] == ["openapi"] else main()
