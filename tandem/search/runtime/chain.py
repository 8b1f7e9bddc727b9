"""One thread's search: its plan, the copies of that plan, and its working space."""

from typing import Any, get_args, get_origin

import numpy as np

from tandem.model.limits import MAX_DRONES_PER_BASE
from tandem.native import Block, Memory, Program, Rows, address_of
from tandem.native.records import fields_of, is_record, stored_as
from tandem.search.encode.encoding import Encoding
from tandem.search.kernels import commands, data
from tandem.search.kernels.data import NONE, Rank

PROGRAM = Program("search", "tandem.search.kernels.entry:execute")
_STRICT_PENALTY = 1e7  # in misses per second: any violation at all costs more than leaving a customer out
_RANK_DIGITS = 10
PENALTY_PERIOD = 100  # in iterations, unless there are few


class Chain:
    """Starts with the plan that serves nobody. `state` is its `Search` record."""

    def __init__(self, encoding: Encoding, seed: np.random.SeedSequence) -> None:
        self.encoding, self._memory, layout = encoding, Memory(), encoding.layout
        slot = np.dtype((np.void, data.SLOT_BYTES))
        self._blocks = {
            name: self._memory.block(slot, layout.slot_count) for name in ("slots", "kept", "best", "saved")
        }
        self.slots, self.kept, self.best, _ = self._blocks.values()
        self._blocks |= {name: layout.table(self.slots, name) for name in layout.tables}
        self._add_working_space()
        addresses = {name: address_of(block) for name, block in self._blocks.items()}
        block = self._memory.block(data.Search, 1, **encoding.fields, **addresses)
        self.state, self.address = block[0], address_of(block)
        self.state["scale"], self.state["max_time_penalty"], self.state["max_trucks"] = 1.0, np.inf, data.NO_LIMIT
        self.state["penalty_period"] = PENALTY_PERIOD
        self.state["random"] = seed.generate_state(1, np.uint64)[0] | np.uint64(1)
        self.random = np.random.default_rng(seed)
        self._blank()
        self.seeds = np.arange(encoding.fields["first_customer"], encoding.fields["place_count"])
        self.be_strict()
        self.execute(commands.START_EMPTY)

    def __getitem__(self, name: str) -> Block:
        """What a field of the `Search` record points at, such as "nodes"."""
        return self._blocks[name]

    def execute(self, command: int, budget: int = 0, cursor: int = 0) -> int:
        """Run a command until its budget is used or `halt` is called. Returns how far its cursor came."""
        self.state["cursor"], self.state["budget"] = cursor, budget
        return PROGRAM(self.address, command)

    def halt(self) -> None:
        """End the command in progress, and every later one, at once. Any thread may call this."""
        self.state["halt"] = True

    def be_strict(self) -> None:
        """From now on accept only feasible plans."""
        self.state["strict"], self.state["penalty"] = True, _STRICT_PENALTY * self.state["miss_weight"]

    def be_lenient(self, factor: float = 1.0) -> None:
        """From now on accept violations, starting at a multiple of the least penalty."""
        self.state["strict"] = False
        self.state["penalty"] = factor * self["settings"]["min_penalty"][0] * self.state["second_worth"]

    def is_stuck(self, penalty: float) -> bool:
        """Whether the plan has a violation whose penalty has risen above so many seconds' worth, and in vain."""
        kinds = zip(self["totals"]["violation"][0].item(), self.state["penalty"].item(), strict=True)
        return any(violation > 0 and price > penalty * self.state["second_worth"] for violation, price in kinds)

    @property
    def iterations(self) -> int:
        return int(self.state["iterations"])

    @property
    def rank(self) -> Rank:
        """Of the best plan, rounded so that noise does not decide between two. It misses infinitely many if none."""
        return Rank(*(float(f"{figure:.{_RANK_DIGITS}g}") for figure in self.state["best_rank"].item()))

    @property
    def has_best(self) -> bool:
        """False while a part of a plan has not been feasible."""
        return bool(np.isfinite(self.state["best_rank"]["missed"]))

    @property
    def seeds(self) -> Block:
        """The customers to work on, best in an order that keeps neighbours together."""
        return self["seeds"][: self.state["seed_count"]]

    @seeds.setter
    def seeds(self, customers: Block) -> None:
        self["seeds"][: len(customers)], self.state["seed_count"] = customers, len(customers)

    def adopt(self, slots: Block) -> None:
        """Go on from a plan of the same encoding. It becomes the best if it is feasible, or else there is none."""
        self._copy(slots)
        self.execute(commands.RESTART)

    def take_part(self, slots: Block, parts: Block, part: int) -> None:
        """Adopt one part of a plan, given the part of each slot."""
        self._copy(slots)
        self["parts"][: len(parts)], self.state["part"] = parts, part
        self.execute(commands.TAKE_PART)

    def _copy(self, slots: Block) -> None:
        self.slots[:] = self.kept[:] = self.best[:] = slots
        self["is_drifted"][:], self.state["drifted_count"] = False, 0

    def _add_working_space(self) -> None:
        """Give every pointer that has no memory yet its own. Pages that no kernel touches cost nothing."""
        nodes, slots = len(self["nodes"]), len(self.slots)
        lengths = {"memos": data.MEMO_SIZE, "operators": data.OPERATORS}
        lengths["load_views"] = nodes * self.encoding.fields["name_count"]
        lengths["labels"] = 1 + self.encoding.fields["max_breaks"] + data.SPARE_LABELS
        lengths["choices"] = nodes * self.encoding.fields["max_breaks"]
        lengths["met_curfews"] = sum(int(drone["curfew_count"][0]) for drone in self.encoding.fleet.drones.values())
        for name, field in fields_of(data.Search).items():
            if name in self._blocks or name in self.encoding.fields:
                continue
            if is_record(field.annotation):
                self._blocks[name] = self._memory.block(field.annotation, 1)
            elif get_origin(field.annotation) is Rows:
                item: Any = get_args(field.annotation)[0]
                length = lengths.get(name, nodes if is_record(item) else slots + nodes + MAX_DRONES_PER_BASE)
                self._blocks[name] = self._memory.block(item if is_record(item) else stored_as(item), length)

    def _blank(self) -> None:
        """Set what is not zero in the records of a plan with no events."""
        fields, vehicles = self.encoding.fields, self.encoding.fleet.vehicles
        nodes, flights, totals = self["nodes"], self["flights"], self["totals"]
        for link in ("next", "prev", "next_here", "prev_here", "route"):
            nodes[link] = NONE
        nodes["kind"][: fields["first_customer"]] = data.ANCHOR
        ends = np.column_stack([vehicles["start"], vehicles["end"]]).ravel()
        nodes["place"][: fields["first_hub_node"]] = [*range(fields["place_count"]), *ends]
        nodes["next"][fields["first_spare_node"] : -1] = range(fields["first_spare_node"] + 1, len(nodes))
        flights["next"], flights["route"] = [*range(1, len(flights)), NONE], NONE
        self["routes"]["vehicle"] = address_of(vehicles) + vehicles.itemsize * np.arange(len(vehicles))
        self["stocks"]["hub"] = self["memos"]["key"] = NONE
        totals["first_unassigned"], totals["free_node"] = NONE, fields["first_spare_node"]
        self._copy(self.slots)
