"""Refusing, before any work, an output that cannot be written or that would cost a file."""

import os
from contextlib import suppress

from satcore import _core
from satcore._errors import OptionError
from satcore.cli._options import Options


def check_outputs(options: Options) -> None:
    is_check = options.command == "check"
    inputs = [options.file, options.proof] if is_check else [options.file]
    proof = options.lrat if is_check else options.proof
    explanation = options.explain if isinstance(options.explain, str) else None
    problem = None if options.output == "-" else options.output
    for path in proof, explanation, problem, options.checkpoint:
        if path is not None and any(_is_same_file(path, source) for source in inputs):
            raise OptionError(f"{path} is an input, and would be overwritten; name another file")
    for path in proof, explanation, problem:
        if path is not None:
            _core.check_output(path, is_proof=path == proof)
    if explanation is not None:
        _check_explanation(explanation, options.method)


def _is_same_file(output: str, source: str | None) -> bool:
    if source is not None and os.path.isfile(output):
        with suppress(OSError):
            return os.path.samestat(os.stat(output), os.stat(0 if source == "-" else source))
    return False


def _check_explanation(path: str, method: str) -> None:
    from satcore import solve
    from satcore.show._saved import require_replaceable

    require_replaceable(path)
    # A small one needs the same formats and extras. That of an optimum is a table, as for `auto`.
    sample = solve([[1]], method=method, explain=True).explanation
    assert sample is not None
    sample._render(path)
