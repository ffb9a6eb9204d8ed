"""Tours and colourings, from TSPLIB and DIMACS files."""

import math
from collections import defaultdict
from itertools import combinations, count, takewhile
from pathlib import Path
from typing import Any

from .interfaces import Interface

Pair = tuple[int, int]


def graph(path: Path) -> list[Pair]:
    """The edges, of which each is a line of two numbers, perhaps after an `e`."""
    rows = [line.removeprefix("e").split() for line in path.read_text().splitlines()]
    pairs = [sorted(map(int, row)) for row in rows if len(row) == 2 and row[0].isdigit()]
    return sorted({(a - 1, b - 1) for a, b in pairs})


def distances(path: Path) -> dict[Pair, int]:
    """Of points in the plane, a full matrix, or a lower triangle with its diagonal."""
    head, _, body = path.read_text().partition("_SECTION")
    words = head.replace(":", " ").split()
    size = int(words[words.index("DIMENSION") + 1])
    numbers = [*map(float, takewhile(lambda word: not word[0].isalpha(), body.split()))]
    pairs = combinations(range(size), 2)
    if "EUC_2D" in words:
        points = [*zip(numbers[1::3], numbers[2::3], strict=True)]
        return {(a, b): int(math.dist(points[a], points[b]) + 0.5) for a, b in pairs}
    if "FULL_MATRIX" in words:
        return {(a, b): int(numbers[a * size + b]) for a, b in pairs}
    return {(a, b): int(numbers[b * (b + 1) // 2 + a]) for a, b in pairs}


def tour(lengths: dict[Pair, int], model: Interface) -> Any:
    both_ways = lengths | {(b, a): length for (a, b), length in lengths.items()}
    model.circuit(arcs := {arc: model.flag() for arc in sorted(both_ways)})
    return model.total([*arcs.values()], [both_ways[arc] for arc in arcs])


def _greedy_colours(edges: list[Pair]) -> tuple[int, int]:
    """The nodes, and the colours that it takes to give each in turn the first that is free."""
    earlier, colours = defaultdict(list), []
    for a, b in edges:
        earlier[b].append(a)
    for node in range(max(earlier) + 1):
        taken = {colours[other] for other in earlier[node]}
        colours.append(next(colour for colour in count() if colour not in taken))
    return len(colours), max(colours) + 1


def colouring(edges: list[Pair], model: Interface) -> Any:
    nodes, most = _greedy_colours(edges)
    colour = [model.integer(1, most) for _ in range(nodes)]
    for a, b in edges:
        model.add(colour[a] != colour[b])
    return model.maximum(colour, most)


def colouring_by_flags(edges: list[Pair], model: Interface) -> Any:
    nodes, most = _greedy_colours(edges)
    has = [[model.flag() for _ in range(most)] for _ in range(nodes)]
    is_used = [model.flag() for _ in range(most)]
    for row in has:
        model.exactly_one(row)
        for flag, used in zip(row, is_used, strict=True):
            model.clause([~flag, used])
    for a, b in edges:
        for first, second in zip(has[a], has[b], strict=True):
            model.clause([~first, ~second])
    return sum(is_used)
