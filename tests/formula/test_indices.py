"""Equal indices give one atom, and different ones never do."""

import datetime
import enum
import gc
import pickle
from collections import namedtuple
from dataclasses import dataclass, make_dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from satcore.formula import Atom

pytestmark = pytest.mark.filterwarnings("error")
Edge, Slot = namedtuple("Edge", "tail head"), namedtuple("Slot", "day hour")
Colour = enum.Enum("Colour", {"RED": "red"}, type=str)
NOON = datetime.datetime(2024, 5, 6, 12, tzinfo=datetime.UTC)


@dataclass(frozen=True)
class Cell:
    row: int


class Person:
    def __init__(self, born):
        self.born = born

    def __str__(self):
        return "Ann"


@pytest.mark.parametrize(
    ("text", "indices"),
    [
        ("1", [1, "1", 1.0, True, Fraction(1), Decimal("1.00"), 1 + 0j, np.float32(1), np.True_]),
        ("0", [0, -0.0, False, Decimal("-0"), np.float64(-0.0)]),
        ("0.5", [0.5, Fraction(1, 2), Decimal("0.50"), np.float16(0.5), np.complex64(0.5)]),
        ("0.1", [Decimal("0.1"), Decimal("0.100")]),
        ("1" + "0" * 22, [10**22, 1e22, Decimal("1e22")]),
        ("(1, (2, [3]))", [(1, (2, [3])), (True, (2.0, [np.float64(3)]))]),
        ("[1, 2]", [[1, 2], np.array([1.0, 2.0])]),
        ("frozenset({1, 2})", [frozenset([1, 2]), frozenset([2.0, True])]),
        ("Cell(row=1)", [Cell(1), Cell(1.0)]),
        ("inf", [float("inf"), np.float32("inf")]),
    ],
)
def test_equal_numbers_have_one_spelling(text, indices):
    assert {Atom("number", index).name for index in indices} == {f"number[{text}]"}
    assert len({Atom("number", index) for index in indices}) == 1


def test_different_numbers_stay_apart():
    indices = [1, 1.5, "1.0", "01", "True", Fraction(1, 3), 1 / 3, 2**53 + 1, 2.0**53, 1j]
    assert len({Atom("apart", index) for index in indices}) == len(indices)


@pytest.mark.parametrize(
    "pair",
    [
        ((1, 2), Edge(1, 2)),
        ({1}, frozenset([1])),
        ({"a"}, frozenset("a")),
        ({1: 2, 3: 4}, {3: 4, 1: 2}),
        (Fraction(1, 10), Decimal("0.1")),
        (NOON, NOON.astimezone(datetime.timezone(datetime.timedelta(hours=2)))),
    ],
)
def test_equal_values_that_print_differently(pair):
    for stem, (first, second) in ("fore", pair), ("back", pair[::-1]):
        assert Atom(stem, first) is Atom(stem, second) is Atom(stem, second)


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (("a,b",), ("a", "b"), "differ, but both give"),
        (("1,2",), (1, 2), "differ, but both give"),
        (("a,b", "c"), ("a", "b,c"), "differ, but both give"),
        (("New York, NY",), ("New York", " NY"), "differ, but both give"),
        ((Person(1),), (Person(2),), "differ, but both give"),
        ((Edge(1, 2),), (Slot(1, 2),), "equal, but of different types"),
        ((Colour.RED,), ("red",), "equal, but of different types"),
    ],
)
def test_what_may_be_one_atom_or_two_is_refused(first, second, cause):
    for stem, one, other in ("this", first, second), ("that", second, first):
        atom = Atom(stem, *one)
        for _ in range(2):
            with pytest.raises(ValueError, match=cause):
                Atom(stem, *other)
        assert Atom(stem, *one) is atom


def test_a_comma_is_remembered_after_the_atom_is_dropped():
    assert Atom("dropped", "a,b").name == "dropped[a,b]"
    gc.collect()
    with pytest.raises(ValueError, match="differ"):
        Atom("dropped", "a", "b")


def test_what_prints_alike_and_is_alike():
    again = make_dataclass("Cell", ["row"], frozen=True)
    nan = float("nan")
    for first, second in [(Person(1), Person(1)), (nan, -nan), ((Cell(1),), (again(1),))]:
        assert Atom("same", first) is Atom("same", second)
    assert Atom("at", "New York, NY", 2).name == "at[New York, NY,2]"


def test_a_stored_name_is_kept_and_never_missed():
    atom = pickle.loads(pickle.dumps(Atom("stored[1.0]")))
    assert atom.name == "stored[1.0]"
    with pytest.raises(ValueError, match=r"Atom\('stored\[1.0\]'\)"):
        Atom("stored", 1.0)
