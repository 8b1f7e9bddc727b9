"""Putting an initial plan, and its lock, into the chains."""

import numpy as np

from tandem.model import Plan, Sortie
from tandem.native import Block, Memory, address_of
from tandem.replan import Lock
from tandem.replan.ties import Ties
from tandem.search.encode.encoding import Encoding
from tandem.search.encode.warm_start import WarmStart
from tandem.search.kernels import commands, data
from tandem.search.runtime.chain import Chain

_CAREFUL_TRIES = 4  # how often only the steps that the kernels find at fault are left out, before whole routes are


class Loader:
    """Make it before the encoding's chains: a lock changes how they time a plan."""

    def __init__(self, encoding: Encoding, plan: Plan, lock: Lock | None) -> None:
        """The plan is feasible, and timed by the checker."""
        self._encoding, self._plan, self._memory = encoding, plan, Memory()
        self._ties = lock.ties(encoding.instance, plan) if lock else Ties(encoding.instance, plan, (), ())
        self._ties.keep_other_ends(encoding.instance, plan)
        self.fixed_sorties: dict[int, Sortie] = {}  # by first flight, once loaded
        if lock:
            courses = [lock.courses.get(member.base.id) for member in encoding.fleet.members]
            encoding.fleet.vehicles["not_before_s"] = [c.not_before_s if c else lock.until_s for c in courses]

    def load(self, chains: list[Chain]) -> bool:
        """Give every chain as much of the plan as the kernels find feasible. False if not even its locked part is."""
        first, omitted = chains[0], set[str]()
        for attempt in range(_CAREFUL_TRIES + 3):
            warm_start = WarmStart(self._encoding, self._plan, self._ties, omitted)
            steps = self._memory.records(data.Step, warm_start.steps)
            fits = self._fits(steps)
            if fits and _run(first, steps):
                heads = {
                    int(first["nodes"]["owner"][steps["node"][i]]): sortie for i, sortie in warm_start.sorties.items()
                }
                self.fixed_sorties = {head: s for head, s in heads.items() if s.id in self._ties.sorties}
                return all(_run(chain, steps) for chain in chains[1:])
            tries = attempt if fits else _CAREFUL_TRIES + 1
            omitted |= next(filter(None, (more - omitted for more in self._suspects(first, steps, tries))), set())
        return False

    def _fits(self, steps: Block) -> bool:
        """Whether there are records enough for the dockings and reloads."""
        fields = self._encoding.fields
        dockings, reloads = (np.count_nonzero(steps["kind"] & kind) for kind in (data.DOCKING, data.HALT))
        return bool(dockings <= fields["max_halts"] and reloads <= fields["node_count"] - fields["first_spare_node"])

    def _suspects(self, chain: Chain, steps: Block, tries: int) -> list[set[str]]:
        """Ever larger sets of unpinned customers to leave out after a load that failed."""
        kinds, events = steps["kind"], chain["nodes"][steps["node"]]
        serves = (kinds & data.SERVED > 0) & ~steps["pinned"]
        broken_sorties = events["owner"][(events["violation"] > 0) & (kinds & data.MEETING > 0)]
        heads = chain["flights"]["head"][events["owner"] * (kinds == data.VISIT)]
        at_fault = np.where(kinds == data.VISIT, np.isin(heads, broken_sorties), events["violation"] > 0)
        violations = chain["routes"]["violation"][steps["route"]]
        on_broken_route = violations["load"] + violations["time"] + violations["other"] > 0
        # A window that lacks its margin for delays shows only in the sum of its route.
        is_cautioned = self._encoding.places["window_caution_s"][steps["place"] * serves] > 0
        has_deadline = np.isfinite(self._encoding.places["closes_s"][steps["place"] * serves])
        careful = [at_fault, on_broken_route & is_cautioned, on_broken_route & has_deadline]
        masks = [*(careful if tries < _CAREFUL_TRIES else []), on_broken_route, serves]
        places = self._encoding.travel.places
        partners = self._encoding.goods.rows["partner"]
        suspects = [steps["place"][serves & mask] for mask in masks[max(0, tries - _CAREFUL_TRIES) :]]
        return [{places[c].id for c in (*some, *partners[some]) if c != data.NONE} for some in suspects]


def _run(chain: Chain, steps: Block) -> bool:
    chain.state["warm_start"] = address_of(steps)
    return bool(chain.execute(commands.LOAD, len(steps)))
