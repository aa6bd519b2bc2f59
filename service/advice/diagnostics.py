"""Run a two-phase flow model on one point, and describe all the methods."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from inspect import Parameter

import numpy as np

from liqload.models.classifier import LoadingModel
from liqload.models.conditions import FlowConditions
from liqload.models.criteria.registry import CRITERIA
from liqload.models.flow.registry import FLOW_MODELS
from liqload.models.limits import ImpossibleInputError, Range
from liqload.service.language.errors import InputError, NotFoundError
from liqload.service.language.presentation import round_one
from liqload.service.scoring.flags import MEANINGS


@dataclass(frozen=True)
class Limit:
    """The range of one quantity in which a flow model is valid. A null `high` means no limit."""

    quantity: str
    low: float
    high: float | None


@dataclass(frozen=True)
class LimitCrossed(Limit):
    """A value that lies outside a flow model's valid range, with that range."""

    value: float


@dataclass(frozen=True)
class FlowAnswer:
    """The results of a two-phase flow model at one point, always in SI units.

    A value is null where it has no meaning for this flow.
    """

    model: str
    values: dict[str, float | bool | str | None]
    limits_crossed: list[LimitCrossed]
    flags: list[str]


@dataclass(frozen=True)
class MethodEntry:
    """A description of one loading method, with its source and valid range."""

    name: str
    summary: str
    citation: str
    valid_range: str


@dataclass(frozen=True)
class FlowModelEntry:
    """A description of one two-phase flow model, with its source, valid range and parameters."""

    name: str
    summary: str
    citation: str
    valid_range: list[Limit]
    required_parameters: list[str]
    optional_parameters: list[str]


@dataclass(frozen=True)
class MethodCatalogue:
    """A list of every loading method and flow model, and of what each flag means."""

    decision_method: str
    model_version: str
    methods: list[MethodEntry]
    flow_models: list[FlowModelEntry]
    flags: dict[str, str]


def _bounds(limit: Range) -> tuple[float, float | None]:
    return limit.low, limit.high if math.isfinite(limit.high) else None


def _check_parameters(
    name: str, known: Mapping[str, Parameter], parameters: Mapping[str, float | str]
) -> None:
    for key in parameters.keys() - known.keys():
        raise InputError(f"{name} takes only {', '.join(known)}", f"parameters.{key}")
    for key, each in known.items():
        if key not in parameters and each.default is each.empty:
            raise InputError(f"{name} needs {key}", f"parameters.{key}")
        if isinstance(parameters.get(key), str) and each.annotation != str | None:
            raise InputError(f"{key} must be a number", f"parameters.{key}")


def diagnose(
    name: str, conditions: Mapping[str, float], parameters: Mapping[str, float | str]
) -> FlowAnswer:
    """Run the named two-phase flow model at one point, and flag values outside its valid range."""
    if name not in FLOW_MODELS:
        raise NotFoundError(
            f"there is no flow model '{name}', only {', '.join(FLOW_MODELS)}", "model"
        )
    model = FLOW_MODELS[name]
    known = {each.name: each for each in model.parameters}
    _check_parameters(name, known, parameters)
    try:
        with np.errstate(all="ignore"):
            result = model.function(FlowConditions(**conditions), **parameters)
    except ImpossibleInputError as error:
        group = "parameters" if error.field in known else "conditions"
        raise InputError(str(error), f"{group}.{error.field}") from None
    except (ArithmeticError, ValueError):
        raise InputError(f"these values are beyond what {name} can compute", "conditions") from None

    values = {key: column.tolist()[0] for key, column in result.values.items()}
    for key, value in values.items():
        if isinstance(value, float):
            values[key] = round_one(value) if math.isfinite(value) else None
    crossed = [
        LimitCrossed(key, *_bounds(limit), float(value))
        for key, limit in model.limits.items()
        if (value := values.get(key, conditions.get(key))) is not None
        and not limit.low <= value <= limit.high
    ]
    flags = [f"outside_range:{each.quantity}" for each in crossed]
    return FlowAnswer(name, values, crossed, flags + [f"assumed_{key}" for key in result.assumed])


def catalogue(model: LoadingModel, decision_method: str) -> MethodCatalogue:
    trained_on = (f"{k} {low:.3g} to {high:.3g}" for k, (low, high) in model.training_range.items())
    methods = [MethodEntry(k, c.summary, c.citation, c.valid_range) for k, c in CRITERIA.items()]
    methods.append(
        MethodEntry(
            "classifier",
            "A learned critical Kutateladze number with scatter, which gives a probability",
            "Fitted to data of Alsaadi, Vieira, Veeken, Luo and Turner",
            "; ".join(trained_on),
        )
    )
    flow_models = [
        FlowModelEntry(
            name,
            each.summary,
            each.citation,
            [Limit(key, *_bounds(limit)) for key, limit in each.limits.items()],
            [p.name for p in each.parameters if p.default is p.empty],
            [p.name for p in each.parameters if p.default is not p.empty],
        )
        for name, each in FLOW_MODELS.items()
    ]
    return MethodCatalogue(decision_method, model.version, methods, flow_models, MEANINGS)
