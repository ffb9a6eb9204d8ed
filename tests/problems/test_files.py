"""Reading problems, and writing and checking proofs."""

import os
from itertools import product
from math import prod

import dratify
import pytest

import satcore as sc
from clause_samples import dimacs, pigeonhole

XOR = "p cnf 9 2\nx1 2 3 4 5 6 7 8 9 0\n-1 0\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "input").write_text(text, encoding="utf-8")
        return sc.read(tmp_path / "input", **options)

    return read_text


def test_the_content_decides_the_format(read):
    assert read("c 1 rain\np cnf 2 1\n1 -2 0\n") == sc.CNF([[1, -2]], names={1: "rain"})
    assert read("# rules\nc -> p\n\nc\n") == sc.And(sc.parse("c -> p"), sc.Atom("c"))
    assert read("# a set\n{{A},\n {¬A, B}}\n") == sc.CNF.parse("{{A}, {¬A, B}}")


def test_wrong_counts_warn_unless_strict(read):
    with pytest.warns(UserWarning, match="input:1:"):
        assert list(read("p cnf 1 0\n1 0\n")) == [[1]]
    with pytest.raises(sc.ParseError):
        read("p cnf 1 0\n1 0\n", strict=True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("# nothing\n", "empty"),
        ("p cnf 2 1\n1 two 0\n", "input:2:3: "),
        ("p\nq &\n", "input:2:4: "),
        ("p cnf 2000000000 1\n1 0\n", "268435455"),
        ("p inccnf\n1 0\na 1 0\n", "incremental"),
    ],
)
def test_bad_files(read, text, words):
    with pytest.raises(sc.LimitError if words.isdigit() else sc.ParseError, match=words):
        read(text)


def test_a_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        sc.read(tmp_path / "missing")
    assert caught.value.filename == str(tmp_path / "missing")


def test_the_auxiliaries_of_xor_lines_never_show_or_alias(read):
    cnf = read(XOR)
    assert cnf.num_vars > 9
    assert list(sc.solve(cnf).model) == list(sc.Solver(cnf).solve().model) == list(range(1, 10))
    assert sc.Solver(cnf).new_var() == 10
    for extra in ([10, 11, 12], [-10, -11, -12]):
        assumptions = [*range(-8, 0), *extra]
        for result in (sc.solve(cnf, assumptions=assumptions), sc.Solver(cnf).solve(assumptions)):
            assert result.model.literals() == [*range(-1, -9, -1), 9, *extra]
    assert sc.entails(cnf, [list(range(2, 10))])
    assert not sc.entails(cnf, [[10, *range(2, 9)]])
    with pytest.raises(ValueError, match="XOR"):
        sc.valid(cnf)


@pytest.mark.parametrize("name", ["p.drat", "p.lrat", "p.drat.gz", "p.lrat.xz"])
@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("problem", [pigeonhole(4), sc.parse("(p ^ q) & (q ^ r) & (p ^ r)")])
def test_proofs_verify(tmp_path, problem, name, binary):
    assert not sc.solve(problem, proof=tmp_path / name, binary_proof=binary)
    assert sc.check_proof(problem, tmp_path / name)
    assert os.listdir(tmp_path) == [name]


def test_an_independent_checker_accepts_the_proof(tmp_path):
    assert not sc.solve(pigeonhole(5), method="cdcl", proof=tmp_path / "p.drat")
    formula = dratify.parse_dimacs(dimacs(pigeonhole(5)))
    assert dratify.check_proof(formula, (tmp_path / "p.drat").read_text()).ok


@pytest.mark.parametrize("name", ["p.drat", "p.lrat"])
def test_a_proof_of_another_problem_is_refused_with_a_reason(tmp_path, name):
    sc.solve(pigeonhole(4), proof=tmp_path / name)
    verdict = sc.check_proof(pigeonhole(4)[1:], tmp_path / name)
    assert not verdict
    assert verdict.explanation


def test_drat_becomes_lrat(tmp_path):
    sc.solve(pigeonhole(4), proof=tmp_path / "p.drat")
    assert not sc.check_proof(pigeonhole(4)[1:], tmp_path / "p.drat", lrat=tmp_path / "p.lrat")
    assert not (tmp_path / "p.lrat").exists()
    assert sc.check_proof(pigeonhole(4), tmp_path / "p.drat", lrat=tmp_path / "p.lrat")
    assert sc.check_proof(pigeonhole(4), tmp_path / "p.lrat")


def test_only_a_refutation_replaces_the_file(tmp_path):
    (tmp_path / "p.drat").write_text("earlier")
    assert sc.solve([[1]], proof=tmp_path / "p.drat")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("solve", [sc.solve, lambda *a, **k: sc.Solver(*a, **k).solve()])
def test_a_proof_that_cannot_be_written_is_an_os_error(tmp_path, solve):
    with pytest.raises(FileNotFoundError, match="missing"):
        solve([[1]], proof=tmp_path / "missing" / "p.drat")
    if os.name == "posix" and os.path.exists("/dev/full"):
        with pytest.raises(OSError, match="space"):
            solve(pigeonhole(4), proof="/dev/full")


def test_an_incremental_proof_is_complete_when_solve_returns(tmp_path):
    clauses = pigeonhole(5)
    solver = sc.Solver(clauses[1:], proof=tmp_path / "p.drat")
    assert solver.solve()
    assert not solver.solve([1])
    solver.add_clause(clauses[0])
    assert not solver.solve()
    assert sc.check_proof(clauses, tmp_path / "p.drat")


def test_a_solver_refuses_what_its_proof_could_not_cover(tmp_path, read):
    solver, p = sc.Solver(proof=tmp_path / "p.drat"), sc.Atom("p")
    for call in (
        solver.push,
        lambda: solver.add(p),
        lambda: solver.solve([p]),
        lambda: solver.add_clauses(read(XOR)),
        lambda: sc.Solver(proof=tmp_path / "p.lrat"),
        lambda: sc.Solver(proof=tmp_path / "p.drat.gz"),
    ):
        with pytest.raises(ValueError, match="proof"):
            call()


def test_parity_and_counting_write_short_proofs_that_another_checker_accepts(tmp_path):
    ring = [[node + 1, (node + 1) % 8 + 1, node % 4 + 9] for node in range(8)]
    parity = [
        [sign * variable for sign, variable in zip(signs, edges, strict=True)]
        for node, edges in enumerate(ring)
        for signs in product((1, -1), repeat=3)
        if (prod(signs) == 1) == (node == 0)
    ]
    for clauses in (parity, pigeonhole(6)):
        assert sc.solve(clauses, proof=tmp_path / "p.drat").stats["conflicts"] == 0
        formula = dratify.parse_dimacs(dimacs(clauses))
        assert dratify.check_proof(formula, (tmp_path / "p.drat").read_text()).ok
    assert not sc.solve(pigeonhole(16), proof=tmp_path / "p.lrat")
    assert sc.check_proof(pigeonhole(16), tmp_path / "p.lrat")
