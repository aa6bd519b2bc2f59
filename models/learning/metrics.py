"""Measure how well a loading method's answers agree with what was observed."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from liqload.models.classifier import LoadingModel
from liqload.models.conditions import FlowConditions
from liqload.models.learning.labels import Labels
from liqload.models.limits import Floats, Mask


@dataclass(frozen=True)
class Answers:
    """A method's answer for each row. Ratios are critical over actual velocity, or NaN."""

    loaded: Mask
    ratio: Floats
    probability: Floats
    ratio_low: Floats
    ratio_high: Floats

    @classmethod
    def of(cls, loaded: Mask, **known: Floats) -> Self:
        unknown = ("ratio", "probability", "ratio_low", "ratio_high")
        return cls(loaded, **({name: np.full(len(loaded), np.nan) for name in unknown} | known))

    @classmethod
    def of_model(cls, model: LoadingModel, conditions: FlowConditions) -> Self:
        critical, vsg = model.critical(conditions), conditions.vsg_m_s
        return cls(
            critical.loaded(conditions),
            ratio=critical.velocity_m_s / vsg,
            probability=critical.details["probability_loaded"],
            ratio_low=critical.details["critical_velocity_low_m_s"] / vsg,
            ratio_high=critical.details["critical_velocity_high_m_s"] / vsg,
        )

    def put(self, rows: NDArray[Any], answers: "Answers") -> None:
        for name, values in vars(answers).items():
            getattr(self, name)[rows] = values

    def __getitem__(self, rows: NDArray[Any]) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True)
class Metrics:
    """The accuracy of a loading method against observations.

    Classes are scored on status rows, and velocities on onset rows. Intervals are 95%.

    `right_as_printed` counts every row, taking onset and suspect rows as plain "loaded".
    """

    status_rows: int
    right: int
    accuracy_interval: tuple[float, float] | None
    recall_loaded: float | None
    recall_unloaded: float | None
    brier: float | None
    onset_rows: int
    onset_error: float | None
    onset_error_interval: tuple[float, float] | None
    interval_coverage: float | None
    rows: int
    right_as_printed: int

    def summary(self, intervals: bool = True) -> dict[str, str]:
        def share(value: float | None, digits: int = 0) -> str:
            return "" if value is None else f"{value:.{digits}%}"

        def within(interval: tuple[float, float] | None) -> str:
            return f" ({interval[0] * 100:.0f}-{interval[1]:.0%})" if interval and intervals else ""

        right = f"{self.right}/{self.status_rows}" if self.status_rows else ""
        return {
            "right": right + within(self.accuracy_interval),
            "recall loaded": share(self.recall_loaded),
            "recall unloaded": share(self.recall_unloaded),
            "onset error": share(self.onset_error, 1) + within(self.onset_error_interval),
            "Brier": "" if self.brier is None else f"{self.brier:.3f}",
            "coverage": share(self.interval_coverage),
        }


def measure(answers: Answers, labels: Labels) -> Metrics:
    right, status = answers.loaded == labels.loaded, labels.status
    at_onset = answers[labels.onset]
    errors = np.abs(at_onset.ratio - 1)
    covered = (at_onset.ratio_low <= 1) & (at_onset.ratio_high >= 1)
    return Metrics(
        status_rows=int(status.sum()),
        right=int(right[status].sum()),
        accuracy_interval=_wilson_interval(right[status]),
        recall_loaded=_mean(right[status & labels.loaded]),
        recall_unloaded=_mean(right[status & ~labels.loaded]),
        brier=_mean((answers.probability - labels.loaded)[status] ** 2),
        onset_rows=len(errors),
        onset_error=_mean(errors),
        onset_error_interval=_mean_interval(errors),
        interval_coverage=_mean(np.where(np.isnan(at_onset.ratio_low), np.nan, covered)),
        rows=len(labels),
        right_as_printed=int(right.sum()),
    )


def _mean(values: NDArray[Any]) -> float | None:
    return round(float(values.mean()), 4) if len(values) and np.isfinite(values).all() else None


def _wilson_interval(right: Mask) -> tuple[float, float] | None:
    if not len(right):
        return None
    from scipy.stats import binomtest  # slow to import, and scoring needs only the types here

    low, high = binomtest(int(right.sum()), len(right)).proportion_ci(method="wilson")
    return round(float(low), 4), round(float(high), 4)


def _mean_interval(errors: Floats) -> tuple[float, float] | None:
    if _mean(errors) is None or len(errors) < 2:
        return None
    reach = stdtrit(len(errors) - 1, 0.975) * errors.std(ddof=1) / np.sqrt(len(errors))
    return round(float(errors.mean() - reach), 4), round(float(errors.mean() + reach), 4)
