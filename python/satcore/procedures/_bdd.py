"""Reduced ordered binary decision diagrams, built with OxiDD."""

import os
from collections.abc import Callable
from threading import Lock
from typing import Any

from satcore._errors import MissingExtraError
from satcore._inputs.problem import Problem
from satcore._problems.result import Result
from satcore.formula import TRUE, And, Atom, Exactly, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._constraints import Constraint
from satcore.procedures._budget import Budget, Meter, too_large, too_long, unknown_on_timeout
from satcore.procedures._clausal import Variables, variable_order
from satcore.procedures._conversion import Formulaic
from satcore.procedures._diagram import Decision, Diagram

MAX_NODES = 500_000
MAX_SHOWN_NODES = 100_000
# OxiDD recurses once per variable, on the caller's stack.
MAX_VARIABLES = 2_000
_CACHE_ENTRIES = 1 << 18
# OxiDD gives its worker thread 1 GiB of stack unless this variable says otherwise.
_STACK_VARIABLE, _STACK_BYTES = "OXIDD_STACK_SIZE", 16 << 20
_environment_lock = Lock()

_OPERATIONS: dict[type[Formula], str] = {
    Not: "__invert__",
    And: "__and__",
    Or: "__or__",
    Xor: "__xor__",
    Implies: "imp",
    Iff: "equiv",
    Ite: "ite",
}


@unknown_on_timeout
def bdd(
    problem: Problem, *, order: Variables = (), timeout: float | None = None, explain: bool = False
) -> Result:
    """Builds the reduced ordered diagram of the problem. Needs the `bdd` extra.

    The variables in `order` are tested first, and the others as they first occur or by number.
    The limits are 2,000 variables, half a million nodes built, and 100,000 in an explanation. That
    has `order`, `root`, `num_models`, and `nodes` from number to `atom`, `low` and `high`, where 0
    and 1 stand for ⊥ and ⊤.

    >>> import satcore as sc
    >>> print(bdd(sc.parse("p ∧ q ∨ r"), order="r p q", explain=True).explanation)
    node  atom │ if 0  if 1
    ───────────┼───────────
       4  r    │    3     ⊤
       3  p    │    ⊥     2
       2  q    │    ⊥     ⊤
    Satisfiable, with 5 models.
    Order: r < p < q
    """
    try:
        from oxidd.bdd import BDDManager
    except ImportError as error:
        raise MissingExtraError.of("bdd", "a binary decision diagram") from error
    budget = Budget(timeout)
    source = Formulaic(problem, budget, MAX_VARIABLES)
    numbers = dict.fromkeys([*variable_order(order, source.variables), *source.atoms])
    atoms = [source.atoms[number] for number in numbers if number in source.atoms]
    builder = _Builder(_with_small_stack(BDDManager), atoms, budget)
    root = builder.build(source.formula)
    names = tuple(atom.name for atom in atoms)
    size = root.node_count()
    explanation = None
    if explain:
        if size > MAX_SHOWN_NODES:
            raise too_long(f"the diagram has {size:,} nodes, past the limit of {MAX_SHOWN_NODES:,}")
        count = root.sat_count(len(atoms)) << (source.variables.num_vars - len(atoms))
        explanation = Diagram(names, *builder.export(root, names), count)
    cube = root.pick_cube()
    true = None if cube is None else [x for x, value in zip(names, cube, strict=True) if value]
    return source.result(true, explanation, nodes=size)


def _with_small_stack(new_manager: Callable[[int, int, int], Any]) -> Any:
    """A manager that fits a limit on address space. The user's own managers are not affected."""
    with _environment_lock:
        is_chosen = _STACK_VARIABLE in os.environ
        os.environ.setdefault(_STACK_VARIABLE, str(_STACK_BYTES))
        try:
            return new_manager(MAX_NODES * 3 // 2, _CACHE_ENTRIES, 1)
        finally:
            if not is_chosen:
                del os.environ[_STACK_VARIABLE]


class _Builder:
    def __init__(self, manager: Any, atoms: list[Atom], budget: Budget) -> None:
        self.manager, self.budget = manager, budget
        self.sums = Meter(budget, "the diagram", MAX_NODES, "partial sums")
        variables = map(manager.var, manager.add_vars(len(atoms)))
        self.diagrams: dict[Formula, Any] = dict(zip(atoms, variables, strict=True))

    def build(self, root: Formula) -> Any:
        pending = [root]
        while pending:
            node = pending.pop()
            if node in self.diagrams:
                continue
            if missing := [argument for argument in node.args if argument not in self.diagrams]:
                pending += node, *missing
            else:
                self.diagrams[node] = self._combine(node, [self.diagrams[x] for x in node.args])
        return self.diagrams[root]

    def _apply(self, operation: Callable[..., Any], *operands: Any) -> Any:
        self.budget.check()
        try:
            result = operation(*operands)
            # A collection starts only past the limit, and would hide that.
            if self.manager.approx_num_inner_nodes() <= MAX_NODES and not self.manager.gc_count():
                return result
        except MemoryError:
            pass
        raise too_large(f"the diagram takes more than {MAX_NODES:,} nodes in this order")

    def _combine(self, node: Formula, parts: list[Any]) -> Any:
        if isinstance(node, Constraint):
            return self._compare(node, parts)
        if not parts:
            return self._constant(node is TRUE)
        operation = getattr(type(parts[0]), _OPERATIONS[type(node)])
        if not isinstance(node, And | Or):
            return self._apply(operation, *parts)
        # From the bottom of the order upwards, a step mostly builds on top of what is there.
        result, *rest = sorted(parts, key=_level, reverse=True)
        for part in rest:
            result = self._apply(operation, result, part)
        return result

    def _constant(self, value: bool) -> Any:
        return self.manager.true() if value else self.manager.false()

    def _compare(self, node: Constraint, parts: list[Any]) -> Any:
        """One if-then-else for each item and each sum before it that leaves the outcome open."""
        items = sorted(zip(parts, node.weights, strict=True), key=lambda item: _level(item[0]))
        least = sum(weight for weight in node.weights if weight < 0)
        most = sum(node.weights) - least
        layers = []
        sums = {0}
        for _, weight in [*items, (None, 0)]:
            self.sums.spend(len(sums))
            layer = {}
            for total in sums:
                low, high = node._accepts(total + least), node._accepts(total + most)
                between = type(node) is Exactly and total + least < node.k < total + most
                layer[total] = None if low != high or between else self._constant(low)
            layers.append(layer)
            sums = {x + step for x in sums if layer[x] is None for step in (0, weight)}
            least, most = least - min(weight, 0), most - max(weight, 0)
        after = layers.pop()
        for (part, weight), layer in zip(reversed(items), reversed(layers), strict=True):
            for total, settled in layer.items():
                if settled is None:
                    layer[total] = self._apply(part.ite, after[total + weight], after[total])
            after = layer
        return after[0]

    def export(self, root: Any, names: tuple[str, ...]) -> tuple[dict[int, Decision], int]:
        numbers = {self._constant(False): 0, self._constant(True): 1}
        nodes = {}
        pending = [root]
        while pending:
            self.budget.check()
            node = pending.pop()
            if node in numbers:
                continue
            high, low = node.cofactors()
            if high in numbers and low in numbers:
                numbers[node] = len(numbers)
                nodes[numbers[node]] = Decision(names[node.node_var()], numbers[low], numbers[high])
            else:
                pending += node, high, low
        return nodes, numbers[root]


def _level(diagram: Any) -> int:
    level: int | None = diagram.node_level()
    return MAX_VARIABLES if level is None else level
