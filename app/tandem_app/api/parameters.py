"""Path, query and header parameters that several routes share."""

import re
from collections.abc import Sequence
from typing import Annotated, Protocol, TypeVar

from fastapi import Depends, Header, Path, Query, Request

from tandem_app.problems import not_found

MAX_PAGE = 500
DEFAULT_PAGE = 50
_ID_PATTERN = r"^[a-z]+_[0-9a-f]{30}$"


def is_id(text: str) -> bool:
    """Whether text has the form of the ids that the service makes."""
    return re.fullmatch(_ID_PATTERN, text) is not None


def checked_id(noun: str, text: str) -> str:
    """Text that cannot be an id is not found, without asking the database, which may choke on it."""
    if not is_id(text):
        raise not_found(noun, text)
    return text


JobIdText = Annotated[str, Path(description="The id of the job.")]


async def job_id_of(request: Request, job_id: JobIdText) -> str:
    """The job id in the path, checked, and noted for the request's log line."""
    request.state.job_id = checked_id("job", job_id)
    return job_id


async def _instance_id(instance_id: Annotated[str, Path(description="The id of the instance.")]) -> str:
    return checked_id("instance", instance_id)


JobId = Annotated[str, Depends(job_id_of)]
InstanceId = Annotated[str, Depends(_instance_id)]
PageSize = Annotated[int, Query(ge=1, le=MAX_PAGE, description="The most items to return.")]
Cursor = Annotated[str | None, Query(pattern=_ID_PATTERN, description="The `next_cursor` of the previous page.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[ -~]{1,255}$",
        description="Repeating a request with the same key and body returns the same job, for as long as it is kept.",
    ),
]


class _HasId(Protocol):
    id: str


Item = TypeVar("Item", bound=_HasId)


def split_page(found: Sequence[Item], limit: int) -> tuple[list[Item], str | None]:
    """The page and the next cursor, from a query for one more than `limit`."""
    return list(found[:limit]), found[limit - 1].id if len(found) > limit else None
