"""Reads a multipart/form-data body."""

import io

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, FormParser, parse_options_header

from tandem.model import Fault, InvalidInput
from tandem.model.messages import suggestion
from tandem_app.problems import Problem

MULTIPART = "multipart/form-data"


def read_form(content: bytes, content_type: str, names: list[str]) -> dict[str, bytes]:
    """The parts by name, files and plain fields alike. One that a browser sends for an unused input is left out."""
    kind, options = parse_options_header(content_type)
    if kind.decode("latin-1").lower() != MULTIPART or not options.get(b"boundary"):
        raise Problem("malformed_body", f"The body must be {MULTIPART}, with a boundary.")
    parts: dict[str, bytes] = {}
    ended: list[bool] = []

    def keep(given: bytes | None, value: bytes, *, used: bool) -> None:
        name = (given or b"").decode(errors="replace")[:80]
        if name not in names:
            raise InvalidInput([Fault(name, f"unknown field{suggestion(name, names)}")])
        if name in parts:
            raise InvalidInput([Fault(name, "is given twice")])
        if used:
            parts[name] = value

    def on_field(field: Field) -> None:
        keep(field.field_name, field.value or b"", used=bool(field.value))

    def on_file(file: File) -> None:
        assert isinstance(file.file_object, io.BytesIO)
        keep(file.field_name, file.file_object.getvalue(), used=bool(file.size or file.file_name))

    try:
        in_memory = {"MAX_MEMORY_FILE_SIZE": len(content)}
        parser = FormParser(
            MULTIPART, on_field, on_file, lambda: ended.append(True), options[b"boundary"], None, in_memory
        )
        parser.write(content)
    except FormParserError as error:
        raise Problem("malformed_body", f"The body is not valid {MULTIPART}: {error}") from None
    if not ended:
        raise Problem("malformed_body", "The body ends before its last boundary.")
    return parts
