"""The texts of lines, apart from their table."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "log_text",
        sa.Column("contest", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("packed", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("contest", "key"),
    )
