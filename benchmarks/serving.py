"""A load test of `/api/search`: clients on loopback that each ask again as soon as they are answered."""

import hashlib
import re
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from itertools import cycle
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple
from urllib.parse import urlencode

import numpy as np

from benchmarks.figures import Row, Target
from benchmarks.release.versions import Unavailable, Version

CLIENTS = 8
#: "Flat" is taken to allow this much from the test's second quarter to its last, for the allocator's slack.
FLAT = 1.1
#: Only ends a run that would otherwise hang.
_PATIENCE_SECONDS = 60
_MEMORY_SAMPLES = 60


class Reply(NamedTuple):
    keywords: str
    seconds: float
    #: 0 if none came.
    status: int
    digest: str


class Served(NamedTuple):
    seconds: float
    replies: list[Reply]
    #: The server's own bytes, at even intervals.
    memory: list[int]


def _own_bytes(pid: int) -> int:
    """Resident memory less the mapped index, whose pages belong to the system's cache."""
    return int(re.findall(r"RssAnon:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) * 1024


def _connect(port: int) -> "closing[HTTPConnection]":
    return closing(HTTPConnection("127.0.0.1", port, timeout=_PATIENCE_SECONDS))


def _ask(connection: HTTPConnection, keywords: str) -> Reply:
    start = perf_counter()
    try:
        connection.request("GET", f"/api/search?{urlencode({'q': keywords})}")
        response = connection.getresponse()
        status, body = response.status, response.read()
    except (OSError, HTTPException):
        connection.close()
        status, body = 0, b""
    return Reply(keywords, perf_counter() - start, status, hashlib.sha256(body).hexdigest()[:16])


@contextmanager
def server(version: Version, index: Path, first_search: str) -> Iterator[tuple[int, int]]:
    """The port and process id of a `q2s serve` that has answered one search."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = "-m", "q2s", "serve", index, "--no-browser", "--port", port
    with version.start(*command, stdout=subprocess.DEVNULL) as process, _connect(port) as connection:
        try:
            deadline = perf_counter() + _PATIENCE_SECONDS
            while _ask(connection, first_search).status != 200:
                if process.poll() is not None or perf_counter() > deadline:
                    raise Unavailable("q2s serve did not answer.")
                time.sleep(0.2)
            yield port, process.pid
        finally:
            process.kill()


def load(port: int, pid: int, searches: Sequence[str], seconds: float) -> Served:
    """The clients go through the searches together, again and again, and start none after the time is up."""
    start, waiting = perf_counter(), cycle(searches)

    def client() -> list[Reply]:
        with _connect(port) as connection:
            replies = [_ask(connection, next(waiting))]
            while perf_counter() < start + seconds and replies[-1].status:
                replies.append(_ask(connection, next(waiting)))
        return replies

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients, memory = [pool.submit(client) for _ in range(CLIENTS)], []
        for _ in range(_MEMORY_SAMPLES):
            time.sleep(seconds / _MEMORY_SAMPLES)
            memory.append(_own_bytes(pid))
        replies = [reply for each in clients for reply in each.result()]
    return Served(perf_counter() - start, replies, memory)


def rows(served: Served) -> Iterator[Row]:
    """A reply is bad if it is a failure, or differs from another to the same search."""
    name, replies = f"/api/search, {CLIENTS} clients", served.replies
    digests = {each.keywords: each.digest for each in replies if each.status == 200}
    bad = sum(each.status != 200 or each.digest != digests[each.keywords] for each in replies)
    note = f"{len(replies)} requests of {len(digests)} searches in {served.seconds:.0f} s"
    yield Row(f"{name}, throughput", "a second", (len(replies) - bad) / served.seconds, note=note)
    yield Row(f"{name}, bad replies", "replies", bad, target=Target("<", 1, False))
    middle, slow = 1e3 * np.percentile([each.seconds for each in replies], [50, 95])
    yield Row(f"{name}, 95th percentile", "ms", float(slow), note=f"median {middle:.0f} ms")
    quarter = len(served.memory) // 4
    early, late = (median(served.memory[at * quarter : (at + 1) * quarter]) / 1e6 for at in (1, 3))
    peak = f"in the last quarter; peak {max(served.memory) / 1e6:.0f} MB"
    yield Row(
        f"{name}, memory", "MB", late, {"second quarter": early}, late / early, Target("<=", FLAT), peak
    )
