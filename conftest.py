import gc

import pytest


@pytest.fixture(autouse=True)
def _run_doctests_in_a_scratch_folder(request):
    """Examples may write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True)
def _keep_gc_callbacks_away_from_ctrl_c(request):
    """Hypothesis leaves one behind, and a `KeyboardInterrupt` that lands in it is lost."""
    saved = gc.callbacks[:]
    if "ctrl_c" in request.node.name:
        gc.callbacks.clear()
    yield
    gc.callbacks.extend(callback for callback in saved if callback not in gc.callbacks)
