"""Read the fleet list: each well's latest state, in the order in which to look at them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from operator import add
from typing import Any, Literal, NamedTuple, cast, get_args, get_type_hints

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.language.events import ActionKind
from liqload.service.language.fleet_filter import (
    Agreement,
    Behaviour,
    Diagnosis,
    FleetFilter,
    FleetStatus,
    Sort,
)
from liqload.service.language.times import now
from liqload.service.scoring.prediction import Status
from liqload.service.scoring.summary import AGREEMENTS, LEADING
from liqload.service.store import campaigns, economics, time_columns
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import predictions, readings, well_status, wells
from liqload.service.well_state.next_step import Situation, Step, next_step
from liqload.service.well_state.state import FIGURES
from liqload.service.well_state.warning import WarningFields

_S, _P = well_status.c, predictions.c
field_of_well = sa.func.coalesce(wells.c.field, _S.field)
WELLS = well_status.outerjoin(wells, wells.c.name == _S.well)
IN_SERVICE = wells.c.retired.is_not(True) & _S.reading_id.is_not(None)
_NEVER = datetime.max.replace(tzinfo=UTC)
_SHOWN = (
    *("as_of", "time_kind", "status", "probability_loaded", "at_risk", "rate_ratio"),
    *("gas_rate_sm3_d", "critical_rate_sm3_d", "methods_loaded", "methods_disagree"),
)
_LOADED_OF_THREE = sum(sa.cast(_P[f"{name}_loaded"], sa.Integer) for name in LEADING)
_AGREEMENT = sa.case(dict(enumerate(AGREEMENTS)), value=_LOADED_OF_THREE)
SELECT = sa.select(
    _S.well,
    field_of_well.label("field"),
    *(_P[name] for name in _SHOWN),
    _S.days_in_state,
    _S.alert_state,
    *(_S[name] for name in FIGURES),
    *(_S[name] for name in WarningFields.__annotations__),
    _S.slump_start,
    _S.has_slumped,
    _S.recent_rates_sm3_d,
    _P.id.label("prediction_id"),
    _S.due_at,
    wells.c.route,
    _S.situation,
    _S.last_action,
    _S.last_action_day,
    _AGREEMENT.label("agreement"),
).select_from(
    WELLS.join(readings, readings.c.id == _S.reading_id).join(
        predictions, _P.id == readings.c.prediction_id
    )
)
# Each key, and whether the most pressing well has its highest value.
_SORTS: dict[Sort, tuple[sa.ColumnElement[Any], bool]] = {
    "priority": (_S.priority, True),
    "well": (_S.well, False),
    "probability": (sa.func.coalesce(_P.probability_loaded, -1.0), True),
    "rate_ratio": (sa.func.coalesce(_P.rate_ratio, 1e300), False),
    "gas_rate": (sa.func.coalesce(_P.gas_rate_sm3_d, -1.0), True),
    "days_in_state": (_S.days_in_state, False),
    "data_age": (_P.as_of, False),
    "lost_rate": (_S.lost_rate_sm3_d, True),
    "lost_gas": (_S.lost_gas_30d_sm3, True),
    "chance_of_loading": (sa.func.coalesce(_S.probability_loading_30d, -1.0), True),
}
# The published schema lists these figures before the others. A new figure is not added here.
_EARLY_FIGURES = (
    *("behaviour", "reason", "casing_rising", "expected_rate_sm3_d", "lost_rate_sm3_d"),
    *("lost_gas_30d_sm3", "own_critical_rate_sm3_d", "lift"),
)


def _with_figures(entry: Any) -> Any:
    """Add the fields of `Present` to a TypedDict, in the order that the API publishes."""
    types = get_type_hints(entry)
    own = list(types)
    early, late = own.index("slump_start"), own.index("next_step")
    order = [*own[:early], *_EARLY_FIGURES, *own[early:late], *FIGURES, *own[late:]]
    types |= {name: figure.annotation for name, figure in FIGURES.items()}
    whole = cast(Any, TypedDict)(entry.__name__, {name: types[name] for name in order})
    whole.__doc__, whole.__module__ = entry.__doc__, entry.__module__
    return whole


@_with_figures
class FleetEntry(WarningFields):
    """A well's diagnosis, with its evidence and its latest figures.

    Lost gas is deferred, and an estimate. `behaviour` and its `reason` describe the last few days.
    `status` and the gas rate are of the latest reading, and the daily gas rate is the mean of that
    reading's day. Those are while flowing, as is the expected rate with its 80% range. Gas made,
    gas expected and the lost rate are for the calendar day, and gas expected assumes
    `expected_hours_on`. `loading_is_chronic` if it rests on standing liquid, with no recent fall.
    Such a well has no expected rate, and a lost rate of zero, while its loss is not known.
    The recent rates are those of its last 30 days with readings, oldest first.
    Unless it `has_slumped` on the present completion, its own critical rate is only an upper bound.
    `days_in_state` runs to the latest reading, and `data_age_days` from it to now.

    A well is `screened` if its diagnosis comes from monthly gas. If it also lacks a bore or a
    pressure, no method can judge it: its `status` is then `rejected`, though its readings count,
    and its `alert_state` says only that no alert was raised.

    A well has a `next_step` if it is losing gas or is likely to. The lost value needs a price.
    While a well is `updating`, a change to its facts has yet to reach all of its figures.
    """

    well: str
    field: str | None
    time: datetime | date | None
    status: Status
    probability_loaded: float | None
    at_risk: bool
    rate_ratio: float | None
    gas_rate_sm3_d: float | None
    critical_rate_sm3_d: float | None
    methods_loaded: int
    methods_disagree: bool
    days_in_state: int
    data_age_days: int
    alert_state: Literal["loaded", "at_risk", "unloaded"]
    prediction_id: int
    updating: bool
    slump_start: date | None
    has_slumped: bool
    recent_rates_sm3_d: list[float]
    next_step: Step | None
    next_step_reason: str | None
    lost_value_per_day: float | None
    last_action: ActionKind | None
    last_action_day: date | None
    route: str | None
    agreement: Agreement | None


def _of_latest(column: sa.ColumnElement[Any]) -> sa.ColumnElement[Any]:
    """Return a value of each well's latest prediction, for a query that does not join it."""
    is_latest = readings.c.id == _S.reading_id, _P.id == readings.c.prediction_id
    return sa.select(column).where(*is_latest).correlate(well_status).scalar_subquery()


