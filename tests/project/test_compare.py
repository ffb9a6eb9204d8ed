"""The comparison script must catch every kind of wrong answer."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "benches" / "compare.py"
pytest.importorskip("numpy")
pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("time"), reason="needs GNU time"
)


def answering(output, exit_code):
    return shlex.join(["sh", "-c", f"printf '{output}'; exit {exit_code}"])


def race(folder, rival, *options):
    (folder / "tiny__one.cnf").write_text("c one model\np cnf 2 2\n1 2 0\n-1 0\n")
    right = answering("s SATISFIABLE\nv -1\nv 2 0\n", 10)
    arguments = [folder, "--peers", "--satcore", right, "--extra", f"rival={rival}", *options]
    return subprocess.run([sys.executable, SCRIPT, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("output", "exit_code", "fault"),
    [
        ("s SATISFIABLE\nv 1 2 0\n", 10, "the model is wrong"),
        ("s SATISFIABLE\nv 1 -1 0\n", 10, "the model is wrong"),
        ("s SATISFIABLE\n", 10, "the model is wrong"),
        ("s UNSATISFIABLE\n", 20, "UNSAT, but satcore found a model"),
        ("", 3, "exit code 3"),
    ],
)
def test_faults_are_reported(tmp_path, output, exit_code, fault):
    result = race(tmp_path, answering(output, exit_code))
    assert result.returncode == 1
    assert result.stdout.endswith(f"FAULT rival on tiny__one: {fault}\n")
    assert result.stdout.count("FAULT") == 1


def test_a_timeout_is_charged_twice_and_not_run_again(tmp_path):
    options = ["--timeout", "0.5", "--save", tmp_path / "rows.tsv"]
    first = race(tmp_path, "sh -c 'exec sleep 60'", *options)
    assert first.returncode == 0
    assert "1 / 0" in first.stdout
    assert "/ 1.00" in first.stdout
    assert race(tmp_path, "false", *options).stdout == first.stdout


def test_a_peer_from_a_library_takes_part(tmp_path):
    pytest.importorskip("pysat")
    result = race(tmp_path, answering("", 0), "--peers", "cadical")
    assert result.returncode == 0
    assert "cadical SAT" in result.stderr
