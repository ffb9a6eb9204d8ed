import gc
import signal

import pytest

from satcore import _core

# `nohup` ignores SIGHUP. A handler that does nothing is as good, and no child inherits it.
if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)


@pytest.fixture
def tune():
    """Sets the engine's options by name, until the test ends."""
    yield _core.tune
    _core.tune(None)


@pytest.fixture(autouse=True)
def _run_doctests_in_a_scratch_folder(request):
    """Examples may write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True)
def _let_ctrl_c_raise():
    """A shell starts background jobs with it ignored, and CP-SAT leaves it fatal."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _keep_gc_callbacks_away_from_ctrl_c():
    """Hypothesis leaves one behind, and a `KeyboardInterrupt` that lands in it is lost."""
    gc.callbacks.clear()
