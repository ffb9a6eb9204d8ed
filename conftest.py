import gc

import pytest


@pytest.fixture(autouse=True)
def _run_doctests_in_a_scratch_folder(request):
    """Examples may write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True)
def _keep_gc_callbacks_away_from_ctrl_c():
    """Hypothesis leaves one behind, and a `KeyboardInterrupt` that lands in it is lost."""
    gc.callbacks.clear()
