"""PySAT's files, through satcore's readers.

What those do not know is taken out of the text first. Its lines stay, so errors keep their places.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from importlib import import_module
from io import StringIO
from typing import IO, Any, ClassVar, Self, TypeAlias

from satcore import _core
from satcore._errors import ParseError
from satcore.compat.pysat._absent import Members
from satcore.compat.pysat._base import listed_weights

Path: TypeAlias = "str | os.PathLike[str]"

_COMPRESSIONS = {".gz": "gzip", ".bz2": "bzip2", ".xz": "lzma", ".lzma": "lzma"}
_PLUS_HEADER = re.compile(rb"^([ \t]*p[ \t]+w?cnf)\+", re.MULTILINE)
_COMPARISON = re.compile(rb"^[^<>=\n]*[<>=].*", re.MULTILINE)
_TERM = re.compile(r"(?:([-+]?[0-9]+)\*)?(-?[1-9][0-9]{0,8})")


class Stored(Members):
    """A formula that comes from DIMACS text and goes back to it."""

    _absent: ClassVar = {
        "from_aiger inps outs vpool": "build the circuit as a satcore formula, or encode it with "
        "py-aiger-cnf",
        "to_alien": "satcore.WeightedProblem.write writes OPB; there is no writer of LP or SMT",
        "atoms attach_vpool clausify cleanup encoded export_vpool formulas literals name satisfied "
        "set_context simplified subformulas type": "those belong to formulas: see satcore.formula",
        "auxvars enclits": "only the result of `negate` has it",
    }
    nv: int
    comments: list[str]

    def __init__(
        self,
        from_file: Path | None = None,
        from_fp: IO[Any] | None = None,
        from_string: str | None = None,
        comment_lead: Iterable[str] = ("c",),
    ) -> None:
        self.nv, self.comments = 0, []
        self._clear()
        if from_file is not None:
            self.from_file(from_file, comment_lead)
        elif from_fp is not None:
            self.from_fp(from_fp, comment_lead)
        elif from_string:
            self.from_string(from_string, comment_lead)

    def from_file(
        self, fname: Path, comment_lead: Iterable[str] = ("c",), compressed_with: Any = "use_ext"
    ) -> None:
        """Replaces the content. The file itself tells how it is compressed."""
        self._read(os.fsdecode(fname), comment_lead, os.fsdecode(fname))

    def from_fp(self, file_pointer: IO[Any], comment_lead: Iterable[str] = ("c",)) -> None:
        """Replaces the content by the rest of an open file."""
        text = file_pointer.read()
        name = str(getattr(file_pointer, "name", "<file>"))
        self._read(text if isinstance(text, bytes) else _encoded(text), comment_lead, name)

    def from_string(self, string: str, comment_lead: Iterable[str] = ("c",)) -> None:
        """Replaces the content. As in PySAT, a text without clauses is the empty formula."""
        self._read(_encoded(string), comment_lead, "<string>", may_be_empty=True)

    def copy(self) -> Self:
        """An independent copy."""
        twin = object.__new__(type(self))
        vars(twin).update((name, copied(value)) for name, value in vars(self).items())
        return twin

    def to_dimacs(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"{type(self).__name__}(from_string={self.to_dimacs()!r})"

    def _clear(self) -> None:
        raise NotImplementedError

    def _read(
        self, source: bytes | str, leads: Iterable[str], name: str, *, may_be_empty: bool = False
    ) -> None:
        text, comments = _core.split_comments(source, list(leads), name)
        if (not text or text.isspace()) and not may_be_empty:
            cause = "the file has no header and no clause, so it may be cut off: if it is whole, "
            cause += f"use {type(self).__name__}() for the empty formula"
            raise ParseError(cause, line=1, column=1, source=name)
        self._parse(text, name)
        self.comments = comments

    def _parse(self, text: bytes, name: str) -> None:
        raise NotImplementedError


def _encoded(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"expected the text of a formula, not {type(text).__name__}")
    return text.encode("utf-8", "replace")


def copied(value: Any) -> Any:
    """A deep copy of nested lists, without `deepcopy`'s cost for each literal."""
    if type(value) not in (list, tuple):
        return value
    if value and type(value[0]) is int:
        return value[:]
    return type(value)(map(copied, value))


