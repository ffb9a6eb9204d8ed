"""Tables of a race of optimisers."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import fmean

from ..report import aligned, compared, runs_by_solver
from .race import Row

# Times are taken within the process, so only these are noise.
SHORTEST_TIME = 0.001
EXACT_LEGEND = f"""\
Each cell is first solver / second solver, in CPU seconds. PAR-2 and the ratios cover the instances
that either solves. PAR-2 charges an unsolved instance twice the limit; the time ratio, a geometric
mean, charges it the limit, and no run less than {SHORTEST_TIME} s."""
ANYTIME_LEGEND = """\
The score of a run is (1 + least known cost) / (1 + its cost), and 0 without a model, as in the
MaxSAT Evaluation. It covers the instances that all ran on, and that have a known model."""


def exact_report(rows: Sequence[Row], subject: str) -> Iterator[str]:
    by_solver = runs_by_solver(rows)
    own = by_solver.pop(subject, {})
    for name, other in by_solver.items():
        if shared := [row for instance, row in own.items() if instance in other]:
            yield f"\n{subject} / {name}"
            headings = ["solved", "PAR-2", "PAR-2 ratio", "time ratio"]
            yield from _table(shared, headings, lambda group, other=other: _compared(group, other))
    if own and by_solver:
        theirs = {row.instance for row in rows if row.solved and row.solver != subject}
        only = [name for name, row in own.items() if row.solved and name not in theirs]
        missed = [name for name, row in own.items() if not row.solved and name in theirs]
        yield f"\nOnly {subject} solves: {', '.join(only) or 'none'}"
        yield f"Only the others solve: {', '.join(missed) or 'none'}\n\n{EXACT_LEGEND}"
    else:
        for name, runs in runs_by_solver(rows).items():
            yield f"{name}: {sum(row.solved for row in runs.values())} of {len(runs)} solved."


def anytime_report(rows: Sequence[Row], least: Mapping[str, int]) -> Iterator[str]:
    by_solver = runs_by_solver(rows)

    def score(row: Row) -> float:
        best = least[row.instance]
        return (1 + abs(best)) / (1 + abs(best) + int(row.cost) - best) if row.cost else 0.0

    def cells(group: list[Row]) -> list[str]:
        means = (fmean(score(runs[row.instance]) for row in group) for runs in by_solver.values())
        return [f"{mean:.4f}" for mean in means]

    names = set(least).intersection(*by_solver.values())
    if shared := [*{row.instance: row for row in rows if row.instance in names}.values()]:
        yield from _table(shared, list(by_solver), cells)
    yield f"\n{ANYTIME_LEGEND}"


def _table(
    rows: list[Row], headings: list[str], cells: Callable[[list[Row]], list[str]]
) -> Iterator[str]:
    families, parts = defaultdict(list), defaultdict(list)
    for row in rows:
        families[row.family].append(row)
        parts[f"all {row.part}"].append(row)
    groups = [*sorted(families.items()), *(parts.items() if len(parts) > 1 else []), ("all", rows)]
    lines = [[name, str(len(group)), *cells(group)] for name, group in groups]
    return aligned([["", "instances", *headings], *lines])


def _compared(group: list[Row], other: Mapping[str, Row]) -> list[str]:
    return compared([(row, other[row.instance]) for row in group], SHORTEST_TIME, 3)
