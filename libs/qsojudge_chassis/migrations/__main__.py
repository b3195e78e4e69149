"""Writes a migration from the difference between a package's tables and its migrations so far."""

import sys

from alembic import command
from sqlalchemy import create_engine

from qsojudge_chassis.database import alembic_config, metadata_of

package, number, message = sys.argv[1:]
with create_engine("sqlite://").begin() as connection:
    config = alembic_config(package, connection)
    config.attributes["metadata"] = metadata_of(package)
    config.set_main_option("file_template", "v%%(rev)s_%%(slug)s")
    command.upgrade(config, "head")
    command.revision(config, message, autogenerate=True, rev_id=number)
