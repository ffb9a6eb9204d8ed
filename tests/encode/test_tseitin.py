import os
import pickle
import subprocess
import sys
from itertools import count, product

import pytest
from pysat.solvers import Solver

from formula_samples import G, W, assignments, column, holds, random_formulas
from satcore import CNF, to_nnf, tseitin
from satcore.encode._encoder import Encoder
from satcore.formula import AtMost, Atom, atoms, from_truth_table, parse

p, q, r, s = ATOMS = atoms("p q r s")


def all_models(cnf):
    tautologies = [[v, -v] for v in range(1, cnf.num_vars + 1)]
    with Solver("minisat22", [*cnf, *tautologies]) as peer:
        return list(peer.enum_models()) if cnf.num_vars else [[]] * peer.solve()


@pytest.mark.parametrize(
    ("f", "options", "definitions", "clauses"),
    [
        (p | (q & r), "", 1, 4),
        (p | (q & r), "one_sided", 1, 3),
        (parse("(A ∧ B) ∨ (C ∧ D)"), "name_all", 3, 10),
        (W, "name_all", 3, 11),
        (to_nnf(G), "binary name_all", 8, 25),
        (to_nnf(G), "binary", 5, 17),
        (to_nnf(G), "binary one_sided", 5, 11),
        (parse("(p ∨ q ∧ r) ∧ (s ∨ ¬(q ∧ r))"), "", 1, 5),
        (parse("(p ∧ q → r) ∧ (p ∧ q → s) ∧ ¬(r ∧ s)"), "", 0, 3),
    ],
)
def test_sizes_of_worked_examples(f, options, definitions, clauses):
    encoding = tseitin(f, **dict.fromkeys(options.split(), True))
    assert (len(encoding.definitions), len(encoding.cnf)) == (definitions, clauses)


def test_contents_of_worked_examples():
    assert sorted(map(sorted, tseitin(p | (q & r)).cnf)) == [[-4, 2], [-4, 3], [-3, -2, 4], [1, 4]]
    definitions = tseitin(to_nnf(G), binary=True).definitions.values()
    assert list(map(str, definitions)) == ["p ∧ q", "d0 ∧ ¬r", "¬p ∨ ¬q", "r ∧ d2", "p ∧ t"]


@pytest.mark.parametrize(("binary", "name_all"), list(product((False, True), repeat=2)))
def test_two_sided_models_correspond_one_to_one(binary, name_all):
    functions = [from_truth_table(values, "p q r") for values in product((0, 1), repeat=8)]
    degenerate = map(parse, ["p ↔ p", "p ⊕ p", "a ∨ ¬b ∨ ¬b", "¬⊤", "⊤", "p ∨ ⊤"])
    for f in [*functions, *degenerate, *random_formulas(250)]:
        encoding = tseitin(f, binary=binary, name_all=name_all)
        models = all_models(encoding.cnf)
        assert len(models) == sum(column(f))
        for model in models:
            assert holds(f, encoding.decode(model))
            values = {encoding.cnf.names[abs(literal)]: literal > 0 for literal in model}
            assert all(holds(g, values) == values[name] for name, g in encoding.definitions.items())


@pytest.mark.parametrize("two_sided", [False, True])
def test_one_encoder_serves_many_guarded_formulas_and_assumptions(two_sided):
    encoder = Encoder(count(7, 3).__next__, two_sided=two_sided)
    inputs = [encoder.literal(atom) for atom in ATOMS]
    guards = count(8, 3)
    with Solver("minisat22") as peer:
        for f in random_formulas(150, seed=1):
            encoder.add(f, guard := next(guards))
            switches = [(guard, True), (encoder.literal(~f), False), (encoder.literal(f), True)]
            peer.append_formula(list(CNF.from_flat(encoder.take())))
            for row in assignments(ATOMS):
                fixed = [v if value else -v for v, value in zip(inputs, row.values(), strict=True)]
                for switch, wanted in switches:
                    assert peer.solve([*fixed, switch]) == (holds(f, row) == wanted)


def test_definitions_are_reused_and_completed():
    encoder = Encoder(count(1).__next__)
    sizes = []
    for f in [p | (q & r), s | (q & r), s.iff(q & r), s.iff(q & r)]:
        encoder.add(f)
        sizes.append(encoder.take().count(0))
    assert sizes == [3, 1, 3, 0]


def test_a_copy_is_independent():
    encoder = Encoder(count(1).__next__)
    encoder.add(p | q)
    twin = encoder.copy(count(3).__next__)
    for each in (encoder, twin):
        each.add(p | (q & r))
    assert encoder.take() == twin.take()


def test_an_interrupted_call_asserts_nothing():
    f = (p | (q & r)) & ((q ^ s) | (r & s))
    for failing in range(1, 8):

        def fresh(numbers=count(1), failing=failing):  # noqa: B008
            if (number := next(numbers)) == failing:
                raise KeyboardInterrupt
            return number

        encoder = Encoder(fresh, two_sided=True)
        with pytest.raises(KeyboardInterrupt):
            encoder.add(f)
        encoder.add(~f)
        models = all_models(CNF.from_flat(encoder.take(), 8))
        assert len(models) == 2 * sum(column(~f))  # the skipped number is free


def test_new_names_avoid_the_atoms():
    assert list(tseitin(parse("d0 ∨ (d_7 ∧ p)")).definitions) == ["d__0"]


def test_decode_takes_mappings_and_refuses_other_things():
    encoding = pickle.loads(pickle.dumps(tseitin(p | AtMost(0, [Atom("q")]))))
    assert encoding.decode({1: False, 2: True}) == {"p": False, "q": True}
    for wrong in (None, "UNSAT", {"p": True}, [True, False]):
        with pytest.raises(TypeError, match="model"):
            encoding.decode(wrong)


def test_clauses_repeat_under_any_hash_seed():
    script = """
import satcore as sc, formula_samples
items = {sc.Atom(name) for name in set("abcdefghijklmn")}
for f in [sc.AtMost(3, items) & sc.Or(items), *formula_samples.random_formulas(40)]:
    print(sc.tseitin(f, one_sided=True), sc.to_nnf(f), sc.to_cnf(f))
"""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "PYTHONUTF8": "1"}
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env={**environment, "PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second != b""
