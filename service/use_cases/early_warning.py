"""Fit the early warning to the stored fleet, and activate or roll back its versions.

Each well's saved state holds its examples and its latest inputs, so none of this reads a history.
"""

import logging
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from liqload.models.warning.examples import Examples
from liqload.models.warning.model import ENOUGH_ONSETS, ENOUGH_WELLS, WarningModel
from liqload.models.warning.watch import Watch
from liqload.service.language.errors import ConflictError
from liqload.service.language.presentation import counted
from liqload.service.language.times import now
from liqload.service.store import runs, status, versions, warning_models, wells
from liqload.service.store.bulk import groups
from liqload.service.store.changes import Change
from liqload.service.store.paging import Page, Window
from liqload.service.store.warning_models import WarningVersion
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.service import Service
from liqload.service.well_state.updater import StateUpdater

# The model is fitted again once the onsets have changed by this share and this many.
_MORE_ONSETS_SHARE, _MORE_ONSETS = 0.2, 10
_REFIT_AFTER = timedelta(days=30)  # or by any number, after this long
_WELLS_AT_ONCE = 200
_log = logging.getLogger(__name__)


def learn(service: Service) -> WarningVersion:
    """Fit and store a new early warning, and activate it if it beats the active one."""
    from liqload.models.warning import learning  # scikit-learn is slow to load

    with service.database.read() as connection:
        active, seen = warning_models.in_force(connection), warning_models.fitted_to(connection)
        # A stale model is no standard for a new one to meet.
        present, seen = (WarningModel.starting(), {}) if active.is_stale else (active, seen)
        # A well may have been renamed since.
        seen = {well.name: seen[name] for name, well in wells.find(connection, seen).items()}
        fleet_onsets, _ = status.onsets(connection)
    examples = Examples.of(_watches(service))
    seen_until = np.array([seen.get(name, 0) for name in examples.names], dtype=int)
    is_unseen = examples.day > seen_until[examples.well] if seen else None
    model, report = learning.learn(examples, present, is_unseen)
    last_days = np.zeros(len(examples.names), dtype=int)
    np.maximum.at(last_days, examples.well, examples.day)
    fitted_to = (
        seen if model is present else dict(zip(examples.names, last_days.tolist(), strict=True))
    )
    with making(service, "activation") as change:
        id_ = warning_models.add(change.connection, model, report, fitted_to, fleet_onsets)["id"]
        # Someone may have chosen another version meanwhile, which this one has not beaten.
        if report["is_better"] and warning_models.in_force(change.connection) == active:
            _activate(change, id_)
    return get(service, id_)


def learn_if_due(service: Service) -> None:
    """Refit, when idle, if the onsets have changed enough or an earlier release made the fit."""
    with service.database.read() as connection:
        (onsets, in_wells), last = status.onsets(connection), warning_models.last_fit(connection)
        is_busy = runs.unfinished(connection) or status.due(connection, most=1)
    is_stale = last and last.is_stale
    if is_busy or not (is_stale or (onsets >= ENOUGH_ONSETS and in_wells >= ENOUGH_WELLS)):
        return
    if last and not is_stale:
        new = abs(onsets - last.fleet_onsets)
        is_many = new >= max(_MORE_ONSETS, _MORE_ONSETS_SHARE * last.fleet_onsets)
        if not (is_many or (new and now() - last.created_at > _REFIT_AFTER)):
            return
    _log.info("early warning: %s", learn(service)["report"]["reason"])


def in_force(service: Service) -> WarningModel:
    with service.database.read() as connection:
        return warning_models.in_force(connection)


def why_no_percentage(service: Service) -> str:
    """Return why the chance of loading is given only as a level, for a page that shows one."""
    with service.database.read() as connection:
        onsets, in_wells = status.onsets(connection)
        last = warning_models.listing(connection, Window(1)).items
    report = last[0]["report"] if last and not last[0]["is_stale"] else None
    if report and report["onsets"] >= ENOUGH_ONSETS and report["wells_with_onsets"] >= ENOUGH_WELLS:
        unused = f"Version {last[0]['id']} learned from your wells, but it is not in force."
        why = unused if report["is_better"] else report["reason"]
    elif onsets >= ENOUGH_ONSETS and in_wells >= ENOUGH_WELLS and not report:
        why = "Your wells have had enough onsets, but it has not yet learned from them."
    else:
        had = (report["onsets"], report["wells_with_onsets"]) if report else (onsets, in_wells)
        why = (
            f"A percentage needs a model that has learned from {ENOUGH_ONSETS} onsets in "
            f"{ENOUGH_WELLS} of your wells. {'The last fit had' if report else 'They have had'} "
            f"{counted(had[0], 'onset')} in {counted(had[1], 'well')}."
        )
    return f"It is shown as low, raised or high. {why}"


def listing(service: Service, window: Window) -> Page[WarningVersion]:
    with service.database.read() as connection:
        return warning_models.listing(connection, window)


def get(service: Service, id_: int) -> WarningVersion:
    with service.database.read() as connection:
        return warning_models.get(connection, id_)


def activate(service: Service, id_: int) -> WarningVersion:
    if not get(service, id_)["report"]["is_better"]:
        raise ConflictError(f"version {id_} of the early warning did no better, and cannot be used")
    with making(service, "activation") as change:
        _activate(change, id_)
    return get(service, id_)


def roll_back(service: Service, id_: int) -> WarningVersion:
    name = f"version {get(service, id_)['id']} of the early warning"
    with making(service, "activation", f"Rolled back {name}") as change:
        old = change.read("early_warning", [""])[""]
        change.set("early_warning", {"": versions.rolled_back(old, id_, name)})
    return get(service, id_)


def _activate(change: Change, id_: int) -> None:
    change.call(f"Activated version {id_} of the early warning")
    old = change.read("early_warning", [""])[""]
    change.set("early_warning", {"": versions.activated(old, id_)})


def _watches(service: Service) -> Iterator[tuple[str, Watch]]:
    """Yield the examples of each well, retired or not, whose state has the present basis."""
    with service.database.read() as connection:
        names = sorted(status.every_well(connection))
    for group in groups(names, _WELLS_AT_ONCE):
        with service.database.read() as connection:
            saved = status.saved(connection, group)
        for name in group:
            # A state that another release saved may be in another form.
            if (each := saved.get(name)) and each.memory and each.basis == service.basis:
                yield name, StateUpdater.from_json(each.memory).finish().state.reviewer.watch
