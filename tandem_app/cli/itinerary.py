"""A timed plan as text that a dispatcher can read."""

from collections.abc import Iterator
from datetime import timedelta

from tandem.model import Instance, Plan, Route, Sortie, SortieStep, Summary, TruckStep

NOTABLE_WAIT_S = 1


def duration(seconds: float) -> str:
    """Seconds as h:mm:ss."""
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def count(number: int, noun: str) -> str:
    """A number with its noun."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def itinerary(instance: Instance, plan: Plan) -> str:
    """Routes, sorties, customers left out, warnings and totals."""
    sorties = {sortie.id: sortie for sortie in plan.sorties}
    blocks = [[instance.name] if instance.name else []]
    blocks += [list(_route(instance, route, sorties)) for route in plan.routes]
    blocks.append(["Sorties", *(_sortie(instance, sortie) for sortie in plan.sorties)] if plan.sorties else [])
    blocks.append(list(_unassigned(plan)))
    blocks.append([f"Warning: {notice.message}" for notice in plan.warnings])
    blocks.append(list(totals(instance, plan.summary)) if plan.summary else [])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def totals(instance: Instance, summary: Summary) -> Iterator[str]:
    """The summary, in a few lines."""
    served = f"{count(summary.served_by_truck, 'customer')} by truck, {summary.served_by_drone:,} by drone"
    yield f"Served     {served}" + (f", {summary.unassigned:,} left out" if summary.unassigned else "")
    yield f"Makespan   {duration(summary.makespan_s)}"
    yield f"Distance   {_km(summary.truck_distance_m)} by truck, {_km(summary.drone_distance_m)} by drone"
    if summary.cost or instance.objective.cost:
        yield f"Cost       {summary.cost:,.2f}"
    notes: list[str] = [summary.outcome] if summary.outcome else []
    if summary.lower_bound is not None and summary.outcome != "optimal":
        notes.append(f"lower bound {summary.lower_bound:,.2f}")
    if summary.method and summary.seconds is not None:
        notes.append(f"method {summary.method}, {summary.seconds:.1f} s")
    yield f"Objective  {summary.objective:,.2f}" + (f" ({'; '.join(notes)})" if notes else "")


def _route(instance: Instance, route: Route, sorties: dict[str, Sortie]) -> Iterator[str]:
    yield f"Truck {route.truck}" + ("" if route.distance_m is None else f", {_km(route.distance_m)}")
    positions = [_position(step) for step in route.steps]
    width = max(map(len, positions), default=0)
    clocks = [_clock(instance, step.start_s) for step in route.steps]
    clock_width = max(map(len, clocks), default=0)
    for index, (step, position) in enumerate(zip(route.steps, positions, strict=True)):
        shown = "" if index and position == positions[index - 1] else position
        yield f"  {clocks[index]:<{clock_width}}  {shown:<{width}}  {_action(step, sorties)}{_wait(step)}"


def _action(step: TruckStep, sorties: dict[str, Sortie]) -> str:
    sortie = sorties.get(step.sortie or "")
    if sortie is None:
        return " ".join(filter(None, (step.action, step.sortie, step.microhub)))
    served = ", ".join(_position(stop) for stop in sortie.steps if stop.action == "serve")
    return f"{step.action} drone {sortie.drone} {'to' if step.action == 'launch' else 'from'} {served}"


def _sortie(instance: Instance, sortie: Sortie) -> str:
    stops = " > ".join(
        f"{'dock at ' if step.action == 'dock' else ''}{_position(step)} {_clock(instance, step.start_s).strip()}"
        for step in sortie.steps
    )
    notes = "" if sortie.distance_m is None else f", {_km(sortie.distance_m)}"
    notes += "" if sortie.battery_used is None else f", {sortie.battery_used:.0%} of the battery"
    return f"  {sortie.id}: drone {sortie.drone} of {sortie.base}, {stops}{notes}"


def _unassigned(plan: Plan) -> Iterator[str]:
    if plan.unassigned:
        yield "Left out"
    for entry in plan.unassigned:
        yield f"  {entry.customer}: {'; '.join(reason.message or reason.code for reason in entry.reasons)}"


def _position(step: TruckStep | SortieStep) -> str:
    if step.en_route:
        return f"{step.en_route.fraction:.0%} of {step.en_route.from_} to {step.en_route.to}"
    return step.place or "?"


def _wait(step: TruckStep) -> str:
    if step.start_s is None or step.arrival_s is None or step.start_s - step.arrival_s < NOTABLE_WAIT_S:
        return ""
    return f", after waiting {duration(step.start_s - step.arrival_s)}"


def _clock(instance: Instance, seconds: float | None) -> str:
    """Clock time if the instance has a `start_time`, else time from the start."""
    if seconds is None:
        return f"{'?':>8}"
    if instance.start_time is None:
        return f"{duration(seconds):>8}"
    start = instance.start_time
    since_midnight = timedelta(hours=start.hour, minutes=start.minute, seconds=start.second).total_seconds()
    days, rest = divmod(round(since_midnight + seconds), 86_400)
    return f"{duration(rest):0>8}" + (f"{days:+}d" if days else "")


def _km(metres: float) -> str:
    return f"{metres / 1000:,.1f} km" if metres >= 1000 else f"{metres:,.0f} m"
