"""The ways to transform a tour into a solution, which each leaves in `state.trial`."""

from tandem.baselines.lan.kernels.chance import draw_points, uniform
from tandem.baselines.lan.kernels.fitting import shift_at_random, shrink_and_expand
from tandem.baselines.lan.kernels.legs import can_fly, leg_s
from tandem.baselines.lan.kernels.state import NAIVE, NONE, SA01, SA02, SA03, State

_NAIVE_ATTEMPTS = 100


def _pick(state: State, share: float) -> int:
    """Take customers off the truck, each with the chance `share` times its weight, and return how many."""
    count = 0
    for position in range(state.length):
        state.picked[position], state.anchored[position] = NONE, False
        if share > 0 and state.tour[position] >= 0:
            place = state.places[state.tour[position]]
            if place.flyable and uniform(state) < share * place.weight:
                state.picked[position] = 0
                count += 1
    return count


def _lay_route(state: State) -> None:
    """Make the trial's route of what has not been picked."""
    trial = state.trial
    trial.stops = 0
    for position in range(state.length):
        if state.tour[position] >= 0 and state.picked[position] == NONE:
            trial.route[trial.stops] = state.tour[position]
            trial.stops += 1
        state.ranks[position] = trial.stops - 1
    stays = trial.stops == 2 and trial.route[0] == trial.route[1]
    trial.parts = 1 if stays else state.parts


def _add_flight(state: State, position: int, drone: int, launch: int, recover: int) -> None:
    """Append a flight to those of a drone."""
    trial, previous = state.trial, state.drones[drone].flight
    flight = trial.flights[trial.flight_count]
    flight.customer, flight.drone, flight.launch, flight.recover = state.tour[position], drone, launch, recover
    flight.previous, flight.next, flight.hold_s = previous, NONE, 0.0
    if previous != NONE:
        trial.flights[previous].next = trial.flight_count
    state.drones[drone].flight = trial.flight_count
    trial.flight_count += 1


def _naive(state: State) -> None:
    """Algorithm 1, steps 1 to 3: random customers, flown between random points."""
    for _ in range(_NAIVE_ATTEMPTS):
        count = _pick(state, uniform(state))
        _lay_route(state)
        last = (state.trial.stops - 1) * state.trial.parts
        if 0 < count <= last:
            draw_points(state, count, 0, last)
            for position in range(state.length):
                if state.picked[position] != NONE:
                    first = 2 * state.trial.flight_count
                    _add_flight(state, position, 0, state.draws[first], state.draws[first + 1])
            return
    _pick(state, 0.0)
    _lay_route(state)


def _promising(state: State, before: int, after: int) -> bool:
    """Strategy 3: whether flying to all between two positions can be done, and saves more than its handling takes."""
    origin, target = state.tour[before], state.tour[after]
    direct_s = leg_s(state, state.road, origin, target)
    saved_s = leg_s(state, state.road, state.tour[after - 1], target) - direct_s
    for position in range(before + 1, after):
        customer = state.tour[position]
        if not can_fly(state, origin, customer, target):
            return False
        saved_s += leg_s(state, state.road, state.tour[position - 1], customer) + state.places[customer].service_s
    handling_s = (after - before - 1) * (state.launch_s + state.recover_s + 2 * state.stop_s)
    return saved_s > handling_s and direct_s / state.parts <= state.endurance_s


def _sa01(state: State) -> None:
    """Algorithm 4, steps 1 to 5: every other eligible customer, if promising, flown between its neighbours."""
    _pick(state, 1.0)
    for position in range(1, state.length):
        if state.picked[position - 1] != NONE:
            state.picked[position] = NONE
    for position in range(1, state.length - 1):
        if state.picked[position] != NONE and not _promising(state, position - 1, position + 1):
            state.picked[position] = NONE
    _lay_route(state)
    for position in range(state.length):
        if state.picked[position] != NONE:
            launch = state.ranks[position] * state.trial.parts
            _add_flight(state, position, 0, launch, launch + state.trial.parts)
    shift_at_random(state, state.trial)


