"""Delete old records of what the service did. No reading, prediction or note is among them."""

from collections.abc import Collection
from datetime import datetime

import sqlalchemy as sa

from liqload.service.store import tables
from liqload.service.store.runs import UNFINISHED
from liqload.service.store.tables import deliveries, events, run_rows, runs

_D, _E, _R, _X = deliveries.c, events.c, runs.c, run_rows.c
_AT_ONCE = 5000


def prune(connection: sa.Connection, before: datetime, targets: Collection[str]) -> int:
    """Delete a batch of old deliveries, events, samples and runs, and return how many rows went.

    `targets` are the labels of those still in use.
    """
    is_old_run = (_R.updated_at < before) & ~UNFINISHED
    # A row that repeats another run's reading keeps it standing if that run is withdrawn.
    own = tables.readings.c
    repeats_another = sa.exists().where(own.id == _X.reading_id, own.run_id != _X.run_id)
    of_runs: tuple[sa.Table, ...]
    of_runs = (tables.readings, tables.predictions, tables.source_files, tables.run_wells)
    of_runs += (tables.tag_samples, tables.changes)
    is_empty_run = sa.and_(*(~sa.exists().where(each.c.run_id == _R.id) for each in of_runs))
    rejected = _X.reason.is_not(None) & ~repeats_another
    emptied = _X.reading_id.is_(None) & _X.run_id.in_(sa.select(_R.id).where(is_empty_run))

    waiting_for = sa.select(sa.func.min(tables.targets.c.event_id))
    queued_up_to = connection.scalar(waiting_for.where(tables.targets.c.webhook.in_(targets)))
    is_done_with = ~sa.exists().where(_D.event_id == _E.id) & _E.note.is_(None)
    is_done_with &= ~_E.is_current | _E.well.is_(None)  # a well's latest news stays
    is_done_with &= sa.true() if queued_up_to is None else _E.id <= queued_up_to

    old_runs = sa.select(_R.id).where(is_old_run)
    unwanted = {
        deliveries: (_D.queued_at < before) & _D.due_at.is_(None),
        events: (_E.created_at < before) & is_done_with,
        run_rows: _X.run_id.in_(old_runs) & (rejected | emptied),
        tables.tag_samples: tables.tag_samples.c.run_id.in_(old_runs),
        runs: is_old_run & is_empty_run & ~sa.exists().where(_X.run_id == _R.id),
    }
    return sum(_delete(connection, table, condition) for table, condition in unwanted.items())


def _delete(connection: sa.Connection, table: sa.Table, condition: sa.ColumnElement[bool]) -> int:
    keys = list(table.primary_key)
    if "id" in table.c:  # SQLite would use the last id again, and a cursor would skip it
        condition &= table.c.id < (connection.scalar(sa.select(sa.func.max(table.c.id))) or 0)
    chosen = sa.select(*keys).where(condition).limit(_AT_ONCE).correlate(None)
    return connection.execute(table.delete().where(sa.tuple_(*keys).in_(chosen))).rowcount
