"""Entries and their owners."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "pending_erasure",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("erasure", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "entry",
        sa.Column("contest", sa.String(), nullable=False),
        sa.Column("call", sa.String(), nullable=False),
        sa.Column("owner", sa.String(), nullable=False),
        sa.Column("vouched_by", sa.String(), nullable=True),
        sa.Column("former_calls", sa.String(), nullable=False, server_default=""),
        sa.ForeignKeyConstraint(
            ["contest"],
            ["contest.id"],
        ),
        sa.PrimaryKeyConstraint("contest", "call"),
    )
    with op.batch_alter_table("entry", schema=None) as batch_op:
        batch_op.create_index("entry_by_owner", ["contest", "owner"], unique=True)

    op.create_table(
        "file_action",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("contest", sa.String(), nullable=False),
        sa.Column("submission", sa.Integer(), nullable=False),
        sa.Column("action", sa.String(), nullable=False),
        sa.Column("reason", sa.String(), nullable=True),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(
            ["contest"],
            ["contest.id"],
        ),
        sa.ForeignKeyConstraint(
            ["submission"],
            ["submission.id"],
        ),
        sa.PrimaryKeyConstraint("id"),
    )
    with op.batch_alter_table("file_action", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_file_action_contest"), ["contest"], unique=False)

    op.create_table(
        "reading",
        sa.Column("submission", sa.Integer(), nullable=False),
        sa.Column("contest", sa.String(), nullable=False),
        sa.Column("version", sa.String(), nullable=False),
        sa.Column("head", sa.String(), nullable=False),
        sa.Column("lines", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["submission"],
            ["submission.id"],
        ),
        sa.PrimaryKeyConstraint("submission"),
    )
    with op.batch_alter_table("reading", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_reading_contest"), ["contest"], unique=False)

    # Not in a batch, which would make SQLite drop tables that others refer to.
    op.add_column("contest", sa.Column("results_revision", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("contest", sa.Column("edition", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("contest", sa.Column("edition_kind", sa.String(), nullable=True))
    op.add_column("contest", sa.Column("privacy_notice", sa.String(), nullable=False, server_default="{}"))
    op.add_column("contest", sa.Column("reader", sa.String(), nullable=False, server_default=""))
    op.add_column("preview", sa.Column("contest", sa.String(), nullable=False, server_default=""))
    for name in ("alias", "owner", "erased"):
        op.add_column("submission", sa.Column(name, sa.String(), nullable=True))

    op.execute("UPDATE contest SET results_revision = revision")
    op.execute("UPDATE contest SET edition_kind = 'preliminary' WHERE published")  # scoring tells the true kind
    op.drop_column("contest", "published")
    # The gateway gives the tokens of release 0.1 the same owners.
    op.execute("INSERT INTO entry (contest, call, owner) SELECT DISTINCT contest, call, '0.1/' || call FROM submission")
    op.execute("UPDATE submission SET owner = '0.1/' || call WHERE state IN ('current', 'replaced')")
    for action, which in (("excused", "excused AND state = 'current'"), ("dismissed", "state = 'dismissed'")):
        op.execute(
            f"INSERT INTO file_action (contest, submission, action) SELECT contest, id, '{action}' FROM submission "
            f"WHERE {which} ORDER BY id"
        )
