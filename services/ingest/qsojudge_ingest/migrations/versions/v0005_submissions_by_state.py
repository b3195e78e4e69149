"""So that counting a contest's files, and looking for a call among them, reads no rows."""

from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_index("submission_by_state", "submission", ["contest", "state", "call", "alias"])
