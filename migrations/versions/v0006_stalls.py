"""What it takes to notice a stall, and to get over one; and the fleet list's order."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    for table, name, kind, default in (
        ("well_status", "announced_silence", sa.Boolean, sa.false()),
        ("runs", "interruptions", sa.Integer, "0"),
        ("sources", "failing_since", _TIME, None),
        ("sources", "read_to", _TIME, None),
        ("sources", "read_with", sa.Text, None),
        ("sources", "caught_up_at", _TIME, None),
        ("webhook_cursors", "address", sa.Text, None),
        ("webhook_cursors", "paused_at", _TIME, None),
    ):
        op.add_column(
            table, sa.Column(name, kind, nullable=default is None, server_default=default)
        )
    op.create_index("well_status_by_priority", "well_status", ["priority", "well"])
