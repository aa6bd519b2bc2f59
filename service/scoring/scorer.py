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
from liqload.service.scoring.results import MethodColumns, Results
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.wells import Wells
from liqload.service.settings import Settings

# Raise it when the same inputs would get another answer: stored wells are then scored again.
METHOD_VERSION = 3
_STATUS = np.array(["unloaded", "loaded"], dtype=object)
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

    @property
    def basis(self) -> str:
        """All that decides an answer, apart from the reading, its well and its calibration."""
        settings = self.settings
        choices = settings.decision_method, settings.at_risk_probability, *settings.basis[1:]
        return " ".join(map(str, (METHOD_VERSION, self.model.version, *choices)))

    def assess(self, readings: Readings, wells: Wells) -> Assessed:
        findings, ahead = readings.findings.copy(), _days_ahead(readings.time)
        findings.flag("time_in_future", ahead > 1)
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
        results = self._blank_results(readings, wells)
        methods = {name: MethodColumns(results.status.copy()) for name in (*CRITERIA, "classifier")}
        # Whatever overflows comes out as NaN, and is rejected as such.
        with np.errstate(all="ignore"):
            findings, resolved, blocks = self.assess(readings, wells)
            for block in blocks:
                answers = block.criteria | {"classifier": self._classify(block, results.field)}
                _note_findings(block, answers, findings)
                self._decide(results, block, answers)
                for name, answer in answers.items():
                    _put_method(methods[name], block, answer)

        accepted = findings.accepted
        results.status[~accepted] = "rejected"
        if resolved:
            is_computed = np.isnan(resolved.values["bottomhole_pressure"])
            is_doubted = (results.status == "loaded") & (resolved.geometry.datum_m > 0)
            findings.flag("bottomhole_pressure_unreliable", is_computed & is_doubted)
        shut_in = results.status == "shut_in"
        results.gas_velocity_m_s[shut_in] = 0
        results.gas_rate_sm3_d[shut_in] = 0 if resolved else np.nan
        flags = {
            code: where & (accepted if code in _SHUT_IN_FLAGS else accepted & ~shut_in)
            for code, where in findings.flags.items()
        }
        results.flags = flags_by_row(flags, len(readings))
        return Scored(readings, resolved, findings.rejections, results, methods)

    def _blank_results(self, readings: Readings, wells: Wells) -> Results:
        fields = [
            given or (wells[name].field if name and name in wells else None)
            for given, name in zip(readings.words("field"), readings.well, strict=True)
        ]
        uncalibrated = Calibrated(None, self.model)
        used = [self.calibrations.get(name, uncalibrated) for name in fields]
        return Results.blank(
            len(readings),
            row=list(readings.row),
            well=readings.well,
            field=fields,
            time=readings.time,
            calibration=[each.id for each in used],
            model_version=[each.model.version for each in used],
            decided_by=[self.settings.decision_method] * len(readings),
        )

    def _decide(self, results: Results, block: Assessment, answers: dict[str, Controlling]) -> None:
        """Fill in the block's rows from the method that decides, and the vote of all of them."""
        decider = answers[self.settings.decision_method]
        rows, ratio = block.rows, decider.ratio
        probability = answers["classifier"].critical.details["probability_loaded"]
        votes = np.sum([each.ratio > 1 for each in answers.values()], axis=0)
        results.status[rows] = _status(ratio > 1)
        # The classifier sees neither the liquid rate nor the string below the wellhead.
        is_outvoted = 2 * (votes - (answers["classifier"].ratio > 1)) > len(block.criteria)
        is_near = probability >= self.settings.at_risk_probability
        results.at_risk[rows] = (ratio <= 1) & (is_near | is_outvoted)
        results.methods_loaded[rows] = votes
        results.methods_disagree[rows] = (votes > 0) & (votes < len(answers))
        results.probability_loaded[rows] = round_all(probability)
        results.rate_ratio[rows] = round_all(1 / ratio)
        results.gas_velocity_m_s[rows] = round_all(block.gas_velocity_m_s)
        if well := block.well:
            gas_rate, below = well.gas_rate_sm3_d, well.below_tubing_rate_sm3_d
            # An input, which should come back as it was given.
            results.gas_rate_sm3_d[rows] = round_all(gas_rate, INPUT_DIGITS)
            results.critical_rate_sm3_d[rows] = round_all(gas_rate * ratio * decider.gas_share)
            results.bottomhole_pressure_pa[rows] = round_all(well.bottomhole_pressure_pa)
            results.below_tubing_critical_rate_sm3_d[rows] = round_all(below)
            results.below_tubing_status[rows] = np.where(
                np.isnan(below), np.array(None), _status(below > gas_rate)
            )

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


def _status(loaded: Mask) -> NDArray[Any]:
    return _STATUS[loaded.view(np.int8)]


def _put_method(columns: MethodColumns, block: Assessment, answer: Controlling) -> None:
    ratio, numbers = answer.ratio, {"critical_velocity_m_s": answer.critical.velocity_m_s}
    if block.well:
        numbers["critical_rate_sm3_d"] = block.well.gas_rate_sm3_d * ratio * answer.gas_share
        numbers["controlling_depth_m"] = answer.depth_m
    columns.status[block.rows] = _status(ratio > 1)
    for name, values in (numbers | answer.critical.details).items():
        columns.put(block.rows, name, round_all(values) if values.dtype == float else values)


def _note_findings(block: Assessment, answers: dict[str, Controlling], findings: Findings) -> None:
    """Pass on the block's flags, and reject rows with no finite answer."""

    def in_batch(where: Mask) -> Mask:
        spread = np.zeros(findings.size, dtype=bool)
        spread[block.rows] = where
        return spread

    for flags in (block.flags, *(each.critical.flags for each in answers.values())):
        for code, where in flags.items():
            findings.flag(code, in_batch(where))
    finite: Mask = np.isfinite(sum(each.ratio for each in answers.values()))
    reason = "the rates, pressures and sizes together are beyond the physics; check their units"
    findings.reject(in_batch(~finite), "gas_rate" if block.well else "vsg_m_s", reason)


def _days_ahead(times: list[date | None]) -> NDArray[Any]:
    today = datetime.now(UTC).toordinal()
    return np.array([time.toordinal() if time else today for time in times]) - today
