"""Limits, odd input, and the formats of every explanation."""

import random
import signal
import sys
import threading
from functools import partial
from xml.etree import ElementTree

import pytest

import satcore as sc
from satcore import procedures

METHODS = [
    "cdcl", "dpll", "splitting", "resolution", "davis-putnam", "horn", "2sat", "bdd", "truth-table",
]  # fmt: skip
rng = random.Random(0)
HARD = [[rng.choice((v, -v)) for v in rng.sample(range(1, 401), 3)] for _ in range(1800)]


@pytest.mark.parametrize("method", METHODS)
def test_degenerate_problems(method):
    solve = partial(sc.solve, method=method, explain=True)
    for problem in ([], sc.TRUE, sc.parse("p ↔ p"), [[1, -1]], [[]], sc.FALSE, sc.parse("p ⊕ p")):
        result = solve(problem)
        assert result.status is sc.solve(problem).status
        assert not result or list(result.model) == list(sc.solve(problem).model)
        assert str(result.explanation) and result.explanation.to_dot()
    assert len(solve(sc.CNF([[3]], num_vars=5)).model) == 5
    assert sc.solve([[2**27], [-(2**27), -5]], method=method).model[2**27]


@pytest.mark.parametrize("method", METHODS)
def test_explanations_show_names_as_text(method, tmp_path):
    name = "<b>&amp;]]>{$"
    p, q = sc.Atom(name), sc.Atom("q")
    explanation = sc.solve(p & (p >> q), method=method, explain=True).explanation
    explanation.save(tmp_path / "picture.svg")
    assert name in str(explanation)
    assert name in "".join(ElementTree.parse(tmp_path / "picture.svg").getroot().itertext())


@pytest.mark.parametrize("name", sorted(set(procedures.__all__) - {"check_derivation"}))
def test_time_limits(name):
    procedure = getattr(procedures, name)
    assert procedure([[1]], timeout=60)
    assert procedure([[1]], timeout=0).status is sc.Status.UNKNOWN
    with pytest.raises(ValueError, match="timeout"):
        procedure([[1]], timeout=float("nan"))


@pytest.mark.parametrize("method", ["splitting", "resolution", "davis-putnam", "bdd", "dpll"])
def test_a_search_stops_when_its_time_is_up(method):
    assert sc.solve(HARD, method=method, timeout=0.05).status is sc.Status.UNKNOWN


@pytest.mark.parametrize(
    "procedure",
    [
        procedures.truth_table,
        procedures.splitting,
        procedures.resolution,
        partial(procedures.resolution, strategy="linear"),
        procedures.davis_putnam,
        procedures.bdd,
        partial(procedures.dpll, explain=True),
        partial(sc.solve, explain=True),
    ],
)
def test_limits_name_the_way_out(procedure, monkeypatch):
    for limit in (
        "_splitting.MAX_SUBFORMULAS",
        "_saturation.MAX_RESOLVENTS",
        "_linear.MAX_LITERALS",
        "_davis_putnam.MAX_LITERALS",
        "_dpll.MAX_SHOWN_STEPS",
    ):
        monkeypatch.setattr(f"satcore.procedures.{limit}", 5000)
    with pytest.raises(sc.LimitError, match="cdcl"):
        procedure(HARD)


@pytest.mark.parametrize("method", ["splitting", "resolution", "davis-putnam", "dpll"])
def test_ctrl_c_stops_a_search(method):
    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        try:
            timer.start()
            sc.solve(HARD, method=method, timeout=20)
        finally:
            timer.cancel()


def test_other_classes_are_refused_by_their_first_clause():
    cnf = sc.CNF.parse("{{¬A, B}, {¬A, ¬B, C}, {A, C}, {A, B, C}}")
    with pytest.raises(ValueError, match=r"{A, C} at index 2 is not Horn"):
        procedures.horn(cnf)
    with pytest.raises(ValueError, match=r"{¬A, ¬B, C} at index 1 is not in 2-CNF"):
        procedures.two_sat(cnf)


@pytest.mark.parametrize(
    ("procedure", "options", "message"),
    [
        (procedures.splitting, {"select": lambda _: ("z", True)}, "chose 'z'"),
        (procedures.splitting, {"select": lambda _: "p"}, "an atom and a truth value"),
        (procedures.dpll, {"select": lambda _: "r"}, "chose r, which has a value"),
        (procedures.dpll, {"branching": "best"}, "look-ahead"),
        (procedures.resolution, {"strategy": "best"}, "linear-input"),
        (procedures.resolution, {"strategy": "linear", "drop_redundant": False}, "saturation"),
        (procedures.davis_putnam, {"order": "p z"}, "no variable named 'z'"),
        (procedures.bdd, {"order": "p p"}, "twice"),
    ],
)
def test_bad_options_are_named(procedure, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        procedure(sc.parse("(p ∨ q) ∧ r"), **options)


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "oxidd.bdd", None)
    with pytest.raises(ImportError, match=r"pip install \"\.\[bdd\]\""):
        procedures.bdd([[1]])


@pytest.mark.parametrize("method", ["horn", "2sat", "resolution", "davis-putnam"])
def test_a_long_chain_needs_no_recursion(method):
    chain = [[-5000], *([-v, v + 1] for v in range(4999, 0, -1)), [1]]
    assert not sc.solve(chain, method=method, explain=method != "davis-putnam")


def test_deep_and_shared_formulas():
    assert not procedures.resolution(
        [[-3000], [1], *([-v, v + 1] for v in range(1, 3000))], strategy="linear"
    )
    p, q = f, _ = sc.atoms("p q")
    for _ in range(1500):
        f = (f | q) & (f | ~q)
    for method in ("splitting", "bdd", "truth-table", "dpll"):
        assert sc.solve(f, method=method, explain=True).model[p]


def test_the_deepest_diagram():
    result = procedures.bdd(~sc.And(sc.Atom("x", i) for i in range(2000)), explain=True)
    assert result.explanation.num_models == 2**2000 - 1


@pytest.mark.parametrize(
    "problem", [[[1, 2], [1, -2], [-1, 2], [-1, -2]], sc.parse("p ⊕ q ⊕ p ⊕ q")]
)
@pytest.mark.parametrize("binary", [False, True])
def test_dpll_writes_a_proof(problem, binary, tmp_path):
    path = tmp_path / "proof.drat"
    assert not procedures.dpll(problem, branching="first", proof=path, binary_proof=binary)
    assert sc.check_proof(problem, path)
    assert (b"\0" in path.read_bytes()) == binary
