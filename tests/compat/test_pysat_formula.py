"""`formula`, `card` and `pb`, against PySAT and against brute force."""

import gzip
import os
import pickle
import random
from importlib import import_module
from io import StringIO
from operator import eq, ge, le

import pytest
from pysat import card as peer_card, formula as peer
from pysat.solvers import Solver as Peer

import satcore as sc
from clause_samples import assignments, random_clauses, random_literals
from satcore.compat.pysat import Solver, card, formula, pb

FIELDS = ("nv", "clauses", "atmosts", "hard", "soft", "wght", "topw", "atms", "comments")
TEXTS = [
    ("CNF", "c one\np cnf 9 2\n1 -2 0\nc two \n3 0\n"),
    ("CNF", "1 2 0\n-4 0"),
    ("CNF", "c ind x\nc auxiliary 9 1\n1 0\n"),
    ("CNFPlus", "p cnf+ 9 3\n1 -2 3 <= 1\nw 1*4 2*5 3*-7 >= 2\n3 5 0\n"),
    ("CNFPlus", "p cnf 2 1\n1 2 0\n"),
    ("WCNF", "c a\np wcnf 9 3 10\n10 1 2 0\n3 -1 0\n12 4 0\n"),
    ("WCNF", "h 1 2 0\n3 -1 0\n9999999999999999 5 0\n"),
    ("WCNF", "p wcnf 3 1\n3 -1 0\n"),
    ("WCNF", "h 1 2 0\n-3 -1 2 0\n2 1 0\n-2 4 0\n"),
    ("WCNF", "p wcnf 2 4 10\r\n10 1 0\r\n-12 1 2 0\r\n-10 2 0\r\n-9 -2 0\r\n"),
    ("WCNF", 'c "nhards": 1,\np wcnf 2 3 4\n4 1 2 0\n-4 1 0\n0.5 2 0\n'),
    ("CNF", "p cnf 1 1\n1 0\n2 0\n"),
    ("WCNF", "h 1 2 0\n0 1 2 0\n0 3 0\n"),
    ("WCNF", "p wcnf 2 3 7.5\n7.5 1 2 0\n1.5 -1 2 0\n2 1 0\n"),
    ("WCNFPlus", "p wcnf+ 7 3 10\n10 1 -2 3 <= 2\n10 w 1*4 3*-7 >= 2\n5 3 5 0\n"),
    ("WCNFPlus", "h 1 2 3 >= 2\n5 3 0\n"),
]


def state(value):
    return {name: getattr(value, name) for name in FIELDS if hasattr(value, name)}


def written(value, **options):
    value.to_fp(text := StringIO(), ["c more"], **options)
    return text.getvalue()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("kind", "text"), TEXTS)
def test_reading_and_writing(kind, text, tmp_path):
    ours, theirs = (getattr(module, kind)(from_string=text) for module in (formula, peer))
    assert (
        state(ours)
        == state(theirs)
        == state(ours.copy())
        == state(pickle.loads(pickle.dumps(ours)))
    )
    assert state(getattr(formula, kind)(from_fp=StringIO(text))) == state(ours)
    assert written(ours) == written(theirs)
    other = "weighted" if kind.startswith("CNF") else "unweighted"
    assert state(getattr(ours, other)()) == state(getattr(theirs, other)())
    if kind in ("CNF", "WCNF"):
        assert ours.to_dimacs() == theirs.to_dimacs()
    if kind.startswith("W"):
        assert written(ours, format="legacy") == written(theirs, format="legacy")
    ours.to_file(path := tmp_path / "formula.xz")
    back, peers = (getattr(module, kind)(from_file=str(path)) for module in (formula, peer))
    assert state(back) == state(peers)


