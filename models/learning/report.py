"""The report of a calibration: the factors found, and their accuracy on wells left out."""

from typing_extensions import TypedDict

from liqload.models.learning.metrics import Metrics


class MethodCalibration(TypedDict):
    """A method's calibration factor, with its accuracy before and after calibrating.

    `factor` multiplies the critical velocity. `after` needs at least two wells.
    """

    factor: float
    before: Metrics
    after: Metrics | None


class CalibrationReport(TypedDict):
    """The result of calibrating each method to a field's observations.

    Only the classifier's factor is ever applied; the others are for comparison.

    It is `inferred` if its labels are onsets read from the wells' histories, and not observed.
    """

    inferred: bool
    labels: int
    wells: int
    base_version: str
    model_version: str
    methods: dict[str, MethodCalibration]
    left_out: list[str]
    warnings: list[str]
