"""Readings in, one prediction for each out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np

from liqload.models.classifier import LoadingModel, ModelFileError
from liqload.models.criteria import CRITERIA
from liqload.models.limits import Mask
from liqload.models.well.grid import STEPS, Indices
from liqload.models.well.profile import Controlling
from liqload.service.errors import InputError
from liqload.service.scoring.assessment import (
    Assessment,
    assess_conditions,
    assess_wells,
    check_conditions,
)
from liqload.service.scoring.flags import flags_by_row
from liqload.service.scoring.inputs import INPUT_DIGITS, record_inputs
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Findings, Readings
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.rows import as_list, as_rows
from liqload.service.scoring.wells import Wells
from liqload.service.settings import Settings

METHODS = (*CRITERIA, "classifier")
_STATUS = np.array(["unloaded", "loaded"], dtype=object)
_SHUT_IN: Prediction = {
    "status": "shut_in",
    "probability_loaded": None,
    "at_risk": False,
    "rate_ratio": None,
    "gas_rate_sm3_d": None,
    "critical_rate_sm3_d": None,
    "gas_velocity_m_s": 0.0,
    "bottomhole_pressure_pa": None,
    "below_tubing_status": None,
    "below_tubing_critical_rate_sm3_d": None,
    "methods_loaded": 0,
    "methods_disagree": False,
    "methods": {name: {"status": "shut_in"} for name in METHODS},
}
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
        findings = readings.findings.copy()
        if readings.kind == "conditions":
            columns = check_conditions(readings, findings)
            flowing = findings.accepted & (columns["vsg_m_s"] > 0)
            return Assessed(findings, None, assess_conditions(columns, flowing))
        resolved = Resolved.of(readings, wells, self.settings, findings)
        flowing = findings.accepted & resolved.flowing
        return Assessed(
            findings, resolved, assess_wells(resolved, flowing, self.settings, self.steps)
        )

    def score(self, readings: Readings, wells: Wells) -> list[Prediction]:
        """In the order of the readings. A row that cannot be scored is `rejected`."""
        if not len(readings):
            return []
        fields = [
            given or (wells[name].field if name and name in wells else None)
            for given, name in zip(readings.words("field"), readings.well, strict=True)
        ]
        results: dict[int, Prediction] = {}
        # Whatever overflows comes out as NaN, and is rejected as such.
        with np.errstate(all="ignore"):
            findings, resolved, blocks = self.assess(readings, wells)
            findings.flag("time_in_future", _in_future(readings.time))
            for block in blocks:
                results.update(self._conclude(block, fields, findings))

        inputs = record_inputs(readings, resolved)
        base, predictions = Calibrated(None, self.model), []
        for index, (row, well, time) in enumerate(
            zip(readings.row, readings.well, readings.time, strict=True)
        ):
            prediction: Prediction = {"row": row, "well": well, "time": time}
            predictions.append(prediction)
            if rejection := findings.rejections.get(index):
                prediction["status"] = "rejected"
                prediction["rejected_field"], prediction["reason"] = rejection
                continue
            prediction.update(results.get(index) or _shut_in(index, readings, findings))
            prediction["calibration"], model = self.calibrations.get(fields[index], base)
            prediction["model_version"] = model.version
            prediction["decided_by"] = self.settings.decision_method
            prediction["field"] = fields[index]
            prediction["inputs"] = inputs[index]
        return predictions

    def _conclude(
        self, block: Assessment, fields: list[str | None], findings: Findings
    ) -> Iterator[tuple[int, Prediction]]:
        classifier = self._classify(block, fields)
        methods = block.criteria | {"classifier": classifier}
        ratios = np.array([each.ratio for each in methods.values()])
        broken = np.zeros(findings.size, dtype=bool)
        broken[block.rows] = ~np.isfinite(ratios).all(axis=0)
        findings.reject(
            broken,
            "vsg_m_s" if block.gas_rate_sm3_d is None else "gas_rate",
            "the rates, pressures and sizes together are beyond the physics; check their units",
        )

        flags = Findings(len(block.rows), flags=dict(block.flags))
        for each in methods.values():
            for code, where in each.critical.flags.items():
                flags.flag(code, where)
        for code, where in findings.flags.items():
            flags.flag(code, where[block.rows])

        ratio, loaded_count = methods[self.settings.decision_method].ratio, (ratios > 1).sum(axis=0)
        probability = classifier.critical.details["probability_loaded"]
        unknown = np.full(len(ratio), np.nan)
        rate, bottomhole, below = (
            unknown if values is None else values
            for values in (
                block.gas_rate_sm3_d,
                block.bottomhole_pressure_pa,
                block.below_tubing_rate_sm3_d,
            )
        )
        by_method = [as_rows(_method_columns(each, block)) for each in methods.values()]
        columns = {
            "status": _STATUS[(ratio > 1).view(np.int8)],
            "probability_loaded": probability,
            "at_risk": (ratio <= 1) & (probability >= self.settings.at_risk_probability),
            "rate_ratio": 1 / ratio,
            "gas_rate_sm3_d": as_list(rate, INPUT_DIGITS),
            "critical_rate_sm3_d": rate * ratio,
            "gas_velocity_m_s": block.gas_velocity_m_s,
            "bottomhole_pressure_pa": bottomhole,
            "below_tubing_status": np.where(
                np.isnan(below), np.array(None), _STATUS[(below > rate).view(np.int8)]
            ),
            "below_tubing_critical_rate_sm3_d": below,
            "methods_loaded": loaded_count,
            "methods_disagree": (loaded_count > 0) & (loaded_count < len(methods)),
            "methods": as_rows(dict(zip(methods, by_method, strict=True))),
            "flags": flags_by_row(flags.flags, flags.size),
        }
        return zip(block.rows.tolist(), cast(list[Prediction], as_rows(columns)), strict=True)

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


def _method_columns(result: Controlling, block: Assessment) -> dict[str, Any]:
    columns = {
        "status": _STATUS[(result.ratio > 1).view(np.int8)],
        "critical_velocity_m_s": result.critical.velocity_m_s,
    }
    if block.gas_rate_sm3_d is not None:
        columns["critical_rate_sm3_d"] = block.gas_rate_sm3_d * result.ratio
        columns["controlling_depth_m"] = result.depth_m
    return columns | result.critical.details


def _shut_in(index: int, readings: Readings, findings: Findings) -> Prediction:
    flags = [
        code for code in _SHUT_IN_FLAGS if code in findings.flags and findings.flags[code][index]
    ]
    prediction = _SHUT_IN.copy()
    prediction["flags"] = flags
    prediction["gas_rate_sm3_d"] = 0.0 if readings.kind == "reading" else None
    return prediction


def _in_future(times: list[date | None]) -> Mask:
    limit = (datetime.now(UTC) + timedelta(days=1)).toordinal()
    return np.array([time is not None and time.toordinal() > limit for time in times])
