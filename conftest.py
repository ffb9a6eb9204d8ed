import gc
import signal

import pytest

# A shell starts background jobs with Ctrl-C ignored, and the tests of it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _run_doctests_in_a_scratch_folder(request):
    """Examples may write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True)
def _keep_gc_callbacks_away_from_ctrl_c():
    """Hypothesis leaves one behind, and a `KeyboardInterrupt` that lands in it is lost."""
    gc.callbacks.clear()
