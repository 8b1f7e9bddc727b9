"""Compiled programs on disk. A cache that is stale, damaged or read-only costs a compilation and nothing else."""

import hashlib
import logging
import os
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

_log = logging.getLogger(__name__)
_DIGEST_BYTES = hashlib.sha256().digest_size
_KEPT_VERSIONS = 8


def folder() -> Path:
    """TANDEM_CACHE_DIR, or the user's cache folder."""
    return Path(os.environ.get("TANDEM_CACHE_DIR") or platformdirs.user_cache_path("tandem"))


def read(name: str, version: str) -> bytes | None:
    """What was written for this version of a program, if it is there and whole."""
    try:
        stored = (folder() / f"{name}-{version}.bin").read_bytes()
    except OSError:
        return None
    content = stored[_DIGEST_BYTES:]
    return content if hashlib.sha256(content).digest() == stored[:_DIGEST_BYTES] else None


def write(name: str, version: str, content: bytes) -> None:
    """Store a program atomically, and drop its oldest versions."""
    try:
        folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder()) as scratch:
            draft = Path(scratch, name)
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(folder() / f"{name}-{version}.bin")
    except OSError as error:
        _log.warning("The compiled %s could not be cached (%s); set TANDEM_CACHE_DIR to a writable folder", name, error)
        return
    with suppress(OSError):
        for old in sorted(folder().glob(f"{name}-*.bin"), key=os.path.getmtime)[:-_KEPT_VERSIONS]:
            old.unlink()
