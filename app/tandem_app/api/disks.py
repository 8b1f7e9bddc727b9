"""What a front end knows about the disks that it depends on."""

import math
import shutil
import tempfile
import time
from contextlib import suppress

from tandem_app.settings import MIB
from tandem_app.storage.database import Database

DATABASE, TEMPORARY = "database", "temporary"
FULL_BELOW_BYTES = 4 * MIB
REFUSAL_COUNTS_S = 30


class Disks:
    """The database's disk, and the one that holds large request bodies while they are read."""

    def __init__(self, database: Database) -> None:
        self._folders = {DATABASE: database.folder} if database.folder else {}
        with suppress(FileNotFoundError):  # a container may have nowhere to write, and still serve small requests
            self._folders[TEMPORARY] = tempfile.gettempdir()
        self._refused_at = -math.inf

    def note_refused_write(self) -> None:
        """The database had no room for a write. Postgres gives no other sign of a full disk."""
        self._refused_at = time.monotonic()

    def free_bytes(self) -> dict[str, int]:
        """The room on each disk that can be measured from here."""
        free = {}
        for disk, folder in self._folders.items():
            with suppress(OSError):
                free[disk] = shutil.disk_usage(folder).free
        return free

    def full(self) -> dict[str, bool]:
        """For each disk, whether it is full."""
        full = {disk: free < FULL_BELOW_BYTES for disk, free in self.free_bytes().items()}
        refused = time.monotonic() < self._refused_at + REFUSAL_COUNTS_S
        return {**full, DATABASE: refused or full.get(DATABASE, False)}
