"""Measures builds of LUBM at two sizes on the tests' cluster, and extrapolates. It reads Linux's /proc.

python tests/scale/measure_spark.py univ-bench.owl [SMALL LARGE]
"""

import multiprocessing
import os
import sys
import tempfile
import threading
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from standalone import ENVIRONMENT, standalone

import q2s
from benchmarks import lubm
from q2s.index import storage
from q2s.index.stages.kinds import judge
from q2s.index.stages.shares import Division
from q2s.spark import index_on_spark
from q2s.spark.jobs import SHARE_ROWS
from q2s.spill.arrays import ScratchArrays

BILLION = 10**9
#: These do not grow with the graph, or are not of a build on Spark.
NOT_EXTRAPOLATED = ("Starting", "Peak", "The local")


class Watch(threading.Thread):
    """Samples the processes below this one, some of which end without their parents counting their time."""

    def __init__(self):
        super().__init__(daemon=True)
        self.ticks, self.task_peak, self.own_peak, self.done = {}, 0, 0, threading.Event()

    def run(self):
        while not self.done.wait(0.5):
            self.own_peak = max(self.own_peak, allocated("self"))
            self.sample(os.getpid())

    def sample(self, parent):
        with suppress(OSError, IndexError):
            for children in Path(f"/proc/{parent}/task").glob("*/children"):
                for pid in children.read_text().split():
                    name, _, rest = Path(f"/proc/{pid}/stat").read_text().rpartition(")")
                    self.ticks[pid] = sum(map(int, rest.split()[11:13]))
                    if "python" in name:
                        self.task_peak = max(self.task_peak, allocated(pid))
                    self.sample(pid)

    def seconds(self):
        return sum(list(self.ticks.values())) / os.sysconf("SC_CLK_TCK")


def allocated(pid):
    """Megabytes in memory, without the mapped files, which the system may drop at any time."""
    return int(Path(f"/proc/{pid}/status").read_text().split("RssAnon:")[1].split()[0]) / 1e3


def megabytes(folder):
    return sum(each.stat().st_size for each in folder.rglob("*") if each.is_file()) / 1e6


def measure(files, folder):
    """The figures of one build, by name."""
    scratch, marks, found, watch = folder / "scratch", [], {}, Watch()
    scratch.mkdir()
    os.environ.update(ENVIRONMENT, Q2S_SPARK_SCRATCH=str(scratch))

    def mark(stage, *_):
        if not marks or marks[-1][0] != stage:
            marks.append((stage, time.perf_counter()))
        if stage == "Indexing phrases":
            found["Scratch folder, MB"] = megabytes(scratch)

    with standalone(folder) as cluster:
        watch.sample(os.getpid())
        others, own = watch.seconds(), time.thread_time()
        watch.start()
        options = {"infer": True, "strict": False, "skip_bad": False, "base": None, "progress": mark}
        stored = index_on_spark(files, cluster.url, **options)
        mark("Writing")
        storage.save(folder / "index", stored)
        mark("")
        watch.done.set()
        watch.join()
    own = time.thread_time() - own
    figures = {
        "Triples": stored.facts["triples"],
        "Inferred triples": stored.facts["inferred"],
        "Terms": int(stored.arrays["terms.size"][0]),
        **{f"{stage}, s": end - start for (stage, start), (_, end) in pairwise(marks)},
        "On Spark in all, s": marks[-1][1] - marks[0][1],
        "CPU of all processes, s": watch.seconds() - others + own,
        "CPU of the driver's Python, s": own,
        "Peak of the driver's Python, MB": watch.own_peak,
        "Peak of a task's Python, MB": watch.task_peak,
        "Index, MB": megabytes(folder / "index"),
    }
    (arrays := ScratchArrays()).append(stored.arrays)
    shares = Division(arrays, SHARE_ROWS, map).shares
    start = time.perf_counter()
    judge(arrays, None, shares)
    found["The single task, s"] = time.perf_counter() - start
    tracemalloc.start()
    judge(arrays, None, shares)
    found["The single task's arrays, MB"] = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    start = time.perf_counter()
    q2s.build(files, folder / "local")
    return figures | found | {"The local build, s": time.perf_counter() - start}


def main(ontology, sizes):
    print(f"Load before: {os.getloadavg()[0]:.1f}")
    results = []
    for size in sizes:
        # A new process each time, so that no build finds Java started or its code compiled.
        with (
            tempfile.TemporaryDirectory() as temporary,
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh,
        ):
            dump = Path(temporary) / "lubm.nt"
            lubm.generate(dump, size)
            results.append(fresh.submit(measure, [dump, ontology], Path(temporary)).result())
    small, large = results
    print(f"| | LUBM({sizes[0]}) | LUBM({sizes[1]}) | estimate for a billion |")
    print("| --- | ---: | ---: | ---: |")
    reach = (BILLION - small["Triples"]) / (large["Triples"] - small["Triples"])
    for name in small:
        a, b = small[name], large[name]
        digits = int(name.endswith(", s"))
        far = "" if name.startswith(NOT_EXTRAPOLATED) else f"{float(f'{a + (b - a) * reach:.2g}'):,.0f} "
        print(f"| {name} | {a:,.{digits}f} | {b:,.{digits}f} | {far}|")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 4):
        sys.exit(__doc__)
    main(sys.argv[1], [*map(int, sys.argv[2:])] or [5, 50])
