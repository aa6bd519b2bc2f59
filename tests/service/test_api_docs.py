"""The API's docs explain themselves, and a posted reading leads to its well's diagnosis."""

import re

import pytest

from liqload.models.classifier import RANGED_FIELDS
from liqload.service.scoring.flags import MEANINGS, meaning
from tests.support.inputs import CONDITIONS

READING = {"gas_rate": "650 Mscf/d", "tubing_pressure": "165 psia", "tubing_id": "2.441 in"}


def test_every_operation_has_a_description(api):
    undescribed = [
        f"{method} {path}"
        for path, operations in api.get("/openapi.json").json()["paths"].items()
        for method, operation in operations.items()
        if not operation.get("description", "").strip()
    ]
    assert undescribed == []


@pytest.mark.slow
def test_the_walk_through_names_real_operations(api):
    document = api.get("/openapi.json").json()
    steps = re.findall(r"`(GET|POST|PUT) (\S+)`", document["info"]["description"])
    assert len(steps) == 7
    for method, path in steps:
        assert method.lower() in document["paths"][path]


@pytest.mark.parametrize("prefix", ["", "/liqload"])
@pytest.mark.slow
def test_a_posted_reading_links_to_its_wells_diagnosis(open_api, prefix):
    api = open_api(path_prefix=prefix)
    body = {"well": "Å 7/1 #2%", "time": "2026-03-14", "reading": READING}
    answer = api.post(f"{prefix}/v1/predictions", json=body)
    history = f"{prefix}/v1/wells/%C3%85%207%2F1%20%232%25/history"
    assert answer.headers["link"] == f'<{history}>; rel="related"'
    (day,) = api.get(history).json()["items"]
    assert day["diagnosis"]


def test_a_reading_without_a_well_has_no_link(api):
    answer = api.post("/v1/predictions", json={"conditions": CONDITIONS})
    assert answer.status_code == 201
    assert "link" not in answer.headers


def test_a_flags_meaning_names_its_input_in_words():
    assert "the liquid's viscosity" in meaning("outside_training_range:liquid_viscosity_pa_s")
    assert "the gas rate" in meaning("suspect_magnitude:gas_rate")
    named = [meaning(f"outside_training_range:{name}") for name in RANGED_FIELDS]
    for sentence in (*named, *MEANINGS.values()):
        assert re.fullmatch(r"[A-Z][^_{}]+\.", sentence)
