"""Reading and checking problems with no help from the solvers under test."""

import re
from dataclasses import dataclass, field
from operator import eq, ge, le

Terms = list[tuple[int, int]]
COMPARISONS = {">=": ge, "<=": le, "=": eq}


@dataclass
class Problem:
    num_vars: int = 0
    hard: list[list[int]] = field(default_factory=list)
    constraints: list[tuple[Terms, str, int]] = field(default_factory=list)
    """Weights with their literals, one of `COMPARISONS`, and a bound."""
    soft: list[tuple[int, list[int]]] = field(default_factory=list)
    """The cost is `offset`, plus the positive weight of each of these clauses that is false."""
    offset: int = 0
    has_objective: bool = True

    def new_var(self) -> int:
        self.num_vars += 1
        return self.num_vars

    def count(self, literals: list[int], comparison: str, bound: int) -> None:
        self.constraints.append(([(1, literal) for literal in literals], comparison, bound))

    def cost(self, true: set[int]) -> int | None:
        """None unless the assignment, in which just these variables are true, is a model."""

        def holds(literal: int) -> bool:
            return (abs(literal) in true) == (literal > 0)

        is_model = all(any(map(holds, clause)) for clause in self.hard) and all(
            COMPARISONS[comparison](sum(weight for weight, x in terms if holds(x)), bound)
            for terms, comparison, bound in self.constraints
        )
        broken = (weight for weight, clause in self.soft if not any(map(holds, clause)))
        return self.offset + sum(broken) if is_model else None


def parse_wcnf(text: str) -> Problem:
    """Either form of WCNF, with a clause a line. Of DIMACS, every clause is soft."""
    problem, top, is_plain = Problem(), None, False
    for words in map(str.split, text.splitlines()):
        if not words or words[0].startswith("c"):
            continue
        if words[0] == "p":
            problem.num_vars, is_plain = int(words[2]), words[1] == "cnf"
            top = int(words[4]) if len(words) > 4 else None
            continue
        weight, *clause, zero = ["1", *words] if is_plain else words
        if zero != "0":
            raise ValueError("a line does not end with 0")
        literals = [*map(int, clause)]
        problem.num_vars = max([problem.num_vars, *map(abs, literals)])
        if weight == "h" or (top is not None and int(weight) >= top):
            problem.hard.append(literals)
        elif not literals:
            problem.offset += int(weight)
        elif int(weight):
            problem.soft.append((int(weight), literals))
    return problem


def parse_opb(text: str) -> Problem:
    """The linear dialect, with `min:`."""
    problem = Problem(has_objective=False)
    for statement in filter(str.strip, re.sub(r"(?m)^\*.*", "", text).split(";")):
        match = re.fullmatch(r"\s*(min:)?([^<=>]*)(?:([<>]?=)\s*(\S+))?\s*", statement)
        if match is None:
            raise ValueError(f"cannot read {statement[:40]!r}")
        words = match[2].replace("~x", "-").replace("x", "").split()
        if 2 * match[2].count("x") != len(words):
            raise ValueError("it has products")
        terms = [*zip(map(int, words[::2]), map(int, words[1::2]), strict=True)]
        problem.num_vars = max([problem.num_vars, *(abs(literal) for _, literal in terms)])
        if match[1]:
            problem.has_objective = True
            problem.soft = [
                (abs(weight), [-x if weight > 0 else x]) for weight, x in terms if weight
            ]
            problem.offset = sum(min(weight, 0) for weight, _ in terms)
        else:
            problem.constraints.append((terms, match[3], int(match[4])))
    return problem
