"""A browser session may belong to a person, who has groups, in place of a key."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    with op.batch_alter_table("sessions") as sessions:
        sessions.alter_column("key_id", nullable=True)
        sessions.add_column(sa.Column("person", sa.Text))
        sessions.add_column(sa.Column("member_of", sa.JSON))
