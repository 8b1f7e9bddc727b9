"""What the viewer shows of the trucks alone."""

from typing import Any

from tandem.model import Plan
from tandem_app.truck_only import describe_saving


def comparison(plan: Plan, truck_only: Plan) -> dict[str, Any]:
    """The totals of `truck_only`, and the line that `tandem solve` prints about them."""
    assert truck_only.summary is not None
    return {"summary": truck_only.summary.model_dump(mode="json"), "saving": describe_saving(plan, truck_only)}
