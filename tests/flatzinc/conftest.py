from pathlib import Path

import pytest

from satcore.cli import main


@pytest.fixture
def solve(capfd, tmp_path, monkeypatch):
    """Gives the exit status, the output and the errors for a FlatZinc text."""
    monkeypatch.chdir(tmp_path)

    def call(text, *flags):
        Path("a.fzn").write_bytes(text if isinstance(text, bytes) else text.encode())
        return main(["solve", "a.fzn", *flags]), *capfd.readouterr()

    return call
