"""Every reader gives the clean file's result, however the file was saved."""

import bz2
import gzip
import lzma

import pytest

import satcore as sc

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]

FORMS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "indentation": lambda text: ("  " + text.replace("\n", " \n  ")).encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "upper case": lambda text: text.upper().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz of UTF-16": lambda text: lzma.compress(text.encode("utf-16")),
}


def verified(problem):
    return lambda path: bool(sc.check_proof(problem, path))


FILES = {
    "DIMACS": ("c 1 A\np cnf 2 2\n1 -2 0\n2 0\n", sc.read, sc.CNF([[1, -2], [2]], names={1: "A"})),
    "formulas": ("# rules\nA and not B\nB → C\n", sc.read, sc.parse("A & ~B & (B -> C)")),
    "set notation": ("{{A, ¬B},\n {B}}\n", sc.read, sc.CNF.parse("{{A, ¬B}, {B}}")),
    "DRAT": ("c proof\n1 0\nd 1 2 0\n0\n", verified(SQUARE), True),
    "LRAT": ("5 1 0 1 2 0\n5 d 1 0\n6 0 5 3 4 0\n", verified(SQUARE), True),
    "a model": ("s SATISFIABLE\nv 1 2 0\n", verified(SQUARE[:3]), True),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", FILES)
def test_the_result_is_the_clean_files(tmp_path, kind, form):
    text, read, expected = FILES[kind]
    (tmp_path / "file").write_bytes(FORMS[form](text))
    result = read(tmp_path / "file")
    if isinstance(result, sc.Formula):
        assert sc.equivalent(result, expected)
    else:
        assert result == expected


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32", "utf-32-be"])
@pytest.mark.parametrize("kind", FILES)
def test_other_wide_encodings_are_refused_by_name(tmp_path, kind, encoding):
    text, read, _ = FILES[kind]
    (tmp_path / "file").write_bytes(text.encode(encoding))
    if read is sc.read:
        with pytest.raises(sc.ParseError, match="UTF-16 with a byte-order mark"):
            read(tmp_path / "file")
    else:
        verdict = sc.check_proof(SQUARE, tmp_path / "file")
        assert not verdict
        assert "UTF-16 with a byte-order mark" in str(verdict.explanation)


def test_a_legacy_code_page_is_named(tmp_path):
    (tmp_path / "file").write_bytes("p & ¬q\n".encode("cp1252"))
    with pytest.raises(sc.ParseError, match=r"1:5: .*UTF-8"):
        sc.read(tmp_path / "file")
