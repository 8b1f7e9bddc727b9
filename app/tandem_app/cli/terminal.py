"""Exit statuses, and the two streams: results on standard output, everything else on standard error."""

import sys

INFEASIBLE = 1
BAD_INPUT = 2


def tell(message: str) -> None:
    """Say something that is not part of the result."""
    print(message, file=sys.stderr, flush=True)


def complain(message: str) -> None:
    """Report an error."""
    tell(f"error: {message}")


def count(number: int, noun: str) -> str:
    """A number with its noun."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
