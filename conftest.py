import gc
import signal

import pytest

# A shell starts background jobs with Ctrl-C ignored, and the tests of it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Under `nohup`, so is SIGHUP. A handler that does nothing is as good, and no child inherits it.
if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)


@pytest.fixture(autouse=True)
def _run_doctests_in_a_scratch_folder(request):
    """Examples may write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True)
def _keep_gc_callbacks_away_from_ctrl_c():
    """Hypothesis leaves one behind, and a `KeyboardInterrupt` that lands in it is lost."""
    gc.callbacks.clear()
