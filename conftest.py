import pytest


@pytest.fixture(autouse=True)
def _run_doctests_in_a_scratch_folder(request):
    """Examples may write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
