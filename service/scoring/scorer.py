"""Readings in, one prediction for each out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from liqload.models.classifier import LoadingModel, ModelFileError
from liqload.models.criteria.registry import CRITERIA
from liqload.models.limits import Mask
from liqload.models.well.grid import STEPS, Indices
from liqload.models.well.profile import Controlling
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import round_all
from liqload.service.scoring.assessment import (
    Assessment,
    assess_conditions,
    assess_wells,
    check_conditions,
)
from liqload.service.scoring.flags import flags_by_row
from liqload.service.scoring.inputs import INPUT_DIGITS
from liqload.service.scoring.readings import Findings, Readings
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.wells import Wells
from liqload.service.settings import Settings

_STATUS = np.array(["unloaded", "loaded"], dtype=object)
_NUMBERS = (
    *("probability_loaded", "rate_ratio", "gas_rate_sm3_d", "critical_rate_sm3_d"),
    *("gas_velocity_m_s", "bottomhole_pressure_pa", "below_tubing_critical_rate_sm3_d"),
)
_SHUT_IN = {"status": "shut_in", "at_risk": False, "methods_loaded": 0, "methods_disagree": False}
# The rest describe a calculation that a shut-in well does not get.
_SHUT_IN_FLAGS = ("time_in_future", "ambiguous_local_time", "well_retired")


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

    def assess(self, readings: Readings, wells: Wells) -> Assessed:
        findings, ahead = readings.findings.copy(), _days_ahead(readings.time)
        findings.flag("time_in_future", ahead > 1)
        # It would stand as the well's latest status until then.
        findings.reject(ahead > 3653, "time", "time is more than ten years ahead")
        if readings.kind == "conditions":
            columns = check_conditions(readings, findings)
            flowing = findings.accepted & (columns["vsg_m_s"] > 0)
            return Assessed(findings, None, assess_conditions(columns, flowing))
        resolved = Resolved.of(readings, wells, self.settings, findings)
        flowing = findings.accepted & resolved.flowing
        return Assessed(
            findings, resolved, assess_wells(resolved, flowing, self.settings, self.steps)
        )

    def score(self, readings: Readings, wells: Wells) -> Scored:
        """For at least one reading. A row that cannot be scored is `rejected`."""
        size = len(readings)
        fields = [
            given or (wells[name].field if name and name in wells else None)
            for given, name in zip(readings.words("field"), readings.well, strict=True)
        ]
        columns = {
            "row": np.array(readings.row),
            "well": np.fromiter(readings.well, object),
            "field": np.fromiter(fields, object),
            "time": np.fromiter(readings.time, object),
            **{name: np.full(size, None) for name in (*_SHUT_IN, "below_tubing_status")},
            **{name: np.full(size, np.nan) for name in _NUMBERS},
        }
        methods = {name: {"status": np.full(size, None)} for name in (*CRITERIA, "classifier")}
        # Whatever overflows comes out as NaN, and is rejected as such.
        with np.errstate(all="ignore"):
            findings, resolved, blocks = self.assess(readings, wells)
            for block in blocks:
                results = block.criteria | {"classifier": self._classify(block, fields)}
                kept = _note_findings(block, results, findings)
                _fill(columns, size, block.rows, kept, self._verdict(block, results))
                for name, result in results.items():
                    _fill(methods[name], size, block.rows, kept, _method_columns(result, block))

        accepted, flowing = findings.accepted, ~np.isnan(columns["probability_loaded"])
        shut_in = accepted & ~flowing
        for name, value in (_SHUT_IN | {"gas_velocity_m_s": 0}).items():
            columns[name][shut_in] = value
        columns["gas_rate_sm3_d"][shut_in] = 0 if resolved else np.nan
        columns["status"][~accepted] = "rejected"
        for each in methods.values():
            each["status"][shut_in] = "shut_in"
        flags = {
            code: where & (accepted if code in _SHUT_IN_FLAGS else flowing)
            for code, where in findings.flags.items()
        }
        columns["flags"] = np.fromiter(flags_by_row(flags, size), object)

        used = {
            name: self.calibrations.get(name, Calibrated(None, self.model)) for name in set(fields)
        }
        origins = {
            k: (v.id, v.model.version, self.settings.decision_method) for k, v in used.items()
        }
        by_row = np.array([origins[name] for name in fields], dtype=object)
        by_row[~accepted] = None
        columns["calibration"], columns["model_version"], columns["decided_by"] = by_row.T
        return Scored(readings, resolved, findings.rejections, columns, methods)

    def _verdict(
        self, block: Assessment, results: dict[str, Controlling]
    ) -> dict[str, NDArray[Any]]:
        ratio = results[self.settings.decision_method].ratio
        probability = results["classifier"].critical.details["probability_loaded"]
        loaded_count = np.sum([each.ratio > 1 for each in results.values()], axis=0)
        verdict = {
            "status": _status(ratio > 1),
            "probability_loaded": probability,
            "at_risk": (ratio <= 1) & (probability >= self.settings.at_risk_probability),
            "rate_ratio": 1 / ratio,
            "gas_velocity_m_s": block.gas_velocity_m_s,
            "methods_loaded": loaded_count,
            "methods_disagree": (loaded_count > 0) & (loaded_count < len(results)),
        }
        if well := block.well:
            below = well.below_tubing_rate_sm3_d
            verdict |= {
                "gas_rate_sm3_d": well.gas_rate_sm3_d,
                "critical_rate_sm3_d": well.gas_rate_sm3_d * ratio,
                "bottomhole_pressure_pa": well.bottomhole_pressure_pa,
                "below_tubing_status": np.where(
                    np.isnan(below), np.array(None), _status(below > well.gas_rate_sm3_d)
                ),
                "below_tubing_critical_rate_sm3_d": below,
            }
        return verdict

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
        return Controlling(critical, block.point.vsg_m_s, block.point_depth_m)


def _status(loaded: Mask) -> NDArray[Any]:
    return _STATUS[loaded.view(np.int8)]


def _method_columns(result: Controlling, block: Assessment) -> dict[str, NDArray[Any]]:
    columns = {
        "status": _status(result.ratio > 1),
        "critical_velocity_m_s": result.critical.velocity_m_s,
    }
    if block.well:
        columns["critical_rate_sm3_d"] = block.well.gas_rate_sm3_d * result.ratio
        columns["controlling_depth_m"] = result.depth_m
    return columns | result.critical.details


def _note_findings(block: Assessment, results: dict[str, Controlling], findings: Findings) -> Mask:
    """Pass on the block's flags, and reject rows with no finite answer. Returns the others."""

    def in_batch(where: Mask) -> Mask:
        spread = np.zeros(findings.size, dtype=bool)
        spread[block.rows] = where
        return spread

    for flags in (block.flags, *(each.critical.flags for each in results.values())):
        for code, where in flags.items():
            findings.flag(code, in_batch(where))
    finite: Mask = np.isfinite(sum(each.ratio for each in results.values()))
    reason = "the rates, pressures and sizes together are beyond the physics; check their units"
    findings.reject(in_batch(~finite), "gas_rate" if block.well else "vsg_m_s", reason)
    return finite


def _fill(
    columns: dict[str, NDArray[Any]],
    size: int,
    rows: Indices,
    kept: Mask,
    values: dict[str, NDArray[Any]],
) -> None:
    numbers = [name for name, column in values.items() if column.dtype == float]
    rounded = dict(
        zip(numbers, round_all(np.array([values[name] for name in numbers])), strict=True)
    )
    if "gas_rate_sm3_d" in values:  # an input, which should come back as it was given
        rounded["gas_rate_sm3_d"] = round_all(values["gas_rate_sm3_d"], INPUT_DIGITS)
    for name, column in (values | rounded).items():
        if name not in columns:
            columns[name] = np.full(size, np.nan if name in rounded else None)
        columns[name][rows[kept]] = column[kept]


def _days_ahead(times: list[date | None]) -> NDArray[Any]:
    today = datetime.now(UTC).toordinal()
    return np.array([time.toordinal() if time else today for time in times]) - today
