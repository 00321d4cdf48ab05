"""A build far beyond its memory budget. The generator writes into a pipe, so the input is never on the disk."""

import json
import multiprocessing
import os
import shutil
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from benchmarks import loading, lubm, searching
from benchmarks.figures import Row, Target, relative
from benchmarks.searching import Search
from benchmarks.workspace import Disagreement, say

#: Just over 270 million triples.
UNIVERSITIES = 2030
MEMORY = "6G"
_SAMPLE_SECONDS = 0.25


class Streamed(NamedTuple):
    budget: int
    triples: int
    inferred: int
    seconds: float
    #: Of the build's process, and so without the generator's.
    cpu_seconds: float
    #: The kernel's own high-water mark of resident memory, with the pages of mapped files.
    peak_bytes: int
    index_bytes: int
    #: Scratch files and the index together, sampled.
    peak_disk_bytes: int
    stage_cpu_seconds: dict[str, float]


def _disk_in_use(index: Path) -> int:
    """Scratch files have no names, but the process has them open."""
    sizes = {}
    for file in (*Path("/proc/self/fd").iterdir(), *index.glob("*")):
        with suppress(OSError):
            if (status := file.stat()).st_nlink == 0 or file.parent == index:
                sizes[status.st_ino] = status.st_size
    return sum(sizes.values())


def _build(files: list[Path], index: Path, memory: str) -> Streamed:
    import q2s.index.sources
    from q2s.spill.budget import budget_of

    disk, done, stages = [0], threading.Event(), dict[str, float]()

    def sample() -> None:
        while not done.wait(_SAMPLE_SECONDS):
            disk[0] = max(disk[0], _disk_in_use(index))

    def progress(stage: str, *_: int) -> None:
        if stage not in stages:
            seconds, stages[stage], peak = read()
            say(
                f"{stage}, after {seconds:,.0f} s and {stages[stage]:,.0f} s of CPU, at most {peak / 1e6:,.0f} MB"
            )

    read = loading.meter(os.getpid())
    threading.Thread(target=sample, daemon=True).start()
    info = q2s.build([*files], index, memory=memory, progress=progress).info
    seconds, cpu, peak = read()
    done.set()
    ends = [*list(stages.values())[1:], cpu]
    spent = {stage: round(end - start, 2) for (stage, start), end in zip(stages.items(), ends, strict=True)}
    sizes = info.bytes, max(disk[0], info.bytes)
    return Streamed(budget_of(memory), info.triples, info.inferred, seconds, cpu, peak, *sizes, spent)


def _generate(pipe: Path, universities: int, count: "multiprocessing.queues.SimpleQueue[int]") -> None:
    count.put(lubm.generate(pipe, universities))


def build(index: Path, universities: int, ontology: Path, memory: str, reuse: bool) -> Streamed:
    """Build LUBM into a folder, and keep the figures beside it. With `reuse`, only read those if they are there."""
    figures, pipe = index.with_suffix(".json"), index.with_suffix(".nt")
    if reuse and figures.exists():
        say(f"Taking {index.name} and the figures of its build from an earlier run")
        return Streamed(**json.loads(figures.read_text()))
    say(f"Streaming LUBM({universities}) into {index.name} within {memory}")
    for file in (figures, pipe):
        file.unlink(missing_ok=True)
    shutil.rmtree(index, ignore_errors=True)
    os.mkfifo(pipe)
    context = multiprocessing.get_context("spawn")
    generator = context.Process(target=_generate, args=(pipe, universities, count := context.SimpleQueue()))
    generator.start()
    try:
        built = loading.in_fresh_process(_build, [pipe, ontology], index, memory)
        generator.join()
    finally:
        generator.kill()
        pipe.unlink()
    if generator.exitcode or built.triples < count.get():
        raise Disagreement(f"{index.name} lacks some of the generator's triples: it has {built.triples:,}.")
    figures.write_text(json.dumps(built._asdict(), indent=1) + "\n")
    return built


def build_rows(name: str, built: Streamed) -> Iterator[Row]:
    held = f"{built.triples:,} asserted and {built.inferred:,} inferred triples"
    within = Target("<=", built.budget / 1e6, False)
    yield Row(f"{name} build", "s", built.seconds, note=f"{held}; the generator runs meanwhile")
    yield Row(f"{name} build, CPU", "s", built.cpu_seconds)
    yield Row(
        f"{name} build, peak memory", "MB", built.peak_bytes / 1e6, target=within, note="with mapped pages"
    )
    yield Row(f"{name} build, peak disk", "MB", built.peak_disk_bytes / 1e6)
    yield Row(f"{name} index", "MB", built.index_bytes / 1e6)


def search_rows(
    name: str, searches: Sequence[Search], peak: int, other: str, base: Sequence[Search]
) -> Iterator[Row]:
    ours, theirs = searching.median_ms(searches), searching.median_ms(base)
    yield relative(f"{name} keywords, median", "ms", ours, other, theirs, Target("<", 3))
    slow, note = searching.slow_ms(searches), searching.describe(searches)
    yield Row(f"{name} keywords, 95th percentile", "ms", slow, {other: searching.slow_ms(base)}, note=note)
    yield Row(f"{name} search, peak memory", "MB", peak / 1e6, note="with mapped pages")
