"""Running one command under a time limit and measuring it."""

import math
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LIMIT_EXIT_CODES = (124, 128 + signal.SIGKILL, 128 + signal.SIGPROF)


@dataclass(frozen=True)
class Run:
    exit_code: int
    output: bytes
    errors: str
    seconds: float
    cpu_seconds: float
    peak_mib: float

    @property
    def ending(self) -> str:
        return " ".join([f"exit code {self.exit_code}", *self.errors.splitlines()[-1:]])


@cache
def _gnu_tool(name: str) -> str:
    path = shutil.which(f"g{name}") or shutil.which(name)
    if path is None:
        raise SystemExit(f"GNU {name} is needed and is not on the PATH")
    return path


def run(command: Sequence[str], limit: float, limits_cpu: bool = False) -> Run:
    # A child's peak memory starts at its parent's, so a small program has to be the parent.
    with tempfile.TemporaryDirectory() as folder:
        usage, output = Path(folder, "usage"), Path(folder, "output")
        measure = [_gnu_tool("time"), "--format=%U %S %M", f"--output={usage}"]
        stop = [_gnu_tool("timeout"), "--foreground", "--signal=KILL", str(limit)]
        if limits_cpu:
            stop = ["sh", "-c", f'ulimit -t {math.ceil(limit)} && exec "$@"', "sh"]
        with output.open("wb") as sink:
            start = time.perf_counter()
            process = subprocess.run(
                [*measure, *stop, *command],
                stdin=subprocess.DEVNULL,
                stdout=sink,
                stderr=subprocess.PIPE,
                check=False,
            )
            seconds = time.perf_counter() - start
        user, system, peak_kib = map(float, usage.read_text().split()[-3:])
        return Run(
            exit_code=process.returncode,
            output=output.read_bytes(),
            errors=process.stderr.decode(errors="replace").strip(),
            seconds=seconds,
            cpu_seconds=user + system,
            peak_mib=peak_kib / 1024,
        )
