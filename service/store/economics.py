"""Store the prices and costs. Each change is a new row, and the latest row applies."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from liqload.service.language.economics import Economics
from liqload.service.language.times import now
from liqload.service.language.who import who
from liqload.service.store.tables import economics

_LATEST = sa.select(economics.c.document).order_by(economics.c.id.desc()).limit(1)


def in_force(connection: sa.Connection) -> Economics:
    return Economics(**document(connection))


def document(connection: sa.Connection) -> dict[str, Any]:
    """Return the current prices and costs as they were given."""
    return connection.scalar(_LATEST) or {}


def replace(connection: sa.Connection, new: Mapping[str, Any]) -> None:
    connection.execute(
        economics.insert().values(document=new, created_by=who.get(), created_at=now())
    )