def parsed(text: bytes, is_wcnf: bool, name: str) -> Any:
    """The core's document. What it only warns of cannot change the clauses."""
    if not text or text.isspace():
        text = b"p wcnf 0 0" if is_wcnf else b"p cnf 0 0"
    try:
        return _core.parse(text, is_wcnf, name)
    except ParseError as error:
        cause, advice, _ = error.message.partition(" To read it anyway")
        if not (advice and name.startswith("<")):  # that advice needs a path
            raise
        cause += " If the text is whole, make its header and its closing zeros match its clauses"
        raise ParseError(cause, line=error.line, column=error.column, source=name) from None


def take_atmosts(text: bytes, name: str, hard: Any = None) -> tuple[bytes, list[list[Any]]]:
    """The text without MiniCard's lines, and those as `[literals, bound]`, perhaps with weights.

    With `hard`, each line starts with a weight, and `hard` tells whether that makes it hard.
    """
    atmosts: list[list[Any]] = []

    def take(line: re.Match[bytes]) -> bytes:
        words = re.sub("([<>]=)", r" \1 ", line[0].decode("utf-8", "replace")).split()
        try:
            if hard is not None and not hard(words.pop(0)):
                raise ValueError("a cardinality constraint cannot be soft")
            atmosts.append(_atmost(words))
        except ValueError as error:
            number = text.count(b"\n", 0, line.start()) + 1
            raise ParseError(str(error), line=number, column=1, source=name) from None
        return b""

    def uncounted(header: re.Match[bytes]) -> bytes:
        return b"%s%d" % (header[1], max(0, int(header[2]) - len(atmosts)))

    rest = _COMPARISON.sub(take, text) if re.search(rb"[<>=]", text) else text
    rest = _PLUS_HEADER.sub(rb"\1", rest)
    return re.sub(rb"(p[ \t]+w?cnf[ \t]+\d+[ \t]+)(\d{1,18})", uncounted, rest), atmosts


def _atmost(words: list[str]) -> list[Any]:
    is_weighted = words[:1] == ["w"]
    if len(words) < 2 or words[-2] not in ("<=", ">=") or not re.fullmatch("-?[0-9]+", words[-1]):
        raise ValueError("expected literals, then <= or >=, and then a bound")
    literals, weights, bound = [], [], int(words[-1])
    for word in words[is_weighted:-2]:
        if not (term := _TERM.fullmatch(word)) or (term[1] is not None) != is_weighted:
            wanted = "weight*literal" if is_weighted else "a literal"
            raise ValueError(f"expected {wanted}, found {word[:40]!r}")
        literals.append(int(term[2]))
        weights.append(int(term[1] or 1))
    if words[-2] == ">=":
        literals, bound = [-literal for literal in literals], sum(weights) - bound
    return [literals, bound, weights] if is_weighted else [literals, bound]


def clause_line(clause: Iterable[int]) -> str:
    return f"{' '.join(map(str, clause))} 0"


def atmost_line(literals: Sequence[int], bound: int, weights: Any = ()) -> str:
    weights = listed_weights(list(literals), weights)
    terms = ["w", *map("{}*{}".format, weights, literals)] if weights else map(str, literals)
    return f"{' '.join(terms)} <= {bound}"


def write_file(formula: Any, fname: Path, compression: str | None, **options: Any) -> None:
    path = os.fsdecode(fname)
    promised = _COMPRESSIONS.get(os.path.splitext(path)[1].lower())
    if compression == "zstd" or (compression == "use_ext" and path.endswith(".zst")):
        raise ValueError("satcore compresses with gzip, bzip2 or lzma, and not with zstd")
    if compression not in ("use_ext", None, *_COMPRESSIONS.values()):
        raise ValueError(f"there is no compression named {compression!r}")
    if promised and compression not in ("use_ext", promised):
        raise ValueError(f"{path} is named for {promised}, but compress_with is {compression!r}")
    formula.to_fp(text := StringIO(), **options)
    content = text.getvalue().encode()
    if not promised and compression and compression != "use_ext":
        content = import_module(compression.replace("bzip2", "bz2")).compress(content)
    _core.write_bytes(path, content)
