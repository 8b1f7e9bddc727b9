"""What is raised when a road engine fails. Messages name the engine, never its address or key: tenants read them."""

from typing import ClassVar


class EngineError(RuntimeError):
    """A road engine is set up wrongly, refused a request, or gave a reply that cannot be read."""

    code: ClassVar[str] = "engine_error"


class EngineUnavailable(EngineError):
    """A road engine could not be reached, or stayed overloaded, through every retry."""

    code: ClassVar[str] = "engine_unavailable"


class Stopped(EngineError):
    """The caller asked to stop while a road engine was still being waited for."""
