"""The state of one thread's run, and its working space."""

from tandem.native import I32, U64, Record, Rows, Signal

from .plan import Plan
from .values import DurationSegment, Exposure, Slack, Violation

MAX_PARTS = 16
SPARE_LABELS = 3  # beside one for each number of breaks taken

# What an Insertion proposes
LEAVE_OUT, BY_TRUCK, NEW_SORTIE, JOIN_FLIGHT = range(4)
# The ways to perturb a plan; `ruin.perturb` describes them
OPERATORS = 9
STRINGS, NEAREST, TWO_SEEDS, MOVE, CHANGE_STOPS, CHANGE_START, CHANGE_VEHICLE, EMPTY_ROUTE, OPEN_ROUTE = range(
    OPERATORS
)


class Settings(Record):
    """Weights and penalties are in seconds' worth of the objective. `tandem.search.settings` gives the values."""

    max_removed: int
    max_string: int
    string_share: float  # of the ruins that follow a large change; the others remove the nearest
    move_slack: float  # a move is tried if its new legs are longer than its old ones by at most this share
    sorted_share: float  # iterations that put their customers back in a sorted order
    near_stops: int  # at how many of a customer's nearest stops sorties are tried
    far_stops: int  # and at how many a truck stop is, at most, unless they all disappoint
    depot_leg_share: float  # dear insertions that also try the first and last leg of every route
    max_hovers: int  # a recovery is not sought past so many positions that the drone would reach first
    detour_weight: float  # the most that an iteration charges for a second of driving
    tie_weight: float  # and for a second that a drone is tied up
    tied_share: float  # iterations that charge for that at all
    truck_only: float  # the most that an iteration leans to serving its first customers by truck
    feasible_share: float  # a penalty rises if its kind of limit holds less often than this, and otherwise falls
    min_penalty: float


class Operator(Record):
    """One way to perturb a plan: how often it is drawn, and how it has fared."""

    share: float
    uses: float
    effort: float  # in insertions
    trial_effort: float
    gain: float


class Bias(Record):
    """The biases of one iteration, drawn at random."""

    detour: float  # the price of a second of extra driving, on top of what the objective asks
    tie: float  # the price of a second for which a drone is tied up
    penalty: Violation
    blink: float  # the chance of overlooking a better insertion
    truck_only: float
    sortie_first: bool
    opened_route: int  # an unused route that the first customer goes to, or NONE
    may_open: bool  # unused vehicles are tried
    refits: bool
    """A route changes to the best vehicle of its family after every insertion, and insertions may count on that."""
    thorough: bool  # rarer kinds of sortie are tried too
    stops_en_route: bool
    passes: bool  # as new flights will have it
    roams: bool  # a truck may leave a customer's stop and come back even with no drone out
    keep_stops: bool  # a stop whose sorties are dropped stays on the route as a pause
    may_repair: bool  # insertions may count on a reload or a docking being added
    optimism: float
    """Skip penalties are multiplied by this and fixed costs divided, since several customers may pay off together."""
    wide: float  # the chance of trying every gap when the near ones disappoint
    makespan_s: float
    longest_m: float  # growth up to these two is free


class Insertion(Record):
    """The cheapest way found so far to serve the customer in hand."""

    price: float
    penalty: float  # the part of the price that is due to violations
    kind: int
    window: int
    gap: int
    place: int
    """For a sortie: the gap and position of its launch. For a flight that is joined: the visit before, if any."""
    recover_gap: int  # or, for a shipment, the gap of its target
    recover_place: int
    last_window: int  # that of a shipment's target
    flight: int
    aim_s: float


class Outbound(Record):
    """The first half of a sortie being priced. Times count from when the truck is now at the launch position."""

    gap: int
    place: int
    slack: Slack
    window: int
    price: float
    penalty: float
    floor: float  # no recovery will bring the price below this
    nearest_m: float  # the shortest way out so far, for this customer
    at_s: float  # that time itself
    left_s: float
    served_s: float
    wait_s: float
    hold_s: float  # how much later the service could start within its window
    metres: float
    joules: float
    exposure: Exposure  # of the truck, from the launch to the gap in hand
    margin_s: float  # for that, up to the position in hand


class Attempt(Record):
    """The state of the forward pass at a launch, to which it returns if the sortie must be held back."""

    stamp: int
    tries: int
    stop: int
    waited_s: float
    closes_s: float  # the sortie must land by then
    before: DurationSegment
    hold: DurationSegment  # the sortie's last flight leaves no earlier than this ends


class Label(Record):
    """A truck's day so far, by the clock. Time that it is late for a window is taken back, and counts as warp."""

    departure_s: float
    now_s: float
    finish_s: float  # `now_s`, or when its last drone lands if that is later and the route has ended
    since_s: float  # the departure, or the end of the latest break
    warp_s: float
    late_penalty: float
    driving_s: float
    waited_s: float
    slack_s: float  # by how much the departure could be put off
    choice: int  # that of its latest break

    # On a real day; see `evaluate.delays`
    exposure: Exposure
    absorbed_s: float  # the waits on that part of the route
    drift_s: float
    recent_exposure: Exposure  # since the latest wait
    is_held: bool  # a launch has kept the truck from running early

    # The leg in hand
    origin: int
    goal: int
    left_s: float  # at the usual speed
    moved_s: float
    setup_s: float


