"""The checker: replays any plan under every rule, and shares no evaluation code with a solver."""

from tandem.check.codes import Code
from tandem.check.evaluation import check_plan

__all__ = ["Code", "check_plan"]
