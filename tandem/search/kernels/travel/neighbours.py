"""Which places are near each other, in time as well as in space (Vidal et al. 2013)."""

import math

from ..data import NEIGHBOURS, TABLE, Place, Search
from .legs import travel

_NEAR_ANCHORS = 8  # a place's neighbours include this many of the nearest depots and sites, however far they are
_WAIT_WEIGHT = 0.2
_HURRIED_SCAN = 2 * NEIGHBOURS


def spacing(s: Search, a: int, b: int) -> float:
    """The seconds between two places in the quicker direction: by road, or by air where no truck goes."""
    seconds = s.no_arc_s
    if s.places[a].by_truck and s.places[b].by_truck:
        seconds = travel(s, s.road, a, b)[0]
        if s.road.kind == TABLE:
            seconds = min(seconds, travel(s, s.road, b, a)[0])
    if seconds >= s.no_arc_s:
        metres = min(travel(s, s.air, a, b)[1], travel(s, s.air, b, a)[1])
        return metres * s.road.pace
    return seconds


def _mismatch(first: Place, second: Place, seconds: float) -> float:
    """The least waiting and lateness if one place is served right after another."""
    seconds += first.service_s
    waiting, late = second.opens_s - first.closes_s - seconds, first.opens_s + seconds - second.closes_s
    return _WAIT_WEIGHT * max(0.0, waiting) + max(0.0, late)


def _rank(s: Search, row: int, count: int, room: int, other: int, key: float) -> int:
    """Add a place to a sorted row that holds `count` and has `room`. Returns its new count."""
    if count == room and key >= s.near_keys[room - 1]:
        return count
    i = min(count, room - 1)
    while i and s.near_keys[i - 1] > key:
        s.near[row + i], s.near_keys[i], i = s.near[row + i - 1], s.near_keys[i - 1], i - 1
    s.near[row + i], s.near_keys[i] = other, key
    return min(count + 1, room)


def _list_customers(s: Search, a: int, room: int) -> int:
    """Rank customers in order of how far north or south they lie, until that alone puts them out of the running."""
    row, count, place, total = a * NEIGHBOURS, 0, s.places[a], s.place_count - s.first_customer
    north = south = s.north_rank[a]
    while room and (north < total or south) and not (s.hurry and north - south > _HURRIED_SCAN):
        goes_north = south == 0 or (north < total and north + south <= 2 * s.north_rank[a])
        b = s.by_north[north if goes_north else south - 1]
        north, south = north + goes_north, south - (not goes_north)
        if count == room and s.north_pace * abs(s.points[b].north - s.points[a].north) > s.near_keys[room - 1]:
            north, south = (total, south) if goes_north else (north, 0)
        elif b != a:
            key = spacing(s, a, b)
            if s.has_windows:
                key += min(_mismatch(place, s.places[b], key), _mismatch(s.places[b], place, key))
            count = _rank(s, row, count, room, b, key)
    return count


def _list_near(s: Search, a: int) -> None:
    row, count, other_customers = a * NEIGHBOURS, 0, s.place_count - s.first_customer - (a >= s.first_customer)
    anchors = min(s.first_customer - (a < s.first_customer), max(_NEAR_ANCHORS, s.near_count - other_customers))
    for b in range(s.first_customer):
        if b != a:
            count = _rank(s, row, count, anchors, b, spacing(s, a, b))
    for i in range(anchors):
        s.anchors[i], s.near_keys[NEIGHBOURS + i] = s.near[row + i], s.near_keys[i]
    count = _list_customers(s, a, s.near_count - anchors)
    for i in range(anchors):
        count = _rank(s, row, count, s.near_count, s.anchors[i], s.near_keys[NEIGHBOURS + i])
    for i in range(count):
        s.near_s[row + i] = s.near_keys[i]


def find_neighbours(s: Search) -> None:
    """Fill `near` and `depot_near` for the places from the cursor up to the budget."""
    while s.cursor < s.budget and not s.halt:
        _list_near(s, s.cursor)
        best_s = math.inf
        for depot in range(s.depot_count):
            seconds = travel(s, s.air, s.cursor, depot)[0]
            if seconds < best_s:
                best_s, s.depot_near[s.cursor] = seconds, depot
        s.cursor += 1
