import copy
import gc
import pickle
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from formula_samples import random_formulas
from satcore.formula import (
    FALSE,
    TRUE,
    And,
    AtLeast,
    AtMost,
    Atom,
    Exactly,
    Formula,
    Iff,
    Implies,
    Not,
    Or,
    Xor,
    atoms,
    parse,
)  # fmt: skip

p, q, r = atoms("p q r")


def test_all_ways_to_write_a_chain_give_one_object():
    assert p & q & r is And(p, q, r) is And([p, q, r]) is parse("p & q & r")
    assert p | q | r is Or(p, q, r) is parse("p | q | r")
    assert p ^ q ^ r is Xor(p, q, r) is parse("p ^ q ^ r")
    assert p >> q is p.implies(q) is Implies(p, q)
    assert p.iff(q) is Iff(p, q)


def test_construction_keeps_the_shape():
    assert parse("(p & q) & r").args == (p & q, r) == And(p & q, r).args
    assert parse("(p & q) & r") != p & q & r
    assert (p & (q & r)).args == (p, q & r)
    assert (p & TRUE).args == (p, TRUE)
    assert (~~p).args == (~p,)
    assert (p & p).args == (p, p)


def test_extending_a_chain_leaves_it_unchanged():
    start = p & q
    assert ((start & r).args, (start & p).args, start.args) == ((p, q, r), (p, q, p), (p, q))


def test_empty_and_single_chains():
    assert (And(), Or(), Xor(), And([]), And(p), Or([p])) == (TRUE, FALSE, FALSE, TRUE, p, p)


def test_booleans_are_constants():
    assert (True & p, p | False, False ^ p) == (And(TRUE, p), Or(p, FALSE), Xor(FALSE, p))
    assert True >> p == Implies(TRUE, p)


def test_indices_are_part_of_the_name():
    assert Atom("x", 2, 3) is Atom("x[2,3]") is Atom("x", np.int64(2), 3) is parse("x[2, 3]")


@pytest.mark.parametrize("use", [lambda: p and q, lambda: not p, lambda: bool(TRUE)])
def test_python_logic_points_to_the_operators(use):
    with pytest.raises(TypeError, match=r"&.*~"):
        use()


@pytest.mark.parametrize(
    ("build", "error", "message"),
    [
        (lambda: p & "q", TypeError, "parse"),
        (lambda: And("p"), TypeError, "parse"),
        (lambda: Not(1), TypeError, "not int"),
        (lambda: Atom(3), TypeError, "name is text"),
        (lambda: Atom(""), ValueError, "empty"),
        (Formula, TypeError, "parse"),
        (lambda: AtMost(1.5, [p]), TypeError, "integer"),
        (lambda: AtMost([p], 1), TypeError, "bound"),
        (lambda: AtMost(1, p), TypeError, "not one Atom"),
        (lambda: AtLeast(1, [p], [0.5]), TypeError, "weight"),
        (lambda: AtLeast(1, {p, q}, [1, 2]), TypeError, "position"),
        (lambda: Exactly(1, [p, q], [1]), ValueError, "1 weights for 2 items"),
    ],
)
def test_bad_arguments(build, error, message):
    with pytest.raises(error, match=message):
        build()


def test_weights_of_one_are_no_weights():
    assert AtMost(np.int8(1), iter([p, q]), np.ones(2, int)) is AtMost(1, [p, q])


@pytest.mark.parametrize("attribute", ["name", "args", "other"])
def test_immutable(attribute):
    with pytest.raises(AttributeError):
        setattr(p, attribute, q)


def test_pickles_and_copies_are_the_same_object():
    for f in random_formulas(200):
        assert pickle.loads(pickle.dumps(f)) is copy.deepcopy(f) is copy.copy(f) is f


def test_a_pickle_of_another_version_is_refused():
    restore, (version, records) = (p & q).__reduce__()
    with pytest.raises(ValueError, match="format"):
        restore(version + 1, records)


def test_dropped_formulas_die_at_once():
    f = AtMost(1, [~Atom("short-lived") & p & q, r])
    leaf = weakref.ref(f.atoms()[0])
    del f
    assert leaf() is None


def test_memory_stays_flat():
    def churn(start):
        for i in range(start, start + 2000):
            parse(f"Ite(a{i}, p, q) & p & ~AtMost(1, [a{i}, r])")
        gc.collect()
        return sys.getallocatedblocks()

    assert abs(churn(0) - churn(2000)) < 500


def test_threads_agree_while_nodes_come_and_go():
    def work(_):
        return all(
            (Atom("t", i % 3) & p & q) is And(Atom("t", i % 3), p, q) for i in range(5000)
        ), [~Atom("u", i) | p for i in range(2000)]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(work, range(4)))
    finally:
        sys.setswitchinterval(interval)
    assert results == [(True, results[0][1])] * 4


def test_freeing_runs_no_python_code_that_could_swallow_ctrl_c():
    f = AtMost(1, [~Atom("doomed") & p & q, r])
    events = []
    sys.setprofile(lambda frame, event, argument: events.append(event))
    del f
    sys.setprofile(None)
    assert "call" not in events
