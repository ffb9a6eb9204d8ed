"""Many rules take a short cut into the solver, which must not change what they mean."""

import random
from itertools import product

import satcore as sc

ATOMS = [sc.Atom("x", index) for index in range(8)]
ASSIGNMENTS = [
    sc.Model({atom.name: value for atom, value in zip(ATOMS, values, strict=True)})
    for values in product([False, True], repeat=len(ATOMS))
]


def random_rule(rng):
    """Its operands may repeat, clash, or be no literals."""
    pool = [*ATOMS, *(~atom for atom in ATOMS), ATOMS[0] & ATOMS[1], sc.TRUE, sc.FALSE]
    items = rng.choices(pool, k=rng.randint(2, 8))
    bound, weights = rng.choice([1, 1, 1, 2]), rng.choice([None, None, [2] * len(items)])
    choices = [kind(bound, items, weights) for kind in (sc.AtMost, sc.Exactly)]
    return rng.choice([sc.Or(items), items[0] >> items[1], *choices])


def test_many_rules_keep_their_optimum():
    rng, verdicts = random.Random(0), set()
    for _ in range(60):
        kept, rules = (
            rng.sample(ASSIGNMENTS, 3),
            [random_rule(rng) for _ in range(rng.randint(0, 2))],
        )
        while len(rules) < 120:
            rule = random_rule(rng)
            rules += [rule] * all(each.value(rule) for each in kept)
        cost = sc.Sum(ATOMS, [rng.randint(-9, 9) for _ in ATOMS])
        whole = sc.And(rules)
        values = [cost.value(each) for each in ASSIGNMENTS if each.value(whole)]
        assert sc.minimize(rules, cost).value == min(values, default=None)
        assert sc.maximize(sc.Solver(rules), cost).value == max(values, default=None)
        verdicts.add(bool(values))
    assert verdicts == {False, True}
