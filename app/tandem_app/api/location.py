"""Telling a client where to find what it has just made."""

from fastapi import Request, Response


def set_location(request: Request, response: Response, path: str) -> None:
    """Set the Location header to a path of this service, under the prefix that it is mounted at."""
    response.headers["Location"] = f"{request.scope.get('root_path', '')}{path}"
