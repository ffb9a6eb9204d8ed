"""The instances. Each is named FAMILY/NAME."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from . import graphs, rosters, schedules, textbook
from .interfaces import Build
from .schedules import Schedule

# The files of each family, what reads one, and what builds its model from that.
FILES: list[tuple[str, str, Callable[[Path], Any], Callable[..., Any]]] = [
    ("jobshop", "jobshop/*.txt", schedules.job_shop, Schedule.build),
    ("jobshop-wide", "jobshop/*.txt", lambda x: schedules.job_shop(x).widened(), Schedule.build),
    ("rcpsp", "rcpsp/*.rcp", schedules.project, Schedule.build),
    ("rcpsp-wide", "rcpsp/*.rcp", lambda x: schedules.project(x).widened(), Schedule.build),
    ("rosters", "rosters/*.txt", rosters.sections, rosters.roster),
    ("tours", "tours/*.tsp", graphs.distances, graphs.tour),
    ("tours", "tours/*.hcp", lambda x: dict.fromkeys(graphs.graph(x), 0), graphs.tour),
    ("colouring", "colouring/*.col", graphs.graph, graphs.colouring),
    ("colouring-flags", "colouring/*.col", graphs.graph, graphs.colouring_by_flags),
]
PACKINGS_PER_FILE = 6
SIZES = {
    textbook.groups: [20_000, 200_000],
    textbook.disjoint_clauses: [10_000, 100_000],
    textbook.soft_clauses: [8_000, 80_000],
    textbook.max_2_sat: [80, 120],
    textbook.explanation: [90, 180],
    textbook.facilities: [10, 20, 30, 50],
    textbook.set_cover: [60, 100, 200, 400],
    textbook.assignment: [50, 80, 120, 200],
    textbook.lot_sizing: [6, 10, 15, 30],
    textbook.time_windows: [15, 25, 40, 60],
    # These were kept out of tuning.
    textbook.medians: [40, 80, 120, 160],
    textbook.auction: [200, 400, 700, 1500],
    textbook.tardiness: [10, 15, 25, 50],
}


def _from_file(read: Callable[[Path], Any], build: Callable[..., Any], path: Path) -> Build:
    return partial(build, read(path))


def cases(folder: Path) -> dict[str, Callable[[], Build]]:
    found = {
        f"{family}/{path.stem}": partial(_from_file, read, build, path)
        for family, pattern, read, build in FILES
        for path in sorted(folder.glob(pattern))
    }
    for path in sorted(folder.glob("packing/*.txt")):
        for name, data in [*textbook.packings(path).items()][:PACKINGS_PER_FILE]:
            found[f"packing/{name}"] = partial(partial, textbook.packing, *data)
    for build, sizes in SIZES.items():
        for size in sizes:
            found[f"{build.__name__}/{size}"] = partial(partial, build, size, Random(size))
    return found
