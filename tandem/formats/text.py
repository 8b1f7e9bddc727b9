"""From the bytes of a text file to its text."""

import json

from tandem.model import Fault, InvalidInput, Notice

_FALLBACK = "cp1252"
_BYTE_ORDER_MARKS = (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff", b"\x00\x00\xfe\xff")
_NOT_TEXT = {b"\x1f\x8b": "gzip data", b"PK\x03\x04": "a zip or Excel file", b"%PDF": "a PDF"}


def refusal(message: str, path: str = "") -> InvalidInput:
    """The error for a file with one fault."""
    return InvalidInput([Fault(path, message)])


def decode_unicode(data: bytes, expected: str) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. `expected` names the format."""
    _check_signature(data, expected)
    return _decode(data, json.detect_encoding(data))


def decode_any(data: bytes, expected: str, encoding: str | None = None) -> tuple[str, list[Notice]]:
    """Text in Unicode or in the given encoding. Failing both it is read as Windows-1252, with a warning."""
    _check_signature(data, expected)
    detected = json.detect_encoding(data)
    if data.startswith(_BYTE_ORDER_MARKS):
        return _decode(data, detected), []
    try:
        return _decode(data, encoding or detected), []
    except InvalidInput:
        if encoding or detected != "utf-8" or _mostly_utf8(data):
            raise
    try:
        text = _tidy(data.decode(_FALLBACK))
    except UnicodeDecodeError:
        raise refusal("is neither Unicode nor Windows-1252 text; save it as UTF-8, or name its encoding") from None
    number, line = next((number, line) for number, line in enumerate(text.splitlines(), 1) if not line.isascii())
    at = next(at for at, character in enumerate(line) if not character.isascii())
    message = (
        f"is not Unicode, and was read as Windows-1252; if {line[max(at - 15, 0) : at + 15]!r} on line {number} "
        "is garbled, save the file as UTF-8, or name its encoding"
    )
    return text, [Notice(code="assumed_encoding", message=message)]


def _mostly_utf8(data: bytes) -> bool:
    """Whether the bytes that are not UTF-8 are strays, so that a code page would garble the rest."""
    text = data.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def _check_signature(data: bytes, expected: str) -> None:
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise refusal(f"is {kind}, not {expected}")


def _decode(data: bytes, encoding: str) -> str:
    try:
        text = _tidy(data.decode(encoding))
        # Codecs such as UTF-7 can give halves of surrogate pairs, which cannot be stored or sent.
        return text if text.isascii() else text.encode(errors="backslashreplace").decode()
    except UnicodeDecodeError as error:
        codec = error.encoding if error.encoding.startswith("utf") else "latin-1"
        line = error.object[: error.start].decode(codec, "replace").count("\n") + 1
        name, byte = encoding.removesuffix("-sig").upper(), error.object[error.start]
        raise refusal(f"is not {name} text (byte 0x{byte:02X} on line {line}); save it as UTF-8") from None
    except (LookupError, ValueError):
        raise refusal(f"there is no encoding {encoding[:40]!r}; examples are cp1250, mac-roman and shift-jis") from None


def _tidy(text: str) -> str:
    return text.lstrip("\ufeff").rstrip("\x1a\x00")
