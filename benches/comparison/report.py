"""Tables and the cactus plot."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean, geometric_mean, median
from typing import Any

from .rows import ANSWERS, Row

Pair = tuple[Row, Row]

# Shorter times are noise, and would dominate a mean of ratios.
SHORTEST_TIME = 0.01
LARGEST_COUNT = 10
HEADINGS = ["", "instances", "solved", "PAR-2", "PAR-2 ratio", "time ratio", "peak MiB"]
LEGEND = """\
Each cell is first solver / second solver. PAR-2 and the ratios cover the instances that either
solves. PAR-2 charges an unsolved instance twice the limit; the time ratio, a geometric mean,
charges it the limit."""


def report(rows: Sequence[Row], subject: str) -> Iterator[str]:
    """The lines that compare `subject` with each other solver."""
    by_solver = runs_by_solver(rows)
    own = by_solver.pop(subject, {})
    for name, other in by_solver.items():
        if pairs := [(row, other[problem]) for problem, row in own.items() if problem in other]:
            yield f"\n{subject} / {name}"
            yield from _table(pairs)
            yield _memory_on_largest(pairs)
    yield f"\n{LEGEND}" if by_solver else f"{sum(row.solved for row in own.values())} solved."
    if ratios := [row.check_seconds / row.proof_seconds for row in rows if row.proof_seconds]:
        refuted = sum(row.status == "UNSAT" for row in own.values())
        yield (
            f"Proofs: {len(ratios)} of {refuted} written and verified within the limits. "
            f"Check time over solve time: median {median(ratios):.2f}, most {max(ratios):.2f}."
        )
    yield from faults(rows)


def faults(rows: Sequence[Any]) -> list[str]:
    found = [f"FAULT {row.solver} on {row.instance}: {row.fault}" for row in rows if row.fault]
    return found or ["No wrong answer and no crash."]


def runs_by_solver(rows: Sequence[Any]) -> dict[str, dict[Any, Any]]:
    """Of repeated runs, the last counts."""
    by_solver: dict[str, dict[Any, Any]] = defaultdict(dict)
    for row in rows:
        by_solver[row.solver][row.problem] = row
    return by_solver


def _table(pairs: list[Pair]) -> Iterator[str]:
    families, kinds = defaultdict(list), defaultdict(list)
    for pair in pairs:
        families[pair[0].family].append(pair)
        kinds[f"all {pair[0].kind}"].append(pair)
    groups = [*sorted(families.items()), *sorted(kinds.items() if len(kinds) > 1 else [])]
    for status in ANSWERS:
        decided = [pair for pair in pairs if any(r.solved and r.status == status for r in pair)]
        groups += [(f"all {status}", decided)] if decided else []
    lines = [HEADINGS, *([name, *_cells(group)] for name, group in [*groups, ("all", pairs)])]
    return aligned(lines)


def aligned(lines: Sequence[Sequence[str]]) -> Iterator[str]:
    """The first column to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for name, *cells in lines:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])


def compared(pairs: Sequence[tuple[Any, Any]], shortest: float, digits: int) -> list[str]:
    """The cells from "solved" to "time ratio". No run is charged less than `shortest` seconds."""

    def time(row: Any, penalty: int) -> float:
        return max(row.seconds, shortest) if row.solved else penalty * row.limit

    solved = " / ".join(str(sum(pair[side].solved for pair in pairs)) for side in (0, 1))
    if not (decided := [(own, other) for own, other in pairs if own.solved or other.solved]):
        return [solved, "-", "-", "-"]
    first, second = (fmean(time(pair[side], 2) for pair in decided) for side in (0, 1))
    ratio = geometric_mean(time(own, 1) / time(other, 1) for own, other in decided)
    par2 = f"{first:.{digits}f} / {second:.{digits}f}"
    return [solved, par2, f"{first / second:.3f}", f"{ratio:.3f}"]


def _cells(pairs: list[Pair]) -> list[str]:
    memory = " / ".join(f"{max(pair[side].peak_mib for pair in pairs):.0f}" for side in (0, 1))
    return [str(len(pairs)), *compared(pairs, SHORTEST_TIME, 2), memory]


def _memory_on_largest(pairs: list[Pair]) -> str:
    def net(row: Row) -> float:
        return max(row.peak_mib - row.interpreter_mib, 1.0)

    largest = sorted(pairs, key=lambda pair: pair[0].clauses)[-LARGEST_COUNT:]
    ratios = [net(own) / net(other) for own, other in largest]
    return (
        f"Peak memory beyond a bare interpreter on the {len(largest)} with most clauses: "
        f"ratio {geometric_mean(ratios):.2f} (geometric mean), {max(ratios):.2f} at worst."
    )


def draw_cactus(rows: Sequence[Row], path: Path) -> None:
    """Plots how many instances each solver finishes within a given time each."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "cactus", "text.parse_math": False}):
        figure = Figure(figsize=(7, 4.2), layout="constrained")
        axes = figure.subplots(subplot_kw={"xlabel": "instances solved", "ylabel": "seconds each"})
        for name, runs in sorted(runs_by_solver(rows).items()):
            times = sorted(row.seconds for row in runs.values() if row.solved)
            axes.plot(range(1, len(times) + 1), times, marker=".", label=f"{name} ({len(times)})")
        axes.grid(alpha=0.3)
        axes.legend()
        figure.savefig(path, format="svg", metadata={"Date": None, "Creator": None})
