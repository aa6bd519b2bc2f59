"""Find each well's best job, and rank the wells by what it returns on its cost."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from liqload.models.history.day import Diagnosis
from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.comparison import Comparison, why_no_job
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.economics import CureName
from liqload.service.language.errors import ConflictError

_OF_THE_OPTION = (
    *("gas_gained_sm3_d", "five_year_gain_sm3", "cost", "break_even_cost"),
    *("npv", "npv_low", "npv_high", "payout_days"),
)


@dataclass(frozen=True)
class BestJob:
    """A well's best job, as its own what-if gives it. If it has none, `advice` says why.

    `value_per_cost` is the net present value over the cost. It is null if the job costs nothing to
    do, as with a rented compressor. `valued_at` gives the price and the discount rate.
    """

    well: str
    diagnosis: Diagnosis
    last_flowed: date | None
    advice: str
    job: str | None = None
    kind: CureName | None = None
    value_per_cost: float | None = None
    npv: float | None = None
    npv_low: float | None = None
    npv_high: float | None = None
    cost: float | None = None
    break_even_cost: float | None = None
    payout_days: int | None = None
    gas_gained_sm3_d: float | None = None
    five_year_gain_sm3: float | None = None
    valued_at: str | None = None


def best_job(study: WellStudy, valued_at: str | None) -> BestJob:
    flowed = study.state.latest_flowing
    well = (
        study.name,
        study.state.present.diagnosis,
        date.fromordinal(flowed.day) if flowed else None,
    )
    try:
        if reason := why_no_job(base := Baseline(study)):
            return BestJob(*well, reason)
        compared = Comparison(base, Change())
    except ConflictError as error:
        return BestJob(*well, f"{str(error)[0].upper()}{str(error)[1:]}.")
    if not (best := compared.best):
        return BestJob(*well, compared.advice)
    figures: dict[str, Any] = {name: getattr(best, name) for name in _OF_THE_OPTION}
    ratio = round(best.npv / best.cost, 3) if best.npv is not None and best.cost else None
    return BestJob(
        *well, compared.advice, best.name, best.jobs[0], ratio, **figures, valued_at=valued_at
    )


def by_value_per_cost(jobs: Iterable[BestJob]) -> list[BestJob]:
    """Return jobs best first. Those with no cost entered follow, and then the wells with no job."""

    def merit(job: BestJob) -> list[float]:
        ratio = math.inf if job.cost == 0 else job.value_per_cost
        figures = ratio, job.break_even_cost, job.five_year_gain_sm3
        return [math.inf if each is None else -each for each in figures]

    return sorted(jobs, key=lambda job: (merit(job), job.well))
