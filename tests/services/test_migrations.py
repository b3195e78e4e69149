import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from installations import own_namespace
from qsojudge_chassis.database import Database, metadata_of
from qsojudge_chassis.settings import SERVICES, Settings


@pytest.mark.parametrize("service", ["gateway", *SERVICES])
def test_migrations_build_the_tables_that_the_code_expects(tmp_path, service):
    metadata = [metadata_of(f"qsojudge_{each}") for each in ("chassis", service)]
    with own_namespace(data=tmp_path, nats_url=None) as settings:
        database = Database(Settings(**settings), service)
        database.migrate(f"qsojudge_{service}")
        database.migrate(f"qsojudge_{service}")
        with database.engine.connect() as connection:
            ours = {"include_name": lambda name, kind, _: kind != "table" or not name.startswith("qsojudge_")}
            assert compare_metadata(MigrationContext.configure(connection, opts=ours), metadata) == []
        database.engine.dispose()
