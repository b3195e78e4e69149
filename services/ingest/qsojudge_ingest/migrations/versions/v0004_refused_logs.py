"""Stations whose log could not be read."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "refused_log",
        sa.Column("contest", sa.String(), nullable=False),
        sa.Column("call", sa.String(), nullable=False),
        sa.Column("cause_en", sa.String(), nullable=False),
        sa.Column("cause_ru", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["contest"], ["contest.id"]),
        sa.PrimaryKeyConstraint("contest", "call"),
    )
