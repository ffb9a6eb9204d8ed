"""Generated clause sets, and oracles that share nothing with satcore."""

import random
from itertools import combinations, product

from pysat.solvers import Solver as Peer


def random_literals(rng, num_vars, count):
    return [rng.choice([-1, 1]) * rng.randint(1, num_vars) for _ in range(count)]


def random_clauses(rng, num_vars):
    """Near the threshold; some clauses are short, repetitive or tautological."""
    count = rng.randint(num_vars, 5 * num_vars)
    sizes = rng.choices([1, 2, 3, 5], weights=[1, 12, 80, 7], k=count)
    return [random_literals(rng, num_vars, size) for size in sizes]


def hard_clauses():
    """Unsatisfiable, without structure, and far beyond any solver."""
    rng = random.Random(1)
    return [random_literals(rng, 1500, 3) for _ in range(7500)]


def pigeonhole(holes):
    pigeons = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clashes = [[-a, -b] for hole in zip(*pigeons, strict=True) for a, b in combinations(hole, 2)]
    return pigeons + clashes


def satisfies(literals, clauses):
    true = set(literals)
    return all(not true.isdisjoint(clause) for clause in clauses)


def assignments(num_vars):
    return product(*[(-variable, variable) for variable in range(1, num_vars + 1)])


def brute_force(clauses, num_vars):
    return any(satisfies(literals, clauses) for literals in assignments(num_vars))


def peer_solves(clauses, assumptions=()):
    with Peer(name="minisat22", bootstrap_with=[*clauses, *([x] for x in assumptions)]) as peer:
        return peer.solve()


def dimacs(clauses):
    num_vars = max((abs(literal) for clause in clauses for literal in clause), default=0)
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {num_vars} {len(clauses)}", *lines, ""])


def uniform_clauses(rng, num_vars):
    """Random 3-SAT that is as likely to have a model as not."""
    triples = (rng.sample(range(1, num_vars + 1), 3) for _ in range(int(4.28 * num_vars)))
    return [[rng.choice([-x, x]) for x in triple] for triple in triples]


def waerden(red, blue, size):
    """Colour 1 to `size` with no arithmetic progression of that many red or blue numbers."""
    return [
        [sign * (first + step * index) for index in range(length)]
        for sign, length in [(-1, red), (1, blue)]
        for step in range(1, size)
        for first in range(1, size - step * (length - 1) + 1)
    ]
