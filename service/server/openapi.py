"""Correct FastAPI's OpenAPI document, so that it says what the service really answers."""

import re
from typing import Any

from fastapi import FastAPI
from pydantic import TypeAdapter

from liqload.service.language.presentation import Units, shown
from liqload.service.server import problems
from liqload.service.server.access import HEALTH_PATHS

WALK_THROUGH = """\
liqload reads your production data, finds the gas wells that are loading up with liquid, and
estimates what each cure would gain. To get started, take these steps in order.

1. **Upload your readings.** Send a file of dated rates and pressures to `POST /v1/runs`, as the
   form field `file`. Send the wells' completions with it as `wells`, if you have them.
2. **See which wells need attention.** `GET /v1/fleet` lists first the wells that are losing the
   most gas, and then those most likely to load.
3. **Read a well's history.** `GET /v1/wells/{well}/history` gives the diagnosis for each day, with
   its evidence and the gas lost.
4. **Compare the cures.** `GET /v1/wells/{well}/what-if` ranks the jobs that would unload the well,
   and `GET /v1/what-if` lists every well's best job.
5. **Note what you did.** Send the day and the action to `POST /v1/wells/{well}/actions`. Its effect
   is measured from the readings that follow.
6. **Enter your prices.** Send the gas price and the costs of jobs to `PUT /v1/economics`, to see
   losses and gains in money as well as in gas.

Add `units=field` or `units=metric` to a request to choose the units of its answer. Once an API key
has been made with `liqload keys create`, send it in the header `Authorization: Bearer YOUR_KEY`.
"""
_REFERENCE = "#/components/schemas/{model}"
_ALWAYS_SI = ("Conditions",)
_FAILURES = {
    "4XX": "The request was refused. The answer says why.",
    "503": "The database is not available. Try again later.",
}


def describe(app: FastAPI) -> None:
    """Give the OpenAPI document the service's real errors, units and keys."""
    generate = app.openapi
    app.openapi = lambda: app.openapi_schema or _completed(generate())  # type: ignore[method-assign]


def _completed(document: dict[str, Any]) -> dict[str, Any]:
    schemas = document["components"]["schemas"]
    for name in ("HTTPValidationError", "ValidationError"):
        del schemas[name]
    problem = TypeAdapter(problems.Problem).json_schema(ref_template=_REFERENCE)
    schemas |= problem.pop("$defs") | {"Problem": problem}
    for name, schema in schemas.items():
        if listed := re.fullmatch(
            r"Page_(\w+)_", name
        ):  # a generated client names classes by title
            schema["title"] = f"{listed[1]}Page"
        if name not in _ALWAYS_SI:
            _name_in_both_units(schema)

    document["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    content = {problems.MEDIA_TYPE: {"schema": {"$ref": _REFERENCE.format(model="Problem")}}}
    for path, operations in document["paths"].items():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            for status, description in _FAILURES.items():
                operation["responses"][status] = {"description": description, "content": content}
            if path not in HEALTH_PATHS:
                operation["security"] = [{"key": []}, {}]
    return document


def _name_in_both_units(schema: dict[str, Any]) -> None:
    """Replace each SI property of a schema with one for field units and one for metric."""
    properties = {}
    for name, about in schema.get("properties", {}).items():
        variants = {units: how for units in Units if (how := shown(name, units))}
        if not variants:
            properties[name] = about
        elif name in schema.get("required", []):
            schema["required"].remove(name)
        for units, how in variants.items():
            note = f"In {how.label}, when units={units}"
            properties[how.name] = about | {"title": how.name, "description": note}
    if properties:
        schema["properties"] = properties
