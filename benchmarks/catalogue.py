"""What is measured: the sets with their credit, time limits and rivals, and the runs of the service."""

from dataclasses import dataclass
from typing import NamedTuple

SOLVERS = TANDEM, PYVRP, ORTOOLS, VROOM = "Tandem", "PyVRP", "OR-Tools", "VROOM"
RIVALS = (PYVRP, ORTOOLS)
FLEET_RIVALS = (PYVRP, VROOM)
CORES = 2
"""What every solver gets."""

OPTIMA = "optima"


@dataclass(frozen=True)
class Source:
    """One subfolder of the data. Its name is that of its format in `tandem convert`."""

    credit: str
    origin: str
    files: str


_RENAMED = "each VRPLIB file as `NAME.txt`"

SOURCES = {
    "agatz": Source(
        "Agatz, Bouman and Schmidt (2018)",
        "GitHub `pcbouman-eur/TSP-D-Instances` (CC BY-SA 4.0)",
        "`NAME.txt`; and, not listed in `reference.csv`, `uniform-*-n50.txt` and likewise for 100, 250 and 500",
    ),
    "murray-raj": Source(
        "Murray and Raj (2020)",
        "GitHub `optimatorlab/mFSTSP`; roads from OpenStreetMap",
        "a folder for each problem; NAME is `PROBLEM-MODEL-DRONES`",
    ),
    "sacramento": Source("Sacramento, Pisinger and Ropke (2019)", "GitHub `PubEVRPTE/vrpd`", "`NAME.txt`"),
    "fargo": Source("Rahman (2017)", "the thesis' tables", "`LAYOUT.json`; NAME is `LAYOUT-SCENARIO`"),
    "tang": Source(
        "Tang (2024)",
        "GitHub `Jiahua-Tang/2EVRPMM`; customers of Christofides and Eilon",
        "`E-n33-k4.txt`; `reference.csv` also has the columns `occupied` and `empty`",
    ),
    "solomon": Source("Solomon (1987)", "GitHub `PyVRP/VRPLIB`; values from CVRPLIB", "`NAME.txt`"),
    "cordeau": Source("Cordeau, Gendreau and Laporte (1997)", "GitHub `VROOM-Project/vroom-scripts`", "`NAME.txt`"),
    "minmax": Source("He and Hao (2022)", "GitHub `pengfeihe-angers/minmax-mTSP` and `/mTSP`", "`NAME.txt`"),
    "tsptw": Source(
        "Dumas et al. (1995), Gendreau et al. (1998)", "GitHub `xgillard/tsptw`; makespans of Soulignac", "`NAME.txt`"
    ),
    "mixed-fleet": Source("Pessoa, Sadykov and Uchoa (2018)", "GitHub `PyVRP/Instances`", _RENAMED),
    "depot-drones": Source(
        "Nguyen et al. (2022), Mbiadou Saleu et al. (2018)", "GitHub `elio-perlman-13/PDSTSP`", "`NAME.txt`"
    ),
    "prizes": Source("PyVRP's authors, after Gehring and Homberger", "GitHub `PyVRP/Instances`", _RENAMED),
    "homberger": Source("Gehring and Homberger (1999)", "GitHub `PyVRP/Instances`; values from CVRPLIB", _RENAMED),
    "x": Source("Uchoa et al. (2017)", "GitHub `PyVRP/Instances`; values from CVRPLIB", _RENAMED),
    "ortec": Source("ORTEC (2022)", "GitHub `ortec/euro-neurips-vrp-2022-quickstart` (CC BY-NC 4.0)", "`NAME.txt`"),
    "returns": Source(
        "Dethloff (2001) and others", "GitHub `VictorTiezzi/INSTANCES`, LKH-3's set; values of Helsgaun", _RENAMED
    ),
    "multi-trip": Source("Yang (2023)", "GitHub `PyVRP/Instances`", _RENAMED),
    "skills": Source("Cordeau and Laporte (2001)", "GitHub `PyVRP/Instances`", _RENAMED),
    "open": Source(
        "Christofides et al. (1979), Fisher (1994)", "GitHub `Riunt/Tesis`, LKH-3's set; values of Helsgaun", _RENAMED
    ),
    "rush-hours": Source(
        "Arigliano et al.",
        "GitHub `gleraromero/tdtsptw`; optima of Lera-Romero, Miranda-Bront and Soulignac",
        "each JSON file as `NAME.txt`",
    ),
    "li-lim": Source("Li and Lim (2003)", "GitHub `zhu-he/pdptw-data`; values from SINTEF", "`NAME.txt`"),
    "sartori": Source(
        "Sartori and Buriol (2020)",
        "values from GitHub `cssartori/pdptw-instances`; roads from OpenStreetMap",
        "`NAME.txt`",
    ),
}


