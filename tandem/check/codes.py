"""The rules that a plan can break, and the causes for leaving a customer out."""

from enum import StrEnum, auto


class Code(StrEnum):
    """The `code` of a violation. docs/plan.md says what each means."""

    UNKNOWN_ID = auto()
    DUPLICATE_ID = auto()
    MALFORMED_ROUTE = auto()
    MALFORMED_SORTIE = auto()
    MALFORMED_STEP = auto()
    WRONG_POSITION = auto()
    NO_WAY = auto()
    START_TOO_EARLY = auto()

    CUSTOMER_MISSING = auto()
    CUSTOMER_REPEATED = auto()
    SERVED_BY = auto()
    TIME_WINDOW = auto()
    HORIZON = auto()
    SKILLS = auto()
    SHIPMENT = auto()
    RELEASE = auto()
    PARCEL_NOT_ABOARD = auto()

    SHIFT = auto()
    TRUCK_CAPACITY = auto()
    TRUCK_RANGE = auto()
    RELOAD = auto()
    CHARGE = auto()
    MAX_STOPS = auto()
    CORRIDOR = auto()
    REVISIT = auto()
    EN_ROUTE = auto()

    MAX_DURATION = auto()
    MAX_DRIVING = auto()
    BREAK_MISSING = auto()
    BREAK_ORDER = auto()
    BREAK_WINDOW = auto()
    BREAK_DRONE_OUT = auto()
    MAX_WORK = auto()

    LAUNCH_POSITION = auto()
    SORTIE_PAIRING = auto()
    RECOVER_RULE = auto()
    DRONE_UNAVAILABLE = auto()
    MAX_LAUNCHES = auto()
    MAX_SORTIES = auto()
    SPARE_BATTERIES = auto()
    LANDING = auto()
    DEPOT_ROUND_TRIP = auto()

    DRONE_CAPACITY = auto()
    MAX_CUSTOMERS = auto()
    DRONE_RANGE = auto()
    ENDURANCE = auto()
    BATTERY = auto()
    MAY_HOLD = auto()
    DOCK = auto()
    DOCK_BATTERIES = auto()
    NO_FLY_ZONE = auto()
    ZONE_CLOSED = auto()
    FLYING_HOURS = auto()
    FLYING_RADIUS = auto()

    TOW = auto()
    REPLENISH = auto()
    MICROHUB_CAPACITY = auto()
    MICROHUB_BALANCE = auto()


class Cause(StrEnum):
    """The `code` of a reason. docs/plan.md says what each means."""

    TOO_HEAVY = auto()
    MISSING_SKILL = auto()
    UNREACHABLE = auto()
    OUT_OF_RANGE = auto()
    WINDOW_CLOSED = auto()
    PAST_SHIFT = auto()
    PAST_HORIZON = auto()
    OVER_MAX_DURATION = auto()
    OVER_MAX_DRIVING = auto()
    RELEASED_TOO_LATE = auto()
    IN_NO_FLY_ZONE = auto()
    BEHIND_NO_FLY_ZONE = auto()
    OUTSIDE_RADIUS = auto()
    OUTSIDE_FLYING_HOURS = auto()
    NO_DRONE = auto()
    NO_TRUCK = auto()
    OTHER_END = auto()
    PARCEL_NOT_ABOARD = auto()
    TRUCK_BROKEN_DOWN = auto()
    FLEET_CAPACITY = auto()
    OPTIONAL = auto()
    UNKNOWN = auto()


UNPROVEN = frozenset({Cause.UNKNOWN, Cause.OPTIONAL, Cause.FLEET_CAPACITY})
"""The causes that leave open whether a customer could be served."""
