"""What the drones gain: the same instance, for its trucks alone."""

from tandem.model import Instance, Options, Plan, parse_instance


def without_drones(instance: Instance) -> Instance:
    """The instance with no drone or microhub. Customers reserved for drones are opened to the trucks."""
    data = instance.model_dump(exclude_unset=True, exclude={"microhubs", "drone_types", "airspace", "rules"})
    data["rules"] = {"revisits": instance.rules.revisits, "goods": instance.rules.goods}
    for truck in data["trucks"]:
        truck.pop("drones", None)
        truck.pop("spare_batteries", None)
    for customer in data.get("customers", []):
        customer.pop("served_by", None)
    return parse_instance(data)


def general_options(options: Options) -> Options:
    """The same budget for the default method, since a method made for drones may not plan without them."""
    return options.model_copy(update={"method": Options().method, "parameters": None})


def describe_saving(plan: Plan, truck_only: Plan) -> str:
    """One line that compares two solved plans. It gives no percentage where that would mislead."""
    ours, theirs = plan.summary, truck_only.summary
    assert ours is not None
    assert theirs is not None
    line = f"Truck only {theirs.objective:,.2f}"
    if "partial" in (ours.outcome, theirs.outcome) and _left_out(plan) != _left_out(truck_only):
        return f"{line}, with {theirs.unassigned} left out against {ours.unassigned}: the objectives do not compare"
    if theirs.objective <= 0:
        return line
    saving = 1 - ours.objective / theirs.objective
    return f"{line}: the drones save {saving:.1%}" if saving >= 0 else f"{line}: the drones add {-saving:.1%}"


def _left_out(plan: Plan) -> set[str]:
    return {entry.customer for entry in plan.unassigned}
