"""Proofs as other checkers and other programs meet them."""

import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from math import prod
from pathlib import Path

import dratify
import pytest

import satcore as sc
import strict_lrat
from clause_samples import (
    dimacs,
    peer_solves,
    pigeonhole,
    random_clauses,
    random_literals,
    waerden,
)
from processes import posix_only
from satcore._solving.cubes import driver, plan

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
REPEATS = [[1, 2, 2], [1, -2, -2], [-1, 3, 3], [-1, -3, -3]]
LOOKS_LIKE_LRAT = [[-53, -52], [-53, 54], [-53, -54], [53, 52], [-52, 53]]


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def parity(nodes):
    ring = [[n + 1, (n + 1) % nodes + 1, n % (nodes // 2) + nodes + 1] for n in range(nodes)]
    return [
        [sign * variable for sign, variable in zip(signs, edges, strict=True)]
        for node, edges in enumerate(ring)
        for signs in product((1, -1), repeat=3)
        if (prod(signs) == 1) == (node == 0)
    ]


def untidy(rng, clauses):
    """The same problem, with repeated literals, repeated clauses and tautologies, shuffled."""
    clauses = [[*clause, *rng.choices(clause, k=rng.randrange(3))] for clause in clauses]
    clauses += [[*clause, -clause[0]] for clause in rng.sample(clauses, 3)]
    clauses += rng.sample(clauses, 3)
    return [rng.sample(clause, len(clause)) for clause in rng.sample(clauses, len(clauses))]


def strictly_verified(problem, *, assumptions=(), binary=False, **options):
    """The largest number of RAT groups in a step of the LRAT that `solve` writes."""
    assert not sc.solve(
        problem, assumptions=assumptions, proof="p.lrat", binary_proof=binary, **options
    )
    assert (
        "LRAT proof refutes"
        in sc.check_proof(problem, "p.lrat", assumptions=assumptions).explanation
    )
    clauses = [*problem, *([x] for x in assumptions)]
    return strict_lrat.verify(clauses, Path("p.lrat").read_bytes(), binary=binary)


# Lemma 5 is RAT on 1, with clauses 3 and 4 as candidates.
WITH_RAT = "5 1 0 -3 1 -4 2 0\n6 0 5 3 4 0\n"


def test_the_strict_checker_accepts_good_proofs():
    assert strict_lrat.verify(SQUARE, WITH_RAT.encode()) == 2
    assert strict_lrat.verify(SQUARE, b"5 1 0 1 2 0\n5 d 1 2 0\n9 0 5 3 4 0\n") == 0
    binary = b"a\x0a\x02\0\x02\x04\0d\x02\0a\x80\x01\0\x0a\x06\x08\0"
    assert strict_lrat.verify(SQUARE, binary, binary=True) == 0
    with pytest.raises(strict_lrat.Refused, match="cut off"):
        strict_lrat.verify(SQUARE, binary[:-1], binary=True)


@pytest.mark.parametrize(
    ("clauses", "proof", "reason"),
    [
        (SQUARE, "5 1 0 -4 2 -3 1 0\n", "groups do not ascend"),
        (SQUARE, "5 1 0 -3 1 -3 1 -4 2 0\n", "groups do not ascend"),
        (SQUARE, "5 1 0 -3 1 0\n", "candidate has no group"),
        ([*SQUARE, [-1, 9]], "6 1 0 -3 1 -4 2 0\n", "candidate has no group"),
        (SQUARE, "5 1 2 0 -3 1 0\n", "candidate has no group"),
        (SQUARE, "5 1 9 0 -1 -3 1 -4 2 0\n", "group names no candidate"),
        (SQUARE, "5 9 1 0 -3 1 -4 2 0\n", "group names no candidate"),
        (SQUARE, "5 1 0 -3 -4 2 0\n", "group has no conflict"),
        ([[-1, 2], [2, 3]], "3 1 0 -1 2 0\n", "group has no conflict"),
        (REPEATS, "5 1 0 1 2 0\n", "not unit"),
        (SQUARE, "5 0 1 0\n", "not unit"),
        ([*SQUARE, [1, -1]], "6 1 0 5 1 2 0\n", "satisfied"),
        (SQUARE, "5 1 0 1 1 2 0\n", "satisfied"),
        (SQUARE, "5 1 0 1 2 3 0\n", "hints follow the conflict"),
        (SQUARE, "5 1 1 0 1 2 0\n", "repeats a variable"),
        (SQUARE, "5 1 -1 0 0\n", "repeats a variable"),
        (SQUARE, "4 d 2 0\n5 1 0 1 2 0\n", "hint names no clause"),
        (SQUARE, "4 d 7 0\n", "deletion names no clause"),
        (SQUARE, "4 d 1 1 0\n", "deletion names no clause"),
        (SQUARE, "7 1 0 1 2 0\n6 0 7 3 4 0\n", "identifiers do not ascend"),
        (SQUARE, "5 1 0 1 2 0\n", "no empty clause"),
        (SQUARE, "5 1 0 1 2 0\n6 0 5 3 0\n", "empty clause has no conflict"),
        (SQUARE, "5 1 0 1 2 0 6 0 5 3 4 0\n", "not one step"),
        (SQUARE, WITH_RAT + "6 d 1 0\n", "follow the empty clause"),
    ],
)
def test_the_strict_checker_refuses(clauses, proof, reason):
    with pytest.raises(strict_lrat.Refused, match=reason):
        strict_lrat.verify(clauses, proof.encode())


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("method", ["auto", "cdcl", "dpll"])
@pytest.mark.parametrize(
    "clauses",
    [REPEATS, LOOKS_LIKE_LRAT, [[]], [[1, 2], [], []], [[1, 1], [-1, -1]], [[1, -1], *SQUARE]],
)
def test_degenerate_clauses(clauses, method, binary):
    strictly_verified(clauses, method=method, binary=binary)
    assert not sc.solve(clauses, method=method, proof="p.drat", binary_proof=binary)
    assert "DRAT proof refutes" in sc.check_proof(clauses, "p.drat").explanation


@pytest.mark.parametrize("clauses", [pigeonhole(3), pigeonhole(5), parity(8), parity(12)])
def test_definitions_of_fresh_variables(clauses):
    rng = random.Random(1)
    assert strictly_verified(clauses) > 1
    assert strictly_verified(untidy(rng, clauses), binary=True) > 1
    guard = 1 + sc.CNF(clauses).num_vars
    strictly_verified([[*clause, guard] for clause in clauses], assumptions=[-guard, -guard])


def test_factoring():
    assert strictly_verified(untidy(random.Random(2), pigeonhole(7)), method="cdcl") > 1


def test_random_clauses_under_assumptions():
    rng, refuted = random.Random(3), 0
    for turn in range(180):
        clauses = untidy(rng, random_clauses(rng, 25))
        assumptions = random_literals(rng, 27, rng.randrange(5))
        if peer_solves(clauses, assumptions):
            continue
        refuted += 1
        options = {"method": ["auto", "cdcl", "dpll"][turn % 3], "assumptions": assumptions}
        strictly_verified(clauses, binary=turn % 2 == 0, **options)
        sc.solve(clauses, proof="p.drat", **options)
        formula = dratify.parse_dimacs(dimacs([*clauses, *([x] for x in assumptions)]))
        assert dratify.check_proof(formula, Path("p.drat").read_text()).ok
    assert refuted > 60


def test_threads_and_cubes(monkeypatch):
    for name in "LOCAL_TICKS", "LOCAL_TICKS_PER_LITERAL":
        monkeypatch.setattr(driver, name, 0)
    monkeypatch.setattr(plan.Plan, "_mode", lambda _: "divide")
    monkeypatch.setattr(plan, "CUBE_SECONDS", 0.001)
    clauses = untidy(random.Random(4), waerden(3, 7, 46))
    strictly_verified(clauses, method="cdcl", threads=2)
    with ThreadPoolExecutor(2) as executor:
        strictly_verified(clauses, executor=executor, assumptions=[5, 5])


def test_xor_lines():
    Path("x.cnf").write_text("x1 2 3 4 5 6 7 0\nx1 2 2 2 3 8 0\nx4 5 6 7 -8 9 -9 0\n")
    cnf = sc.read("x.cnf")
    for method in ("auto", "cdcl"):
        strictly_verified(cnf, method=method)


def test_another_solvers_drat_becomes_strict_lrat():
    Path("p.drat").write_text("9 9 -1 0\n-9 1 1 0\n2 -2 0\nd 7 0\n9 9 0\n0\n")
    assert sc.check_proof(REPEATS, "p.drat", lrat="p.lrat")
    strict_lrat.verify(REPEATS, Path("p.lrat").read_bytes())


@posix_only
@pytest.mark.parametrize(
    ("clauses", "options", "words"),
    [
        (pigeonhole(5), ["/dev/stdout"], "DRAT proof"),
        (pigeonhole(5), ["/dev/stdout", "--binary-proof"], "DRAT proof"),
        (pigeonhole(5), ["out.lrat"], "LRAT proof"),
        (pigeonhole(5), ["out.lrat", "--binary-proof"], "LRAT proof"),
        (waerden(3, 8, 57), ["/dev/stdout", "--method", "cdcl"], "model"),
        (waerden(3, 8, 57), ["/dev/stdout", "--method", "cdcl", "--binary-proof"], "model"),
    ],
)
def test_solve_piped_into_check(clauses, options, words):
    Path("f.cnf").write_text(dimacs(clauses))
    Path("out.lrat").symlink_to("/dev/stdout")

    def run(*arguments, given=b""):
        environment = {**os.environ, "PYTHONPATH": str(Path(sc.__file__).parents[1])}
        command = [sys.executable, "-m", "satcore", *arguments]
        return subprocess.run(command, input=given, capture_output=True, env=environment).stdout

    output = run("solve", "f.cnf", "--proof", *options)
    assert not output.startswith(b"s ")
    report = run("check", "f.cnf", "-", given=output).decode()
    assert words in report
    assert report.endswith(f"s VERIFIED{os.linesep}")
