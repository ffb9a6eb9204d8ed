"""Worked examples with known values."""

import pytest

import replay
import satcore as sc
from satcore import CNF, procedures

U = sc.parse("¬((p → q) ∧ (p ∧ q → r) → (p → r))")
V = sc.parse("¬((p → q) ∧ (p ∧ q → r) → (¬p → r))")
SQUARE = CNF.parse("{{A, B}, {A, ¬B}, {¬A, B}, {¬A, ¬B}}")


def explain(procedure, problem, **options):
    return procedure(problem, explain=True, **options).explanation


def count(problem):
    return explain(procedures.bdd, problem).num_models


def kinds(tree):
    return [(step.kind, step.literal) for step in tree.steps]


def test_splitting_refutes_u():
    def select(f):
        return ("q" if sc.Atom("q") in f.atoms() else f.atoms()[0]), False

    tree = explain(procedures.splitting, U, select=select)
    assert tree.nodes[1].formula == sc.parse("¬(¬p → (p → r))")
    replay.splitting(tree, U, satisfiable=False)


def test_splitting_satisfies_v():
    result = procedures.splitting(V, select=lambda f: (f.atoms()[0], False), explain=True)
    assert result.explanation.nodes[1].formula == sc.parse("¬r")
    assert (count(V), result.model["p"], result.model["r"]) == (2, False, False)
    result = procedures.splitting(V, pure_atoms=True, explain=True)
    assert result and {node.rule for node in result.explanation.nodes} == {"start", "pure"}


def test_the_truth_table_has_one_counterexample():
    f = sc.parse("(A → ¬B) ∨ ¬(C ∧ B)")
    assert sum(explain(procedures.truth_table, f).values) == 7
    assert dict(procedures.truth_table(~f).model) == {"A": True, "B": True, "C": True}


@pytest.mark.parametrize("strategy", ["saturation", "linear", "linear-input"])
def test_refutations(strategy):
    rain = CNF.parse("{{¬rain, wet}, {rain}, {¬wet}}")
    steps = explain(procedures.resolution, rain, strategy=strategy).steps
    assert sum(bool(step.parents) for step in steps) == 2
    for problem in (rain, U, [[-1, -2, 3], [-3], [1, -2], [-4, 2], [4]]):
        derivation = explain(procedures.resolution, problem, strategy=strategy)
        replay.derivation(derivation, False, strategy)
        assert procedures.check_derivation(problem, derivation.steps).refutes
        assert procedures.check_derivation(problem, str(derivation)).refutes


def test_linear_input_resolution_is_incomplete():
    replay.derivation(explain(procedures.resolution, SQUARE, strategy="linear"), False, "linear")
    assert procedures.resolution(SQUARE, strategy="linear-input").status is sc.Status.UNKNOWN


def test_davis_putnam():
    cnf = CNF.parse("{{¬A, B, ¬C}, {A, D}, {¬A, ¬B, C}, {A, B, ¬D}}")
    first, second = explain(procedures.davis_putnam, cnf, order="A B").steps
    assert replay.sets(first.clauses) == replay.sets([[2, -3, 4], [2, -3, -4], [-2, 3, 4]])
    assert second == ("eliminate", 2, ())


def test_dpll_ends_on_a_partial_assignment():
    cnf = CNF.parse("{{¬A, B, C}, {¬B, C}, {¬B, ¬C}, {A, ¬B, ¬C}}")
    tree = explain(procedures.dpll, cnf, select=lambda _: "B", pure_literals=True)
    assert [kind for kind, _ in kinds(tree)[:3]] == ["decision", "propagation", "conflict"]
    assert kinds(tree)[3:] == [("flip", -2), ("pure", -1)]
    assert (tree.assignment, count(cnf)) == ((-2, -1), 3)


@pytest.mark.parametrize(("choices", "offered"), [([-3], 1), ([1, 4], 2)])
def test_dpll_follows_the_callers_choice(choices, offered):
    seen = []

    def select(clauses):
        seen.append(list(clauses))
        return choices[len(seen) - 1]

    tree = explain(procedures.dpll, [[1, 2, -3, -4], [-2], [4, -3]], select=select)
    assert kinds(tree) == [("propagation", -2), *(("decision", each) for each in choices)]
    assert (seen[0], len(seen)) == ([[1, -3, -4], [4, -3]], offered)


