"""Text is never dropped or taken for something else in silence."""

import pickle

import pytest

from satcore import CNF, ParseError, read
from satcore.formula import And, Atom, atoms, parse
from satcore.formula._parser import parse_lines

pytestmark = pytest.mark.filterwarnings("error")
p, q, r = atoms("p q r")

TWINS = [
    ("p", "𝑝"),
    ("é", "e\u0301"),
    ("p", "ｐ"),
    ("p", "р"),
    ("A", "Α"),
    ("А", "Α"),
    ("µ", "μ"),
    ("fit", "ﬁt"),
    ("p'", "p′"),
    ("p", "p\ufe0f"),
    ("ab", "a\u034fb"),
    ("x1", "x₁"),
    ("x[a]", "x[а]"),
]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("C# or Java", 2),
        ("p & rate% | q", 9),
        ("a//b & c", 2),
        ("x[1]# or q", 5),
        ('"C"# or q', 4),
        ("US$ & ~US", 3),
        ("A$ | B$", 2),
        ("$p & ~p", 1),
        ("$a & $b", 6),
        (r"p & \!p", 5),
        ("p ↔\u0338q", 4),
        ("p # why\u2028q", 9),
        ("(p ^ q) v r", 4),
    ],
)
def test_what_would_be_dropped_is_an_error(text, column):
    for reader in (parse, parse_lines):
        with pytest.raises(ParseError) as caught:
            reader(text)
        assert (caught.value.line, caught.value.column) == (1, column)


@pytest.mark.parametrize(
    "text",
    [
        "p & q # or r",
        "p & q\t% or r",
        "#a\np & q //or r",
        "p \\land%\n q",
        "$p$ and $q$",
        r"p$\land$q",
        "p$∧$q",
        "$$p & q$$",
        r"p \land\! q",
        r"p \land q$",
        "p ∧\ufe0fq",
    ],
)
def test_comments_and_latex_are_still_skipped(text):
    assert parse(text) is p & q


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(p&q)#(q&r)", "column 6: .* comment"),
        (r"$p \lor q$ and $r$", "column 12: .* do not group"),
        (r"\(p \lor q\) and r", "do not group"),
        ("@1 := p; q", "column 1: @1 is never used"),
        ("@1 := p; @1 := q; @1", "column 1: @1 is never used"),
        (r"\phi \land \neg\varphi", r"one atom, with \\varphi"),
        (r"p \land \neg\mathbf{p}", r"one atom, with \\mathbf"),
        ("p & 𝐟𝐚𝐥𝐬𝐞", "looks like 'false'"),
        ("A & A\u0305", "algebra"),
    ],
)
def test_doubts(text, message):
    with pytest.warns(UserWarning, match=message):
        parse(text)


def test_lines_of_a_file_are_judged_together():
    with pytest.raises(ParseError, match="f:2:1: 'or' cannot continue"):
        parse_lines("p\nor (q & r)", "f")
    assert parse_lines("p\nOr(q & r)") == [p, q & r]
    with pytest.raises(ParseError, match=r"f:1:3: beside v"):
        parse_lines("p ^ q\nq v r", "f")
    with pytest.warns(UserWarning, match="f:1:1: the dash"):
        parse_lines("– p\n– q", "f")


@pytest.mark.parametrize(("first", "second"), TWINS)
def test_look_alikes_are_named_at_the_call(first, second):
    for reader, text in [
        (parse, f"{first} ∧\n ¬{second}"),
        (parse_lines, f"{first}\n ¬{second}"),
        (CNF.parse, f"{{{{{first}}},\n{{¬{second}}}}}"),
    ]:
        with pytest.warns(UserWarning, match="^line 2, column 3: .* look alike") as caught:
            reader(text)
        (warning,) = caught
        assert repr(first) in str(warning.message) and repr(second) in str(warning.message)
        assert warning.filename == __file__


@pytest.mark.parametrize("names", TWINS)
def test_look_alikes_keep_their_names(names):
    f = And(atoms(names))
    assert pickle.loads(pickle.dumps(f)) is f
    with pytest.warns(UserWarning, match="look alike"):
        assert {parse(format(f, style)) for style in ("unicode", "ascii", "latex")} == {f}


def test_a_file_with_an_invisible_difference(tmp_path):
    (tmp_path / "rules").write_text('"ab"\n~"a\u200db"', "utf-8")
    with pytest.warns(UserWarning, match=r"rules:2:2: 'ab' and 'a\\u200db'") as caught:
        read(tmp_path / "rules")
    assert caught[0].filename == __file__


def test_names_that_a_reader_tells_apart_give_no_warning():
    assert len(parse("a & α & A & é & e & x¹ & x₁ & дождь & й & и & O0 & OO").atoms()) == 12


def test_escapes_in_either_case():
    assert parse(r'"\u{E9}"') is parse(r'"\u{e9}"') is Atom("é")


def test_lists_of_names():
    assert atoms("at[New York, 2] e[(1, 2)]") == (Atom("at", "New York", 2), Atom("e", (1, 2)))
    assert atoms('\ufeffp "plan B",on(a, b)') == (p, Atom("plan B"), Atom("on(a, b)"))
    with pytest.raises(ValueError, match="never closed"):
        atoms("x[1, 2 y")


@pytest.mark.parametrize(
    "text", ["{{C#, D},\n E}}", "{{US$}, {~US}}", r"{{\leftarrow}}", "{{a≈b}}"]
)
def test_set_notation_drops_nothing(text):
    with pytest.raises(ParseError):
        CNF.parse(text)


def test_names_in_set_notation():
    cnf = CNF.parse(r'{{x[a b], x[ab], "a\b", ab, बारिश}, {\overline{ab}, –x[ ab ]}} # why')
    assert list(cnf.names.values()) == ["x[a b]", "x[ab]", r"a\b", "ab", "बारिश"]
    assert cnf[1] == [-4, -2]
    awkward = CNF([[1, 2, 3, 4]], names={1: "x[1, 2]", 2: "x[1,2]", 3: "false", 4: r"\u{41}"})
    assert CNF.parse(str(awkward)) == awkward
    for text in ("{{false}}", "{{x_1}, {~x_{1}}}"):
        with pytest.warns(UserWarning, match="line 1, column"):
            CNF.parse(text)
