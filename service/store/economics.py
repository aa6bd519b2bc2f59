"""Store the prices and costs. Each change is a new row, and the latest row applies."""

import sqlalchemy as sa

from liqload.service.language.economics import Economics
from liqload.service.language.times import now
from liqload.service.store.tables import economics

_LATEST = sa.select(economics.c.document).order_by(economics.c.id.desc()).limit(1)


def in_force(connection: sa.Connection) -> Economics:
    """Return the current prices and costs."""
    return Economics(**connection.scalar(_LATEST) or {})


def replace(connection: sa.Connection, new: Economics, by: str | None) -> None:
    """Store new prices and costs. `by` is the name of the API key that made the change."""
    document = new.model_dump(mode="json", exclude_none=True, exclude_unset=True)
    connection.execute(
        economics.insert().values(document=document, created_by=by, created_at=now())
    )
