"""The one reader of JSON, for files and request bodies alike."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from tandem.formats.text import decode_unicode
from tandem.model import Fault, InvalidInput
from tandem.model.bulk import collector_paused

DEFAULT_MAX_NESTING = 200
STANDARD_STREAM = "-"

_CONTAINERS = frozenset({list, dict})


class Malformed(InvalidInput):
    """The bytes are not a JSON document."""

    code = "malformed_body"


class TooDeep(InvalidInput):
    """Lists and objects are nested past the limit."""


def read_bytes(path: Path) -> bytes:
    """The content of a file, or of standard input for `-`."""
    try:
        return sys.stdin.buffer.read() if str(path) == STANDARD_STREAM else path.read_bytes()
    except OSError as error:
        raise InvalidInput([Fault("", f"cannot be read: {error.strerror}")]) from None


def read_json(path: Path) -> Any:
    """The JSON in a file, or on standard input for `-`."""
    return decode_json(read_bytes(path))


@collector_paused()
def decode_json(data: bytes, max_nesting: int = DEFAULT_MAX_NESTING) -> Any:
    """Parse JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    NaN and Infinity pass, so that validation can name the field that holds them.
    """
    text = _decode_text(data)
    if not text.strip():
        raise _malformed("is empty, but JSON is expected")
    too_deep = TooDeep([Fault("", f"nests lists and objects more than {max_nesting} deep")])
    try:
        document = json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise _malformed(_syntax_message(error)) from None
    except RecursionError:
        raise too_deep from None
    except Malformed:
        raise
    except ValueError:
        raise _malformed("holds a number with thousands of digits") from None
    if _deeper_than(document, max_nesting):
        raise too_deep
    return document


def _decode_text(data: bytes) -> str:
    try:
        return decode_unicode(data, "JSON")
    except InvalidInput as error:
        raise Malformed(error.faults) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
        owner = f" with id {fields['id'][:80]!r}" if isinstance(fields.get("id"), str) else ""
        raise _malformed(f"has the field {name[:80]!r} twice in one object{owner}")
    return fields


def _syntax_message(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 20].partition("\n")[0]
    hint = ""
    if rest.startswith(("//", "/*", "#")):
        hint = "; JSON has no comments"
    elif rest.startswith(("'", "\u201c", "\u201d", "\u2018")):
        hint = '; JSON takes straight double quotes (")'
    elif rest.startswith(("]", "}")) and error.doc[: error.pos].rstrip().endswith(","):
        hint = "; remove the comma before it"
    found = f"at {rest!r}" if rest else "where the text ends"
    reason = error.msg.removesuffix(" at").removesuffix(" starting")
    place = f"line {error.lineno}, column {error.colno}"
    return f"is not valid JSON: {reason[0].lower()}{reason[1:]} on {place}, {found}{hint}"


def _deeper_than(document: Any, limit: int) -> bool:
    level = [document] if isinstance(document, list | dict) else []
    for _ in range(limit):
        values = (node.values() if isinstance(node, dict) else node for node in level)
        mixed = (
            children for children in values if not _CONTAINERS.isdisjoint(map(type, children))
        )  # skips matrix rows
        level = [child for children in mixed for child in children if type(child) in _CONTAINERS]
        if not level:
            return False
    return True


def _malformed(message: str) -> Malformed:
    return Malformed([Fault("", message)])
