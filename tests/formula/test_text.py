import pytest
from hypothesis import given, settings, strategies as st

from formula_samples import U, random_formulas
from satcore import ParseError
from satcore.formula import (
    FALSE,
    TRUE,
    And,
    AtLeast,
    AtMost,
    Atom,
    Exactly,
    Iff,
    Ite,
    Or,
    Xor,
    atoms,
    parse,
)  # fmt: skip
from satcore.formula._syntax.parser import parse_lines

p, q, r = atoms("p q r")
STYLES = ["unicode", "ascii", "latex"]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)

SPELLINGS = {
    ~p: ["¬p", "~p", "!p", "-p", "NOT p", "Not(p)", "not[p]", r"\neg p", r"\lnot{p}", r"\neg[p]"],
    p & q: ["p∧q", "p&q", "p && q", "p And q", r"p /\ q", r"p\land q", r"p \wedge q", "And(p, q)"],
    p | q: ["p∨q", "p|q", "p || q", "p OR q", r"p \/ q", r"$\left( p \vee\, q \right)$"],
    p ^ q: ["p⊕q", "p^q", "p xor q", r"p \oplus q", "Xor(p,q)"],
    p >> q: ["p→q", "p⇒q", "p->q", "p=>q", "p-->q", "p implies q", r"p \to q", r"p\Rightarrow q"],
    p.iff(q): ["p↔q", "p⇔q", "p<->q", "p<=>q", "p IFF q", r"\[p \leftrightarrow q\]"],
    TRUE: ["⊤", "true", "TRUE", "1", r"\top", "And()", r"\text{True}"],
    FALSE: ["⊥", "False", "0", r"\bot", "Or()"],
    p: ["[p]", "{(p)}", "\ufeffp\u00a0", '"p"', "'p'", "“p”", "p # why", "// why\np"],
    Ite(p, q, r): ["Ite(p, q, r)", "ITE(p,q,r)"],
    AtMost(1, [p, ~q]): ["AtMost(1, [p, ~q])", "at_most(1, p, !q)", "ATMOST(1, {p, ¬q})"],
    AtLeast(-2, [p, q], [3, -4]): [
        "AtLeast(-2, [p,q], [3,-4])",
        "atleast(−2,[p,q],weights=[3,-4])",
    ],
    Exactly(0, []): ["Exactly(0, [])"],
}


@pytest.mark.parametrize(("f", "text"), [(f, t) for f, texts in SPELLINGS.items() for t in texts])
def test_spellings(f, text):
    assert parse(text) is f


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *((name, name) for name in ["nothing", "T", "v", "ite", "p'", "a.b", "x[1][-2]", "x₁"]),
        *((name, name) for name in ["ıff[1]", "дождь", "雨", "बारिश", "ฝนตก", "φ", "on[ann,mon]"]),
        ("x[1, 2]", "x[1,2]"),
        ("x_{12}", "x_12"),
        ("x_{1, 2}", "x[1,2]"),
        (r"\alpha_1", "α_1"),
        (r"\lambda", "λ"),
        (r"\text{it rains}", "it rains"),
        ('"and"', "and"),
        ('"1"', "1"),
        (r'"a \"b\" # c"', 'a "b" # c'),
    ],
)
def test_names(text, name):
    assert parse(f"{text}&p") is Atom(name) & p


def test_precedence_and_grouping():
    assert parse("p ↔ q → r ∨ p ⊕ q ∧ ¬r") is Iff(p, q >> Or(r, Xor(p, And(q, ~r))))
    assert parse("¬p ∧ q ⊕ r ∨ p → q ↔ r") is Iff(Or(Xor(And(~p, q), r), p) >> q, r)
    assert parse("p → q → r") is p >> (q >> r)
    assert parse("p ↔ q ↔ r") is p.iff(q).iff(r)


