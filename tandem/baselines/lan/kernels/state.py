"""The records that the kernels work on. Times are seconds, and places have the numbers that travel gives them."""

from tandem.native import Record, Rows

NONE = -1
STRAIGHT, MANHATTAN, SPHERE = 0, 1, 2
TRUCK_ONLY, NAIVE, SA01, SA02, SA03 = 0, 1, 2, 3, 4
BEGIN, IMPROVE_TOUR, TRY_RANDOM_FLIGHTS, SAMPLE_TEMPERATURE, ANNEAL, TIME_TRIAL = 0, 1, 2, 3, 4, 5


class Way(Record):
    """How one vehicle travels: by table between places if `columns` is not 0, and otherwise by coordinates."""

    columns: int
    table: Rows[float]
    metric: int
    seconds_per_unit: float
    """Per metre; on the sphere, per radian."""


class Place(Record):
    """A depot or customer. A depot is always open and takes no time."""

    x: float
    y: float
    open_s: float
    close_s: float
    service_s: float
    drone_service_s: float
    flyable: bool
    weight: float
    """How likely it is to be picked for a drone, relative to the mean."""


class Flight(Record):
    """One sortie. The flights of one drone are linked in time order."""

    customer: int
    drone: int
    launch: int
    recover: int
    previous: int
    next: int
    hold_s: float
    """The launch starts no earlier."""
    launched_s: float
    """When the launch ends. This and the next two are set by timing."""
    arrival_s: float
    excess_s: float


class Drone(Record):
    """Scratch for one drone: its current flight, and whether it is on it."""

    flight: int
    away: bool


class Solution(Record):
    """A route with flights, and what timing found."""

    route: Rows[int]
    stops: int
    parts: int
    """Each leg has this many parts, with an en-route point between each two."""
    flights: Rows[Flight]
    flight_count: int
    makespan_s: float
    late_s: float
    excess_s: float


class State(Record):
    """The instance, the parameters and the progress of one run."""

    places: Rows[Place]
    road: Way
    air: Way
    start_s: float
    end_s: float
    parts: int
    stop_s: float
    drone_count: int
    launch_s: float
    recover_s: float
    climb_s: float
    endurance_s: float
    later_stop: bool

    method: int
    window_penalty: float
    flight_penalty: float
    cooling_ratio: float
    end_temperature_s: float
    level_moves: int

    first_seed: int
    second_seed: int
    batch: int
    """The iterations that the next command may make."""
    iterations: int
    temperature_s: float
    tour: Rows[int]
    """For SA_02 it also holds markers: -1 for drone 0, -2 for drone 1 and so on."""
    length: int
    end_marks: Rows[int]
    """By drone: the markers that follow the end depot."""
    tour_cost: float
    best_tour_cost: float
    least_cost: float
    """Of all solutions so far, feasible or not."""
    trial: Solution
    best: Solution
    """The best feasible solution; its makespan is infinite until there is one."""

    drones: Rows[Drone]
    events: Rows[int]
    """Flights in the order in which the last timing launched and recovered them: each appears twice."""
    event_count: int
    picked: Rows[int]
    """By position in the tour: NONE if the truck serves it, or else the drone."""
    ranks: Rows[int]
    """By position in the tour: its stop in the route."""
    anchored: Rows[bool]
    draws: Rows[int]
    along_s: Rows[float]
    """By stop: the truck's driving and service until it arrives there."""
