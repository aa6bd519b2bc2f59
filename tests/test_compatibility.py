"""What each release promised still holds."""

import json
import shutil

import pytest

from tests.support.environment import PROJECT
from tests.support.inputs import LOADED, reading
from tests.support.snapshot import promised_names


@pytest.fixture(
    params=sorted((PROJECT / "tests" / "fixtures").iterdir()), ids=lambda path: path.name
)
def release(request):
    return request.param


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def losses(old, new, path=""):
    """Where `new` no longer holds what `old` did. It may hold more."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [
            loss for key in old for loss in losses(old[key], new.get(key, ...), f"{path}/{key}")
        ]
    if isinstance(old, list) and isinstance(new, list):
        kept = (any(not losses(item, other) for other in new) for item in old)
        return [f"{path}/{index}" for index, is_kept in enumerate(kept) if not is_kept]
    return [] if old == new else [path]


def contract(document):
    """An OpenAPI document without its prose. A request may not come to need more."""
    if isinstance(document, list):
        return [contract(each) for each in document]
    if not isinstance(document, dict):
        return document
    is_request = document.get("additionalProperties") is False
    prose = ("description", "summary", "title", "examples", "info", "tags")
    kept = {key: contract(value) for key, value in document.items() if key not in prose}
    if "const" in kept:  # a choice of one, to which more may be added
        kept["enum"] = [kept.pop("const")]
    if is_request:
        kept["required"] = " ".join(sorted(document.get("required", [])))
    if "parameters" in document and isinstance(document["parameters"], list):
        kept["needs"] = " ".join(p["name"] for p in document["parameters"] if p["required"])
    return kept


@pytest.mark.slow
def test_no_route_parameter_or_field_is_lost(api, release):
    old, new = contract(load(release / "openapi.json")), contract(api.get("/openapi.json").json())
    assert losses(old, new) == []
    del new["components"]["schemas"]["Prediction"]["properties"]["at_risk"]
    assert losses(old, new) == ["/components/schemas/Prediction/properties/at_risk"]


def test_the_committed_document_is_current(api):
    assert contract(load(PROJECT / "docs" / "openapi.json")) == contract(
        api.get("/openapi.json").json()
    )


def test_no_public_name_argument_command_or_setting_is_lost(release):
    assert losses(load(release / "names.json"), promised_names()) == []


@pytest.mark.slow
def test_a_database_opens_whole_and_takes_new_readings(release, open_api, tmp_path):
    shutil.copy(release / "liqload.sqlite", tmp_path / "liqload.db")
    api = open_api()
    for path, answer in load(release / "answers.json").items():
        assert losses(answer, api.get(path).json()) == [], path
    new = api.post("/v1/predictions", json=reading("Sample 2H", 900, LOADED)).json()
    assert (new["calibration"], "assumed_vertical" in new["flags"]) == (1, False)
    assert len(api.get("/v1/fleet").json()["items"]) == 3


def test_a_model_file_opens(release, cli, samples):
    rows = cli("score", "labelled.csv", "--model", release / "model.json").rows
    assert rows[0]["model_version"] == load(release / "model.json")["version"]
