"""A client that `openapi-python-client` generates can call every list route."""

import importlib
import inspect
import os
import subprocess
import sys

import pytest

from tests.support.asking import upload
from tests.support.environment import PROJECT
from tests.support.inputs import SLUMPING, WELL, csv_of, day

GENERATOR = PROJECT / "build" / "generator"


@pytest.fixture
def generated(api, tmp_path, monkeypatch):
    """Each operation's module, by the operation's name."""
    if not GENERATOR.exists():
        pytest.skip("needs the client generator: run `make build/generator`")
    (tmp_path / "openapi.json").write_bytes(api.get("/openapi.json").content)
    (tmp_path / "config.yml").write_text("post_hooks: []")
    options = ["--path", "openapi.json", "--config", "config.yml", "--meta", "none"]
    command = [sys.executable, "-m", "openapi_python_client", "generate", *options]
    environment = os.environ | {"PYTHONPATH": str(GENERATOR)}
    subprocess.run([*command, "--fail-on-warning"], cwd=tmp_path, env=environment, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    files = (tmp_path / "liqload_client/api").glob("*/[a-z]*.py")
    return {
        e.stem: importlib.import_module(f"liqload_client.api.{e.parent.name}.{e.stem}")
        for e in files
    }


def list_routes(document):
    for path, operations in document["paths"].items():
        answer = operations.get("get", {}).get("responses", {}).get("200", {})
        name = answer.get("content", {}).get("application/json", {}).get("schema", {}).get("$ref")
        if name and "items" in document["components"]["schemas"][name.split("/")[-1]]["properties"]:
            yield path, operations["get"]["operationId"]


@pytest.mark.slow
def test_every_list_route_answers_in_the_clients_own_classes(api, generated):
    for bore in ("1.995 in", "2.441 in"):
        api.put("/v1/wells/A", json=WELL | {"tubing_id": bore})
    run = upload(api, csv_of({"A": [*SLUMPING, 550, 500, "Calc Failed"], "B": [1000] * 9 + [1e6]}))
    api.post("/v1/wells/A/actions", json={"day": day(22), "action": "blown_down"})
    api.post("/v1/wells/A/observations", json={"time": day(22), "observed": "loaded"})
    api.post("/v1/calibrations", json={"field": "North"})
    client = importlib.import_module("liqload_client").Client("http://localhost")
    client.set_httpx_client(api)

    routes, filled = dict(list_routes(api.get("/openapi.json").json())), 0
    for path, name in routes.items():
        call = generated[name].sync
        given = {"well": "A", "id": run["id"], "year": 2024}
        needed = inspect.signature(call).parameters
        given = {
            k: v for k, v in given.items() if k in needed and needed[k].default is needed[k].empty
        }
        query = {"year": 2024} if "year" in given else {}
        plain = api.get(path.format(**given), params=query).raise_for_status().json()["items"]
        found = call(**given, client=client).items
        assert len(found) == len(plain), path
        assert [each.to_dict().keys() for each in found] == [each.keys() for each in plain], path
        filled += bool(found)
    assert len(routes) >= 19 and filled >= 16
