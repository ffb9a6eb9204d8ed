"""Printing the answer of `solve`."""

from satcore import _core
from satcore.cli._session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore import CNF, Formula, Model
    from satcore._problems.reading import Content
    from satcore.show import View

STATUS_LINES = {"SAT": "s SATISFIABLE", "UNSAT": "s UNSATISFIABLE", "UNKNOWN": "s UNKNOWN"}
EXIT_CODES = {"SAT": 10, "UNSAT": 20, "UNKNOWN": 0}
_VARIABLES_AT_ONCE = 1 << 16


class Report:
    """An answer, filled in as far as it is known."""

    assignment: _core.Assignment | None = None
    num_vars = 0
    names: dict[int, str] | None = None
    atoms: dict[str, bool] | None = None
    core: list[int] | None = None
    explanation: "View | None" = None
    # Without the `c` before each line.
    explains_bare = False
    # How the `v` lines spell an assignment: as DIMACS does, in "digits", or as "opb" does.
    style = "dimacs"
    _opb: _core.WeightedDocument | None = None

    def __init__(self, status: str = "UNKNOWN", stats: dict[str, int] | None = None) -> None:
        self.status = status
        self.stats = stats or {}

    def set_assignment(
        self, assignment: _core.Assignment, clauses: _core.Clauses, count: int
    ) -> None:
        """Takes a model once it is seen to satisfy the first `count` clauses."""
        require_verified(assignment.satisfies(clauses, count))
        self.assignment, self.num_vars = assignment, clauses.num_visible

    def set_file_model(
        self, assignment: _core.Assignment, document: _core.Document | _core.WeightedDocument
    ) -> None:
        """Takes a verified model, to be printed as the competitions of such files want it."""
        self.assignment, self.num_vars = assignment, document.clauses.num_visible
        self.names, self.style = document.names, "digits"
        if isinstance(document, _core.WeightedDocument) and document.is_opb:
            self.style, self._opb = "opb", document

    def set_model(self, model: "Model", problem: "CNF | Formula", content: "Content") -> None:
        """Takes a model of the problem that was made of `content`, once it is seen to be one."""
        from satcore import CNF

        if isinstance(problem, CNF):
            self.set_assignment(model._assignment, problem._clauses, len(problem))
            self.names = dict(problem.names)
        else:
            from satcore.formula import evaluate

            self.atoms = dict(model)
            require_verified(evaluate(problem, self.atoms))
        if isinstance(content, _core.WeightedDocument):
            from satcore._problems.opb import assignment_of

            self.set_file_model(assignment_of(model, content), content)
            self.atoms = None

    def show(self, session: Session) -> int:
        """Returns the exit status. An explanation that cannot be saved costs no answer."""
        session.clear_progress()
        try:
            if self.explanation is not None and isinstance(session.options.explain, str):
                explanation, self.explanation = self.explanation, None
                explanation.save(session.options.explain)
        finally:
            if session.options.json:
                session.print_json(self._as_json())
            else:
                self._print_lines(session)
        return EXIT_CODES[self.status]

    def _named_values(self) -> dict[str, bool]:
        if self.assignment is None or not self.names:
            return {}
        return {name: self.assignment.holds(number) for number, name in self.names.items()}

    def _as_json(self) -> dict[str, object]:
        model = self.assignment.literals(self.num_vars) if self.assignment else self.atoms
        explanation = None if self.explanation is None else str(self.explanation)
        extra = {"names": self._named_values(), "core": self.core, "explanation": explanation}
        present = {key: value for key, value in extra.items() if value}
        return {"status": self.status, "model": model, **present, "stats": self.stats}

    def _print_status(self) -> None:
        print(STATUS_LINES[self.status])

    def _print_assignment(self, assignment: _core.Assignment) -> None:
        if not self.num_vars:
            print("v 0" if self.style == "dimacs" else "v")
        for start in range(1, self.num_vars + 1, _VARIABLES_AT_ONCE):
            end = min(start + _VARIABLES_AT_ONCE, self.num_vars + 1)
            last = end > self.num_vars
            if self.style == "dimacs":
                print(assignment.value_lines(start, end), end=" 0\n" if last else "\n")
            elif self.style == "digits":
                print("v " * (start == 1) + assignment.digits(start, end), end="\n" * last)
            elif self._opb is not None:
                print(self._opb.value_lines(assignment, start, end))

    def _print_lines(self, session: Session) -> None:
        if "resumed" in self.stats:
            session.comment(f"resumed from {session.options.checkpoint}")
        if self.explanation is not None and (self.explains_bare or session.options.quiet):
            print(self.explanation, end="\n\n")
        elif self.explanation is not None:
            session.comment(str(self.explanation))
        self._print_status()
        if self.assignment is not None:
            self._print_assignment(self.assignment)
        if self.atoms:
            print("\n".join(f"v {line}" for line in _equations(self.atoms)))
        if session.options.quiet:
            return
        if not (self._opb and self._opb.spells_names) and (values := self._named_values()):
            session.comment("\n".join(_equations(values)))
        if self.core:
            session.comment(f"failed assumptions: {' '.join(map(str, self.core))}")
        counters = [f"{n:,} {name}" for name, n in self.stats.items() if n and name != "resumed"]
        session.comment(", ".join([f"{session.elapsed:.2f} s", *counters]))


def report_of(answer: _core.Answer, clauses: _core.Clauses, count: int) -> Report:
    report = Report("UNKNOWN" if answer.core is None else "UNSAT", answer.stats())
    report.core = answer.core
    if answer.assignment is not None:
        report.status = "SAT"
        report.set_assignment(answer.assignment, clauses, count)
    return report


def require_verified(verified: bool) -> None:
    if not verified:
        from satcore._errors import SatcoreError

        raise SatcoreError("internal error: the model that was found does not satisfy the input")


def printable(name: str) -> str:
    return name if name.isprintable() else repr(name)


def _equations(values: dict[str, bool]) -> list[str]:
    return [f"{printable(name)} = {'true' if value else 'false'}" for name, value in values.items()]