@dataclass(frozen=True, kw_only=True)
class Set:
    name: str
    about: str
    limit_s: float
    rivals: tuple[str, ...] = ()
    shorter_limits_s: tuple[float, ...] = ()
    """For the plot of quality against time."""

    @property
    def solvers(self) -> tuple[str, ...]:
        return TANDEM, *self.rivals

    @property
    def limits_s(self) -> tuple[float, ...]:
        return *self.shorter_limits_s, self.limit_s


@dataclass(frozen=True, kw_only=True)
class Public(Set):
    source: str
    reference: str


@dataclass(frozen=True, kw_only=True)
class Listed(Public):
    """The rows of a `reference.csv`, each with its own value."""

    kinds: tuple[str, ...] = ("optimal", "best-known")


@dataclass(frozen=True, kw_only=True)
class Fleet(Listed):
    """Vans, beside those of FLEET_RIVALS that can express the set. It has a section of the page to itself."""

    reference: str = "best known"
    by_makespan: bool = False
    """Whether it has the folder's cases that are solved by makespan, or else those solved by cost."""


@dataclass(frozen=True, kw_only=True)
class Averaged(Public):
    """The files that match a pattern, of which only the mean value is published."""

    pattern: str
    mean: float


@dataclass(frozen=True, kw_only=True)
class Generated(Set):
    """City days without drones."""

    customers: int
    days: int


@dataclass(frozen=True, kw_only=True)
class Carrier(Set):
    """Generated days of a carrier, with the rules that VROOM has too. They have a section of the page to themselves."""

    drones: int
    """On each van."""
    days: tuple[tuple[int, int], ...] = ((200, 1), (200, 2), (600, 3))
    """The customers and the seed of each."""


CARRIER_VANS = Carrier(name="carrier-vans", about="vans alone", limit_s=10, rivals=(VROOM,), drones=0)
CARRIER_DRONES = Carrier(name="carrier-drones", about="two drones on each van", limit_s=10, drones=2)


def _against_icp(nodes: int, mean: float, limit_s: float, *shorter_limits_s: float) -> Averaged:
    return Averaged(
        name=f"agatz-{nodes}",
        about=f"a truck and a drone, {nodes} nodes",
        limit_s=limit_s,
        shorter_limits_s=shorter_limits_s,
        source="agatz",
        reference="mean of ICP",
        pattern=f"uniform-*-n{nodes}.txt",
        mean=mean,
    )


def _optima(source: str, about: str, limit_s: float, name: str = "", rivals: tuple[str, ...] = ()) -> Listed:
    return Listed(
        name=name or source,
        about=about,
        limit_s=limit_s,
        rivals=rivals,
        source=source,
        reference=OPTIMA,
        kinds=("optimal",),
    )


def _best_known(source: str, about: str, rivals: tuple[str, ...], *shorter_limits_s: float) -> Listed:
    return Listed(
        name=source,
        about=about,
        limit_s=5,
        rivals=rivals,
        shorter_limits_s=shorter_limits_s,
        source=source,
        reference="best known",
    )


def _fleet(source: str, about: str, limit_s: float, rivals: tuple[str, ...] = FLEET_RIVALS) -> Fleet:
    return Fleet(name=source, about=about, limit_s=limit_s, rivals=rivals, source=source)


