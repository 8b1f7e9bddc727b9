"""JSON as editors and shells save it."""

import gzip
import json

import pytest

from tandem import InvalidInput
from tandem_app.documents import decode_json

DOCUMENT = {"name": "Café 🚚", "customers": [{"id": "c1"}]}
TEXT = json.dumps(DOCUMENT, ensure_ascii=False, indent=1)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_every_unicode_encoding_reads_the_same(encoding, mark):
    assert decode_json((mark + TEXT.replace("\n", "\r\n")).encode(encoding)) == DOCUMENT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        ('{\n"name": "Café"}'.encode("cp1252"), r"not UTF-8 text \(byte 0xE9 on line 2\)"),
        (TEXT.encode("utf-16")[:-1], "not UTF-16 text"),
        (b'{"id": "c1", "demand": 1, "demand": 2}', "'demand' twice in one object with id 'c1'"),
        (b'{"a": [1,\n]}', "comma"),
        (b'{\n// note\n"a": 1}', "line 2, column 1.*no comments"),
        ("{\u201ca\u201d: 1}".encode(), "straight double quotes"),
        (b'{"a": [1', "where the text ends"),
        (b"1" * 5000, "thousands of digits"),
        (b"[" * 100_000, "more than 200 deep"),
        (gzip.compress(b"{}"), "is gzip data"),
        (b"PK\x03\x04", "Excel"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_explained(content, message):
    with pytest.raises(InvalidInput, match=message):
        decode_json(content)