def test_horn():
    rules = [sc.parse(text) for text in ("a", "a → b", "c → d", "a ∧ b → c", "¬c")]
    assert dict(procedures.horn(rules[:3]).model) == {"a": True, "b": True, "c": False, "d": False}
    chain = explain(procedures.horn, rules)
    assert [chain.name(fact.variable) for fact in chain.facts] == ["a", "b", "c"]
    assert chain.goal == 4


def test_two_sat():
    f = sc.parse("(¬x ∨ ¬y) ∧ (¬w ∨ ¬x) ∧ (¬y ∨ ¬w)")
    assert procedures.two_sat(f) and count(f) == 4
    graph = explain(procedures.two_sat, sc.parse("(x ∨ ¬y) ∧ (¬x ∨ y) ∧ (¬x ∨ ¬y) ∧ (x ∨ y)"))
    assert len(graph.components) == 1
    replay.two_sat(graph, satisfiable=False)


def test_formulas_stay_in_their_class():
    assert not explain(procedures.horn, sc.parse("(a ∨ b → c ∧ d) ∧ (a ↔ e ∧ b)")).definitions
    assert not procedures.two_sat(sc.parse("(a ⊕ b) ∧ (b ⊕ c) ∧ (c ⊕ a)"))
    assert procedures.two_sat(sc.AtMost(1, sc.atoms("a b c d e f g h i j k l m n")))


def test_a_large_formula_gets_definitions():
    f = sc.Or(sc.Atom("a", i) & sc.Atom("b", i) for i in range(30))
    result = procedures.davis_putnam(f, explain=True)
    assert len(result.model) == 60
    assert "d0 := a[0] ∧ b[0]" in str(result.explanation)


def test_diagrams_are_canonical_and_depend_on_the_order():
    first, second = sc.parse("p → q ∧ r"), sc.parse("(¬p ∨ r) ∧ (¬q → ¬p)")
    assert explain(procedures.bdd, first) == explain(procedures.bdd, second, order="p q r")
    pairs = sc.parse("a ∧ x ∨ b ∧ y ∨ c ∧ z")
    assert len(explain(procedures.bdd, pairs).nodes) == 6
    assert len(explain(procedures.bdd, pairs, order="a b c").nodes) == 14


@pytest.mark.parametrize(
    ("steps", "wrong_step", "reason"),
    [
        ("{A, B}\n{A, ¬B}\n{A}\n{¬A, B}\n{B} 3, 4\n{¬A, ¬B}\n{¬A}\n□", None, "they refute"),
        ([[1, 2], [1, -2], ([1], (1, 2)), ({1}, 2, 1)], None, "□ is not derived"),
        (CNF.parse("{{B, A}, {¬B, A}, {A}}"), None, "□ is not derived"),
        ([["A", "B"], ["¬A", "¬B"], []], 3, "neither an input clause nor a resolvent"),
        ("(1) {A, B}\n(2) {A, ¬B}\n(3) {B} from 1 and 2\n(4) □", 3, "which give {A}"),
        ("1. {A, B}\n2. {A} 1, 2", 2, "2 is not an earlier step"),
        ("1. {A, B}\n2. {A} 1", 2, "two parents"),
        ("{A, C}", 1, "no variable named 'C'"),
    ],
)
def test_a_users_derivation(steps, wrong_step, reason):
    check = procedures.check_derivation(SQUARE, steps)
    assert (bool(check), check.wrong_step) == (wrong_step is None, wrong_step)
    assert reason in str(check) and check.refutes == (reason == "they refute")


@pytest.mark.parametrize("line", ["3. {A}", "A or B", "{A, ∧}", "{A, ¬B} {A}"])
def test_an_unreadable_derivation_names_its_line(line):
    with pytest.raises(sc.ParseError, match="line 3"):
        procedures.check_derivation(SQUARE, f"{{A, B}}\n\n{line}")
