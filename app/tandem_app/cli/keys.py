"""`tandem keys`."""

import re
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from tandem.model import Fault, InvalidInput
from tandem_app.cli.terminal import tell
from tandem_app.settings import load_settings

if TYPE_CHECKING:
    from tandem_app.storage.database import Database

_TENANT = re.compile(r"[A-Za-z0-9][A-Za-z0-9._@-]{0,63}")
PATIENCE_S = 3

app = typer.Typer(no_args_is_help=True, help="Make, list and revoke API keys, in the service's database.")


@app.command()
def create(
    tenant: Annotated[
        str, typer.Option(help="Whose data the key sees. What was made without keys belongs to `default`.")
    ] = "default",
    label: Annotated[str | None, typer.Option(help="A note on who holds it.")] = None,
) -> None:
    """Make a key and print it. From the first key on, every request needs one."""
    from tandem_app.storage.keys import KEY_CACHE_S, create_key

    if not _TENANT.fullmatch(tenant):
        raise InvalidInput([Fault("--tenant", "must be 1 to 64 letters, digits, dots, dashes, underscores or @")])
    if label and not label.isprintable():
        raise InvalidInput([Fault("--label", "must be printable text on one line")])
    with _database() as database:
        key_id, key = create_key(database, tenant, label)
    time.sleep(KEY_CACHE_S)  # until every front end asks for keys
    tell(f"Made {key_id} for tenant {tenant}. Keep the key: it cannot be shown again.")
    print(key)


@app.command("list")
def list_() -> None:
    """List the keys, without their secrets."""
    from tandem_app.storage.keys import list_keys

    with _database() as database:
        keys = list_keys(database)
    rows = [("ID", "TENANT", "CREATED", "REVOKED", "LABEL")]
    rows += [(k["id"], k["tenant"], _day(k["created_at"]), _day(k["revoked_at"]), k["label"] or "") for k in keys]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


@app.command()
def revoke(key_id: Annotated[str, typer.Argument(metavar="ID", help="An id from `tandem keys list`.")]) -> None:
    """Revoke a key at once. Its tenant's data stays."""
    from tandem_app.storage.keys import KEY_CACHE_S, revoke_key

    with _database() as database:
        if not key_id.isprintable() or not revoke_key(database, key_id):
            raise InvalidInput([Fault("", "there is no key with that id; `tandem keys list` shows the ids")])
    time.sleep(KEY_CACHE_S)  # until every front end refuses it
    tell(f"Revoked {key_id}.")


@contextmanager
def _database() -> Iterator["Database"]:
    from tandem_app.storage.database import Database
    from tandem_app.storage.migrate import migrate

    with closing(Database(load_settings())) as database:
        migrate(database, PATIENCE_S)
        yield database


def _day(seconds: float | None) -> str:
    return "-" if seconds is None else datetime.fromtimestamp(seconds, UTC).date().isoformat()
