"""`satcore solve` on FlatZinc, with the output that MiniZinc reads."""

from satcore import _core
from satcore.cli._best import OPTIMUM_FOUND
from satcore.cli._options import Options
from satcore.cli._report import EXIT_CODES, require_verified
from satcore.cli._session import Session
from satcore.cli._signals import is_time_up
from satcore.cli._streams import print_whole

END_OF_SOLUTION, COMPLETE = "----------", "=========="
UNSATISFIABLE, UNKNOWN = "=====UNSATISFIABLE=====", "=====UNKNOWN====="
# What MiniZinc calls some of the counters.
_STATISTICS = {"conflicts": "failures", "decisions": "nodes"}
_FOREIGN_OPTIONS = {
    "method": "--method",
    "proof": "--proof",
    "explain": "--explain",
    "cluster": "--cluster",
    "checkpoint": "--checkpoint",
    "objectives": "--minimize or --maximize",
    "soft": "--soft",
    "json": "--json",
}


class _Enough(Exception):
    """Ends an optimisation that has found as many solutions as were asked for."""


def solve_flatzinc(session: Session, document: _core.FlatZinc, threads: int) -> int:
    """Returns the exit status. If Ctrl-C or a signal ends the search, the best is printed first."""
    options = session.options
    for name, flag in _FOREIGN_OPTIONS.items():
        if getattr(options, name) != getattr(Options, name):
            from satcore._errors import OptionError

            raise OptionError(f"FlatZinc takes no {flag}")
    search = _Search(session, document)
    try:
        if document.objective is None or options.hard:
            session.refuse_gap()
            search.satisfy(threads)
        else:
            search.optimize(document.objective, threads)
    except _Enough:
        pass
    except KeyboardInterrupt:
        if not (search.count and is_time_up()):
            search.finish()
            raise
    finally:
        session.clear_progress()
    return search.finish()


class _Search:
    def __init__(self, session: Session, document: _core.FlatZinc) -> None:
        self._session, self._options, self._document = session, session.options, document
        self._reading_seconds = session.elapsed
        self.count = 0
        self._unprinted: _core.Assignment | None = None
        self._is_complete = False
        self._counters: dict[str, int] = {}
        # The value and the bound of the objective, as far as they are known.
        self._standing: dict[str, int] = {}

    def satisfy(self, threads: int) -> None:
        session, options = self._session, self._options
        limit = options.limit or (None if options.all_solutions else 1)
        limits = session.time_left, session.progress("solving")
        answer = self._document.satisfy(self._take, limit, options.seed, threads, limits)
        self._is_complete, self._counters = answer.core is not None, answer.stats()

    def optimize(self, objective: _core.Objective, threads: int) -> None:
        session, options = self._session, self._options
        sign = -1 if self._document.maximize else 1
        prints_each = options.all_solutions or options.intermediate or options.limit is not None

        def note(better: _core.Assignment | None, costs: list[int], bounds: list[int]) -> None:
            if better is not None and self._standing.get("objective") != sign * costs[0]:
                self._take(better, prints_each)
                self._standing["objective"] = sign * costs[0]
            self._standing["objectiveBound"] = sign * bounds[0]
            if self.count == options.limit:
                raise _Enough

        def conclude(best: _core.Best) -> None:
            self._counters = best.answer.stats()
            if self.count != options.limit:
                self._is_complete = best.is_optimal or best.answer.core is not None
                note(best.answer.assignment, best.values, best.bounds)

        def standing() -> list[str]:
            words = {"objective": "value", "objectiveBound": "bound"}
            return [f"{words[name]} {number}" for name, number in self._standing.items()]

        progress = session.progress("optimising", standing)
        watchers, gap = (progress, note, conclude), options.gap or 0
        quest = _core.Quest([objective], False, session.time_left, *watchers, gap=gap)
        conclude(self._document.minimize(quest, options.seed, threads))

    def _take(self, solution: _core.Assignment, prints_now: bool = True) -> None:
        self._unprinted, self.count = solution, self.count + 1
        if prints_now:
            self._print_solution()

    def _print_solution(self) -> None:
        if self._unprinted is not None:
            lines = self._document.solution(self._unprinted)
            require_verified(lines is not None)
            self._session.clear_progress()
            print_whole(f"{lines}{END_OF_SOLUTION}")
            self._unprinted = None
            print(end="", flush=True)

    def finish(self) -> int:
        """Prints what is left, and returns the exit status."""
        self._session.clear_progress()
        self._print_solution()
        if self._is_complete:
            print_whole(COMPLETE if self.count else UNSATISFIABLE)
        elif not self.count:
            print_whole(UNKNOWN)
        if self._options.statistics:
            self._print_statistics()
        if not self.count:
            return EXIT_CODES["UNSAT" if self._is_complete else "UNKNOWN"]
        return OPTIMUM_FOUND if self._is_complete and self._standing else EXIT_CODES["SAT"]

    def _print_statistics(self) -> None:
        figures = {
            "initTime": f"{self._reading_seconds:.3f}",
            "solveTime": f"{self._session.elapsed - self._reading_seconds:.3f}",
            "nSolutions": self.count,
            **(self._standing if self.count or not self._is_complete else {}),
            **{_STATISTICS.get(name, name): n for name, n in self._counters.items() if n},
        }
        lines = [f"%%%mzn-stat: {name}={figure}" for name, figure in figures.items()]
        print_whole("\n".join([*lines, "%%%mzn-stat-end"]))
