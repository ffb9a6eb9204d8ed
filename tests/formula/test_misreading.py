"""Text is never dropped or taken for something else in silence."""

import pickle
import random

import pytest

from satcore import CNF, ParseError, read
from satcore.formula import And, Atom, atoms, parse
from satcore.formula._syntax.parser import parse_lines

pytestmark = pytest.mark.filterwarnings("error")
p, q, r = atoms("p q r")

# Two ways to type one name, the plainer one first.
SPELLINGS = [
    ("p", "𝑝"),
    ("h", "ℎ"),
    ("φ", "𝜑"),
    ("é", "e\u0301"),
    ("й", "и\u0306"),
    ("p", "ｐ"),
    ("μ", "µ"),
    ("fit", "ﬁt"),
    ("p'", "p′"),
    ("p", "p\ufe0f"),
    ("ab", "a\u034fb"),
    ("x_1", "x₁"),
    ("x[i]", "x[𝑖]"),
]
# These may be one name or two.
TWINS = [
    ("p", "р"),
    ("A", "Α"),
    ("А", "Α"),
    ("𝑝", "р"),
    ("p", "𝐩"),
    ("R", "ℝ"),
    ("φ", "ϕ"),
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
        ("(p & q)//r", "column 8: .* comment"),
        (r"$p \lor q$ and $r$", "column 12: .* do not group"),
        (r"\(p \lor q\) and r", "do not group"),
        (r"not $p \land q$", "do not group"),
        (r"$p \to q$ implies r", "do not group"),
        (r"$p \lor q$ $\land$ $r$", "do not group"),
        ("@1 := p; q", "column 1: @1 is never used"),
        ("@1 := p; @1 := q; @1", "column 1: @1 is never used"),
        (r"\phi \land \neg\varphi", r"with \\phi and \\varphi"),
        (r"p \land \neg\mathbf{p}", r"with \\mathbf and without"),
        ("p & fаlse", "looks like false"),
        ("A\u0305B\u0305 & A", "one letter"),
        ('"a b" & ~"a  b"', "look alike"),
    ],
)
def test_two_readings_are_refused(text, message):
    for reader in (parse, parse_lines):
        with pytest.raises(ParseError, match=message):
            reader(text)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"$p \land q$ or $r$", "p & q | r"),
        (r"not p $\land$ $q \land r$", "~p & q & r"),
        (r"not ($p \lor q$) and $\neg r$", "~(p | q) & ~r"),
        ("p \\land% why\n q", "p & q"),
        (r"φ \land \varphi \land \textbf{p} \land \mathbf{p}", "φ & φ & p & p"),
        ("p & 𝐟𝐚𝐥𝐬𝐞 | ｔｒｕｅ", "p & false | true"),
        ("A & A\u0305 | x\u03051", "A & ~A | ~x1"),
        ("x[1.0, True] & x[-0.0]", "x[1,1] & x[0]"),
    ],
)
def test_one_reading_is_taken(text, meaning):
    assert parse(text) is parse(meaning)


def test_lines_of_a_file_are_judged_together():
    with pytest.raises(ParseError, match="f:2:1: 'or' cannot continue"):
        parse_lines("p\nor (q & r)", "f")
    assert parse_lines("p\nOr(q & r)") == [p, q & r]
    with pytest.raises(ParseError, match=r"f:1:3: beside v"):
        parse_lines("p ^ q\nq v r", "f")


@pytest.mark.parametrize(
    "text",
    [
        "– p\n– q",
        "Rules\n- p\n- q",
        "\ufeff- ~p",
        "- p -> q\nnot q",
        "- rain -> wet\n- rain\n# goal\n-wet",
        "# rules\r  -\train\rwet -> slip",
    ],
)
def test_a_dash_that_may_be_a_bullet(text):
    with pytest.raises(ParseError, match="bullet"):
        parse_lines(text, "f")


@pytest.mark.parametrize("notation", ["standard", "algebra"])
def test_a_turnstile_is_no_disjunction(notation):
    for text in "p & ~p |- q", "p|- q", "p |− q", "p ||- q", "p |-- q":
        with pytest.raises(ParseError, match="turnstile"):
            parse(text, notation=notation)
    for text in "p |-q", "p|-q", "p | - q":
        assert parse(text, notation=notation) is p | ~q


@pytest.mark.parametrize("markers", ["• •", "* *", "+ +", "1. 2.", "1) 2)", "(1) (2)"])
def test_a_list(markers):
    first, second = markers.split()
    assert parse_lines(f"# rules\n{first} p | q\n\n  {second} -p\n") == [p | q, ~p]
    with pytest.raises(ParseError):
        parse_lines(f"p\n{second} q")


