"""Running satcore in processes of its own. Every wait ends, so that a hang is a failure."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import satcore as sc

PATIENCE = 60
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes and terminals")


def python(*arguments, **options):
    environment = {**os.environ, "PYTHONPATH": str(Path(sc.__file__).parents[1])}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([sys.executable, *arguments], env=environment, **options)


@contextmanager
def running(*arguments, **options):
    """A Python with a process group of its own, of which nothing outlasts the block."""
    with python(*arguments, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            if os.name == "posix":
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.kill()


def command(line, **options):
    return running("-m", "satcore", *line.split(), **options)


def outcome(process):
    out, err = process.communicate(timeout=PATIENCE)
    return process.returncode, out, err


def script(text, *arguments):
    with running("-c", text, *arguments) as process:
        return outcome(process)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)


@contextmanager
def full_pipe():
    """The writing end of a pipe that has no room, and that nobody reads."""
    reader, writer = os.pipe()
    while select.select([], [writer], [], 0)[1]:
        os.write(writer, bytes(select.PIPE_BUF))
    try:
        yield writer
    finally:
        os.close(reader)
        os.close(writer)
