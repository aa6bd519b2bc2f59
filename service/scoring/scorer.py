"""Score readings: run every method on each one, and decide whether its well is loaded."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from liqload.models.arrays import Precision
from liqload.models.classifier import LoadingModel, ModelFileError
from liqload.models.criteria.registry import CRITERIA
from liqload.models.limits import Mask
from liqload.models.well.grid import STEPS, Indices
from liqload.models.well.profile import Controlling
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import round_all
from liqload.service.language.times import now
from liqload.service.scoring.assessment import (
    Assessment,
    assess_conditions,
    assess_wells,
    check_conditions,
)
from liqload.service.scoring.flags import flags_by_row
from liqload.service.scoring.inputs import INPUT_DIGITS
from liqload.service.scoring.liquid import heads_of, liquid_columns
from liqload.service.scoring.readings import Findings, Readings
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.results import MethodColumns, Results
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.summary import AGREEMENTS, LEADING
from liqload.service.scoring.wells import Wells
from liqload.service.settings import Settings

# Raise it when the same inputs would get another answer: stored wells are then scored again.
METHOD_VERSION = 9
_AGREEMENTS = np.array(AGREEMENTS, dtype=object)
_STATUS = np.array(["unloaded", "loaded"], dtype=object)
# The flags that a shut-in row keeps. The rest describe a calculation that it does not get.
_SHUT_IN_FLAGS = (
    *("time_in_future", "ambiguous_local_time", "well_retired", "meter_drift", "unknown_well"),
)
# Those that a screened row keeps too: what it lacks, and how its gas was read.
_SCREENED_FLAGS = (
    *("screened_without:bore", "screened_without:pressure", "assumed_unit:gas_rate"),
    *("assumed_whole_period", "running_total", "zones_added", "repeated_time"),
    "suspect_magnitude:gas_rate",
)
# Those that it keeps too if it has a liquid column.
_COLUMN_FLAGS = (
    *(f"assumed_{name}" for name in ("gas_gravity", "water_gravity", "no_packer", "flow_path")),
    *(f"assumed_{name}" for name in ("wellhead_temperature", "bottomhole_temperature")),
    *("assumed_vertical", "assumed_tubing_depth"),
)
# The column is a small difference of two large pressures.
_COLUMN_DIGITS = 5
_Name = TypeVar("_Name")


class Calibrated(NamedTuple):
    id: int | None
    model: LoadingModel


class Assessed(NamedTuple):
    findings: Findings
    resolved: Resolved | None
    blocks: Iterator[Assessment]


def load_model(path: Path | None) -> LoadingModel:
    try:
        return LoadingModel.from_json(path.read_bytes()) if path else LoadingModel.shipped()
    except (OSError, ModelFileError) as error:
        raise InputError(f"{path}: {error}", "model") from None


@dataclass(frozen=True)
class Scorer:
    settings: Settings
    model: LoadingModel
    calibrations: Mapping[str | None, Calibrated] = field(default_factory=dict)
    steps: int = STEPS
    precision: Precision = np.float32

    @property
    def basis(self) -> str:
        """Return the method, model and settings as text, which shows when a prediction is stale."""
        settings = self.settings
        choices = settings.decision_method, settings.at_risk_probability, *settings.reference[1:]
        return " ".join(map(str, (METHOD_VERSION, self.model.version, *choices)))

    def assess(self, readings: Readings, wells: Wells) -> Assessed:
        """Check a batch. The criteria run on its flowing rows as `blocks` is iterated over."""
        findings, ahead = readings.findings.copy(), _days_ahead(readings.time)
        findings.flag("time_in_future", ahead > 1)
        findings.reject(ahead > 3653, "time", "time is more than ten years ahead")
        if readings.kind == "conditions":
            columns = check_conditions(readings, findings)
            flowing = findings.accepted & (columns["vsg_m_s"] > 0)
            return Assessed(findings, None, assess_conditions(columns, flowing))
        resolved = Resolved.of(readings, wells, self.settings, findings)
        flowing = findings.accepted & resolved.flowing & ~resolved.screened
        return Assessed(
            findings,
            resolved,
            assess_wells(resolved, flowing, self.settings, self.steps, self.precision),
        )

    def score(self, readings: Readings, wells: Wells) -> Scored:
        """Return every method's results for a batch, which must not be empty.

        A row that cannot be scored gets the status `rejected`. So does a monthly row that is only
        screened, but it is not among the `rejections`, and it keeps its gas rate.
        """
        results = self._blank_results(readings, wells)
        methods = {name: MethodColumns(results.status.copy()) for name in (*CRITERIA, "classifier")}
        # Whatever overflows comes out as NaN, and is rejected as such.
        with np.errstate(all="ignore"):
            findings, resolved, blocks = self.assess(readings, wells)
            for block in blocks:
                answers = block.criteria | {"classifier": self._classify(block, results.field)}
                _note_findings(block, answers, findings)
                self._decide(results, block, answers)
                _put_methods(methods, block, answers)
            heads = None
            if resolved:
                _put_screened(results, methods, resolved)
                heads = heads_of(readings, resolved, findings.accepted, self.settings)
                critical = methods["classifier"].numbers.get("critical_rate_sm3_d", np.nan)
                column, results.liquid_column_reason = liquid_columns(
                    readings, resolved, heads, results.gas_rate_sm3_d / critical, findings
                )
                results.liquid_column_m = round_all(column, _COLUMN_DIGITS)

        _finish_results(results, findings, resolved)
        return Scored(readings, resolved, findings.rejections, results, methods, heads)

    def _blank_results(self, readings: Readings, wells: Wells) -> Results:
        known: dict[str | None, str | None] = {
            name: wells[name].field for name in set(readings.well) if name and name in wells
        }
        pairs = zip(readings.words("field"), readings.well, strict=True)
        fields = [given or known.get(name) for given, name in pairs]
        uncalibrated = Calibrated(None, self.model)
        used = {name: self.calibrations.get(name, uncalibrated) for name in set(fields)}
        ids = {name: each.id for name, each in used.items()}
        versions = {name: each.model.version for name, each in used.items()}
        return Results.blank(
            len(readings),
            row=list(readings.row),
            well=readings.well,
            field=fields,
            time=readings.time,
            calibration=list(map(ids.get, fields)),
            model_version=list(map(versions.get, fields)),
            decided_by=[self.settings.decision_method] * len(readings),
        )

    def _decide(self, results: Results, block: Assessment, answers: dict[str, Controlling]) -> None:
        decider = answers[self.settings.decision_method]
        rows, ratio = block.rows, decider.ratio
        probability = answers["classifier"].critical.details["probability_loaded"]
        votes = np.sum([each.ratio > 1 for each in answers.values()], axis=0)
        results.status[rows] = _status(ratio > 1)
        results.agreement[rows] = _AGREEMENTS[sum(answers[name].ratio > 1 for name in LEADING)]
        # The classifier does not see the string below the wellhead.
        is_outvoted = 2 * (votes - (answers["classifier"].ratio > 1)) > len(block.criteria)
        is_near = probability >= self.settings.at_risk_probability
        results.at_risk[rows] = (ratio <= 1) & (is_near | is_outvoted)
        results.methods_loaded[rows] = votes
        results.methods_disagree[rows] = (votes > 0) & (votes < len(answers))
        numbers = {
            "probability_loaded": probability,
            "rate_ratio": 1 / ratio,
            "gas_velocity_m_s": block.gas_velocity_m_s,
        }
        if well := block.well:
            gas_rate, below = well.gas_rate_sm3_d, well.below_tubing_rate_sm3_d
            # An input, which should come back as it was given.
            results.gas_rate_sm3_d[rows] = round_all(gas_rate, INPUT_DIGITS)
            numbers["critical_rate_sm3_d"] = gas_rate * ratio * decider.gas_share
            numbers["bottomhole_pressure_pa"] = well.bottomhole_pressure_pa
            numbers["below_tubing_critical_rate_sm3_d"] = below
            results.below_tubing_status[rows] = np.where(
                np.isnan(below), np.array(None), _status(below > gas_rate)
            )
        for name, values in _rounded(numbers).items():
            getattr(results, name)[rows] = values

    def _classify(self, block: Assessment, fields: list[str | None]) -> Controlling:
        critical = self.model.critical(block.point)
        calibrated: dict[str | None, list[int]] = defaultdict(list)
        for position, row in enumerate(block.rows.tolist() if self.calibrations else ()):
            if fields[row] in self.calibrations:
                calibrated[fields[row]].append(position)
        for name, positions in calibrated.items():
            rows: Indices = np.array(positions)
            local = self.calibrations[name].model.critical(block.point[rows])
            critical.velocity_m_s[rows] = local.velocity_m_s
            for detail, values in local.details.items():
                critical.details[detail][rows] = values
        return Controlling(
            critical, block.point.vsg_m_s, block.point_depth_m, block.point_gas_share
        )


def _put_screened(results: Results, methods: dict[str, MethodColumns], resolved: Resolved) -> None:
    rows = resolved.screened
    results.status[rows] = "rejected"
    results.gas_rate_sm3_d[rows] = round_all(resolved.values["gas_rate"][rows], INPUT_DIGITS)
    for method in methods.values():
        method.status[rows] = None


def _finish_results(results: Results, findings: Findings, resolved: Resolved | None) -> None:
    accepted = findings.accepted
    results.status[~accepted] = "rejected"
    if resolved:
        is_computed = np.isnan(resolved.values["bottomhole_pressure"])
        is_doubted = (results.status == "loaded") & (resolved.geometry.datum_m > 0)
        findings.flag("bottomhole_pressure_unreliable", is_computed & is_doubted)
    shut_in = results.status == "shut_in"
    results.gas_velocity_m_s[shut_in] = 0
    results.gas_rate_sm3_d[shut_in] = 0 if resolved else np.nan
    assessed = accepted & ~shut_in & (results.status != "rejected")
    kept = dict.fromkeys(_COLUMN_FLAGS, assessed | accepted & ~np.isnan(results.liquid_column_m))
    kept |= dict.fromkeys(_SHUT_IN_FLAGS, accepted)
    kept |= dict.fromkeys(_SCREENED_FLAGS, accepted & ~shut_in)
    flags = {
        code: where & kept.get(code, assessed)
        for code, where in findings.flags.items()
        if np.count_nonzero(where)
    }
    results.flags = flags_by_row(flags, findings.size)


def _status(loaded: Mask) -> NDArray[Any]:
    return _STATUS[loaded.view(np.int8)]


def _rounded(columns: dict[_Name, NDArray[Any]]) -> dict[_Name, NDArray[Any]]:
    """Return named arrays with the floating-point ones rounded, all in one NumPy pass."""
    numbers = {name: values for name, values in columns.items() if values.dtype.kind == "f"}
    return columns | dict(zip(numbers, round_all(np.array(list(numbers.values()))), strict=True))


def _put_methods(
    methods: dict[str, MethodColumns], block: Assessment, answers: dict[str, Controlling]
) -> None:
    columns = {}
    for method, answer in answers.items():
        ratio, numbers = answer.ratio, {"critical_velocity_m_s": answer.critical.velocity_m_s}
        if block.well:
            numbers["critical_rate_sm3_d"] = block.well.gas_rate_sm3_d * ratio * answer.gas_share
            numbers["controlling_depth_m"] = answer.depth_m
        methods[method].status[block.rows] = _status(ratio > 1)
        for name, values in (numbers | answer.critical.details).items():
            columns[method, name] = values
    for (method, name), values in _rounded(columns).items():
        methods[method].put(block.rows, name, values)


def _note_findings(block: Assessment, answers: dict[str, Controlling], findings: Findings) -> None:
    def in_batch(where: Mask) -> Mask:
        spread = np.zeros(findings.size, dtype=bool)
        spread[block.rows] = where
        return spread

    for flags in (block.flags, *(each.critical.flags for each in answers.values())):
        for code, where in flags.items():
            if np.count_nonzero(where):
                findings.flag(code, in_batch(where))
    finite: Mask = np.isfinite(sum(each.ratio * each.gas_share for each in answers.values()))
    reason = "the rates, pressures and sizes together are beyond the physics; check their units"
    findings.reject(in_batch(~finite), "gas_rate" if block.well else "vsg_m_s", reason)


def _days_ahead(times: list[date | None]) -> NDArray[Any]:
    today = now().toordinal()
    return np.array([time.toordinal() if time else today for time in times]) - today
