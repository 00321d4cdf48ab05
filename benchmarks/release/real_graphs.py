"""Keyword searches on real graphs, by this checkout and by the release in turns.

The work is that of `benchmarks.searching`. The versions' readings differ, so their answers are not compared;
`make quality` says how often each is right.
"""

import json
import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import geometric_mean, mean
from typing import NamedTuple

import numpy as np

from benchmarks.figures import Row, Target
from benchmarks.quality import cache
from benchmarks.quality.sets import list_sets
from benchmarks.release import searcher
from benchmarks.release.searcher import Timing
from benchmarks.release.versions import Unavailable, Version
from benchmarks.searching import warm_up_for
from q2s.evaluation.cases import read_cases
from q2s.index.storage import MANIFEST

LARGE, PUBLISHED = "Large graphs", "Published graphs"
_SEARCHES = Path(__file__).parents[1] / "cases" / "speed"


class Graph(NamedTuple):
    name: str
    group: str
    files: Sequence[Path]
    searches: Sequence[str]


class Pair(NamedTuple):
    """One search by both versions."""

    graph: str
    group: str
    keywords: str
    ours: Timing
    theirs: Timing


def list_graphs(shared: Path, share: float, seed: int) -> list[Graph]:
    """The large graphs with all their searches, and the published ones with the same share of each one's cases."""
    graphs = [
        Graph(
            file.stem,
            LARGE,
            [shared / "data" / "large" / f"{file.stem}.nt.gz"],
            file.read_text().splitlines(),
        )
        for file in sorted(_SEARCHES.glob("*.txt"))
    ]
    for each in list_sets(["published"], shared):
        searches = [case.keywords for file in each.case_files for case in read_cases(file)]
        drawn = random.Random(f"{seed} {each.name}").sample(searches, math.ceil(share * len(searches)))
        graphs.append(Graph(each.name, PUBLISHED, each.files, drawn))
    return graphs


def _index(version: Version, graph: Graph) -> Path:
    """A kept index of this checkout's lasts as long as the code that builds is unchanged."""
    folder = cache.version_folder(version.folder) if version.root == cache.ROOT else version.folder
    index = folder / f"{graph.name}-{cache.digest(graph.files)}"
    if not (index / MANIFEST).exists():
        version.run(searcher.__file__, "build", index, *graph.files)
    return index


@contextmanager
def _searching(version: Version, index: Path) -> Iterator[Callable[[str, str], Timing]]:
    with version.start(searcher.__file__, "search", index) as process:
        assert process.stdin and process.stdout
        requests, replies = process.stdin, process.stdout

        def search(keywords: str, warm_up: str) -> Timing:
            print(json.dumps([keywords, warm_up]), file=requests, flush=True)
            if not (reply := replies.readline()):
                raise Unavailable(f"{version.name} failed on {keywords!r}, or on {warm_up!r} before it.")
            return Timing(*json.loads(reply))

        if not Path(json.loads(replies.readline() or '""')).is_relative_to(version.root):
            raise Unavailable(f"{version.name} did not start from {version.root}.")
        yield search


def take_turns(graph: Graph, ours: Version, theirs: Version) -> Iterator[Pair]:
    """Each search by one version and at once by the other. They alternate in going first."""
    indexes = [(version, _index(version, graph)) for version in (ours, theirs)]
    with ExitStack() as stack:
        searches = [stack.enter_context(_searching(*each)) for each in indexes]
        for number, keywords in enumerate(graph.searches):
            warm_up, order = warm_up_for(keywords, graph.searches), -1 if number % 2 else 1
            timings = [search(keywords, warm_up) for search in searches[::order]][::order]
            yield Pair(graph.name, graph.group, keywords, *timings)


def _speed(name: str, pairs: Sequence[Pair], other: str, target: Target | None) -> Row:
    _, _, _, *sides = zip(*pairs, strict=True)
    ours, theirs = (1e3 * geometric_mean(each.seconds for each in side) for side in sides)
    cpu = geometric_mean(each.theirs.cpu_seconds / each.ours.cpu_seconds for each in pairs)
    slower = sum(each.ours.seconds > each.theirs.seconds for each in pairs)
    cut = " against ".join(str(sum(each.cut_short for each in side)) for side in sides)
    note = f"{len(pairs)} searches, slower on {slower}, cut short {cut}; {cpu:.2f} x in processor time"
    return Row(name, "ms", ours, {other: theirs}, theirs / ours, target, note)


def rows(pairs: Sequence[Pair], other: str) -> Iterator[Row]:
    """Times are geometric means, so their ratio is that of the ratios search by search."""
    for group in dict.fromkeys(each.group for each in pairs):
        chosen = [each for each in pairs if each.group == group]
        sides = [each.ours for each in chosen], [each.theirs for each in chosen]
        yield _speed(f"{group}, keywords", chosen, other, Target(">=", 2))
        for graph in dict.fromkeys(each.graph for each in chosen):
            yield _speed(f"  {graph}", [each for each in chosen if each.graph == graph], other, None)
        ours, theirs = (1e3 * float(np.percentile([each.seconds for each in side], 95)) for side in sides)
        yield Row(f"{group}, 95th percentile", "ms", ours, {other: theirs}, theirs / ours)
        ours, theirs = (100 * mean(float(each.cut_short) for each in side) for side in sides)
        target = Target("<", 4, False) if group == PUBLISHED else None
        yield Row(f"{group}, cut short", "%", ours, {other: theirs}, target=target)