def test_what_is_no_list():
    assert parse_lines("-p\n-q") == [~p, ~q]
    assert parse_lines("p | - q\n# - a note\n-p", "f") == [p | ~q, ~p]
    assert parse_lines("- p") == [~p]  # as an argument, and no file
    assert parse_lines("Not Found") == [~Atom("Found")]  # as an argument, and no file
    assert parse_lines("(1) & p") == [True & p]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Not Found", "web server"),
        ("Forbidden\n", "web server"),
        ("404: Not Found", "f:1:4"),
        ("$p \\land q$\n$p \\lor q", "cut off"),
        ("\\[\np \\land q", "cut off"),
    ],
)
def test_a_failed_download(text, cause):
    with pytest.raises(ParseError, match=cause):
        parse_lines(text, "f")


def test_latex_around_several_lines():
    for opener, closer in ("$$", "$$"), (r"\[", r"\]"):
        assert parse_lines(f"{opener}\np \\land q\nr\n{closer}\n") == [p & q, r]


def readings(first, second):
    yield lambda: [atom.name for atom in parse(f"{first} ∧\n ¬{second}").atoms()]
    yield lambda: [atom.name for atom in And(parse_lines(f"{first}\n ¬{second}")).atoms()]
    yield lambda: list(CNF.parse(f"{{{{{first}}},\n{{¬{second}}}}}").names.values())


@pytest.mark.parametrize(("plain", "other"), SPELLINGS)
def test_two_spellings_are_one_name(plain, other):
    for read_names in (*readings(plain, other), *readings(other, plain)):
        assert read_names() == [plain]
    assert parse(other).name == other


@pytest.mark.parametrize(("first", "second"), TWINS)
def test_twins_are_refused_with_a_way_out(first, second):
    for read_names in readings(first, second):
        with pytest.raises(ParseError, match=r"^line 2, column 3: .* look alike") as caught:
            read_names()
        assert repr(first) in caught.value.message and repr(second) in caught.value.message
        escaped = caught.value.message.split()[-3]
        mended = [escaped if name == parse(escaped).name else name for name in (first, second)]
        assert parse(" & ".join(mended)).args == atoms([first, second])


def test_look_alikes_keep_their_names():
    rng = random.Random(0)
    awkward = [
        "a b",
        "a  b",
        " a",
        "a",
        "x_{1}",
        "𝐟𝐚𝐥𝐬𝐞",
        "fаlse",
        "Ā",
        "A\u0305",
        "y[1.0]",
        "y[True]",
    ]
    pool = sorted({*awkward, "y[1]", *(name for pair in SPELLINGS + TWINS for name in pair)})
    for names in [pool, *SPELLINGS, *TWINS, *(rng.sample(pool, 8) for _ in range(50))]:
        f = And(atoms(names))
        assert pickle.loads(pickle.dumps(f)) is f
        assert {parse(format(f, style)) for style in ("unicode", "ascii", "latex")} == {f}
        assert parse(format(f, "algebra"), notation="algebra") is f
        assert len(names) > 2 or parse(repr(f)) is f
        cnf = CNF([range(1, len(names) + 1)], names=dict(enumerate(names, 1)))
        assert CNF.parse(str(cnf)).names == cnf.names


def test_a_file_with_an_invisible_difference(tmp_path):
    (tmp_path / "rules").write_text('"ab"\n~"a\u200db"', "utf-8")
    assert read(tmp_path / "rules") is parse("ab & ~ab")


def test_names_that_a_reader_tells_apart():
    names = [
        "a",
        "α",
        "A",
        "é",
        "e",
        "x¹",
        "x₁",
        "дождь",
        "й",
        "и",
        "O0",
        "OO",
        "p",
        "p'",
        "ρ",
        "v",
        "ν",
        "AB",
        "AC",
        "да",
        "нет",
    ]
    assert [atom.name for atom in parse(" & ".join(names)).atoms()] == names


def test_numbers_as_indices():
    expected = Atom("y", 1.0), Atom("y", True, 0.5), Atom("y", -2.25)
    names = ["y[1.0]", "y[True, 0.5]", "y[-2.25]"]
    assert parse(" & ".join(names)).args == atoms(" ".join(names)) == expected
    assert list(CNF.parse(f"{{{{{', '.join(names)}}}}}").names.values()) == [
        x.name for x in expected
    ]
    with pytest.raises(ParseError):
        parse("version[1.10]")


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
    with pytest.raises(ParseError, match="no constants"):
        CNF.parse("{{false}}")
    for text in ("{{x_1}, {~x_{1}}}", "{{A},# why\n{A\u0305}}"):
        assert list(CNF.parse(text)) == [[1], [-1]]
