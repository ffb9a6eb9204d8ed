from pathlib import Path

import pytest

import satcore as sc


@pytest.fixture
def read_file(tmp_path, monkeypatch):
    """Reads content from a file in a scratch folder, where the command line finds it too."""
    monkeypatch.chdir(tmp_path)

    def read(content, name="input", **options):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return sc.read(name, **options)

    return read
