"""What a build or a search asks of a store, and the memory that a build takes."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import q2s
from q2s.endpoint.protocol.client import Client


@contextmanager
def traffic():
    """A list that gains each request's number of rows."""
    rows, select = [], Client.select

    def counted(*arguments, **options):
        found = select(*arguments, **options)
        rows.append(len(found))
        return found

    with patch.object(Client, "select", counted):
        yield rows


class Build(NamedTuple):
    seconds: float
    requests: int
    rows: int
    peak_mb: int
    index_mb: float

    def __str__(self):
        sizes = f"{self.peak_mb} MB at the peak, an index of {self.index_mb:.1f} MB"
        return f"{self.seconds:.1f} s, {self.requests:,} requests, {self.rows:,} rows, {sizes}"


def _build(options):
    start = time.perf_counter()
    with traffic() as rows:
        size = q2s.build(**options).info.bytes
    peak = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    return Build(time.perf_counter() - start, len(rows), sum(rows), peak // 1000, size / 1e6)


def build_apart(**options):
    """Build in a new process, so that the peak is the build's own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_build, options).result()