@pytest.mark.parametrize("seed", range(10))
def test_building(seed):
    def play(module):
        rng = random.Random(seed)
        cnf = module.CNF(from_clauses=(clauses := random_clauses(rng, 6)))
        cnf.append(random_literals(rng, 9, 2))
        cnf.extend(random_clauses(rng, 12))
        negation = cnf.negate(20)
        yield state(cnf), list(cnf), state(negation), negation.auxvars, negation.enclits
        wcnf, plus = module.WCNFPlus(), module.CNFPlus()
        wcnf.extend(clauses, [rng.randint(0, 3) for _ in clauses])
        wcnf.append([[1, 2, 30], 1], is_atmost=True)
        plus.extend([*clauses, [[1, 2, 30], 1]])
        yield state(wcnf), state(plus), list(plus)
        pool = module.IDPool(rng.randint(1, 4), [[9, 11], [5, 6]], with_neg=seed % 2 == 0)
        for _ in range(30):
            if rng.random() < 0.1:
                pool.occupy(pool.top + 2, pool.top + 4)
            yield pool.id(rng.choice([None, "a", (1, 2), rng.randint(-9, 9) or 1])), pool.top
        yield [pool.obj(each) for each in range(-40, 40)]

    assert list(play(formula)) == list(play(peer))


def test_arguments_mean_what_they_do_in_pysat():
    def play(module):
        yield state(module.CNF(from_clauses=None))
        yield state(module.CNF(from_string="", from_clauses=[[1]]))
        wcnf = module.WCNF()
        wcnf.extend([[1, 2], [3]], {0: 4, 1: 5})
        wcnf.normalize_negatives([([1, 2], 3), ([3], 10), ([1], -2)])
        yield state(wcnf)

    assert list(play(formula)) == list(play(peer))


def test_weights_by_literal_are_not_taken_for_their_keys():
    plus = formula.CNFPlus()
    plus.append([[1, 2], 4, {2: 5, 1: 3}], is_atmost=True)
    assert plus.to_dimacs().endswith("w 3*1 5*2 <= 4")
    assert allowed(pb.PBEnc.leq([1, 2], {2: 5, 1: 3}, 4), 2) == [(-1, -2), (1, -2)]
    with pytest.raises(TypeError, match="items"):
        pb.PBEnc.leq({1: 3, 2: 5}, bound=4)


def test_a_totalizer_that_starts_empty_keeps_its_arguments():
    count = card.ITotalizer(ubound=2, top_id=100)
    count.extend([1, 2, 3, 4])
    assert len(count.rhs) == 3 and min(count.rhs) > 100


def test_a_copy_shares_nothing():
    first = formula.CNFPlus(from_string="1 2 0\n1 2 3 <= 1")
    second = first.copy()
    second.clauses[0].append(3)
    second.atmosts[0][0].pop()
    assert (first.clauses, first.atmosts) == ([[1, 2]], [[[1, 2, 3], 1]])


@pytest.mark.parametrize(
    ("kind", "text", "line", "cause"),
    [
        ("CNF", "c a\n1 2 0\n1 y 0", 3, "literal"),
        ("CNF", "p wcnf 1 1\n1 1 0", 1, "(?i)wcnf"),
        ("CNFPlus", "1 0\n1 2 < 1", 2, "<="),
        ("CNFPlus", "1 0 2 <= 1", 1, "'0'"),
        ("WCNF", "h 1 0\n1.5 2\n-3 1 0", 2, "end with 0"),
        ("WCNF", "h 1 0\nx 1 0", 2, "weight"),
        ("WCNFPlus", "h 1 0\n3 1 2 <= 1", 2, "soft"),
    ],
)
def test_a_fault_names_its_line_and_changes_nothing(kind, text, line, cause):
    target = getattr(formula, kind)(from_string="c kept")
    with pytest.raises(sc.ParseError, match=cause) as caught:
        target.from_string(text)
    assert caught.value.line == line and target.comments == ["c kept"]


