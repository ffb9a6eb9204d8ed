"""The same few modelling calls on satcore and on CP-SAT. Arithmetic and `~` are alike in both."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

Seen = Callable[[int], object]


class Answer(NamedTuple):
    is_closed: bool
    value: int | None
    bound: int | None


class Satcore:
    def __init__(self) -> None:
        import satcore as sc

        from ..calls import load_satcore

        load_satcore()
        self.sc, self.rules, self.names = sc, [], map("x{}".format, count())
        self.add = self.rules.append

    def flag(self) -> Any:
        return self.sc.Atom(next(self.names))

    def integer(self, low: int, high: int) -> Any:
        return self.sc.Int(next(self.names), low, high)

    def maximum(self, items: Iterable[Any], high: int) -> Any:
        return self.sc.Max(items)

    def total(self, items: Sequence[Any], weights: Sequence[int]) -> Any:
        return self.sc.Sum(items, weights)

    def clause(self, literals: Sequence[Any]) -> None:
        self.add(self.sc.Or(literals))

    def wish(self, literals: Sequence[Any]) -> Any:
        """It is 1 if all the literals are false."""
        return ~self.sc.Or(literals)

    def at_most_one(self, literals: Sequence[Any]) -> None:
        self.add(self.sc.AtMost(1, literals))

    def exactly_one(self, literals: Sequence[Any]) -> None:
        self.add(self.sc.Exactly(1, literals))

    def only_if(self, literal: Any, rule: Any) -> None:
        self.add(literal.implies(rule))

    def circuit(self, arcs: Mapping[tuple[int, int], Any]) -> None:
        self.add(self.sc.Circuit(arcs))

    def no_overlap(self, starts: Sequence[Any], durations: Sequence[int]) -> None:
        self.add(self.sc.NoOverlap(starts, durations))

    def cumulative(self, starts: Any, durations: Any, demands: Any, capacity: int) -> None:
        self.add(self.sc.Cumulative(starts, durations, demands, capacity))

    def minimize(self, cost: Any, timeout: float, threads: int, seed: int, seen: Seen) -> Answer:
        def progress(news: Mapping[str, Any]) -> None:
            if "value" in news:
                seen(news["value"])

        best = self.sc.minimize(
            self.rules, cost, timeout=timeout, threads=threads, seed=seed, progress=progress
        )
        return Answer(best.is_optimal, best.value, best.bound)


class CpSat:
    def __init__(self, **parameters: int) -> None:
        from ortools.sat.python import cp_model

        self.cp, self.model, self.parameters = cp_model, cp_model.CpModel(), parameters
        self.add, self.total = self.model.add, cp_model.LinearExpr.weighted_sum
        self.clause, self.at_most_one = self.model.add_bool_or, self.model.add_at_most_one
        self.exactly_one = self.model.add_exactly_one

    def flag(self) -> Any:
        return self.model.new_bool_var("")

    def integer(self, low: int, high: int) -> Any:
        return self.model.new_int_var(low, high, "")

    def maximum(self, items: Iterable[Any], high: int) -> Any:
        self.model.add_max_equality(result := self.integer(0, high), items)
        return result

    def wish(self, literals: Sequence[Any]) -> Any:
        self.clause([*literals, is_broken := self.flag()])
        return is_broken

    def only_if(self, literal: Any, rule: Any) -> None:
        self.add(rule).only_enforce_if(literal)

    def circuit(self, arcs: Mapping[tuple[int, int], Any]) -> None:
        self.model.add_circuit([(*arc, literal) for arc, literal in arcs.items()])

    def _intervals(self, starts: Sequence[Any], durations: Sequence[int]) -> list[Any]:
        tasks = zip(starts, durations, strict=True)
        return [self.model.new_fixed_size_interval_var(*task, "") for task in tasks]

    def no_overlap(self, starts: Sequence[Any], durations: Sequence[int]) -> None:
        self.model.add_no_overlap(self._intervals(starts, durations))

    def cumulative(self, starts: Any, durations: Any, demands: Any, capacity: int) -> None:
        self.model.add_cumulative(self._intervals(starts, durations), demands, capacity)

    def minimize(self, cost: Any, timeout: float, threads: int, seed: int, seen: Seen) -> Answer:
        class Callback(self.cp.CpSolverSolutionCallback):
            def on_solution_callback(self) -> None:
                seen(round(self.objective_value))

        self.model.minimize(cost)
        solver = self.cp.CpSolver()
        settings = {"max_time_in_seconds": timeout, "num_workers": threads, "random_seed": seed + 1}
        for name, value in (settings | self.parameters).items():
            setattr(solver.parameters, name, value)
        status = solver.solve(self.model, Callback())
        if status not in (self.cp.OPTIMAL, self.cp.FEASIBLE):
            return Answer(False, None, None)
        numbers = solver.objective_value, solver.best_objective_bound
        return Answer(status == self.cp.OPTIMAL, *map(round, numbers))


Interface = Satcore | CpSat
# It states the rules, and returns the cost.
Build = Callable[[Interface], Any]
INTERFACES: dict[str, Callable[[], Interface]] = {
    "satcore": Satcore,
    "cpsat": CpSat,
    "cpsat-lp": lambda: CpSat(linearization_level=2),
}
