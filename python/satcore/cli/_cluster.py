"""The Dask cluster behind `--cluster`."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from satcore._errors import MissingExtraError, SatcoreError
from satcore._solving.methods import available_cores
from satcore.cli._signals import STOPPING

if TYPE_CHECKING:
    from concurrent.futures import Executor

_CONNECT_SECONDS = 10


def local_options() -> dict[str, Any]:
    return {
        "n_workers": available_cores(),
        "threads_per_worker": 1,
        "memory_limit": None,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
        "silence_logs": 50,  # logging.CRITICAL; Dask takes no name for it
    }


@contextmanager
def _deferring_signals() -> Iterator[None]:
    """A cluster that has half started cannot be closed, so a signal waits for the block to end."""
    arrived: list[int] = []
    caught = [number for number in STOPPING if callable(signal.getsignal(number))]
    handlers = {each: signal.signal(each, lambda n, _: arrived.append(n)) for each in caught}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if arrived:
            signal.raise_signal(arrived[0])


@contextmanager
def _shielding_children() -> Iterator[None]:
    """Workers that start meanwhile miss the signals to the whole process group, such as Ctrl-C.

    So they print no traceback, and are ended in order.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return

    from multiprocessing import resource_tracker

    shared = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, shared)
    try:
        # Its start, which the first worker would cause, unblocks signals.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, shared)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


@contextmanager
def executor_at(address: str | None) -> Iterator[Executor | None]:
    """`address` is a scheduler's, or `local` for a worker on each core of this machine."""
    if address is None:
        yield None
        return

    import logging

    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise MissingExtraError.of("cluster", "--cluster") from None

    # Dask logs tracebacks for what it recovers from; what it cannot reaches us as an error.
    logging.disable(logging.CRITICAL)
    with ExitStack() as stack:
        stack.callback(logging.disable, logging.NOTSET)
        target = address
        try:
            if address == "local":
                with _deferring_signals(), _shielding_children():
                    target = stack.enter_context(LocalCluster(**local_options())).scheduler_address
            client = Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, RuntimeError, ValueError) as error:
            raise SatcoreError(f"cannot use the cluster {address!r}: {error}") from None
        stack.callback(client.close)
        yield client.get_executor()
