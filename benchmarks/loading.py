"""One load by each engine: its time, processor time, peak memory and size on disk.

Each has a fresh process and an empty folder. Imports and start-up come before the clock starts. Only q2s also
infers and indexes text. An engine is imported only in its own process, so it adds nothing to another's memory.
"""

import multiprocessing
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter
from typing import NamedTuple, TypeVar

from benchmarks import virtuoso

T = TypeVar("T")
#: 4 GB of Virtuoso's pages: several times what LUBM(50) takes with its inferred triples and text index.
BUFFERS = 500_000


class Load(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    triples: int
    disk_bytes: int


def in_fresh_process(function: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_bytes(pid: int) -> int:
    """The peak resident size. `getrusage` would count the parent's too, as its figure survives an exec."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) * 1024


def _cpu_seconds(pid: int) -> float:
    """User and system time of all threads and finished children."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")


def meter(pid: int) -> Callable[[], tuple[float, float, int]]:
    """Gives a process's seconds and processor seconds from now on, and its peak of memory."""
    cpu, start = _cpu_seconds(pid), perf_counter()
    return lambda: (perf_counter() - start, _cpu_seconds(pid) - cpu, peak_bytes(pid))


def _disk_bytes(folder: Path, pattern: str = "*") -> int:
    return sum(file.stat().st_size for file in folder.rglob(pattern) if file.is_file())


def _q2s(files: list[Path], folder: Path) -> Load:
    import filelock  # noqa: F401

    import q2s.index.sources

    read = meter(os.getpid())
    kb = q2s.build([*files], folder)
    return Load(*read(), kb.info.triples, _disk_bytes(folder))


def add_to_oxigraph(files: list[Path], folder: Path) -> Load:
    from pyoxigraph import RdfFormat, Store

    read = meter(os.getpid())
    store = Store(folder)
    for file in files:
        syntax = RdfFormat.RDF_XML if file.suffix == ".owl" else None
        store.bulk_load(path=file, format=syntax, base_iri=file.resolve().as_uri())
    store.flush()
    used = read()
    # Compaction is off the clock, though Oxigraph's size and queries gain by it.
    store.optimize()
    triples = len(store)
    del store
    return Load(*used, triples, _disk_bytes(folder))


def _rdflib(files: list[Path], _: Path) -> Load:
    from rdflib import Graph

    read, graph = meter(os.getpid()), Graph()
    for file in files:
        graph.parse(file)
    return Load(*read(), len(graph), 0)


@contextmanager
def pieces(file: Path, count: int, under: Path) -> Iterator[list[Path]]:
    """Generated N-Triples or Turtle, cut between statements, since a Virtuoso loader takes whole files."""
    with tempfile.TemporaryDirectory(dir=under) as scratch, file.open("rb") as source:
        prefixes = b""
        while (line := source.readline()).startswith(b"@prefix"):
            prefixes += line
        source.seek(len(prefixes))
        paths = [Path(scratch, f"{number}{file.suffix}") for number in range(count)]
        for number, path in enumerate(paths, 1):
            end = file.stat().st_size * number // count
            with path.open("wb") as out:
                out.write(prefixes)
                while source.tell() < end:
                    out.write(source.read(min(end - source.tell(), 1 << 24)))
                out.write(source.readline())
                for line in source:
                    out.write(line)
                    if line.endswith(b" .\n"):
                        break
        yield paths


def _virtuoso(files: list[Path], folder: Path) -> Load:
    data, *others = files
    with (
        virtuoso.serve(folder, {file.parent for file in files}, BUFFERS) as server,
        pieces(data, virtuoso.CORES, folder) as parts,
    ):
        # By default a load also queues every literal for the text index, which is not asked of it here.
        server.sql("DB.DBA.RDF_OBJ_FT_RULE_DEL(null, null, 'ALL'); checkpoint;")
        os.sync()
        read = meter(server.pid)
        server.load([*parts, *others])
        return Load(*read(), server.count(), _disk_bytes(folder, "virtuoso.db"))


def load(engine: str, files: list[Path], folder: Path) -> Load:
    """Replace `folder` by the engine's store of the files, of which the first holds the data."""
    shutil.rmtree(folder, ignore_errors=True)
    # Otherwise this load would wait for what the last step wrote.
    os.sync()
    if engine == "Virtuoso":
        return _virtuoso(files, folder)
    loaders = {"q2s": _q2s, "Oxigraph": add_to_oxigraph, "rdflib": _rdflib}
    return in_fresh_process(loaders[engine], files, folder)
