"""Load one stored well with its history, for its page and for questions about it.

Answers come from the well's stored daily series. While a change has yet to reach that, or for a
time in the past, the well's readings are scored afresh.
"""

from dataclasses import replace
from datetime import date
from functools import partial
from itertools import chain
from typing import NamedTuple

from liqload.service.advice.cures.valuing import valued_at
from liqload.service.advice.funding.best_jobs import BestJob, best_job, by_value_per_cost
from liqload.service.advice.well_study import FleetFacts, WellStudy
from liqload.service.language.presentation import Units
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.wells import Well, Wells
from liqload.service.store import (
    alert_list,
    alerts,
    campaigns,
    economics,
    observations,
    readings,
    snoozes,
    status,
    warning_models,
    well_actions,
    well_days,
    wells,
)
from liqload.service.store.bulk import groups
from liqload.service.store.fleet import Filter
from liqload.service.store.paging import Window, every_item
from liqload.service.use_cases import fleet
from liqload.service.use_cases.observations import checked
from liqload.service.use_cases.service import Definitions, Service
from liqload.service.well_state.actions import action_flags, as_actions
from liqload.service.well_state.packed_days import unpack
from liqload.service.well_state.replay import StoredReading, score_stored
from liqload.service.well_state.sample import Sample, samples_of
from liqload.service.well_state.state import WellState
from liqload.service.well_state.updater import StateUpdater

_LISTED, _CHARTED = Window(20), Window(500)
_SCORED_AFRESH = 20_000  # readings, which take a second or two
_SHARED_FROM_WELLS = 100  # fewer are done in little more time than a process takes to start
_WELLS_IN_A_TASK = 10


class Overview(NamedTuple):
    """Everything that a well's page shows."""

    study: WellStudy
    well: Well
    observations: list[observations.Observation]
    set_aside: list[readings.SetAside]
    actions: list[well_actions.StoredAction]
    alerts: list[alert_list.Alert]
    snooze: snoozes.Snooze | None


def study(
    service: Service, name: str, time: date | None = None, may_lag: bool = False
) -> WellStudy:
    """Load a well with its history and state, as of `time` or as it is now.

    With `may_lag`, a well that would take long to score afresh comes as it was before its latest
    change, and says that it `is_updating`.
    """
    with service.database.read() as connection:
        name = wells.named(connection, name).name
        warning = warning_models.in_force(connection)
        actions = well_actions.of_wells(connection, [name]).get(name, [])
        seen = observations.seen_in(connection, [name], service.settings.calendar)[name]
        facts = FleetFacts(
            economics.in_force(connection),
            campaigns.tallies(connection),
            campaigns.recovered_shares(connection, "foamer_fitted"),
        )
    # Looked up first, so that any later edit shows as a well that is due.
    definitions = Definitions(service)
    scorer, described = definitions.scorer, definitions.described([name])
    calendar = service.settings.calendar
    today = min(calendar.day_of(time), calendar.today()) if time else calendar.today()
    done = as_actions(actions, described.get(name), today)
    if not (found := None if time else _from_series(service, name, scorer, described, may_lag)):
        with service.database.read() as connection:
            stored = readings.of_wells(connection, [name])
        seen = [each for each in seen if each.day <= today.toordinal()]
        found = WellStudy.of(name, stored, scorer, described, time, done, seen)
    flags = action_flags(actions, today)
    return replace(found, actions=done, action_flags=flags, warning=warning, fleet=facts)


def state_of(service: Service, name: str) -> WellState:
    """Return the state of the well with this stored name, reading no history if it is saved."""
    with service.database.read() as connection:
        saved = status.saved(connection, [name]).get(name)
        version = status.up_to_date(connection, [name], service.basis).get(name)
    if saved and saved.memory and saved.version == version:
        return StateUpdater.from_json(saved.memory).finish().state
    return study(service, name).state


def _from_series(
    service: Service, name: str, scorer: Scorer, described: Wells, may_lag: bool
) -> WellStudy | None:
    """Load a well from its stored series and state, or return None if they are out of date."""
    with service.database.read() as connection:
        saved = status.saved(connection, [name]).get(name)
        if not (saved and saved.memory and saved.basis == service.basis):
            return None
        is_updating = saved.is_due or alerts.is_muted(connection, name)
        if is_updating and not (
            may_lag and readings.has_more_than(connection, name, _SCORED_AFRESH)
        ):
            return None
        updater = StateUpdater.from_json(saved.memory)
        blocks = well_days.of_well(connection, name, updater.block_count)
        has_changed = status.versions(connection, [name]).get(name) != saved.version
        if has_changed or len(blocks) < updater.block_count:  # a rename drops the blocks
            return None
        outcome = updater.finish()
        series, state = [*unpack(blocks, updater.days), *outcome.open_days], outcome.state
        latest = [each for each in (state.latest, state.latest_flowing) if each]
        ids = {each.reading_id for each in series} | {each.reading_id for each in latest}
        ids |= {state.gas_reading_id} if state.gas_reading_id else set()
        by_id = {each.id: each for each in readings.by_id(connection, ids)}
        suspect = readings.suspect(connection, name)

    found = WellStudy(
        name,
        series,
        _with_reasons(suspect, scorer, described),
        by_id,
        lambda: state,
        scorer,
        described,
        service.settings.calendar.today(),
        is_updating=is_updating,
    )
    shown = found.predictions([by_id[each.reading_id] for each in latest]) if is_updating else []
    return None if any("reason" in each for each in shown) else found


def _with_reasons(
    suspect: list[StoredReading], scorer: Scorer, described: Wells
) -> dict[Sample, str]:
    """Return suspect readings as samples in order of time, each with why it is suspect."""
    found: dict[Sample, str] = {}
    for alike, scored in score_stored(suspect, scorer, described):
        ids, arrivals = [each.id for each in alike], [each.as_of for each in alike]
        samples = samples_of(scored, ids, arrivals, scorer.settings.calendar)
        found |= {sample: each.reason or "" for sample, each in zip(samples, alike, strict=True)}
    return dict(sorted(found.items()))


def best_jobs(service: Service, field: str | None, units: Units) -> list[BestJob]:
    """Return the best job of every well in service, or of one field's, by value for its cost."""
    listed = every_item(partial(fleet.listing, service, Filter(field=field)))
    with service.database.read() as connection:
        words = valued_at(economics.in_force(connection), service.settings.calendar.today(), units)
    names = [each["well"] for each in listed]
    with service.processes(len(names) >= _SHARED_FROM_WELLS) as processes:
        found = processes.map(partial(_best_jobs_of, words=words), groups(names, _WELLS_IN_A_TASK))
        return by_value_per_cost(chain.from_iterable(found))


def _best_jobs_of(service: Service, names: list[str], words: str | None) -> list[BestJob]:
    return [best_job(study(service, name), words) for name in names]


def overview(service: Service, name: str) -> Overview:
    found = study(service, name, may_lag=True)
    with service.database.read() as connection:
        name = found.name
        seen = observations.of_well(connection, name, _LISTED).items
        return Overview(
            found,
            wells.named(connection, name),
            [checked(connection, each) for each in seen],
            readings.set_aside(connection, _LISTED, name, None).items,
            well_actions.of_well(connection, name, _CHARTED).items,
            alert_list.listing(connection, alert_list.Filter(well=name), _LISTED).items,
            next(iter(snoozes.in_force(connection, name)), None),
        )
