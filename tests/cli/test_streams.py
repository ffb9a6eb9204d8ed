"""Whatever is wrong with standard error, the answer is printed."""

import os
import sys
from pathlib import Path

import pytest

from clause_samples import dimacs, hard_clauses
from processes import command, full_pipe, outcome, posix_only
from satcore.cli import _session, main

ANSWER = b"s SATISFIABLE\nv 1 0\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("doubtful.cnf").write_text("p cnf 1 1\n1 0\n1 0\n")


@pytest.mark.parametrize("good_calls", [0, 1])
def test_a_terminal_without_a_size(monkeypatch, capfd, good_calls):
    sizes = [os.terminal_size((80, 24))] * good_calls

    def size(_):
        if sizes:
            return sizes.pop()
        raise OSError("the handle is invalid")

    Path("hard.cnf").write_text(dimacs(hard_clauses()))
    with monkeypatch.context() as patch:
        patch.setattr(_session, "_QUIET_SECONDS", 0)
        patch.setattr(sys.stderr, "isatty", lambda: True)
        patch.setattr(os, "get_terminal_size", size)
        assert main(["solve", "hard.cnf", "--timeout", "0.1"]) == 0
    assert capfd.readouterr().out.startswith("s UNKNOWN\n")


@posix_only
@pytest.mark.parametrize("fault", ["closed", "read-only", "broken"])
def test_a_useless_standard_error(fault):
    def spoil():
        if fault == "closed":
            os.close(2)
        else:  # the other end is closed when the command starts
            os.dup2(os.pipe()[fault == "broken"], 2)

    with command("solve doubtful.cnf -q", preexec_fn=spoil) as process:
        assert outcome(process) == (10, ANSWER, b"")
    with command("solve missing.cnf", preexec_fn=spoil) as process:
        assert outcome(process) == (1, b"", b"")


@posix_only
def test_a_stalled_standard_error():
    with full_pipe() as stalled, command("solve doubtful.cnf -q", stderr=stalled) as process:
        assert outcome(process) == (10, ANSWER, None)


@posix_only
def test_without_standard_output_the_status_still_tells():
    with command("models -e p", preexec_fn=lambda: os.close(1)) as process:
        assert outcome(process) == (10, b"", b"")
