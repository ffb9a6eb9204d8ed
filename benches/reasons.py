"""Races lists of cores and corrections against PySAT, and minimal forms against SymPy.

    python benches/reasons.py [cores] [corrections] [forms]

Times are CPU seconds, and include loading the problem from Python lists.
"""

import random
from collections.abc import Iterator
from functools import partial
from itertools import islice
from statistics import geometric_mean

import sympy
from comparison import workloads
from comparison.arguments import Parser
from comparison.calls import load_satcore, measure, require
from comparison.workloads import Clauses
from pysat.examples.lbx import LBX
from pysat.formula import WCNF
from pysat.solvers import Solver as Peer

import satcore as sc
from satcore.formula import from_truth_table, truth_table

FIRST = 100
PEERS = ("minisat22", "glucose4", "cadical195")

Found = list[list[int]]


def overconstrained() -> Iterator[tuple[str, Clauses, Clauses]]:
    """A name, the hard clauses and the others."""
    for seed in (1, 2):
        yield f"random 3-SAT, 40 variables, seed {seed}", [], workloads.random_3sat(40, 240, seed)
    yield "random 3-SAT, 70 variables", [], workloads.random_3sat(70, 400)
    yield "3-colouring, 60 nodes", [], workloads.random_colouring(60, 190, 3)
    rng = random.Random(1)
    for size in (300, 2000):
        wishes = [[x * rng.choice((-1, 1))] for x in rng.sample(range(1, size + 1), size // 3)]
        yield f"wishes on {size:,} variables", workloads.random_3sat(size, 5 * size // 2), wishes


def ours(question: str, hard: Clauses, soft: Clauses) -> Found:
    return list(islice(getattr(sc, question)(dict(enumerate(soft)), hard), FIRST))


def guarded(name: str, hard: Clauses, soft: Clauses) -> tuple[Peer, int]:
    first = 1 + max(abs(literal) for clause in hard + soft for literal in clause)
    clauses = hard + [[*clause, -selector] for selector, clause in enumerate(soft, first)]
    return Peer(name=name, bootstrap_with=clauses), first


def marco(name: str, hard: Clauses, soft: Clauses) -> Found:
    """With maximal seeds, and deletion that keeps only what each refutation used."""
    (oracle, first), members = guarded(name, hard, soft), range(len(soft))
    unexplored, found = Peer(name="minisat22"), []
    unexplored.set_phases([index + 1 for index in members])
    while len(found) < FIRST and unexplored.solve():
        left_out = {-literal - 1 for literal in unexplored.get_model() if literal < 0}
        if oracle.solve([first + index for index in members if index not in left_out]):
            unexplored.add_clause([index + 1 for index in left_out])
            continue
        needed, rest = [], oracle.get_core()
        while rest:
            tested = rest.pop()
            if oracle.solve(needed + rest):
                needed.append(tested)
            else:
                used = set(oracle.get_core())
                rest = [selector for selector in rest if selector in used]
        found.append(sorted(selector - first for selector in needed))
        unexplored.add_clause([-index - 1 for index in found[-1]])
    return found


def lbx(name: str, hard: Clauses, soft: Clauses, use_cld: bool) -> Found:
    formula, found = WCNF(), []
    formula.extend(hard)
    formula.extend(soft, weights=[1] * len(soft))
    lister = LBX(formula, use_cld=use_cld, solver_name=name)
    for correction in islice(lister.enumerate(), FIRST):
        lister.block(correction)
        found.append([number - 1 for number in correction])
    return found


def check(question: str, hard: Clauses, soft: Clauses, found: Found) -> None:
    oracle, first = guarded("cadical195", hard, soft)

    def qualifies(members: set[int]) -> bool:
        if question == "minimal_cores":
            return not oracle.solve([first + index for index in members])
        return oracle.solve([first + index for index in range(len(soft)) if index not in members])

    require(len(set(map(tuple, found))) == len(found), "a set is listed twice")
    for members in map(set, found[::10]):
        is_minimal = not any(qualifies(members - {index}) for index in members)
        require(qualifies(members) and is_minimal, f"a set of {question} is wrong")


def lists(
    question: str, peers: list[partial[Found]], limit: float
) -> Iterator[tuple[str, float, float]]:
    for name, hard, soft in overconstrained():
        own, found = measure(partial(ours, question, hard, soft), limit)
        check(question, hard, soft, found or [])
        best = limit
        for peer in peers:
            seconds, theirs = measure(partial(peer, hard=hard, soft=soft), best)
            require(
                None in (found, theirs) or len(found) == len(theirs), f"{name}: the numbers differ"
            )
            best = min(best, seconds)
        yield name, own, best


def cores(limit: float) -> Iterator[tuple[str, float, float]]:
    return lists("minimal_cores", [partial(marco, name) for name in PEERS], limit)


def corrections(limit: float) -> Iterator[tuple[str, float, float]]:
    peers = [partial(lbx, name, use_cld=cld) for name in PEERS for cld in (True, False)]
    return lists("corrections", peers, limit)


def forms(limit: float) -> Iterator[tuple[str, float, float]]:
    def own(table: list[bool], names: list[str]) -> sc.Formula:
        return sc.to_dnf(from_truth_table(table, names), minimal=True)

    def theirs(table: list[bool], names: list[str]) -> list[int]:
        form = sympy.SOPform(sympy.symbols(names), [row for row, true in enumerate(table) if true])
        return [len(term.free_symbols) for term in form.args]

    rng = random.Random(1)
    for count, density in [(n, share) for n in (8, 9, 10) for share in (0.25, 0.5, 0.5, 0.75)]:
        table, names = (
            [rng.random() < density for _ in range(1 << count)],
            [f"x{i}" for i in range(count)],
        )
        (seconds, form), (peer, lengths) = (
            measure(partial(f, table, names), limit) for f in (own, theirs)
        )
        sizes = (
            [None, None]
            if form is None
            else [len(form.args), sum(len(x.atoms()) for x in form.args)]
        )
        require(form is None or list(truth_table(form, names).values) == table, "another function")
        require(
            not (form is not None and lengths) or sizes <= [len(lengths), sum(lengths)],
            "a larger form",
        )
        yield (
            f"{count} atoms, {density:.0%} true: {sizes[0]} / {lengths and len(lengths)} terms",
            seconds,
            peer,
        )


def main() -> None:
    rows = {row.__name__: row for row in (cores, corrections, forms)}
    parser = Parser(__doc__, timeout=30.0)
    parser.add_parts(rows)
    options = parser.parse_args()
    load_satcore()
    sc.to_dnf(sc.FALSE, minimal=True)  # loads further modules
    for row in options.parts:
        ratios = []
        for name, own, peer in rows[row](options.timeout):
            ratios.append(own / peer)
            print(f"  {name:42} {own:8.3f} {peer:8.3f} {ratios[-1]:6.3f}x", flush=True)
        print(f"{row}: geometric mean {geometric_mean(ratios):.3f}, at most {max(ratios):.2f}")


if __name__ == "__main__":
    main()
