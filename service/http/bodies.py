"""The models that validate request bodies.

Their quantities come from `language/vocabulary.py`, as a file's columns do.
"""

import unicodedata
from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    PlainValidator,
    StrictBool,
    WithJsonSchema,
    create_model,
    model_validator,
)

from liqload.models.conditions import POSSIBLE, REQUIRED_FIELDS
from liqload.service.ingest.reading.quantities import Amount, parse_time
from liqload.service.language.errors import InputError
from liqload.service.language.events import ActionKind
from liqload.service.language.units import FOOT_M, ReferenceConditions, examples
from liqload.service.language.vocabulary import (
    CHOICES,
    READING_NUMBERS,
    TERMS,
    WELL_NUMBERS,
    YES_OR_NO,
    FlowPath,
    Lift,
    Observed,
    bare_unit,
)
from liqload.service.scoring.geometry import check_wells
from liqload.service.scoring.wells import LONGEST_NAME, Stations, Well, name_problem, share_fluids


def _plain_text(text: str) -> str:
    if problem := name_problem(text):
        raise ValueError(problem)
    return text


def _trimmed(text: str) -> str:
    if not text.strip():
        raise ValueError("is blank")
    return unicodedata.normalize("NFC", text.strip())


Text = Annotated[str, Field(max_length=LONGEST_NAME), AfterValidator(_plain_text)]
Name = Annotated[Text, Field(min_length=1), AfterValidator(_trimmed)]
Note = Annotated[str, Field(max_length=2000, pattern=r"^[^\x00]*$")]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Time = Annotated[
    date,
    PlainValidator(parse_time),
    WithJsonSchema({"type": "string", "examples": ["2026-03-14", "2026-03-14T06:00:00Z"]}),
]
HoursOpen = Annotated[float, Field(ge=0, le=744)]
Day = Annotated[date, Field(ge=date(1900, 1, 1), lt=date(2200, 1, 1))]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid")

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


def _quantities(names: Iterable[str]) -> dict[str, Any]:
    pair = {
        "type": "object",
        "properties": {"value": {"type": "number"}, "unit": {"type": "string"}},
        "required": ["value", "unit"],
        "additionalProperties": False,
    }
    fields = {}
    for name in names:
        dimension, bare = TERMS[name].dimension, bare_unit(name)
        assert dimension
        schema = {
            "anyOf": [{"type": "string"}, pair, *([{"type": "number"}] if bare else [])],
            "description": f"A bare number is in {bare}" if bare else f"In {examples(dimension)}",
        }
        kind: Any = Annotated[Any, PlainValidator(partial(Amount.of, name)), WithJsonSchema(schema)]
        fields[name] = (kind, ...) if name == "gas_rate" else (kind | None, None)
    return fields


if TYPE_CHECKING:
    Conditions = Body
    Reading = Body
    _WellInputs = Body
else:
    Conditions = create_model(
        "Conditions",
        __base__=Body,
        __doc__="Flow at one point, in SI. An angle of 90 is vertical.",
        **{
            name: (
                Number,
                Field(... if name in REQUIRED_FIELDS else None, ge=limit.low, le=limit.high),
            )
            for name, limit in POSSIBLE.items()
        },
    )
    Reading = create_model(
        "Reading",
        __base__=Body,
        __doc__="A field reading. Any well data given here take precedence over the stored well's.",
        **_quantities(READING_NUMBERS),
        flow_path=(FlowPath | None, None),
        lift=(Lift | None, None),
        field=(Name | None, None),
    )
    _WellInputs = create_model(
        "WellInputs",
        __base__=Body,
        **_quantities(WELL_NUMBERS),
        **{
            name: (
                (StrictBool if term.choices == YES_OR_NO else Literal[term.choices]) | None,
                None,
            )
            for name, term in CHOICES.items()
        },
    )


class PredictionRequest(Body):
    """A request to score one reading. Give either `conditions` or `reading`."""

    well: Name | None = None
    time: Time | None = None
    conditions: Conditions | None = None
    reading: Reading | None = None

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        if (self.conditions is None) == (self.reading is None):
            raise ValueError("give either conditions or reading")
        return self

    @property
    def values(self) -> dict[str, Any]:
        return (self.reading or self.conditions or Body()).given()


class BatchRequest(Body):
    items: list[PredictionRequest] = Field(min_length=1, fail_fast=True)


class Completion(_WellInputs):
    """A section of a well's string, in place from `effective_from`.

    Give a tapered string as several sections with the same `effective_from`.
    """

    effective_from: Day | None = None


_Stations = Annotated[list[Number], Field(max_length=200_000, fail_fast=True)]


class Survey(Body):
    """A well's deviation survey, with depths in `unit` and angles in degrees.

    Give either `inclination` from the vertical, or `tvd`.
    """

    unit: Literal["ft", "m"]
    md: _Stations
    inclination: _Stations | None = None
    azimuth: _Stations | None = None
    tvd: _Stations | None = None

    def stations(self) -> Stations:
        """Return the survey's stations, with depths in metres."""
        given = self.given()
        factor = FOOT_M if given.pop("unit") == "ft" else 1
        depths = {k: [each * factor for each in v] for k, v in given.items() if k in ("md", "tvd")}
        return Stations.of(given | depths)


class WellBody(_WellInputs):
    """A well's details, with its completions and its deviation survey.

    A quantity given here holds for every completion that does not give its own.
    """

    name: Name | None = None
    field: Name | None = None
    route: Name | None = None
    first_production: Day | None = None
    retired: StrictBool = False
    completions: list[Completion] = Field([], max_length=1000, fail_fast=True)
    survey: Survey | None = None

    def well(self, name: str | None, reference: ReferenceConditions) -> Well:
        if name is None or self.name not in (None, name):
            raise InputError("name is missing, or differs from the one in the path", "name")
        shared = {k: v for k, v in self.given().items() if k in Completion.model_fields}
        rows = [
            {k: v.in_base(k, reference) if isinstance(v, Amount) else v for k, v in row.items()}
            for row in [shared | each.given() for each in self.completions] or [shared]
        ]
        survey = self.survey.stations() if self.survey else None
        well = Well(
            name,
            self.field,
            self.first_production,
            share_fluids(rows),
            survey,
            self.retired,
            self.route,
        )
        check_wells([well])
        return well


class RenameRequest(Body):
    name: Name


class MergeRequest(Body):
    into: Name


class ObservationRequest(Body):
    """An observation that a well was loaded or unloaded, or began to load (`onset`), at a time."""

    time: Time
    observed: Observed
    note: Note | None = None


class AcknowledgeRequest(Body):
    note: Note | None = None


class SnoozeRequest(Body):
    """A request to silence a well's alerts for a while.

    Give `until`, `until_worse`, or both for whichever comes first.
    """

    until: Day | None = None
    until_worse: bool = False
    note: Note | None = None


class ActionRequest(Body):
    """A record of something that was done to a well on one day, such as a blowdown."""

    day: Day
    action: ActionKind
    note: Note | None = None
    hours_open: HoursOpen | None = Field(
        None, description="For a blowdown, the hours that it was open."
    )


class CalibrationRequest(Body):
    """A request to fit a calibration to one field.

    With `from_slumps`, an onset of loading is inferred for each well from its history, in place of
    observations.
    """

    field: Name
    from_slumps: StrictBool = False


class FlowRequest(Body):
    """The flow conditions and parameters at which to run a two-phase flow model."""

    conditions: Conditions
    parameters: dict[str, Number | str] = Field({}, description="As listed in /v1/methods")
