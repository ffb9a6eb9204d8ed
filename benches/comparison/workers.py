"""A Dask cluster on this machine."""

from collections.abc import Iterator
from contextlib import contextmanager

from distributed import Client, LocalCluster

from satcore.cli._cluster import local_options


@contextmanager
def two_workers() -> Iterator[Client]:
    with LocalCluster(**local_options() | {"n_workers": 2}) as cluster, Client(cluster) as client:
        yield client
