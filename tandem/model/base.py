"""The base model and the kinds of value that every format is made of."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any, NoReturn

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from tandem.model import limits

Loc = tuple[str | int, ...]

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f]")
_MAYBE_EMPTY = frozenset({type(None), list})


class Model(BaseModel):
    """Refuses unknown fields, and reads `null` or `[]` in an optional field as omitted."""

    model_config = ConfigDict(extra="forbid", validate_by_name=True, serialize_by_alias=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _omit_empty(cls, data: Any) -> Any:
        if not isinstance(data, dict) or _MAYBE_EMPTY.isdisjoint(map(type, data.values())):
            return data
        fields, lists = _optional_fields(cls)
        return {
            key: value
            for key, value in data.items()
            if not (value is None and key in fields) and not (key in lists and isinstance(value, list) and not value)
        }


@cache
def _optional_fields(model: type[BaseModel]) -> tuple[frozenset[str], frozenset[str]]:
    """The names of a model's optional fields, and of the lists among them."""
    fields = {name: field for name, field in model.model_fields.items() if not field.is_required()}
    lists = (name for name, field in fields.items() if getattr(field.annotation, "__origin__", None) is list)
    return frozenset(fields), frozenset(lists)


def optional(description: str) -> Any:
    """A field that is None when omitted, and left out of JSON when None."""
    return Field(default=None, description=description, exclude_if=lambda value: value is None)


def optional_list(description: str, max_length: int | None = None) -> Any:
    """A list that is empty when omitted, and left out of JSON when empty."""
    return Field(default_factory=list, description=description, max_length=max_length, exclude_if=lambda v: not v)


def refuse(*faults: tuple[Loc, str], others: Iterable[InitErrorDetails] = ()) -> NoReturn:
    """From a validator, report faults at paths below the value that it validates."""
    details = [
        InitErrorDetails(type=PydanticCustomError("refused", "{text}", {"text": text}), loc=loc, input=None)
        for loc, text in faults
    ]
    raise ValidationError.from_exception_data("input", [*others, *details])


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _printable(value: str) -> str:
    if found := _CONTROL_CHARACTER.search(value):
        raise ValueError(f"must not contain the control character U+{ord(found.group()):04X}")
    return value


def _storable(value: str) -> str:
    if "\x00" in value:
        raise ValueError("must not contain the control character U+0000")
    return value


WHOLE = BeforeValidator(_whole)
"""Lets 2.0 stand for 2 in a strict integer field."""

Id = Annotated[str, Field(strict=True, min_length=1, max_length=limits.MAX_ID_LENGTH), AfterValidator(_printable)]
Text = Annotated[str, Field(strict=True, max_length=limits.MAX_TEXT_LENGTH), AfterValidator(_storable)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, Field(strict=True)]
Integer = Annotated[int, Field(strict=True), WHOLE]
Seconds = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_SECONDS)]
Metres = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_METRES)]
Quantity = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_QUANTITY)]
Cost = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_COST)]
Rate = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_RATE)]
Speed = Annotated[float, Field(strict=True, ge=limits.MIN_SPEED_MPS, le=limits.MAX_SPEED_MPS)]
Count = Annotated[int, Field(strict=True, ge=0, le=limits.MAX_COUNT), WHOLE]
PositiveCount = Annotated[int, Field(strict=True, ge=1, le=limits.MAX_COUNT), WHOLE]
Metadata = Annotated[dict[Id, Text], Field(max_length=limits.MAX_METADATA_KEYS)]
