"""Signals that end the command, and pipes that would hold it up."""

import json
import os
import select
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from clause_samples import dimacs, hard_clauses, pigeonhole
from processes import PATIENCE, command, full_pipe, outcome, posix_only, script, wait_until

pytestmark = posix_only
HARD = dimacs(hard_clauses())


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hard.cnf").write_text(HARD)
    Path("unsat.cnf").write_text(dimacs(pigeonhole(3)))
    Path("wide.cnf").write_text("p cnf 100000 0\n")
    os.mkfifo("pipe")
    os.mkdir("out")


def has_draft():
    return bool(os.listdir("out"))


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU"])
def test_a_signal_gives_unknown_and_leaves_no_file(name):
    number = getattr(signal, name)
    with command("solve hard.cnf -q --proof out/p.drat") as process:
        wait_until(has_draft)
        process.send_signal(number)
        os.killpg(process.pid, number)  # as `timeout` does
        assert outcome(process) == (128 + number, b"s UNKNOWN\n", b"")
    assert not has_draft()


@pytest.mark.parametrize("name", ["solve", "models", "count", "core"])
def test_a_signal_ends_the_wait_for_input(name):
    with command(f"{name} pipe --json") as process, open("pipe", "wb"):
        process.terminate()
        status, out, err = outcome(process)
    assert (status, json.loads(out)["status"], err) == (143, "UNKNOWN", b"")


def test_a_signal_ends_a_check_and_leaves_no_file():
    with command("check hard.cnf pipe --lrat out/p.lrat") as process:
        wait_until(has_draft)
        process.terminate()
        assert outcome(process) == (143, b"c the check was stopped\ns UNKNOWN\n", b"")
    assert not has_draft()


def test_an_ignored_signal_stays_ignored():
    def nohup():
        signal.signal(signal.SIGHUP, signal.SIG_IGN)

    with command("solve pipe -q", preexec_fn=nohup) as process:
        with open("pipe", "w") as pipe:
            process.send_signal(signal.SIGHUP)
            pipe.write("p cnf 1 1\n1 0\n")
        assert outcome(process) == (10, b"s SATISFIABLE\nv 1 0\n", b"")


def test_the_library_installs_no_handler():
    text = "import signal, satcore, satcore.cli; satcore.solve([[1]]); signal.raise_signal(15)"
    assert script(text) == (-15, b"", b"")


def test_ctrl_c_while_a_local_cluster_starts():
    with command("solve hard.cnf -q --cluster local") as process:
        parent = psutil.Process(process.pid)
        wait_until(lambda: len(parent.children()) > 1)
        os.killpg(process.pid, signal.SIGINT)
        # The workers share these pipes, which therefore end only when they all have.
        assert outcome(process) == (130, b"s UNKNOWN\n", b"")


@pytest.mark.parametrize(
    ("line", "status", "out"),
    [
        ("solve pipe", 0, b"s UNKNOWN\n"),
        ("count -", 0, b"s UNKNOWN\n"),
        ("solve unsat.cnf --proof pipe", 0, b"s UNKNOWN\n"),
        ("check unsat.cnf -", 124, b"s UNKNOWN\n"),
        ("check unsat.cnf unsat.cnf --lrat pipe", 124, b"s UNKNOWN\n"),
    ],
)
def test_the_timeout_holds_without_a_peer(line, status, out):
    with command(f"{line} -q --timeout 0.05", stdin=subprocess.PIPE) as process:
        process.wait(PATIENCE)
        assert outcome(process) == (status, out, b"")


def test_both_stops_hold_for_a_stalled_reader_of_the_output():
    with (
        full_pipe() as stalled,
        command("models wide.cnf --timeout 0.1", stdout=stalled) as listing,
        command("solve wide.cnf --timeout 0.1", stdout=stalled) as solving,
        command("solve hard.cnf --timeout 0.1 --proof /dev/stdout", stdout=stalled) as proving,
        command("check unsat.cnf wide.cnf --timeout 0.1", stdout=stalled) as checking,
        command("solve unsat.cnf -q --proof out/p.drat", stdout=stalled) as waiting,
    ):
        wait_until(Path("out/p.drat").exists)
        waiting.terminate()
        assert outcome(waiting) == (143, None, b"")
        message = b"satcore: <stdout>: the reader has stalled, so the output is cut off\n"
        for process, status in (listing, 0), (solving, 0), (proving, 0), (checking, 124):
            assert outcome(process) == (status, None, message)


def test_a_reader_that_comes_back_after_a_signal_gets_whole_lines():
    Path("free.cnf").write_text("p cnf 60 0\n")
    reader, writer = os.pipe()
    with command("models free.cnf -q", stdout=writer) as process, open(reader, "rb") as pipe:
        wait_until(lambda: not select.select([], [writer], [], 0)[1])
        os.close(writer)
        process.terminate()
        *models, last = pipe.read().splitlines()
        assert outcome(process) == (143, None, b"")
    assert last == b"s UNKNOWN"
    assert {len(line.split()) for line in models} == {62}
    assert len(set(models)) == len(models)