def _choose_between(state: State, launch: int, recover: int) -> int:
    """A random customer between two positions whom a drone may still serve from them, or NONE."""
    chosen, total = NONE, 0.0
    for position in range(launch + 1, recover):
        customer = state.tour[position]
        if customer < 0 or state.picked[position] != NONE or state.anchored[position]:
            continue
        place = state.places[customer]
        if place.flyable and can_fly(state, state.tour[launch], customer, state.tour[recover]):
            total += place.weight
            if uniform(state) * total < place.weight:
                chosen = position
    return chosen


def _marks_after(state: State, position: int, drone: int) -> int:
    """How many of a drone's markers follow a position, once the customers of other drones are taken out."""
    if position == state.length - 1:
        return state.end_marks[drone]
    marks, after = 0, position + 1
    while state.tour[after] < 0 or state.picked[after] != NONE:
        marks += state.tour[after] == -1 - drone
        after += 1
    return marks


def _follow_marks(state: State, drone: int) -> None:
    """Principles 1 to 4 of algorithm 7. The flights' ends are positions in the tour, until the route is laid."""
    launch = NONE
    for position in range(state.length):
        if state.tour[position] < 0 or state.picked[position] != NONE:
            continue
        marks = _marks_after(state, position, drone)
        if marks > 0 and launch == NONE:
            launch = position
        elif marks > 0:
            chosen = _choose_between(state, launch, position)
            if chosen != NONE:
                state.picked[chosen], state.anchored[launch], state.anchored[position] = drone, True, True
                _add_flight(state, chosen, drone, launch, position)
                launch = position if marks > 1 else NONE


def _sa02(state: State) -> None:
    """Algorithms 5 and 7, steps 1 and 2: markers in the tour say where each drone leaves and returns."""
    _pick(state, 0.0)
    for drone in range(state.drone_count):
        _follow_marks(state, drone)
    _lay_route(state)
    trial = state.trial
    for number in range(trial.flight_count):
        flight = trial.flights[number]
        flight.launch = state.ranks[flight.launch] * trial.parts
        flight.recover = state.ranks[flight.recover] * trial.parts
    shift_at_random(state, trial)


def _group_end(state: State, before: int) -> int:
    """The next position after this one that the truck keeps."""
    after = before + 1
    while state.picked[after] != NONE:
        after += 1
    return after


def _sa03(state: State) -> None:
    """Algorithm 8, steps 1 to 3: groups of consecutive customers, shared among the drones on the leg that remains."""
    _pick(state, 1.0)
    before, drones = 0, state.drone_count
    while before < state.length - 1:
        after = _group_end(state, before)
        size, parts = after - before - 1, 1 if state.tour[before] == state.tour[after] else state.parts
        if size == 0 or (size <= drones * parts and _promising(state, before, after)):
            before = after
        else:
            state.picked[before + 1 + int(uniform(state) * size)] = NONE
    _lay_route(state)
    before = 0
    while before < state.length - 1:
        after, first = _group_end(state, before), state.ranks[before] * state.trial.parts
        size = after - before - 1
        for drone in range(min(drones, size)):
            turns = (size - drone + drones - 1) // drones
            draw_points(state, turns, first, first + state.trial.parts)
            for turn in range(turns):
                position = before + 1 + drone + turn * drones
                _add_flight(state, position, drone, state.draws[2 * turn], state.draws[2 * turn + 1])
        before = after


def transform(state: State) -> None:
    """Transform the tour as the method does."""
    state.trial.flight_count = 0
    for drone in range(state.drone_count):
        state.drones[drone].flight = NONE
    if state.method == NAIVE:
        _naive(state)
        return
    if state.method == SA01:
        _sa01(state)
    elif state.method == SA02:
        _sa02(state)
    elif state.method == SA03:
        _sa03(state)
    else:
        _pick(state, 0.0)
        _lay_route(state)
    shrink_and_expand(state, state.trial)
