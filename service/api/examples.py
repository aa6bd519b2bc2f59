"""The example requests shown in the API's docs. A test sends each of them."""

from fastapi.openapi.models import Example

_CONDITIONS = {
    "diameter_m": 0.062,
    "liquid_density_kg_m3": 1073,
    "gas_density_kg_m3": 27,
    "liquid_viscosity_pa_s": 0.0007,
    "gas_viscosity_pa_s": 0.000012,
    "surface_tension_n_m": 0.06,
    "angle_from_horizontal_deg": 90,
    "vsl_m_s": 0.006,
    "vsg_m_s": 2.1,
}
_POINT = {"well": "Example 1", "time": "2026-03-14T06:00:00Z", "conditions": _CONDITIONS}
_READING = {
    "well": "Example 2",
    "time": "2026-03-14",
    "reading": {
        "gas_rate": "650 Mscf/d",
        "water_rate": {"value": 10, "unit": "bbl/d"},
        "tubing_pressure": "165 psia",
        "tubing_id": "2.441 in",
        "tubing_depth": "8000 ft",
    },
}
_WELL = {
    "name": "Example 3",
    "field": "Example",
    "gas_gravity": 0.65,
    "wellhead_temperature": "90 degF",
    "bottomhole_temperature": "190 degF",
    "casing_id": "4.892 in",
    "top_perforation": "8200 ft",
    "completions": [
        {"effective_from": "2024-01-01", "flow_path": "casing"},
        {
            "effective_from": "2024-07-01",
            "flow_path": "tubing",
            "tubing_od": "2.875 in",
            "tubing_weight": "6.5 lb/ft",
            "tubing_depth": "8000 ft",
        },
    ],
    "survey": {"unit": "ft", "md": [0, 7400, 8200], "inclination": [0, 2, 88]},
}

PREDICTIONS = {
    "reading": Example(summary="A field reading", value=_READING),
    "conditions": Example(summary="Flow conditions", value=_POINT),
}
BATCH = {"both": Example(summary="One of each kind", value={"items": [_READING, _POINT]})}
WELL = {"horizontal": Example(summary="Casing flow, then tubing", value=_WELL)}
FLOW = {"vertical_tube": Example(summary="For vertical_tube", value={"conditions": _CONDITIONS})}
