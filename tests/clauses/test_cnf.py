import pickle
from array import array

import numpy as np
import pytest

import satcore as sc

CLAUSES = [[1, -2], [2, 3]]


@pytest.mark.parametrize(
    "make",
    [
        lambda: ((1, -2), (2, 3)),
        lambda: ((x for x in clause) for clause in CLAUSES),
        lambda: [[np.int8(1), np.int64(-2)], range(2, 4)],
        lambda: [array("i", clause) for clause in CLAUSES],
        lambda: list(np.array(CLAUSES)),
        lambda: np.asfortranarray(CLAUSES),
        lambda: np.array([[1, 9, -2], [2, 9, 3]])[:, ::2],
        *(lambda t=t: np.array(CLAUSES, dtype=t) for t in ["i1", "i2", "i4", "i8", ">i4", ">i8"]),
    ],
)
def test_ordinary_types(make):
    assert list(sc.CNF(make())) == CLAUSES
    assert sc.solve(make(), assumptions=[-3]).model.literals() == [1, 2, -3]
    assert sc.Solver(make()).solve(np.array([-3])).model.literals() == [1, 2, -3]


def test_sets_and_arrays_without_columns():
    assert sc.solve({frozenset({1, -2}), frozenset({2})}).model.literals() == [1, 2]
    assert list(sc.CNF(np.zeros((2, 0), dtype=int))) == [[], []]


@pytest.mark.parametrize(
    ("clause", "error"),
    [
        ([0], ValueError),
        ([1.5], TypeError),
        ([1.0], TypeError),
        ([True], TypeError),
        ([np.True_], TypeError),
        (["1"], TypeError),
        ([None], TypeError),
        ("12", TypeError),
        (b"12", TypeError),
        ({1: False}, TypeError),
        (3, TypeError),
    ],
)
def test_a_wrong_type_names_its_clause(clause, error):
    with pytest.raises(error, match="clause 1"):
        sc.CNF([[1], clause])


@pytest.mark.parametrize("literal", [2**28, 2**31 - 1, -(2**31), 2**32 + 1, -(2**63), 10**30])
def test_huge_numbers_name_the_limit(literal):
    with pytest.raises(ValueError, match="limit of 268435455"):
        sc.solve([[literal], [-1]])


def test_faulty_arrays():
    with pytest.raises(ValueError, match=r"clause 1: .*limit"):
        sc.CNF(np.array([[1], [2**32 + 1]]))
    with pytest.raises(ValueError, match="clause 0: 0 is not"):
        sc.CNF(np.array([[1, 0]]))
    with pytest.raises(TypeError, match="clause 0"):
        sc.CNF(np.array([[1.0]]))


def test_an_error_of_the_users_iterator_gets_through():
    with pytest.raises(ZeroDivisionError):
        sc.CNF([(1 // x for x in [1, 0])])


@pytest.mark.parametrize("kind", [list, iter, np.array, lambda values: array("i", values)])
def test_from_flat(kind):
    assert list(sc.CNF.from_flat(kind([1, -2, 0, 0, 3, 0]))) == [[1, -2], [], [3]]
    with pytest.raises(ValueError, match="does not end with 0"):
        sc.CNF.from_flat(kind([1, 0, 2]))


def test_num_vars():
    assert sc.CNF([[3]], 5).num_vars == 5
    assert sc.CNF([[3]], 2).num_vars == 3
    assert sc.CNF(names={4: "d"}, projection=[6]).num_vars == 6
    for wrong in (-1, 2_000_000_000):
        with pytest.raises(ValueError, match="268435455"):
            sc.CNF([], wrong)


def test_indexing():
    cnf = sc.CNF(CLAUSES)
    assert (cnf[0], cnf[-1], cnf[1:]) == ([1, -2], [2, 3], [[2, 3]])
    with pytest.raises(IndexError):
        cnf[2]


@pytest.mark.parametrize("names", [{0: "a"}, {1: "a", 2: "a"}, {1: 1}, ["a"]])
def test_faulty_names(names):
    with pytest.raises((TypeError, ValueError)):
        sc.CNF(CLAUSES, names=names)


@pytest.mark.parametrize("suffix", [".cnf", ".cnf.gz", ".cnf.xz"])
def test_round_trips(tmp_path, suffix):
    cnf = sc.CNF([*CLAUSES, []], 5, names={1: "plan B", 3: "x[1,2]\n"}, projection=[1, 2])
    cnf.write(tmp_path / f"f{suffix}")
    for twin in (sc.read(tmp_path / f"f{suffix}"), pickle.loads(pickle.dumps(cnf)), sc.CNF(cnf)):
        assert twin == cnf
        assert hash(twin) == hash(cnf)
    assert cnf != sc.CNF(list(cnf), 5)


def test_a_pickle_of_another_version_is_refused():
    with pytest.raises(ValueError, match="version 99"):
        sc.CNF().__setstate__((99,))


@pytest.mark.parametrize(
    "text",
    [
        "{{A, ¬B}, {B}, {}}",
        "{ {A,~B},\n {!!B}, □ }  # a comment",
        r"$\{\{A, \neg B\}, \{B\}, \Box\}$",
        '[["A", not B] [B] []]',
    ],
)
def test_set_notation(text):
    cnf = sc.CNF.parse(text)
    assert cnf == sc.CNF([[1, -2], [2], []], names={1: "A", 2: "B"})
    assert sc.CNF.parse(str(cnf)) == cnf


def test_names_in_set_notation_never_take_a_number_that_is_in_use():
    assert list(sc.CNF.parse("{{A, -1}, {x[1, 2], 2}}")) == [[3, -1], [4, 2]]


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [("", 1, 1), ("{A}", 1, 2), ("{{A},\n {B C}}", 2, 5), ("{{0}}", 1, 3), ("{{A}", 1, 5)],
)
def test_set_notation_errors(text, line, column):
    with pytest.raises(sc.ParseError) as caught:
        sc.CNF.parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)
