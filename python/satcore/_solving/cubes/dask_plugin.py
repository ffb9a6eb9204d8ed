"""Dask's own way to reach every worker, also those that join later."""

from __future__ import annotations

from typing import Any

from distributed import WorkerPlugin

from satcore._solving.cubes.messages import Payload
from satcore._solving.cubes.worker import begin_job, end_job


class Delivery(WorkerPlugin):
    """Brings a job's formula, and stops its tasks when it is withdrawn."""

    def __init__(self, job: str, payload: Payload) -> None:
        self.name, self._job, self._payload = f"satcore-{job}", job, payload

    def setup(self, worker: Any) -> None:
        begin_job(self._job, self._payload)

    def teardown(self, worker: Any) -> None:
        end_job(self._job)
