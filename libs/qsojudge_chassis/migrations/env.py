"""Alembic's entry point, shared by all services. Each package has its own versions and version table."""

from typing import Literal

from alembic import context


def plain_type(kind: str, item: object, _: object) -> str | Literal[False]:
    """A migration names SQLAlchemy's types, so that it outlives any change in SQLModel."""
    names = {"AutoString": "sa.String()", "UTCDateTime": "sa.DateTime(timezone=True)"}
    return names.get(type(item).__name__, False) if kind == "type" else False


attributes = context.config.attributes
metadata = attributes.get("metadata")

context.configure(
    connection=attributes["connection"],
    version_table=f"{attributes['package']}_version",
    target_metadata=metadata,
    include_name=lambda name, kind, _: kind != "table" or (metadata is not None and name in metadata.tables),
    render_as_batch=True,
    render_item=plain_type,
)
with context.begin_transaction():
    context.run_migrations()