@dataclass(frozen=True)
class Filter(FleetFilter):
    """A choice of wells, as SQL."""

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        """Return the conditions on `WELLS` that select the matching wells in service."""
        found: list[sa.ColumnElement[bool]] = [IN_SERVICE]
        if self.status:
            found.append(_S.standing == self.status)
        if self.field:
            found.append(field_of_well == self.field)
        if self.route:
            found.append(sa.func.lower(wells.c.route) == sa.func.lower(self.route))
        if self.search:
            found.append(_S.well.icontains(self.search, autoescape=True))
        if self.methods_disagree is not None:
            found.append(_of_latest(_P.methods_disagree).is_(self.methods_disagree))
        if self.agreement:
            found.append(_of_latest(_AGREEMENT) == self.agreement)
        if self.diagnosis:
            found.append(_S.diagnosis == self.diagnosis)
        if self.behaviour:
            found.append(_S.behaviour == self.behaviour)
        if self.casing_rising is not None:
            found.append(_S.casing_rising == self.casing_rising)
        if self.loading_is_chronic is not None:
            found.append(_S.loading_is_chronic == self.loading_is_chronic)
        if self.min_lost_rate is not None:
            found.append(_S.lost_rate_sm3_d >= self.min_lost_rate)
        if self.min_lost_gas is not None:
            found.append(_S.lost_gas_30d_sm3 >= self.min_lost_gas)
        return found


class Losses(NamedTuple):
    """A number of wells, with the gas that they are deferring now and deferred in 30 days."""

    wells: int
    rate_sm3_d: float
    gas_30d_sm3: float


class Totals(NamedTuple):
    counts: dict[FleetStatus, int]
    losses: dict[Diagnosis, Losses]
    behaviours: dict[Behaviour, int]


def entry_reader(connection: sa.Connection) -> Callable[[Any], FleetEntry]:
    """Return a function that makes a row an entry, with today's prices and the fleet's record."""
    prices, tallies = economics.in_force(connection), campaigns.tallies(connection)

    def as_entry(row: Any) -> FleetEntry:
        entry = time_columns.with_time(row)
        entry["data_age_days"] = max((now() - row.as_of).days, 0)
        entry["recent_rates_sm3_d"] = entry["recent_rates_sm3_d"] or []
        entry["updating"] = (entry.pop("due_at") or _NEVER) <= now()
        saved = entry.pop("situation")
        step = next_step(saved and Situation(*saved), row.warning_level, tallies)
        entry["next_step"], entry["next_step_reason"] = step or (None, None)
        entry["lost_value_per_day"] = prices.value_of(row.lost_rate_sm3_d)
        return entry

    return as_entry


