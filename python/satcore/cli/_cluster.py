"""The Dask cluster behind `--cluster`."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from satcore._errors import MissingExtraError, SatcoreError
from satcore._solving.methods import available_cores

if TYPE_CHECKING:
    from concurrent.futures import Executor

_CONNECT_SECONDS = 10


def _local_options() -> dict[str, Any]:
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
def _ignoring_ctrl_c() -> Iterator[None]:
    """Workers that start meanwhile inherit this, and so print no traceback when Ctrl-C comes."""
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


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
                with _ignoring_ctrl_c():
                    target = stack.enter_context(LocalCluster(**_local_options())).scheduler_address
            client = Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, RuntimeError, ValueError) as error:
            raise SatcoreError(f"cannot use the cluster {address!r}: {error}") from None
        stack.callback(client.close)
        yield client.get_executor()
