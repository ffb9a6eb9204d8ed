"""Reaching all workers of Dask at once. Unlike a plugin, this leaves nothing on the scheduler."""

from __future__ import annotations

from asyncio import run_coroutine_threadsafe
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any


def broadcast(client: Any, function: Callable[..., None], *arguments: object) -> Future[None]:
    """Returns at once, since the call ends only when the slowest worker has answered."""

    async def call() -> None:
        await client.run(function, *arguments, on_error="ignore")

    return run_coroutine_threadsafe(call(), client.loop.asyncio_loop)
