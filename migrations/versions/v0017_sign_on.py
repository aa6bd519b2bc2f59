"""A browser session may belong to a person, who has groups, in place of a key."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    # SQLite rebuilds the table, and would refuse to rename it under any view of the user's.
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    if is_sqlite:
        op.execute("PRAGMA legacy_alter_table = ON")
    with op.batch_alter_table("sessions") as sessions:
        sessions.alter_column("key_id", nullable=True)
        sessions.add_column(sa.Column("person", sa.Text))
        sessions.add_column(sa.Column("member_of", sa.JSON))
    if is_sqlite:
        op.execute("PRAGMA legacy_alter_table = OFF")