def listing(connection: sa.Connection, chosen: Filter, window: Window) -> Page[FleetEntry]:
    query = SELECT.where(*chosen.conditions())
    key, highest_first = _SORTS[chosen.sort]
    descending = highest_first != chosen.reverse
    return page(connection, query, [key, _S.well], window, entry_reader(connection), descending)


def get(connection: sa.Connection, well: str) -> FleetEntry:
    """Return one well's entry in the fleet list, even if the well is retired."""
    if row := connection.execute(SELECT.where(_S.well == well)).first():
        return entry_reader(connection)(row)
    raise NotFoundError(f"well '{well}' has no stored readings", "well")


def named(connection: sa.Connection, names: list[str]) -> list[FleetEntry]:
    """Return the fleet list's entries for those of these wells that are in service."""
    rows = connection.execute(SELECT.where(IN_SERVICE, _S.well.in_(names))).all()
    return list(map(entry_reader(connection), rows))


def names(connection: sa.Connection, chosen: Filter) -> set[str]:
    query = sa.select(_S.well).select_from(WELLS).where(*chosen.conditions())
    return set(connection.scalars(query))


def versions(connection: sa.Connection) -> dict[str, int]:
    """Return the version number of each well in service, which rises when its state is written.

    It does not rise when only prices, the fleet's record of actions or the data's age change.
    """
    query = sa.select(_S.well, _S.version).select_from(WELLS).where(IN_SERVICE)
    return dict(connection.execute(query).all())


def totals(connection: sa.Connection, chosen: Filter) -> Totals:
    """Count the filtered wells by status, diagnosis and behaviour, and sum lost gas by diagnosis.

    The counts by status ignore the status filter, and those by diagnosis the diagnosis filter.
    The counts by behaviour ignore both.
    """
    sums = (sa.func.sum(each) for each in (_S.lost_rate_sm3_d, _S.lost_gas_30d_sm3))
    kinds = _S.standing, _S.diagnosis, _S.behaviour
    query = sa.select(*kinds, sa.func.count(), *sums).select_from(WELLS)
    query = query.where(*replace(chosen, status=None, diagnosis=None).conditions())
    rows: Any = connection.execute(query.group_by(*kinds))
    counts = dict.fromkeys(get_args(FleetStatus), 0)
    behaviours = dict.fromkeys(get_args(Behaviour), 0)
    losses = dict.fromkeys(get_args(Diagnosis), Losses(0, 0, 0))
    for standing, diagnosis, behaviour, *found in rows:
        behaviours[behaviour] += Losses(*found).wells
        if chosen.diagnosis in (None, diagnosis) and standing in counts:
            counts[standing] += Losses(*found).wells
        if chosen.status in (None, standing):
            losses[diagnosis] = Losses(*map(add, losses[diagnosis], found))
    return Totals(counts, losses, behaviours)


def fields(connection: sa.Connection) -> list[str]:
    query = sa.select(field_of_well).select_from(WELLS).distinct()
    return sorted(connection.scalars(query.where(IN_SERVICE, field_of_well.is_not(None))))


def routes(connection: sa.Connection) -> dict[str, int]:
    """Count each route's wells that have readings, by the route's commonest spelling."""
    route = wells.c.route
    query = sa.select(sa.func.lower(route), route, sa.func.count(_S.reading_id)).group_by(route)
    query = query.outerjoin_from(wells, well_status, _S.well == wells.c.name)
    rows = connection.execute(query.where(route.is_not(None), ~wells.c.retired))
    spellings, sizes = dict[str, str](), Counter[str]()
    for key, name, size in sorted(rows, key=lambda row: (-row[2], row[1])):
        sizes[spellings.setdefault(key, name)] += size
    return {spellings[key]: sizes[spellings[key]] for key in sorted(spellings)}


def in_field(field: str) -> sa.Select[Any]:
    """Select a field's wells, even retired ones, since their history is still useful."""
    return sa.select(_S.well).select_from(WELLS).where(field_of_well == field)


def wells_of(connection: sa.Connection, field: str) -> list[str]:
    return sorted(connection.scalars(in_field(field)))


def last_flowing_readings(connection: sa.Connection, field: str) -> list[int]:
    query = sa.select(_S.flowing_reading_id).select_from(WELLS)
    return list(filter(None, connection.scalars(query.where(*Filter(field=field).conditions()))))
