"""Random objectives, and their optima by brute force."""

from fractions import Fraction
from itertools import product

WEIGHTS = {
    "unit": lambda rng: 1,
    "repeated": lambda rng: rng.choice([2, 2, 2, 7]),
    "signed": lambda rng: rng.randint(-6, 6),
    "fractional": lambda rng: Fraction(rng.randint(-9, 9), rng.choice([1, 2, 3, 10])),
    "huge": lambda rng: (
        rng.choice([-1, 1]) * 2 ** rng.choice([0, 62, 63, 64, 130]) + rng.randint(-2, 2)
    ),
}


def random_clause(rng, num_vars, lengths=(1, 2, 2, 3, 3)):
    return [rng.choice([1, -1]) * rng.randint(1, num_vars) for _ in range(rng.choice(lengths))]


def random_terms(rng, num_vars, kind):
    """Literals and clauses, some of them repeated or empty, and their weights."""
    pool = [random_clause(rng, num_vars, (0, 1, 2, 2, 3)) for _ in range(5)]
    pool += random_clause(rng, num_vars, [6])
    items = rng.choices(pool, k=rng.randint(0, 9))
    return items, [WEIGHTS[kind](rng) for _ in items]


def holds(item, model):
    return any(model[abs(x)] == (x > 0) for x in (item if isinstance(item, list) else [item]))


def total(terms, model):
    return sum(weight for item, weight in zip(*terms, strict=True) if holds(item, model))


def all_models(clauses, num_vars):
    rows = (dict(enumerate(row, 1)) for row in product([False, True], repeat=num_vars))
    return [model for model in rows if all(holds(clause, model) for clause in clauses)]


def max_cut(rng, nodes):
    """Soft clauses that no solver finishes with, for a few hundred nodes."""
    edges = [rng.sample(range(1, nodes + 1), 2) for _ in range(10 * nodes)]
    return [clause for a, b in edges for clause in ([a, b], [-a, -b])]
