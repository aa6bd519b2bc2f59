"""Try every option on a well, value them all on one footing, and choose."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from liqload.models.cures.forecast import MONTH_DAYS, Case
from liqload.service.advice.cures import choice, screens
from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.inflow_curves import tubing_curve
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.support import gap_in
from liqload.service.advice.cures.trials import Search, least_that_unloads, try_changes
from liqload.service.advice.cures.valuing import Costs, Option, Trial, Valuer
from liqload.service.advice.cures.worth import Worth
from liqload.service.language.economics import CureName
from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.units import MSCF_M3
from liqload.service.scoring.tubing import STANDARD_SIZES

_MOST_LIFT_GAS_SM3_D = 20_000 * MSCF_M3
_LONGEST_UNLOADED_MONTHS = 120
_SMALLEST = "This is the smallest cut that unloads it. A deeper one lasts longer: try your own."


class Comparison:
    """A well's options, each with its forecast and its value, and the best of them.

    gap: why nothing is valued, if so. `valuer` is there whenever the well has a forecast.
    pressure, lift_gas: the least that unloads the well, if it needs a cure and any amount does.
    options: all but the one that was asked for, best first.
    """

    def __init__(self, base: Baseline, asked: Change) -> None:
        self.base, self.gap, study = base, gap_in(base), base.study
        today, *strings = try_changes(base, [Change(), *_smaller_strings(base)])
        if isinstance(today, str):
            raise ConflictError(f"well '{study.name}' cannot be scored as it now stands: {today}")
        self.needs_cure = not today.option.unloads
        tubing = [each for each in strings if isinstance(each, Trial)]
        least = least_that_unloads(base, _searches(base, self.needs_cure))
        pressure, lift_gas = least.get("pressure"), least.get("lift_gas")
        if pressure and base.flow:
            pressure.option.warnings.append(_SMALLEST)
        plunger, foamer = screens.screen_plunger(base), screens.screen_foamer(base)
        own = _as_asked(base, asked)

        trials: Sequence[Trial[Worth] | None] = [own, *tubing, pressure, lift_gas, plunger, foamer]
        cases = [each.case for each in trials if each and each.case and not self.gap]
        self.valuer = None
        if base.flow:
            self.valuer = Valuer(base.well, cases, study.fleet.economics, study.today)
        self._case_of: dict[int, Case] = {}

        self.today = self._with_curves(today.option, today.case)
        self.asked = self._outcome(own, is_asked=True) if own else None
        self.strings = [self._outcome(each) for each in tubing]
        self.pressure = self._outcome(pressure) if pressure else None
        self.lift_gas = self._outcome(lift_gas) if lift_gas else None
        self.plunger = self._valued(plunger)
        self.foamer = self._valued(Trial(self._with_break_even(foamer.option), foamer.case))
        changes = [*self.strings, self.pressure, self.lift_gas if self.needs_cure else None]
        self.options = choice.ranked([*filter(None, changes), self.plunger, self.foamer])
        self.best, self.advice = self._choose()

    def case_of(self, option: Worth) -> Case | None:
        """Return the case that an option was valued on, or None if it was not."""
        return self._case_of.get(id(option))

    def _choose(self) -> tuple[Worth | None, str]:
        if reason := why_no_job(self.base):
            return None, reason
        best = choice.best_of(self.options)
        advice = choice.explain(self.base, self.options, best, self.needs_cure)
        if isinstance(best, screens.Screen) and (best is self.foamer or best.verdict != "suitable"):
            advice += f" {best.gain_basis}"
        if self.valuer and self.valuer.is_past_limit:
            advice += " As it is, the well does not pay its costs, so that forecast ends at once."
        if self.plunger.missing and self.plunger.left_out:
            advice += f" {self.plunger.left_out}"
        return best, advice

    def _valued(self, trial: Trial[Option], is_asked: bool = False) -> Option:
        if self.gap or not (self.valuer and trial.case):
            reason = trial.option.left_out or "The data cannot support a value."
            return replace(trial.option, left_out=reason)
        option = self.valuer.value(trial, is_asked)
        self._case_of[id(option)] = trial.case
        return option

    def _outcome(self, trial: Trial[Outcome], is_asked: bool = False) -> Outcome:
        outcome = self._with_curves(trial.option, trial.case)
        if not (self.needs_cure or is_asked or outcome.left_out):
            outcome = replace(outcome, left_out="The well unloads without it.")
        return self._valued(Trial(outcome, trial.case), is_asked)

    def _with_curves(self, outcome: Outcome, case: Case | None) -> Outcome:
        """Return an outcome with its tubing curve, and the days until it would load again."""
        assert case
        outcome = replace(outcome, tubing_curve_pa=tubing_curve(self.base, case))
        forecast = self.valuer.forecasts.get(case) if self.valuer and outcome.unloads else None
        if forecast is None or forecast.months_unloaded > _LONGEST_UNLOADED_MONTHS:
            return outcome
        return replace(outcome, days_unloaded=round(forecast.months_unloaded * MONTH_DAYS))

    def _with_break_even(self, foamer: screens.FoamerScreen) -> screens.FoamerScreen:
        if not (self.valuer and foamer.years_used):
            return foamer
        costs = Costs.of(["foamer"], self.valuer.prices, 12 * foamer.years_used)
        return replace(foamer, break_even_gain_sm3_d=self.valuer.break_even_gain(costs))


def why_no_job(base: Baseline) -> str | None:
    """Return why no job is recommended whatever the options are worth, or None if one may be."""
    if not (gap := gap_in(base)):
        return choice.why_no_cure(base)
    measure = gap.measure[0].lower() + gap.measure[1:]
    return f"{gap.reason} No cure is valued. What would help most is {measure}"


def _smaller_strings(base: Baseline) -> list[Change]:
    widest = base.resolved.geometry.area_m2.max().item()
    return [Change(e.id_m) for e in STANDARD_SIZES if np.pi / 4 * e.id_m**2 < 0.99 * widest]


def _searches(base: Baseline, needs_cure: bool) -> dict[CureName, Search]:
    """Return the cuts in wellhead pressure and the lift gas rates that are worth trying.

    Lift gas starts from none at all, so that a well with too much gets a negative change.
    """
    searches: dict[CureName, Search] = {}
    deepest_cut = base.pressure / base.study.scorer.settings.reference.atmosphere_pa
    if needs_cure and deepest_cut > 1:
        searches["pressure"] = Search(lambda by: Change(None, base.pressure / by), deepest_cut)
    if (injected := base.values["lift_gas_rate"]) or needs_cure:
        searches["lift_gas"] = Search(
            lambda by: Change(lift_gas_rate=base.rate * (by - 1) - injected),
            1 + _MOST_LIFT_GAS_SM3_D / base.rate,
        )
    return searches


def _as_asked(base: Baseline, asked: Change) -> Trial[Outcome] | None:
    """Try the change that the user asked for, if any, or raise `InputError` if it is impossible."""
    trial = None if asked == Change() else try_changes(base, [asked])[0]
    if isinstance(trial, str):
        raise InputError(trial, next(k for k, v in vars(asked).items() if v is not None))
    return trial
