"""The fitted classifier: a critical velocity with scatter, from which the class follows.

    ln Ku = intercept + low_angle · min(θ − 35°, 0) / 15° + liquid · max(ln(vsl / 0.01 m/s), 0)
            + field shift + scatter
    P(loaded) = Φ((ln vcrit − ln vsg) / s)

Ku is the Kutateladze number at onset. The probability falls as the gas speeds up, by design.
Some fields load far below the median and none far above it, so s is wider below the median than
above it. Each side holds half of the probability.
"""

import hashlib
import json
import math
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Any, Self

import numpy as np

from liqload.models.arrays import normal_cdf
from liqload.models.conditions import REQUIRED_FIELDS, FlowConditions
from liqload.models.criteria.result import Critical, angle_flags
from liqload.models.limits import Floats, Range

FORMATS = (1, 2, 3)
Z_90 = 1.6448536269514722
# The critical velocity does not depend on the gas velocity, so no value of it is out of range.
RANGED_FIELDS = tuple(name for name in REQUIRED_FIELDS if name != "vsg_m_s")
# The least that was tested in the lab. Below it the liquid rate is taken to have no effect.
_LEAST_VSL_M_S = 0.01


class ModelFileError(ValueError):
    """The error raised for text that is not a usable model file."""


def low_angle_feature(conditions: FlowConditions) -> Floats:
    """Return the classifier's term for pipe angle: 0 from 35° upward, falling to −1 at 20°."""
    return np.minimum(np.degrees(conditions.tested_angle_rad) - 35, 0) / 15


def liquid_feature(conditions: FlowConditions) -> Floats:
    """Return the classifier's term for the liquid rate: 0 up to 0.01 m/s, and 2.3 at 0.1."""
    return np.log(np.maximum(conditions.vsl_m_s / _LEAST_VSL_M_S, 1))


@dataclass(frozen=True)
class LoadingModel:
    """The fitted classifier, which gives a critical velocity and the probability of loading.

    The spreads are standard deviations of ln(critical velocity).

    `field_spread_low` takes the place of `field_spread` below the median. Without it the two
    sides are alike, and the model is one of file format 1. A model without `liquid` does not see
    the liquid rate, and is of format 1 or 2.
    """

    intercept: float
    low_angle: float
    well_spread: float
    field_spread: float
    training_rows: int
    training_range: dict[str, list[float]]
    field_shift: float = 0.0
    calibration_labels: int = 0
    field_spread_low: float | None = None
    liquid: float | None = None

    @property
    def spread(self) -> float:
        """Return the spread above the median, between wells and fields together."""
        return math.hypot(self.well_spread, self.field_spread)

    @property
    def spread_low(self) -> float:
        if self.field_spread_low is None:
            return self.spread
        return math.hypot(self.well_spread, self.field_spread_low)

    @property
    def file_format(self) -> int:
        if self.liquid is not None:
            return 3
        return 1 if self.field_spread_low is None else 2

    @cached_property
    def version(self) -> str:
        content = json.dumps(self._content(), sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()[:12]

    def critical(self, conditions: FlowConditions) -> Critical:
        """Return the median critical velocity, with its 90% interval and the chance of loading."""
        log_ku = self.intercept + self.field_shift + self.low_angle * low_angle_feature(conditions)
        if self.liquid:
            log_ku = log_ku + self.liquid * liquid_feature(conditions)
        velocity = np.exp(log_ku) * conditions.kutateladze_velocity_m_s
        with np.errstate(divide="ignore", over="ignore"):
            margin = np.log(velocity / conditions.vsg_m_s)
            probability = normal_cdf(margin / np.where(margin > 0, self.spread_low, self.spread))
        outside = {
            f"outside_training_range:{name}": Range(*limits).excludes(getattr(conditions, name))
            for name, limits in self.training_range.items()
        }
        details = {
            "probability_loaded": probability,
            "critical_velocity_low_m_s": velocity / math.exp(Z_90 * self.spread_low),
            "critical_velocity_high_m_s": velocity * math.exp(Z_90 * self.spread),
        }
        return Critical(velocity, details, angle_flags(conditions) | outside)

    def _content(self) -> dict[str, Any]:
        # A field that an earlier format lacks must not enter the version of such a model.
        return {name: value for name, value in asdict(self).items() if value is not None}

    def to_json(self) -> str:
        document = {"format": self.file_format, "version": self.version, **self._content()}
        return json.dumps(document, indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a model file. Raise `ModelFileError` if it is too new, edited or damaged."""
        try:
            document = dict(json.loads(text))
            file_format, version = document.pop("format"), document.pop("version")
            model = cls(**document) if file_format in FORMATS else None
        except (ValueError, TypeError, KeyError) as error:
            raise ModelFileError(f"not a liqload model file ({error})") from error
        if model is None:
            raise ModelFileError(f"model format {file_format} needs a newer liqload")
        if (model.file_format, model.version) != (file_format, version):
            raise ModelFileError("the content does not match its version: it was edited or damaged")
        return model

    @classmethod
    @cache
    def shipped(cls) -> Self:
        """Return the model that ships with liqload, fitted to the bundled literature table."""
        return cls.from_json((files("liqload.models") / "classifier.json").read_bytes())