def test_other_comments_and_compressions(tmp_path):
    cnf = formula.CNF(from_string="; note\n1 2 0", comment_lead=[";"])
    cnf.to_file(path := tmp_path / "packed", compress_with="gzip")
    assert gzip.decompress(path.read_bytes()) == b"; note\np cnf 2 1\n1 2 0\n"
    with pytest.raises(ValueError, match="named for gzip"):
        cnf.to_file(tmp_path / "a.gz", compress_with="lzma")
    assert os.listdir(tmp_path) == ["packed"]


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        *(
            (kind, text)
            for kind in ("CNF", "CNFPlus", "WCNF", "WCNFPlus")
            for text in ("", "c a\n")
        ),
        ("CNF", "p cnf 2 2\n1 2 0"),
        ("CNF", "p cnf 23 2\n-2 0\n2"),
        ("CNFPlus", "p cnf+ 3 3\n1 2 0\n1 2 3 <= 1\n"),
        ("WCNF", "p wcnf 2 3 9\n9 1 2 0\n-1.5 1 0\n"),
        ("WCNF", "h 1 2 0\n3 -1"),
        ("WCNF", 'c{\nc "nhards": 1,\nc "nsofts": 2\nc}\nh 1 2 0\n3 -1 0\n'),
        ("WCNFPlus", "p wcnf+ 3 3 9\n9 1 2 3 <= 1\n2 1 0\n"),
    ],
)
def test_a_file_that_is_cut_off(kind, text, tmp_path):
    (path := tmp_path / "part").write_text(text)
    for source in {"from_file": path}, {"from_fp": StringIO(text)}:
        with pytest.raises(sc.ParseError, match=r"cut off|end with 0"):
            getattr(formula, kind)(**source)


@pytest.mark.parametrize("kind", ["CNF", "WCNF"])
def test_the_empty_formula_reads_back(kind, tmp_path):
    (empty := getattr(formula, kind)()).to_file(path := tmp_path / "empty")
    for module in formula, peer:
        assert state(getattr(module, kind)(from_file=str(path))) == state(empty)


def allowed(cnf, num_vars):
    with Peer() as solver:
        for clause in cnf.clauses:
            solver.add_clause(clause)
        rows = [row for row in assignments(num_vars) if solver.solve(row)]
    for literals, bound, *weights in getattr(cnf, "atmosts", ()):
        terms = list(zip(literals, *weights or [[1] * len(literals)], strict=True))
        rows = [row for row in rows if sum(w for x, w in terms if x in row) <= bound]
    return rows


@pytest.mark.parametrize("encoding", range(10))
@pytest.mark.parametrize(("name", "holds"), [("atmost", le), ("atleast", ge), ("equals", eq)])
def test_cardinality(encoding, name, holds):
    for literals in [1, -2, 3, 4, -5], [2]:
        for bound in range(-1, 7):
            try:
                getattr(peer_card.CardEnc, name)(literals, bound, encoding=encoding)
            except (ValueError, peer_card.UnsupportedBound) as error:
                with pytest.raises(getattr(card, type(error).__name__, ValueError)):
                    getattr(card.CardEnc, name)(literals, bound, encoding=encoding)
                continue
            cnf = getattr(card.CardEnc, name)(literals, bound, top_id=6, encoding=encoding)
            rows = assignments(6)
            assert allowed(cnf, 6) == [r for r in rows if holds(len({*r} & {*literals}), bound)]
            assert cnf.nv == max(6, *(abs(x) for clause in [[1], *cnf.clauses] for x in clause))
            assert cnf.nv == 6 or encoding not in (card.EncType.pairwise, card.EncType.native)


@pytest.mark.parametrize(("size", "bound"), [(40, 1), (60, 25), (2200, 1000)])
def test_large_cardinality(size, bound):
    literals = list(range(1, size + 1))
    with Peer(bootstrap_with=card.CardEnc.atmost(literals, bound).clauses) as solver:
        for count in bound, bound + 1:
            true = set(random.Random(count).sample(literals, count))
            assert solver.solve([x if x in true else -x for x in literals]) == (count == bound)


