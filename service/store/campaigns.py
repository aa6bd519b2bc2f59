"""Store and sum up the results of campaigns of actions, and of untreated periods of loading."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import orjson
import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.models.actions.venting import Vented
from liqload.service.store.bulk import groups
from liqload.service.store.tables import campaigns, well_status
from liqload.service.well_state.next_step import Tally

_C, _S = campaigns.c, well_status.c
IS_JUDGED, _WORKED = _C.outcome.in_(["worked", "no_gain"]), _C.outcome == "worked"
HAS_ACTIONS = _C.actions > ""  # in this form it uses the index
_HAS_BLOWDOWNS = HAS_ACTIONS & _C.actions.contains("blown_down")
_SIMILAR_SHORTFALL = 0.2
_LEAST_SHORTFALL = 0.15  # of expected gas: the share won back of a smaller loss is mostly noise
_DIGESTS = sa.select(_S.well, _S.campaigns_digest).where(
    _S.well.in_(sa.bindparam("names", expanding=True))
)


class ActionRecord(TypedDict):
    """The results of the campaigns with these `actions`, or with none, of untreated loading.

    The gas is net, and counts the campaigns that did not work too. The days are of those that did.
    `mean_days_of_gas` is the gain in days of each well's expected gas, for wells of unlike size.
    The gas vented by `blowdowns_not_estimated` has not been taken off.
    """

    actions: list[str]
    campaigns: int
    worked: int
    gas_gained_sm3: float
    mean_gas_gained_sm3: float
    mean_days_held: float | None
    mean_days_of_gas: float
    blowdowns_not_estimated: int


def replace(
    connection: sa.Connection, by_well: Mapping[str, Sequence[Mapping[str, Any]]]
) -> dict[str, str | None]:
    """Store the campaigns of the wells in which they changed, and return a hash of each well's."""
    digests = {
        well: hashlib.sha256(orjson.dumps(rows)).hexdigest()[:16] if rows else None
        for well, rows in by_well.items()
    }
    for group in groups(by_well):
        had = connection.execute(_DIGESTS, {"names": group})
        if changed := [well for well, digest in had if digest != digests[well]]:
            connection.execute(campaigns.delete().where(_C.well.in_(changed)))
        if rows := [{"well": well, **row} for well in changed for row in by_well[well]]:
            connection.execute(campaigns.insert(), rows)
    return digests


def records(connection: sa.Connection, well: str | None = None) -> list[ActionRecord]:
    """Return the results of each combination of actions, or of none, the most tried first."""
    chosen = sa.true() if well is None else _C.well == well
    query = sa.select(_C.actions, _C.vented).where(IS_JUDGED, _HAS_BLOWDOWNS, chosen)
    left_out = Counter[str]()
    for actions, blowdowns in connection.execute(query):
        left_out[actions] += sum(gas is None for _, gas, *_ in blowdowns)
    return _records(connection, chosen, left_out)


def untreated_like(connection: sa.Connection, shortfall: float) -> ActionRecord | None:
    """Return the record of loading with no action, from about this share below expected gas."""
    is_like = sa.func.abs(_C.shortfall - shortfall) <= _SIMILAR_SHORTFALL
    return next(iter(_records(connection, (_C.actions == "") & is_like)), None)


def _records(
    connection: sa.Connection, chosen: sa.ColumnElement[bool], left_out: Mapping[str, int] = {}
) -> list[ActionRecord]:
    count, gas = sa.func.count(), sa.func.sum(_C.gas_gained_sm3)
    days = sa.func.avg(_C.days_held).filter(_WORKED)
    query = sa.select(
        _C.actions, count, count.filter(_WORKED), gas, days, sa.func.avg(_C.days_of_gas)
    ).where(IS_JUDGED, chosen)
    return [
        ActionRecord(
            actions=actions.split("+") if actions else [],
            campaigns=tried,
            worked=worked,
            gas_gained_sm3=round(total, 3),
            mean_gas_gained_sm3=round(total / tried, 3),
            mean_days_held=None if held is None else round(float(held), 1),
            mean_days_of_gas=round(relative, 1),
            blowdowns_not_estimated=left_out.get(actions, 0),
        )
        for actions, tried, worked, total, held, relative in connection.execute(
            query.group_by(_C.actions).order_by(count.desc(), _C.actions)
        )
    ]


def tallies(connection: sa.Connection) -> dict[str, Tally]:
    """Return how often each action was tried in the fleet and worked, alone or with others."""
    found: dict[str, Tally] = defaultdict(Tally)
    for record in _records(connection, HAS_ACTIONS):
        for action in record["actions"]:
            tried, worked = found[action]
            found[action] = Tally(tried + record["campaigns"], worked + record["worked"])
    return dict(found)


def recovered_shares(connection: sa.Connection, action: str) -> list[float]:
    """Return the share of lost gas won back by each campaign that included this action."""
    chosen = IS_JUDGED, HAS_ACTIONS, _C.actions.contains(action), _C.recovered_share.is_not(None)
    query = sa.select(_C.recovered_share).where(*chosen, _C.shortfall >= _LEAST_SHORTFALL)
    return list(connection.scalars(query))


def vented(connection: sa.Connection, until: date) -> dict[int, Vented]:
    """Return the estimate for each blowdown, by its id, in campaigns begun before `until`."""
    query = sa.select(_C.vented).where(_HAS_BLOWDOWNS, _C.start < until)
    return {id_: Vented(*rest) for each in connection.scalars(query) for id_, *rest in each}
