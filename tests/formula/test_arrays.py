"""Values from arrays and data frames, as operands, weights and indices."""

import datetime
import operator
from collections import namedtuple
from dataclasses import dataclass

import numpy as np
import pytest

from satcore._arguments import is_truth_value
from satcore.formula import (
    FALSE,
    TRUE,
    And,
    AtMost,
    Atom,
    Exactly,
    Ite,
    Xor,
    atoms,
    evaluate,
    from_truth_table,
    substitute,
)  # fmt: skip

pytestmark = pytest.mark.filterwarnings("error")
p, q, r, s = atoms("p q r s")
Edge = namedtuple("Edge", "tail head")


@dataclass(frozen=True)
class Cell:
    row: int


class Series:
    """The part of pandas' interface that tells a series from a mapping."""

    def __init__(self, values, labels):
        self.values, self.axes, self.shape = np.array(values), [labels], (len(labels),)

    def __array__(self):
        return self.values

    def __iter__(self):
        return iter(self.values)

    def map(self, function):
        return list(map(function, self.values))

    def keys(self):
        return self.axes[0]


@pytest.mark.parametrize("connect", [operator.and_, operator.or_, operator.xor, operator.rshift])
def test_operators(connect):
    for value in (np.True_, np.array(True)):
        assert connect(p, value) is connect(p, TRUE)
        assert connect(value, p) is connect(TRUE, p)
    assert list(connect(p, np.array([q, r]))) == [connect(p, q), connect(p, r)]
    mask = np.where([True, False], TRUE, FALSE)
    assert list(connect(mask, p)) == [
        connect(TRUE, p),
        connect(FALSE, p),
    ]
    assert connect(p, Series([q, True], [0, 1])) == [connect(p, q), connect(p, TRUE)]
    with pytest.raises(TypeError, match="int64"):
        connect(p, np.int64(1))


def test_truth_values():
    assert all(map(is_truth_value, [True, np.False_, np.array(True)]))
    assert not any(map(is_truth_value, [1, np.int8(0), np.array([True]), None, p, np.bool_]))
    assert Ite(np.True_, p, np.False_) is Ite(True, p, False)
    assert And(np.True_) is And(np.array(True)) is TRUE
    assert evaluate(p & ~q, {np.str_("p"): np.True_, q: np.uint8(0)})
    assert substitute(p & q, {"p": np.array(False)}) is FALSE & q
    for value in (np.array([True, False]), np.nan, np.ma.masked):
        with pytest.raises(TypeError, match="the value of 'p'"):
            evaluate(p, {"p": value})


def test_tables():
    column = np.array([0, 1, 1, 0])
    for table in (column, column == 1, column.reshape(4, 1), column.reshape(2, 2)):
        assert from_truth_table(table, np.array(["p", "q"])) is from_truth_table("0110", "p q")
    with pytest.raises(ValueError, match="shape"):
        from_truth_table(np.zeros((4, 2)), "p q r")
    with pytest.raises(TypeError, match="dict"):
        from_truth_table({0: True, 1: False}, "p")


def test_items_and_weights():
    grid, expected = np.array([[p, q], [r, s]]), AtMost(1, [p, q, r, s], [1, 0, 1, 1])
    mask = np.array([[True, False], [True, True]])
    for weights in (mask, mask.ravel(), mask.ravel().tolist(), mask * 1.0, mask.astype(np.uint8)):
        f = AtMost(np.int8(1), grid, weights)
        assert f is expected and {type(f.k), *map(type, f.weights)} == {int}
    assert Xor(grid.T) is Xor(p, r, q, s)
    with pytest.raises(ValueError, match="shape"):
        AtMost(1, grid, mask.reshape(4, 1))
    for weights in (np.array([1.5]), np.array([np.nan]), [1e300], {2}):
        with pytest.raises(TypeError):
            AtMost(1, [p], weights)


def test_labelled_weights_must_be_in_the_order_of_the_items():
    assert Exactly(2, [p, q], Series([2, 3], ["p", "q"])) is Exactly(2, [p, q], [2, 3])
    for items, labels in ([p, q], ["q", "p"]), (Series([p, q], [0, 1]), [1, 0]):
        with pytest.raises(ValueError, match="another order"):
            Exactly(2, items, Series([2, 3], labels))


@pytest.mark.parametrize(
    ("index", "plain"),
    [
        (tuple(np.array([1, 2])), (1, 2)),
        (np.array([[1, 2], [3, 4]]), [[1, 2], [3, 4]]),
        (np.arange(2000), list(range(2000))),
        ((np.str_("a"), [np.True_, np.float32(0.1)]), ("a", [1, 0.1])),
        (frozenset(np.array([8, 1])), frozenset([1, 8])),
        ({np.int8(1): np.array(2)}, {1: 2}),
        (Edge(*np.array([1, 2])), Edge(1, 2)),
        (Cell(np.int64(1)), Cell(1)),
        ((np.datetime64("2024-05-06"),), (datetime.date(2024, 5, 6),)),
        (np.datetime64("2024-05-06T07", "ns"), datetime.datetime(2024, 5, 6, 7)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_equal_indices_give_one_atom(index, plain):
    atom = Atom("e", index)
    assert atom is Atom("e", plain)
    assert atom.name == f"e[{plain}]"


def test_a_record_that_leads_back_to_itself():
    cell = Cell([])
    cell.row.append(cell)
    assert Atom("loop", cell, np.int8).name == f"loop[{cell},{np.int8}]"


def test_sets_give_one_name_in_any_order_and_any_run():
    assert Atom("e", frozenset([9, 1])) is Atom("e", frozenset([1, 9]))
    assert Atom("e", frozenset("dcba")).name == "e[frozenset({'a', 'b', 'c', 'd'})]"
