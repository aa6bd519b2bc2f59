"""The OpenAPI document, made to say what the service really answers."""

from typing import Any

from fastapi import FastAPI
from pydantic import TypeAdapter

from liqload.service.language.presentation import Units, shown
from liqload.service.server import problems
from liqload.service.server.access import HEALTH_PATHS

_REFERENCE = "#/components/schemas/{model}"
_ALWAYS_SI = ("Conditions",)


def describe(app: FastAPI) -> None:
    generate = app.openapi
    app.openapi = lambda: app.openapi_schema or _completed(generate())  # type: ignore[method-assign]


def _completed(document: dict[str, Any]) -> dict[str, Any]:
    schemas = document["components"]["schemas"]
    for name in ("HTTPValidationError", "ValidationError"):
        del schemas[name]
    problem = TypeAdapter(problems.Problem).json_schema(ref_template=_REFERENCE)
    schemas |= problem.pop("$defs") | {"Problem": problem}
    for name, schema in schemas.items():
        if name not in _ALWAYS_SI:
            _name_in_both_units(schema)

    document["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    content = {problems.MEDIA_TYPE: {"schema": {"$ref": _REFERENCE.format(model="Problem")}}}
    for path, operations in document["paths"].items():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            operation["responses"]["4XX"] = {"description": "Refused", "content": content}
            operation["responses"]["503"] = {"description": "No database", "content": content}
            if path not in HEALTH_PATHS:
                operation["security"] = [{"key": []}, {}]
    return document


def _name_in_both_units(schema: dict[str, Any]) -> None:
    """Results are declared in SI, and answered under a name that carries the unit asked for."""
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
