"""What people did about alerts, what a morning's report needs, and more kinds of delivery."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    _add_columns()
    _add_tables()
    _fill_events()
    op.execute(
        "UPDATE deliveries SET queued_at = (SELECT created_at FROM events WHERE id = event_id)"
    )


def _add_columns() -> None:
    for table, name, kind, default in (
        ("well_status", "recent_rates_sm3_d", sa.JSON, None),
        ("well_status", "slump_start", sa.Date, None),
        ("well_status", "has_slumped", sa.Boolean, sa.false()),
        ("well_status", "heard_s", sa.Double, None),
        ("well_status", "usual_gap_s", sa.Double, "0"),
        ("events", "well", sa.Text, None),
        ("events", "is_current", sa.Boolean, sa.true()),
        ("events", "only_for", sa.Text, None),
        ("events", "acknowledged_at", _TIME, None),
        ("events", "acknowledged_by", sa.Text, None),
        ("events", "note", sa.Text, None),
        ("runs", "flags", sa.JSON, "{}"),
        ("deliveries", "queued_at", _TIME, None),
        ("webhook_cursors", "failures", sa.Integer, "0"),
        ("webhook_cursors", "retry_at", _TIME, None),
        ("webhook_cursors", "reported_at", _TIME, None),
    ):
        op.add_column(
            table, sa.Column(name, kind, nullable=default is None, server_default=default)
        )
    op.create_index("events_by_well", "events", ["well", "id"])
    op.create_index("events_by_currency", "events", ["is_current", "created_at"])
    op.create_index("deliveries_by_event", "deliveries", ["event_id"])


def _add_tables() -> None:
    def signed() -> list[sa.Column]:  # type: ignore[type-arg]
        return [
            sa.Column("id", _BIG, primary_key=True),
            sa.Column("well", sa.Text, nullable=False),
            sa.Column("note", sa.Text),
            sa.Column("created_by", sa.Text),
            sa.Column("created_at", _TIME, nullable=False),
        ]

    op.create_table(
        "snoozes",
        *signed(),
        sa.Column("until", sa.Date),
        sa.Column("ends_at", _TIME),
        sa.Column("until_worse", sa.Boolean, nullable=False),
        sa.Column("alert_state", sa.Text, nullable=False),
        sa.Column("is_slumping", sa.Boolean, nullable=False),
        sa.Column("worse_loss_sm3_d", sa.Double, nullable=False),
    )
    op.create_table(
        "well_actions",
        *signed(),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("withdrawn_at", _TIME),
    )
    for table in ("snoozes", "well_actions"):
        op.create_index(f"{table}_by_well", table, ["well"])
    op.create_table(
        "file_answers",
        sa.Column("layout", sa.Text, primary_key=True),
        sa.Column("answers", sa.JSON, nullable=False),
    )


def _fill_events() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    named = "json_extract(data, '$.well')" if is_sqlite else "data ->> 'well'"
    op.execute(f"UPDATE events SET well = (SELECT well FROM well_names WHERE name = {named})")
    of_slumps = "IN ('well.slumping', 'well.recovered')"
    op.execute(f"""
        UPDATE events SET is_current = FALSE WHERE EXISTS (
            SELECT 1 FROM events AS later WHERE later.well = events.well AND later.id > events.id
            AND (later.type {of_slumps}) = (events.type {of_slumps}))""")