def _city(customers: int, days: int, limit_s: float, *shorter_limits_s: float) -> Generated:
    return Generated(
        name=f"vans-{customers}",
        about=f"a city day for vans alone, {customers:,} customers",
        limit_s=limit_s,
        rivals=RIVALS,
        shorter_limits_s=shorter_limits_s,
        customers=customers,
        days=days,
    )


SETS: tuple[Set, ...] = (
    _optima("agatz", "a truck and a drone, 11 to 17 nodes", 0.5, "agatz-optimal"),
    _against_icp(50, 409.26, 1),
    _against_icp(100, 539.33, 2, 0.1, 0.3, 0.8),
    _against_icp(250, 815.81, 5),
    _against_icp(500, 1124.45, 10),
    _optima("murray-raj", "up to four drones on real roads, 8 customers", 0.5, "murray-raj-optimal"),
    Listed(
        name="murray-raj",
        about="up to four drones on real roads, 25 to 100 customers",
        limit_s=2,
        source="murray-raj",
        reference="their heuristic",
        kinds=("heuristic",),
    ),
    _optima("sacramento", "fleets with drones, 6 to 12 customers", 1, "sacramento-optimal"),
    Listed(
        name="sacramento",
        about="fleets with drones, 20 to 200 customers",
        limit_s=10,
        source="sacramento",
        reference="their best of ten 5-minute runs",
        kinds=("best-known",),
    ),
    _optima("fargo", "satellites in Fargo", 1),
    _optima("tang", "towed microhubs, 32 customers", 3),
    _best_known("solomon", "time windows, as a microhub's robots", RIVALS, 0.2, 0.8),
    _best_known("cordeau", "several depots, as a survey", RIVALS),
    _best_known("minmax", "the longest of several tours, as a survey", (ORTOOLS,)),
    _optima("tsptw", "a truck with windows, by makespan", 2, rivals=RIVALS),
    _city(200, 2, 3, 0.2, 0.8),
    _city(1000, 1, 10, 3, 5),  # PyVRP needs over 2 s for its first solution
    _fleet("mixed-fleet", "vans of several sizes and costs", 5),
    _fleet("depot-drones", "vans, and drones at the depot, by cost", 5),
    Fleet(
        name="depot-drones-makespan",
        about="a van, and drones at the depot, by makespan",
        limit_s=5,
        source="depot-drones",
        by_makespan=True,
    ),
    _fleet("prizes", "optional customers with windows", 10, (PYVRP,)),
    _fleet("homberger", "1,000 customers with windows", 10),
    _fleet("x", "capacities alone, 100 to 1,000 customers", 10),
    _fleet("ortec", "real grocery days with windows", 5),
    _fleet("returns", "a delivery and a pickup at each customer", 5),
    _fleet("multi-trip", "reloads, release times and windows", 5, (PYVRP,)),
    _fleet("li-lim", "shipments with windows; a van costs 100,000", 5),
    _fleet("sartori", "shipments on city roads; a van costs 100,000", 5),
    _fleet("skills", "vans that may each serve only some customers, in a limited time", 5, (PYVRP,)),
    _fleet("open", "routes that end at their last customer", 5),
    Fleet(
        name="rush-hours",
        about="a truck with windows in changing traffic, by makespan",
        limit_s=2,
        source="rush-hours",
        by_makespan=True,
    ),
    CARRIER_VANS,
    CARRIER_DRONES,
)


class ServiceRun(NamedTuple):
    """Parts of `benchmarks.service` that share a deployment."""

    mode: str
    parts: tuple[str, ...]
    expected_s: float


SERVICE_RUNS = (
    ServiceRun("embedded", ("overhead", "polling"), 40),
    ServiceRun("celery", ("overhead", "polling"), 40),
    ServiceRun("embedded", ("budgets",), 85),
    ServiceRun("celery", ("budgets",), 85),
    ServiceRun("embedded", ("first-start",), 45),
    ServiceRun("embedded", ("startup",), 20),
    ServiceRun("celery", ("failover",), 30),
    ServiceRun("celery", ("chaos",), 120),
)
