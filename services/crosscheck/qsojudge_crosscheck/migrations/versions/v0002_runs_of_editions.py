"""Runs of editions."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column(
        "run", sa.Column("kept", sa.Boolean(), nullable=False, server_default=sa.true())
    )  # nothing stored is lost
