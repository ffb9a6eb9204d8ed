"""Problems from files."""

from __future__ import annotations

import os
import re
import warnings
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore import _core
from satcore._errors import OptionError, ParseError
from satcore._exact import quotient
from satcore._inputs.problem import conjunction
from satcore.clauses._cnf import CNF, wrap

if TYPE_CHECKING:
    from satcore._problems.weighted import WeightedProblem
    from satcore.formula import Formula
    from satcore.formula._syntax.parser import Notation

Content: TypeAlias = _core.Document | _core.WeightedDocument | str


def read(
    path: str | os.PathLike[str],
    *,
    strict: bool = False,
    lenient: bool = False,
    notation: Notation = "standard",
) -> Any:
    """Reads a file: DIMACS, WCNF, OPB, WBO, set notation or formulas.

    DIMACS and set notation give a `CNF`, and formulas their conjunction. WCNF, WBO and OPB give a
    `WeightedProblem`, but OPB without an objective gives a formula. The content decides the format
    and the compression.

    strict: a harmless flaw, such as more clauses than declared, is a `ParseError`, not a warning.
    lenient: a file that may be cut off or is ambiguous gives a warning, not a `ParseError`.
    notation: that of formulas, as for `parse`.

    >>> from pathlib import Path
    >>> _ = Path("example.cnf").write_text("p cnf 2 2\\n1 -2 0\\n2 0\\n")
    >>> read("example.cnf")
    CNF([[1, -2], [2]])
    """
    source = os.fsdecode(path)
    if strict and lenient:
        raise OptionError("a file is read either with strict or with lenient, not with both")
    content = _core.read(source, strict, lenient, (None, None))
    assert content is not None, "there was no time limit"
    if isinstance(content, _core.FlatZinc):
        raise flatzinc_refusal(source)
    if not isinstance(content, str):
        for line, column, cause in content.warnings:
            warnings.warn(f"{source}:{line}:{column}: {cause}", stacklevel=2)
    if isinstance(content, _core.WeightedDocument) and content.objective is not None:
        return weighted_problem(content, source)
    return interpret(content, source, notation)


def flatzinc_refusal(source: str | None) -> ParseError:
    cause = "this is FlatZinc, which only the command `satcore solve` takes"
    return ParseError(cause, line=1, column=1, source=source)


def weighted_problem(document: _core.WeightedDocument, source: str | None) -> WeightedProblem:
    """Of a document that has an objective."""
    from satcore._problems.weighted import opb_problem, wcnf_problem

    if document.is_opb:
        return opb_problem(document)
    return wcnf_problem(document, _clauses_in(document, source))


def interpret(
    content: Content, source: str | None, notation: Notation = "standard"
) -> CNF | Formula:
    """The problem in what the core has read, without any objective."""
    parts = interpret_parts(content, source, notation)
    return parts if isinstance(parts, CNF) else conjunction(parts)


def interpret_parts(
    content: Content, source: str | None, notation: Notation = "standard"
) -> CNF | list[Formula]:
    if isinstance(content, _core.Document):
        if content.queries:
            cause = "this is incremental DIMACS (p inccnf), which only `satcore solve` runs"
            raise ParseError(cause, line=1, column=1, source=source)
        cnf = _clauses_in(content, source, content.projection)
        if runs := content.definitions:
            cnf._definitions = frozenset(n for first, last in runs for n in range(first, last + 1))
        if (factor := content.factor) is not None:
            cnf._multiplier = quotient(*factor)
        if (weights := content.weights) is not None:
            cnf._weights = MappingProxyType({x: quotient(*ratio) for x, ratio in weights.items()})
        return cnf
    if isinstance(content, _core.WeightedDocument):
        if not content.is_opb:
            return _clauses_in(content, source)
        from satcore._problems.opb import Reading

        hard = Reading(content).hard()
        return hard if isinstance(hard, CNF) else [hard]
    if re.match(r"(?:\s|#[^\r\n]*)*+\$*(?:\\?\{\s*(?:\\?[{}]|□)|\[\s*\[\s*-?\d)", content):
        from satcore.clauses._set_notation import parse_sets

        clauses, names = parse_sets(content, source)
        return CNF(clauses, names=names)

    from satcore.formula._syntax.parser import parse_lines

    if formulas := parse_lines(content, source, notation=notation):
        return list(formulas)
    raise ParseError("the input is empty: it has no formula", line=1, column=1, source=source)


def _clauses_in(
    document: _core.Document | _core.WeightedDocument,
    source: str | None,
    projection: list[int] | None = None,
) -> CNF:
    """With their names, and with any fault of the file that a count must raise."""
    cnf = wrap(document.clauses, document.names, projection)
    if (fault := document.weight_fault) is not None:
        cnf._weight_fault = str(ParseError(fault[2], line=fault[0], column=fault[1], source=source))
    return cnf
