"""Brings the schema up to date. Any number of processes may do so at once."""

import logging
import time
from itertools import product
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection, exc, func, select

from tandem_app.logs import saying_if_slow
from tandem_app.settings import SetupError
from tandem_app.storage.database import UNAVAILABLE, Database, cause, sqlstate
from tandem_app.storage.tables import metadata

log = logging.getLogger(__name__)

_IN_WHEEL = Path(__file__).with_name("migrations")
MIGRATIONS = _IN_WHEEL if (_IN_WHEEL / "env.py").exists() else Path(__file__).parents[3] / "migrations"
"""The wheel carries the migrations beside this module. A checkout has them at its top level."""
MIGRATION_LOCK = int.from_bytes(b"tandem")
PATIENCE_S = 30
RETRY_S = 0.5
RIGHTS = ("SELECT", "INSERT", "UPDATE", "DELETE")
LACKS_RIGHTS = ("42501", "3F000")
"""The codes of Postgres for a missing privilege, and for a role that may use no schema on its search path."""


def migrate(database: Database, patience_s: float = PATIENCE_S) -> None:
    """Apply the missing migrations, waiting up to `patience_s` for a database that is still starting."""
    deadline, warned = time.monotonic() + patience_s, False
    while True:
        try:
            return _upgrade(database)
        except CommandError as error:
            raise SetupError(f"{database.name} was migrated by a newer version of Tandem: {error}") from None
        except exc.ProgrammingError as error:
            if sqlstate(error) not in LACKS_RIGHTS:
                raise
            raise _lacking_rights(database, cause(error)) from None
        except UNAVAILABLE as error:
            if time.monotonic() > deadline:
                raise SetupError(f"Cannot use the database {database.name}: {cause(error)}") from None
            if not warned:
                log.warning("Waiting for the database %s: %s", database.name, cause(error))
                warned = True
            time.sleep(RETRY_S)


def _upgrade(database: Database) -> None:
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with saying_if_slow(f"migrating {database.name}, or waiting for its lock"), database.write() as connection:
        if not database.is_sqlite:
            connection.execute(select(func.pg_advisory_xact_lock(MIGRATION_LOCK)))
        config.attributes["connection"] = connection
        command.upgrade(config, "heads")
        if not database.is_sqlite and (missing := _missing_right(connection)):
            raise _lacking_rights(database, missing)


def _missing_right(connection: Connection) -> str | None:
    """Tables that another role made may need no migration, and would then fail only when a request uses them."""
    wanted = list(product(metadata.tables, RIGHTS))
    held = connection.execute(select(*(func.has_table_privilege(table, right) for table, right in wanted))).one()
    return next(
        (f"no {right} on table {table}" for (table, right), has in zip(wanted, held, strict=True) if not has), None
    )


def _lacking_rights(database: Database, reason: str) -> SetupError:
    return SetupError(
        f"The role in {database.name} lacks rights ({reason}). Make it the owner of the database and of Tandem's "
        "tables, or grant it USAGE and CREATE on the schema and ALL on those tables."
    )
