"""The rows on building: speed against the peers' bulk loads, cores, memory, size, growth and Turtle."""

from collections.abc import Sequence
from pathlib import Path
from statistics import median

import q2s
from benchmarks.figures import Row, Target, relative
from benchmarks.loading import Load
from benchmarks.workspace import Disagreement, Workspace

Loads = dict[str, list[Load]]

LEADS = dict.fromkeys(("Oxigraph", "Virtuoso"), Target(">=", 5))
TURTLE_LEADS = dict.fromkeys(LEADS, Target(">=", 3.5))
#: "Using both cores" is taken to mean that the second is busy half of the time.
BUSY_CORES = 1.5


def take_turns(space: Workspace, graph: Path, engines: Sequence[str], runs: int) -> Loads:
    loads: Loads = {engine: [] for engine in engines}
    for _ in range(runs):
        for engine in engines:
            loads[engine].append(space.load(engine, graph))
        held = {engine: each[-1].triples for engine, each in loads.items()}
        if len(set(held.values())) > 1:
            raise Disagreement(f"The engines hold different numbers of triples from {graph.name}: {held}.")
    return loads


def _medians(loads: Loads, figure: str, unit: float = 1) -> dict[str, float]:
    return {engine: median(getattr(load, figure) for load in each) / unit for engine, each in loads.items()}


def speed_rows(name: str, loads: Loads, targets: dict[str, Target]) -> list[Row]:
    seconds = _medians(loads, "seconds")
    ours = seconds.pop("q2s")
    return [
        Row(f"{name} against {peer}", "s", ours, {peer: theirs}, theirs / ours, targets.get(peer))
        for peer, theirs in seconds.items()
    ] or [Row(name, "s", ours)]


def build_rows(loads: Loads, info: q2s.Info) -> list[Row]:
    seconds, peaks = _medians(loads, "seconds"), _medians(loads, "peak_bytes", 1e6)
    cores = {engine: cpu / seconds[engine] for engine, cpu in _medians(loads, "cpu_seconds").items()}
    sizes = {engine: size for engine, size in _medians(loads, "disk_bytes").items() if size}
    size, stored = sizes.pop("q2s"), info.triples + info.inferred
    each = {peer: theirs / info.triples for peer, theirs in sizes.items()}
    held = f"{info.triples:,} asserted and {info.inferred:,} inferred; peers hold only the asserted"
    rows = [
        *speed_rows("Build", loads, LEADS),
        Row("Build, cores busy", "cores", cores.pop("q2s"), cores, target=Target(">=", BUSY_CORES, False)),
        Row("Build, peak memory", "MB", peaks.pop("q2s"), peaks, target=Target("<=", 2000, False)),
        Row("Index, a stored triple", "B", size / stored, each, target=Target("<=", 35, False), note=held),
    ]
    if "Oxigraph" in sizes:
        rows.append(
            relative("Index size", "MB", size / 1e6, "Oxigraph", sizes["Oxigraph"] / 1e6, Target("<", 0.5))
        )
    return rows


def against_own(name: str, loads: Loads, other: str, base: Loads, target: Target | None = None) -> Row:
    """Our time to build one graph as a multiple of our time for another."""
    ours, theirs = (_medians(each, "seconds")["q2s"] for each in (loads, base))
    return relative(name, "s", ours, other, theirs, target)
