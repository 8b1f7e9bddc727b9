"""The command line's files. Faults name the file that they are in."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from tandem.model import Fault, Instance, InvalidInput, Plan, parse_instance, parse_plan
from tandem_app.documents import STANDARD_STREAM, read_bytes, read_json

T = TypeVar("T")


def load(path: Path, parse: Callable[[Any], T]) -> T:
    """Read a JSON file, or standard input for `-`, with one of the library's parsers."""
    with _faults_in(path):
        return parse(read_json(path))


def load_both(instance_file: Path, plan_file: Path) -> tuple[Instance, Plan]:
    """Read an instance and a plan, with the faults of both at once."""
    check_one_stream(instance_file, plan_file)
    faults = []
    try:
        instance = load(instance_file, parse_instance)
    except InvalidInput as error:
        faults += error.faults
    try:
        plan = load(plan_file, parse_plan)
    except InvalidInput as error:
        faults += error.faults
    if faults:
        raise InvalidInput(faults)
    return instance, plan


def load_bytes(path: Path) -> bytes:
    """Read any other file, or standard input for `-`."""
    with _faults_in(path):
        return read_bytes(path)


@contextmanager
def _faults_in(path: Path) -> Iterator[None]:
    """Put the name of a file before each fault raised."""
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(Fault(name_of(path), str(fault)) for fault in error.faults) from None


def name_of(path: Path | None) -> str:
    """A file, for a message."""
    return "standard input" if is_stream(path) else str(path)


def is_stream(path: Path | None) -> bool:
    """Whether a path is `-`."""
    return str(path) == STANDARD_STREAM


def check_one_stream(*inputs: Path | None) -> None:
    """Refuse to read standard input twice."""
    if sum(map(is_stream, inputs)) > 1:
        raise InvalidInput([Fault(STANDARD_STREAM, "only one file can come from standard input")])


def check_writable(path: Path | None, *inputs: Path | None) -> None:
    """Refuse an output path before the work is done, and never overwrite an input."""
    if path is None or is_stream(path):
        return
    if path.is_dir():
        reason = "is a folder"
    elif not path.parent.is_dir():
        reason = f"cannot be written: there is no folder {path.parent}"
    elif not os.access(path if path.exists() else path.parent, os.W_OK):
        reason = "cannot be written: permission denied"
    elif path.exists() and any(other and other.exists() and path.samefile(other) for other in inputs):
        reason = "is also an input; write to another file"
    else:
        return
    raise InvalidInput([Fault(str(path), reason)])


def save(path: Path, text: str | bytes) -> None:
    """Write bytes or UTF-8 text to a file, or to standard output for `-`. A failed write leaves an older file whole."""
    content = text.encode() if isinstance(text, str) else text
    if is_stream(path):
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return
    try:
        if path.exists() and not path.is_file():  # a pipe or a device
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content)
    except OSError as error:
        raise InvalidInput([Fault(str(path), f"cannot be written: {error.strerror}")]) from None


def save_instance(output: Path, instance: Instance) -> None:
    """Write an instance as JSON, without the fields that it leaves to their defaults."""
    save(output, instance.model_dump_json(indent=2, exclude_unset=True) + "\n")


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
