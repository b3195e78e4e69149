"""Tokens name their owner."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    with op.batch_alter_table("token", schema=None) as batch_op:
        batch_op.add_column(sa.Column("owner", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("submission", sa.Integer(), nullable=True))
        batch_op.create_index("token_by_owner", ["contest", "owner"], unique=False)
    # Ingest gives the entries of release 0.1 the same owners.
    op.execute("UPDATE token SET owner = '0.1/' || call WHERE role = 'entrant'")
    # An entry's first token, if it is named after the call, came with a receipt.
    op.execute(
        "UPDATE token SET submission = 0 WHERE name = call "
        "AND id IN (SELECT min(id) FROM token WHERE role = 'entrant' GROUP BY contest, call)"
    )
