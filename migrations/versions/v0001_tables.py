"""The tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "api_keys",
        sa.Column("id", BIG, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("scope", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("revoked_at", TIME),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("digest"),
    )
    op.create_table(
        "calibrations",
        sa.Column("id", BIG, nullable=False),
        sa.Column("field", sa.Text(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("replaced", BIG),
        sa.Column("model", sa.Text(), nullable=False),
        sa.Column("report", sa.JSON(), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "events",
        sa.Column("id", BIG, nullable=False),
        sa.Column("message_id", sa.Text(), nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("data", sa.JSON(), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "idempotency_keys",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("request_digest", sa.Text(), nullable=False),
        sa.Column("first_id", BIG, nullable=False),
        sa.Column("last_id", BIG, nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "observations",
        sa.Column("id", BIG, nullable=False),
        sa.Column("well", sa.Text(), nullable=False),
        sa.Column("as_of", TIME, nullable=False),
        sa.Column("time_kind", sa.Text(), nullable=False),
        sa.Column("observed", sa.Text(), nullable=False),
        sa.Column("note", sa.Text()),
        sa.Column("created_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("well", "as_of", name="one_observation_at_a_time"),
    )
    op.create_table(
        "predictions",
        sa.Column("id", BIG, autoincrement=False, nullable=False),
        sa.Column("well", sa.Text()),
        sa.Column("field", sa.Text()),
        sa.Column("as_of", TIME, nullable=False),
        sa.Column("time_kind", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("probability_loaded", sa.Double()),
        sa.Column("at_risk", sa.Boolean(), nullable=False),
        sa.Column("rate_ratio", sa.Double()),
        sa.Column("gas_rate_sm3_d", sa.Double()),
        sa.Column("critical_rate_sm3_d", sa.Double()),
        sa.Column("methods_loaded", sa.Integer(), nullable=False),
        sa.Column("methods_disagree", sa.Boolean(), nullable=False),
        sa.Column("decided_by", sa.Text(), nullable=False),
        sa.Column("gas_velocity_m_s", sa.Double()),
        sa.Column("bottomhole_pressure_pa", sa.Double()),
        sa.Column("below_tubing_status", sa.Text()),
        sa.Column("below_tubing_critical_rate_sm3_d", sa.Double()),
        sa.Column("model_version", sa.Text(), nullable=False),
        sa.Column("calibration", BIG),
        sa.Column("run_id", BIG),
        sa.Column("row", sa.Integer()),
        sa.Column("slot", sa.BigInteger()),
        sa.Column("fingerprint", sa.BigInteger(), nullable=False),
        sa.Column("superseded_by", BIG),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("flags", sa.JSON(), nullable=False),
        sa.Column("methods", sa.JSON(), nullable=False),
        sa.Column("inputs", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("predictions_by_run", "predictions", ["run_id", "row"])
    op.create_index("predictions_by_slot", "predictions", ["slot"])
    op.create_index("predictions_by_time", "predictions", ["as_of"])
    op.create_index("predictions_by_well", "predictions", ["well", "as_of"])
    op.create_table(
        "runs",
        sa.Column("id", BIG, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("source", sa.Text()),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("attempt", sa.Integer(), nullable=False),
        sa.Column("digest", sa.Text()),
        sa.Column("options", sa.JSON(), nullable=False),
        sa.Column("input_kind", sa.Text()),
        sa.Column("rows_total", sa.Integer()),
        sa.Column("rows_done", sa.Integer(), nullable=False),
        sa.Column("scored", sa.Integer(), nullable=False),
        sa.Column("shut_in", sa.Integer(), nullable=False),
        sa.Column("rejected", sa.Integer(), nullable=False),
        sa.Column("stored", sa.Integer(), nullable=False),
        sa.Column("files", sa.JSON(), nullable=False),
        sa.Column("error", sa.Text()),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("updated_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("runs_by_digest", "runs", ["digest"])
    op.create_index("runs_by_state", "runs", ["state"])
    op.create_table(
        "sources",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("polled_at", TIME, nullable=False),
        sa.Column("watermark", TIME),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "webhook_cursors",
        sa.Column("webhook", sa.Text(), nullable=False),
        sa.Column("event_id", BIG, nullable=False),
        sa.PrimaryKeyConstraint("webhook"),
    )
    op.create_table(
        "well_status",
        sa.Column("well", sa.Text(), nullable=False),
        sa.Column("prediction_id", BIG, nullable=False),
        sa.Column("flowing_prediction_id", BIG),
        sa.Column("field", sa.Text()),
        sa.Column("standing", sa.Text(), nullable=False),
        sa.Column("since", TIME, nullable=False),
        sa.Column("days_in_state", sa.Integer(), nullable=False),
        sa.Column("priority", sa.Double(), nullable=False),
        sa.Column("alert_state", sa.Text(), nullable=False),
        sa.Column("announced_state", sa.Text(), nullable=False),
        sa.Column("memory", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("well"),
    )
    op.create_table(
        "wells",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("folded_name", sa.Text(), nullable=False),
        sa.Column("field", sa.Text()),
        sa.Column("first_production", sa.Date()),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column("completions", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_index("wells_by_folded_name", "wells", ["folded_name"])
    op.create_table(
        "workers",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("seen_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "deliveries",
        sa.Column("id", BIG, nullable=False),
        sa.Column("event_id", BIG, nullable=False),
        sa.Column("webhook", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("attempts", sa.JSON(), nullable=False),
        sa.Column("due_at", TIME),
        sa.ForeignKeyConstraint(
            ["event_id"],
            ["events.id"],
        ),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("deliveries_by_due", "deliveries", ["webhook", "due_at"])
    op.create_table(
        "run_rows",
        sa.Column("run_id", BIG, nullable=False),
        sa.Column("row", sa.Integer(), nullable=False),
        sa.Column("prediction_id", BIG),
        sa.Column("well", sa.Text()),
        sa.Column("time", sa.Text()),
        sa.Column("reason", sa.Text()),
        sa.ForeignKeyConstraint(
            ["run_id"],
            ["runs.id"],
        ),
        sa.PrimaryKeyConstraint("run_id", "row"),
    )
    op.create_table(
        "run_uploads",
        sa.Column("run_id", BIG, nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("part", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["run_id"],
            ["runs.id"],
        ),
        sa.PrimaryKeyConstraint("run_id", "role", "part"),
    )
    op.create_table(
        "sessions",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("key_id", BIG, nullable=False),
        sa.Column("expires_at", TIME, nullable=False),
        sa.ForeignKeyConstraint(
            ["key_id"],
            ["api_keys.id"],
        ),
        sa.PrimaryKeyConstraint("digest"),
    )
    op.create_table(
        "source_files",
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("stamp", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("setup", sa.Text(), nullable=False),
        sa.Column("run_id", BIG, nullable=False),
        sa.ForeignKeyConstraint(
            ["run_id"],
            ["runs.id"],
        ),
        sa.PrimaryKeyConstraint("source", "name"),
    )
    op.create_table(
        "surveys",
        sa.Column("well", sa.Text(), nullable=False),
        sa.Column("first_md_m", sa.Double(), nullable=False),
        sa.Column("last_md_m", sa.Double(), nullable=False),
        sa.Column("path", sa.LargeBinary(), nullable=False),
        sa.Column("given", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["well"],
            ["wells.name"],
        ),
        sa.PrimaryKeyConstraint("well"),
    )
    if op.get_bind().dialect.name == "postgresql":
        # A prediction is about 2 kB, and compressing each one would halve the speed of a backfill.
        op.execute("ALTER TABLE predictions SET (toast_tuple_target = 8160)")
