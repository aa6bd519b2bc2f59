"""The early warning, in the form that users get it."""

from pathlib import Path

from typing_extensions import TypedDict

from liqload.models.classifier import ModelFileError
from liqload.models.warning.inputs import Inputs
from liqload.models.warning.model import Level, WarningModel
from liqload.service.language.errors import InputError


class WarningFields(TypedDict):
    """The chance that a flowing well which is not losing gas starts to lose it within 30 days.

    Unless the warning is `from_own_fleet`, the chance rests mostly on simulated wells. Go by the
    level then, and not by the figure. It `is_stale` if an earlier release fitted the model.
    """

    probability_loading_30d: float | None
    warning_level: Level | None
    warning_reasons: list[str]
    warning_from_own_fleet: bool
    warning_is_stale: bool


def warning_fields(model: WarningModel, inputs: Inputs | None) -> WarningFields:
    probability, level, reasons = model.warn(inputs) if inputs else (None, None, [])
    return {
        "probability_loading_30d": probability,
        "warning_level": level,
        "warning_reasons": reasons,
        "warning_from_own_fleet": model.is_from_own_fleet,
        "warning_is_stale": model.is_stale,
    }


def load_warning(path: Path | str | None) -> WarningModel:
    """Load a file made by `liqload learn` or, with no file, the model that ships with liqload."""
    try:
        return WarningModel.from_json(Path(path).read_bytes()) if path else WarningModel.starting()
    except (OSError, ModelFileError) as error:
        raise InputError(f"{path}: {error}", "warning") from None
