"""What is raised for input that cannot be accepted."""

from collections.abc import Iterable
from typing import ClassVar, NamedTuple


class Fault(NamedTuple):
    """One thing wrong with the input. `path` reads like `customers[3].demand`, and is empty for the whole document."""

    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class InvalidInput(ValueError):
    """An instance, plan or options object is malformed. `faults` lists everything found."""

    code: ClassVar[str] = "invalid_input"

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class UnsupportedFeature(InvalidInput):
    """The input is valid, but asks for something that the chosen method cannot honour."""

    code: ClassVar[str] = "unsupported_feature"
