"""Every well's latest status, in the order in which to look at them."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from operator import add
from typing import Any, Literal, NamedTuple, cast, get_args

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.following.state import Present
from liqload.service.language.errors import NotFoundError
from liqload.service.language.fleet_order import Behaviour, Sort, Standing
from liqload.service.language.times import now
from liqload.service.language.vocabulary import Lift
from liqload.service.scoring.prediction import Status
from liqload.service.store import moments
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import predictions, readings, well_status, wells

_S, _P = well_status.c, predictions.c
field_of_well = sa.func.coalesce(wells.c.field, _S.field)
WELLS = well_status.outerjoin(wells, wells.c.name == _S.well)
IN_SERVICE = wells.c.retired.is_not(True) & _S.reading_id.is_not(None)
_NEVER = datetime.max.replace(tzinfo=UTC)
_SHOWN = (
    *("as_of", "time_kind", "status", "probability_loaded", "at_risk", "rate_ratio"),
    *("gas_rate_sm3_d", "critical_rate_sm3_d", "methods_loaded", "methods_disagree"),
)
SELECT = sa.select(
    _S.well,
    field_of_well.label("field"),
    *(_P[name] for name in _SHOWN),
    _S.days_in_state,
    _S.alert_state,
    *(_S[name] for name in Present._fields),
    _S.slump_start,
    _S.has_slumped,
    _S.recent_rates_sm3_d,
    _P.id.label("prediction_id"),
    _S.due_at,
).select_from(
    WELLS.join(readings, readings.c.id == _S.reading_id).join(
        predictions, _P.id == readings.c.prediction_id
    )
)
_METHODS_DISAGREE = (
    sa.select(_P.methods_disagree)
    .where(readings.c.id == _S.reading_id, _P.id == readings.c.prediction_id)
    .correlate(well_status)
    .scalar_subquery()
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
}


class FleetEntry(TypedDict):
    """`days_in_state` runs to the latest reading, and `data_age_days` from it to now.

    `status` is what the deciding method says of that reading, and `behaviour` what the well's
    history shows. Lost gas is deferred, and an estimate. The recent rates are those of its last
    30 days with readings, oldest first. `has_slumped` is of the present completion.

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
    behaviour: Behaviour
    reason: str
    casing_rising: bool
    expected_rate_sm3_d: float | None
    lost_rate_sm3_d: float
    lost_gas_30d_sm3: float
    own_critical_rate_sm3_d: float | None
    lift: Lift | None
    slump_start: date | None
    has_slumped: bool
    recent_rates_sm3_d: list[float]


@dataclass(frozen=True)
class Filter:
    """A well that is at risk is not among the "unloaded" here."""

    status: Standing | None = None
    field: str | None = None
    search: str | None = None
    methods_disagree: bool | None = None
    sort: Sort = "priority"
    reverse: bool = False
    behaviour: Behaviour | None = None
    casing_rising: bool | None = None
    min_lost_rate: float | None = None
    min_lost_gas: float | None = None

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        """On the tables of `WELLS`."""
        found: list[sa.ColumnElement[bool]] = [IN_SERVICE]
        if self.status:
            found.append(_S.standing == self.status)
        if self.field:
            found.append(field_of_well == self.field)
        if self.search:
            found.append(_S.well.icontains(self.search, autoescape=True))
        if self.methods_disagree is not None:
            found.append(_METHODS_DISAGREE.is_(self.methods_disagree))
        if self.behaviour:
            found.append(_S.behaviour == self.behaviour)
        if self.casing_rising is not None:
            found.append(_S.casing_rising == self.casing_rising)
        if self.min_lost_rate is not None:
            found.append(_S.lost_rate_sm3_d >= self.min_lost_rate)
        if self.min_lost_gas is not None:
            found.append(_S.lost_gas_30d_sm3 >= self.min_lost_gas)
        return found


class Losses(NamedTuple):
    wells: int
    rate_sm3_d: float
    gas_30d_sm3: float


class Totals(NamedTuple):
    counts: dict[Standing, int]
    losses: dict[Behaviour, Losses]


def as_entry(row: Any) -> FleetEntry:
    entry = moments.with_time(row)
    entry["data_age_days"] = max((now() - row.as_of).days, 0)
    entry["recent_rates_sm3_d"] = entry["recent_rates_sm3_d"] or []
    entry["updating"] = (entry.pop("due_at") or _NEVER) <= now()
    return cast(FleetEntry, entry)


def listing(connection: sa.Connection, chosen: Filter, window: Window) -> Page[FleetEntry]:
    query = SELECT.where(*chosen.conditions())
    key, descending = _SORTS[chosen.sort]
    return page(connection, query, [key, _S.well], window, as_entry, descending != chosen.reverse)


def get(connection: sa.Connection, well: str) -> FleetEntry:
    if row := connection.execute(SELECT.where(_S.well == well)).first():
        return as_entry(row)
    raise NotFoundError(f"well '{well}' has no stored readings", "well")


def named(connection: sa.Connection, names: list[str]) -> list[FleetEntry]:
    """Those of these wells that are in service."""
    return list(map(as_entry, connection.execute(SELECT.where(IN_SERVICE, _S.well.in_(names)))))


def versions(connection: sa.Connection) -> dict[str, int]:
    """Of the wells in service. One changes whenever its well's entry does."""
    query = sa.select(_S.well, _S.version).select_from(WELLS).where(IN_SERVICE)
    return dict(connection.execute(query).all())


def totals(connection: sa.Connection, chosen: Filter) -> Totals:
    """Wells are counted by status and by behaviour under every filter but that one."""
    sums = (sa.func.sum(each) for each in (_S.lost_rate_sm3_d, _S.lost_gas_30d_sm3))
    query = sa.select(_S.standing, _S.behaviour, sa.func.count(), *sums).select_from(WELLS)
    query = query.where(*replace(chosen, status=None, behaviour=None).conditions())
    rows: Any = connection.execute(query.group_by(_S.standing, _S.behaviour))
    counts = dict.fromkeys(get_args(Standing), 0)
    losses = dict.fromkeys(get_args(Behaviour), Losses(0, 0, 0))
    for standing, behaviour, *found in rows:
        if chosen.behaviour in (None, behaviour):
            counts[standing] += Losses(*found).wells
        if chosen.status in (None, standing):
            losses[behaviour] = Losses(*map(add, losses[behaviour], found))
    return Totals(counts, losses)


def fields(connection: sa.Connection) -> list[str]:
    query = (
        sa.select(field_of_well)
        .select_from(WELLS)
        .where(IN_SERVICE, field_of_well.is_not(None))
        .distinct()
    )
    return sorted(connection.execute(query).scalars())


def wells_of(connection: sa.Connection, field: str) -> list[str]:
    """Retired ones too: what they did still says something of the field."""
    query = sa.select(_S.well).select_from(WELLS).where(field_of_well == field)
    return sorted(connection.scalars(query))


def last_flowing_readings(connection: sa.Connection, field: str) -> list[int]:
    query = sa.select(_S.flowing_reading_id).select_from(WELLS)
    return list(filter(None, connection.scalars(query.where(*Filter(field=field).conditions()))))
