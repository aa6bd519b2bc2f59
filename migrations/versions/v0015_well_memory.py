"""Move each well's saved `StateUpdater` out of `well_status`, which the pages scan."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.create_table(
        "well_memory",
        sa.Column("well", sa.Text, primary_key=True),
        sa.Column("memory", sa.Text),
    )
    op.execute("INSERT INTO well_memory (well, memory) SELECT well, memory FROM well_status")
    op.execute("ALTER TABLE well_status DROP COLUMN memory")