def test_printing():
    assert str(U) == "¬((p → q) ∧ (p ∧ q → r) → p → r)"
    assert f"{U:ascii}" == "~((p -> q) & (p & q -> r) -> p -> r)"
    assert f"{Atom('x', 1, 2) & ~Atom('rain'):latex}" == r"x_{1,2} \land \neg \mathit{rain}"
    assert f"{Atom('50% $x'):latex}" == r'\text{"50\% \$x"}'
    assert f"{~p:>4}" == "  ¬p"
    with pytest.raises(ValueError, match="'ascii'"):
        format(p, "html")


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("p'", "p'"),
        ("x[1]", "x[1]"),
        ("α_1", r"\alpha_{1}"),
        ("door_open", r"\mathit{door\_open}"),
        ("x₁", r"\text{x\ensuremath{_1}}"),
        ("a--b<∧", r'\text{"a-{}-b\ensuremath{<}\ensuremath{\land}"}'),
    ],
)
def test_names_in_latex(name, latex):
    assert format(Atom(name), "latex") == latex
    assert parse(latex) is Atom(name)


@pytest.mark.parametrize("style", STYLES)
def test_printed_formulas_parse_back(style):
    for f in random_formulas(300, names="p x[1] y_2 z[a,b]"):
        assert parse(format(f, style)) is f


def test_no_bracket_is_spare():
    for f in random_formulas(200, seed=1):
        text, opened = str(f), []
        for end, character in enumerate(text):
            if character == "(":
                opened.append(end)
            elif character == ")" and not text[: (start := opened.pop())][-1:].isalpha():
                assert parse(text[:start] + text[start + 1 : end] + text[end + 1 :]) is not f


PIECES = [*"()[]{},;_.'\"\\$#%@01-px \n¬∧→é\u0301^~&", ":=", "and", "true", "Ite", "AtMost(1,"]
PIECES += [r"\text{", r"\neg", r"\u{41}", "Or("]
texts = st.text(min_size=1) | st.lists(st.sampled_from(PIECES), min_size=1).map("".join)


@seeded
@given(texts)
def test_any_name_parses_back(name):
    f = ~Atom(name) & Atom(name)
    assert [parse(format(f, style)) for style in STYLES] == [f] * 3
    assert format(f, "ascii").isascii()


@seeded
@given(texts)
def test_any_text_is_a_formula_or_a_parse_error(text):
    try:
        f = parse(text)
    except ParseError as error:
        assert 1 <= error.column <= len(error.text) + 1
    else:
        assert parse(str(f)) is f


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("", 1, 1, "expected a formula, found the end"),
        ("p &  ", 1, 4, "expected a formula"),
        ("p &\r\n q r", 2, 4, "expected a connective"),
        ("(p & (q)", 1, 1, "never closed"),
        ("p)", 1, 2, "closes nothing"),
        ("(p]", 1, 3, "expected ')'"),
        ("()", 1, 2, "expected a formula"),
        ("p, q", 1, 2, "expected a connective"),
        ("p ? q", 1, 3, "unexpected character '?'"),
        ("p≈q", 1, 2, "unexpected character '≈'"),
        ('p & "q', 1, 5, "quote"),
        ("2p", 1, 1, "digit"),
        (r"p \forall q", 1, 3, "unknown LaTeX command"),
        ("Ite(p, q)", 1, 9, "takes 3 arguments"),
        ("AtMost(p, q)", 1, 8, "expected an integer"),
        ("AtMost(1, [p, q], [1])", 1, 19, "1 weights for 2 items"),
        ("AtMost(" + "9" * 5000 + ", p)", 1, 8, "too many digits"),
        ("@1 & p", 1, 1, "not defined"),
        ("@1 := p", 1, 8, "expected ';'"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors_name_the_place_and_the_cause(text, line, column, cause):
    with pytest.raises(ParseError) as caught:
        parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)
    assert cause in str(caught.value)


def test_an_error_shows_a_caret():
    with pytest.raises(ParseError) as caught:
        parse("p & & q")
    assert str(caught.value).endswith("\n  p & & q\n      ^")


def test_formula_files():
    assert parse_lines("\ufeff# rules\r\np -> q  % first\r\r\n  \n~q\n") == [p >> q, ~q]
    with pytest.raises(ParseError, match=r"^rules\.txt:3:4: "):
        parse_lines("p\n\nq &\nr", "rules.txt")
