"""The savings tour of Clarke and Wright (1964), for one vehicle."""

from collections.abc import Callable

import numpy as np

from tandem.baselines.lan.problem import Problem
from tandem.travel.legs import Floats, Numbers

_MAX_ENDS_FOR_ALL_PAIRS = 400
_NEIGHBOURS = 12
"""With more loose ends than the above, each is tried only with this many of the nearest."""
_NO_WAY_S = 1e13


class _Chains:
    """Customers joined into chains, which start as one customer each."""

    def __init__(self, customers: list[int]) -> None:
        self.links: dict[int, list[int]] = {customer: [] for customer in customers}
        self.far_end = {customer: customer for customer in customers}
        """For each end of a chain, its other end."""
        self.count = len(customers)

    def join(self, a: int, b: int) -> None:
        """Link two customers if they are ends of different chains."""
        if a not in self.far_end or b not in self.far_end or b in (a, self.far_end[a]):
            return
        first, last = self.far_end.pop(a), self.far_end.pop(b)
        self.far_end[first], self.far_end[last] = last, first
        self.links[a].append(b)
        self.links[b].append(a)
        self.count -= 1

    def in_order(self) -> list[int]:
        """All customers, chain after chain."""
        order: dict[int, None] = {}
        for end in self.far_end:
            here: int | None = end
            while here is not None and here not in order:
                order[here] = None
                here = next((link for link in self.links[here] if link not in order), None)
        return list(order)


def savings_order(problem: Problem, should_stop: Callable[[], bool]) -> list[int]:
    """The customers of the tour, joined in order of the time saved over going back to the depot between them.

    Time windows play no part, and a leg counts as the mean of its two directions.
    """
    chains = _Chains(problem.on_tour)
    while chains.count > 1:
        a, b = _pairs(problem, np.array(list(chains.far_end)))
        saved_s = _mean_s(problem, problem.start, a) + _mean_s(problem, problem.start, b) - _mean_s(problem, a, b)
        order = np.argsort(-saved_s, kind="stable")
        for pair in zip(a[order].tolist(), b[order].tolist(), strict=True):
            chains.join(*pair)
        if should_stop():
            break
    return chains.in_order()


def _mean_s(problem: Problem, a: Numbers | int, b: Numbers) -> Floats:
    there_s, back_s = problem.road.seconds(a, b), problem.road.seconds(b, a)
    return np.asarray((np.minimum(there_s, _NO_WAY_S) + np.minimum(back_s, _NO_WAY_S)) / 2)


def _pairs(problem: Problem, ends: Numbers) -> tuple[Numbers, Numbers]:
    if len(ends) <= _MAX_ENDS_FOR_ALL_PAIRS:
        rows, columns = np.triu_indices(len(ends), 1)
        return ends[rows], ends[columns]
    if problem.road.tabled:
        nearest = np.argpartition(problem.road.seconds(ends[:, None], ends), _NEIGHBOURS)[:, :_NEIGHBOURS]
    else:
        nearest = _nearest_on_map(problem, ends)
    # Where many share an address they all have the same neighbours, so each is also paired with the next in the list.
    nearest = np.column_stack([nearest, np.roll(np.arange(len(ends)), 1)])
    a, b = np.repeat(ends, _NEIGHBOURS + 1), ends[nearest.ravel()]
    near = np.arange(len(a)) % (_NEIGHBOURS + 1) < _NEIGHBOURS
    kept = near | (problem.road.seconds(a, b) == 0)
    return a[kept], b[kept]


def _nearest_on_map(problem: Problem, ends: Numbers) -> Numbers:
    from scipy.spatial import KDTree

    points = problem.travel.points[ends]
    if problem.travel.geographic:
        points = points * (np.cos(np.radians(points[:, 1].mean())), 1.0)
    return np.asarray(KDTree(points).query(points, _NEIGHBOURS)[1])