class Choice(Record):
    """The gap in which a label took a break, and its choice for the break before."""

    gap: int
    before: int


class EndPrices(Record):
    """What each end of a shipment would cost in one gap, were it alone."""

    origin: float
    target: float
    later: float  # the least of the target's prices in the gaps after this
    pair: float  # what the two cost at least, about, with the origin here


class Knock(Record):
    """The delay that a sortie being priced passes on to a later launch."""

    stamp: int
    delay_s: float


class View(Record):
    """A route as seen from one of its gaps, at one version of that route."""

    version: int
    before: DurationSegment
    after: DurationSegment
    slack: Slack


class TripView(Record):
    """The trip of one gap."""

    first: int  # the start or reload that loads it
    halt: int  # the start or halt after which the truck had its full range
    driven_m: float  # since then
    total_m: float  # at such a start or halt: up to the next


class LoadView(Record):
    """The load of one name in one gap. The first three count from the beginning of its trip."""

    delivered: float
    collected: float
    change: float  # what is aboard, less the trip's parcels
    peak_before: float
    peak_after: float  # the largest such change up to the gap, and from the gap on
    parcels: float  # at a start or reload: all that it loads


class Workspace(Plan):
    """Scratch memory. Each array has one use, and an array of stamps marks an item by holding the latest stamp."""

    stamp: int
    bias: Bias
    insertion: Insertion
    outbound: Outbound

    # Evaluating
    attempts: Rows[Attempt]
    views: Rows[View]
    view_versions: Rows[int]  # for each route, the version at which all its views were worked out
    trip_views: Rows[TripView]
    load_views: Rows[LoadView]
    trip_versions: Rows[int]  # for each route, that of its views
    labels: Rows[Label]
    choices: Rows[Choice]
    choice_count: int
    remembered_gaps: Rows[I32]
    section_begins: Rows[float]  # for the first event of each section, on the route that was last followed
    margins: Rows[float]  # for each event and visit, how late it may be, as last worked out; only estimates read it
    met_curfews: Rows[int]
    holders: Rows[int]
    drone_is_away: Rows[bool]
    drone_sorties: Rows[I32]
    corners: Rows[I32]  # on export, for an en-route event: the corner of a zone that its drone passes next to it

    # Ruining
    ruined_routes: Rows[int]
    ruined_flights: Rows[int]
    string: Rows[I32]
    extracted: Rows[I32]
    extracted_kinds: Rows[I32]
    recovered: Rows[int]
    ring: Rows[I32]
    in_ring: Rows[int]
    spared_robot: int

    # Recreating
    sort_keys: Rows[float]
    tried: Rows[int]
    end_prices: Rows[EndPrices]
    knocks: Rows[Knock]

    # Finding neighbours
    near_keys: Rows[float]
    anchors: Rows[I32]

    # The first tour
    tour: Rows[I32]
    tour_rank: Rows[I32]
    tour_size: int
    flips: Rows[I32]
    queue: Rows[I32]
    queue_count: int
    is_queued: Rows[bool]
    added_legs: Rows[I32]


class Search(Workspace):
    """All that one thread has."""

    settings: Settings
    operators: Rows[Operator]
    halt: Signal
    hurry: Signal  # time is short, so the first plan is made with less care
    random: U64
    cursor: int
    budget: int  # a command works on its items from `cursor` up to `budget`

    # Where to work
    part: int
    parts: Rows[I32]  # for each slot, the part of the plan that it belongs to; see `loop.parts`
    seeds: Rows[I32]
    seed_count: int  # the customers to work on, so ordered that those in a row are near each other
    centre: int
    region: int  # if not 0, seeds are drawn from about this many customers round the `centre`

    # Annealing
    iterations: int
    temperature: float
    cooling: float  # what the temperature is multiplied by after each iteration
    leg_worth: float  # about what one typical leg adds to the objective
    scale: float
    """1 while the objective is annealed. To anneal only the guide, it shrinks the biases to the guide's size."""
    en_route_share: float  # iterations that try en-route points
    operator: int
    effort: int  # the insertions of this iteration

    # Limits
    penalty: Violation
    max_time_penalty: float  # in seconds' worth
    penalty_period: int  # the iterations between two changes of the penalties
    violated_lately: Violation  # for each kind of violation, in how many iterations of this period the plan had it
    strict: bool  # no plan with a violation is accepted
    max_trucks: int  # more weigh as much as a customer left out
    feasible_trucks: int  # those in use when the plan was last feasible
    withheld: float  # of what each truck fewer saves, until the plan is feasible again
    sheds_trucks: bool  # a route is given up whenever no more than `may_miss` customers are left out
    may_miss: int
    counts_absences: bool
    absences: Rows[float]  # for each customer, for how long it has been left out, on top of 1
    base_absence: float  # taken off the plan's absence, to keep the penalised cost small and precise

    # Trials
    trial_left: int  # the iterations that the change on trial still has to prove itself in; 0 if there is none
    trial_goal: float
    cost_before: float  # the penalised cost before the latest perturbation that was not part of a trial
    is_long_trial: bool
    short_credit: float
    long_credit: float  # earned by ordinary iterations and spent by those of trials
    seams: Rows[I32]  # customers next to the last large change
    seam_count: int