@pytest.mark.parametrize("size", [9, 10, 13, 23, 64, 301])
def test_a_modulo_totalizer_is_small_and_exact(size):
    rng = random.Random(size)
    literals = [rng.choice([x, -x]) for x in range(1, size + 1)]
    for bound in rng.sample(range(1, size), 8):
        cnf = card.CardEnc.atmost(literals, bound, encoding=card.EncType.kmtotalizer)
        if 20 < bound < size - 20:
            assert len(cnf.clauses) < len(card.CardEnc.atmost(literals, bound).clauses)
        with Peer(bootstrap_with=cnf.clauses) as solver:
            for count in [bound, bound + 1, *rng.sample(range(size + 1), 3)] * 10:
                true = set(rng.sample(literals, count))
                assert solver.solve([x if x in true else -x for x in literals]) == (count <= bound)


def test_new_variables_come_from_the_pool():
    pool = formula.IDPool(occupied=[[7, 9]])
    cnf = card.CardEnc.atmost(range(1, 6), 2, vpool=pool)
    fresh = {abs(x) for clause in cnf for x in clause} - {1, 2, 3, 4, 5}
    assert fresh.isdisjoint([7, 8, 9]) and max(fresh) == pool.top == cnf.nv
    assert len(allowed(cnf, 5)) == 16
    with pytest.raises(ValueError, match="not both"):
        card.CardEnc.atmost([1, 2], top_id=3, vpool=pool)
    with pytest.raises(card.NoSuchEncodingError):
        card.CardEnc.atmost([1, 2], encoding=10)


@pytest.mark.parametrize("seed", range(20))
def test_a_totalizer_grows(seed):
    def play(module):
        rng, fed = random.Random(seed), []
        count = module.ITotalizer([1, -2], rng.randint(0, 3), top_id=7)
        for step in rng.sample(range(3), 3):
            fed += count.cnf.clauses[len(count.cnf.clauses) - count.nof_new :]
            if step == 0:
                count.increase(rng.randint(0, 5))
            elif step == 1:
                count.extend([3, 1, -4], rng.randint(0, 4))
            else:
                count.merge_with(module.ITotalizer([5, 6, 7], rng.randint(0, 3), count.top_id))
        fed += count.cnf.clauses[len(count.cnf.clauses) - count.nof_new :]
        assert fed == count.cnf.clauses or module is peer_card
        with Peer(bootstrap_with=count.cnf.clauses) as solver:
            for bound, output in enumerate(count.rhs):
                for row in assignments(7):
                    assert solver.solve([*row, -output]) == (len({*row} & {*count.lits}) <= bound)
        return sorted(count.lits)

    assert play(card) == play(peer_card)


@pytest.mark.parametrize("seed", range(30))
def test_pseudo_boolean(seed):
    rng = random.Random(seed)
    literals, conditions = random_literals(rng, 5, 5), [6, -7][: seed % 3]
    weights, bound = [rng.randint(-4, 9) for _ in literals], rng.randint(-1, 14)
    for name, holds in ("leq", le), ("geq", ge), ("equals", eq):
        terms = list(zip(literals, weights, strict=True))
        expected = [
            row
            for row in assignments(7)
            if holds(sum(w for x, w in terms if x in row), bound) or {*conditions} - {*row}
        ]
        for encoding in pb.EncType.best, pb.EncType.native:
            given = (literals, weights) if seed % 2 else (terms, None)
            cnf = getattr(pb.PBEnc, name)(*given, bound, 7, None, encoding, conditions)
            assert allowed(cnf, 7) == expected
            solver = Solver(bootstrap_with=cnf)
            assert [row for row in assignments(7) if solver.solve(row)] == expected


@pytest.mark.parametrize("name", ["card", "formula", "pb", "solvers", "examples.hitman"])
def test_a_star_import_works(name):
    module = import_module(f"satcore.compat.pysat.{name}")
    assert all(hasattr(module, each) for each in module.__all__)
