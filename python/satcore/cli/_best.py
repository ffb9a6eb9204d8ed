"""Printing an optimisation as the MaxSAT and pseudo-Boolean competitions want it."""

from satcore.cli._report import Report
from satcore.cli._session import Session
from satcore.cli._streams import print_whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from satcore._exact import Exact

OPTIMUM_FOUND = 30


class BestReport(Report):
    is_optimal = False
    # One for each objective.
    values: "Sequence[Exact]" = ()
    bounds: "Sequence[Exact]" = ()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._latest: Sequence[Exact] = ()
        self._announced: Sequence[Exact] = ()
        self.progress = session.progress("optimising", self._standing)

    def improve(self, values: "Sequence[Exact]") -> None:
        self._latest = values
        if not self.session.options.quiet and not self.session.options.json:
            self._announce(values)

    def show(self, session: Session) -> int:
        status = super().show(session)
        return OPTIMUM_FOUND if self.is_optimal else status

    def _announce(self, values: "Sequence[Exact]") -> None:
        if values != self._announced:
            self.session.clear_progress()
            print_whole(f"o {_words(values)}")
            print(end="", flush=True)
            self._announced = values

    def _standing(self) -> list[str]:
        known = [("value", self._latest), ("bound", self.bounds)]
        return [f"{name} {_words(numbers)}" for name, numbers in known if numbers]

    def _print_status(self) -> None:
        if self.values:
            self._announce(self.values)
        if self.is_optimal:
            return print("s OPTIMUM FOUND")
        if self.bounds and self.status != "UNSAT":
            self.session.comment(f"no model is better than {_words(self.bounds)}")
        super()._print_status()

    def _as_json(self) -> dict[str, object]:
        bounds = () if self.status == "UNSAT" else self.bounds
        found = {"value": _json(self.values), "bound": _json(bounds), "is_optimal": self.is_optimal}
        return {"status": self.status, **found, **super()._as_json()}


def _word(number: "Exact") -> str:
    if type(number) is int:
        return str(number)
    from satcore._exact import spelled

    return spelled(number)


def _words(numbers: "Sequence[Exact]") -> str:
    return " ".join(map(_word, numbers))


def _json(numbers: "Sequence[Exact]") -> object:
    """A number that JSON cannot hold exactly is text."""

    def one(number: "Exact") -> object:
        if type(number) is int:
            return number
        text = _word(number)
        return float(text) if "/" not in text and repr(float(text)) == text else text

    return [*map(one, numbers)] if len(numbers) > 1 else one(numbers[0]) if numbers else None
