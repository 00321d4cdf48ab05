"""The parts of a run. Each gives its rows, and keeps its raw figures."""

import os
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import median

import q2s
from benchmarks import analytics, building, drawing, largest, loading, querying, searching, serving, starting
from benchmarks.contest import Contest, challenge
from benchmarks.figures import Row, Target, relative
from benchmarks.release import real_graphs, versions
from benchmarks.release.real_graphs import Graph
from benchmarks.searching import Search
from benchmarks.workspace import Workspace, say

DEFAULT_PARTS = (
    "build",
    "turtle",
    "queries",
    "analytic",
    "keywords",
    "wide",
    "real",
    "command",
    "start",
    "load",
    "growth",
)
#: About a million triples. At full size the peers' Turtle loads would add two minutes and say no more.
TURTLE_UNIVERSITIES = 8
#: "Does not grow" is taken to allow this much, for noise on a few milliseconds.
OPENING_GROWTH = 1.5
#: Searches of each length for the load test: enough that new words keep coming, and few enough that some repeat.
LOAD_SEARCHES = 40


def _search_alone(index: Path, searches: list[str]) -> tuple[list[Search], int]:
    return searching.time_searches(q2s.open(index), searches), loading.peak_bytes(os.getpid())


@dataclass
class Run:
    space: Workspace
    universities: int
    #: Loads by each engine.
    runs: int
    #: Keyword searches of each length.
    searches: int
    seed: int
    #: The seconds that a peer has for one question.
    limit: float
    load_seconds: float
    real_graphs: Sequence[Graph]
    raw: dict[str, object] = field(default_factory=dict)
    contests: list[Contest] = field(default_factory=list)
    _built: building.Loads = field(default_factory=dict, init=False)

    @property
    def _small(self) -> int:
        """A tenth of the size, as LUBM(5) is of LUBM(50)."""
        return max(1, self.universities // 10)

    @property
    def _graph(self) -> Path:
        return self.space.lubm(self.universities)

    @property
    def _ours(self) -> versions.Version:
        return versions.ours(self.space.folder)

    def _open(self, graph: Path) -> q2s.KnowledgeBase:
        return q2s.open(self.space.index(graph))

    def _load(self, graph: Path, *peers: str) -> building.Loads:
        loads = building.take_turns(self.space, graph, ["q2s", *peers], self.runs)
        self.raw[f"loads of {graph.name} by {', '.join(loads)}"] = loads
        return loads

    def _search(self, graph: Path, searches: list[str]) -> tuple[list[Search], int]:
        index = self.space.index(graph)
        say(f"Searching {graph.name}")
        found, peak = loading.in_fresh_process(_search_alone, index, searches)
        self.raw[f"searches of {graph.name}"] = found
        return found, peak

    @cached_property
    def _keywords(self) -> list[str]:
        """Drawn from the small LUBM, which is part of every larger one, so all sizes get the same."""
        small = self.space.lubm(self._small)
        return drawing.draw(self._open(small), small, self.searches, self.seed)

    @cached_property
    def _searched(self) -> list[Search]:
        return self._search(self._graph, self._keywords)[0]

    def build(self) -> Iterator[Row]:
        self._built = self._load(self._graph, *self.space.peers)
        yield from building.build_rows(self._built, self._open(self._graph).info)

    def turtle(self) -> Iterator[Row]:
        size = min(self.universities, TURTLE_UNIVERSITIES)
        name, loads = f"Turtle LUBM({size})", self._load(self.space.turtle(size), *self.space.peers)
        yield from building.speed_rows(name, loads, building.TURTLE_LEADS)
        yield building.against_own(name, loads, "N-Triples", self._load(self.space.lubm(size)))

    def queries(self) -> Iterator[Row]:
        kb = self._open(self._graph)
        with self.space.running(self._graph) as peers:
            say("Querying")
            # What a peer needs for no work at all, which for Virtuoso is mostly HTTP.
            nothing = ["SELECT ?x WHERE { ?x <urn:no> <urn:no> }"]
            self.raw["empty query"] = challenge(peers, nothing, lambda _: "", self.limit)
            held = list(querying.contests(kb, peers, self.limit))
        self.contests += held
        yield from querying.query_rows(held)

    def analytic(self) -> Iterator[Row]:
        kb = self._open(self._graph)
        with self.space.running(self._graph) as peers:
            say("Grouping and sorting")
            held = [analytics.ask(kb, question, peers, self.limit) for question in analytics.WORKLOAD]
        self.contests += held
        yield from analytics.rows(held)

    def keywords(self) -> Iterator[Row]:
        searches, kb = self._searched, self._open(self._graph)
        with self.space.running(self._graph) as peers:
            say("Running the readings on the peers")
            # rdflib would spend the whole limit on nearly every search.
            stores = [peer for peer in peers if peer.name != "rdflib"]
            held = list(searching.contests(kb, searches, stores, self.limit))
        self.contests += held
        yield from searching.lubm_rows(searches, held)

    def wide(self) -> Iterator[Row]:
        graph = self.space.wide(self.universities)
        searches = drawing.draw(self._open(graph), graph, self.searches, self.seed)
        yield from searching.wide_rows(self._search(graph, searches)[0], self._searched)

    def real(self) -> Iterator[Row]:
        release, pairs = versions.released(self.space.folder), list[real_graphs.Pair]()
        for graph in self.real_graphs:
            say(f"Searching {graph.name}, in turns with {release.name}")
            pairs += real_graphs.take_turns(graph, self._ours, release)
        self.raw["searches of real graphs"] = pairs
        yield from real_graphs.rows(pairs, "release")

    def command(self) -> Iterator[Row]:
        both = self._ours, versions.released(self.space.folder)
        say("Searching the demo from the command line, in turns with the release")
        seconds = starting.time_processes(*((each, "demo", starting.DEMO_SEARCHES) for each in both))
        self.raw["command"] = dict(zip(("q2s", "release"), seconds, strict=True))
        ours, theirs = (1e3 * median(each) for each in seconds)
        yield relative("q2s search demo as a process", "ms", ours, "release", theirs, Target("<=", 0.5))

    def start(self) -> Iterator[Row]:
        index, small = self.space.index(self._graph), self.space.index(self.space.lubm(self._small))
        commands = (index, self._keywords[:: self.searches]), ("demo", starting.DEMO_SEARCHES)
        say("Opening, and searching from the command line")
        seconds = starting.time_opening(index, small)
        seconds += starting.time_processes(*((self._ours, source, words) for source, words in commands))
        names = ("opening", "opening the small", "process", "process on the demo")
        self.raw["start"] = dict(zip(names, seconds, strict=True))
        opening, base, process, demo = (1e3 * median(each) for each in seconds)
        yield relative("Opening", "ms", opening, f"LUBM({self._small})", base, Target("<=", OPENING_GROWTH))
        yield relative("q2s search as a process", "ms", process, "demo", demo, Target("<=", 2))

    def load(self) -> Iterator[Row]:
        index, small = self.space.index(self._graph), self.space.lubm(self._small)
        searches = drawing.draw(self._open(small), small, LOAD_SEARCHES, self.seed)
        random.Random(self.seed).shuffle(searches)
        say(f"Serving {serving.CLIENTS} clients")
        with serving.server(self._ours, index, searches[0]) as (port, pid):
            served = self.raw["load"] = serving.load(port, pid, searches, self.load_seconds)
        yield from serving.rows(served)

    def growth(self) -> Iterator[Row]:
        small, name = self.space.lubm(self._small), f"LUBM({self._small})"
        # Twelve times as long for ten times the data.
        allowed = Target("<=", 1.2 * self.universities / self._small)
        loads = self._built or self._load(self._graph)
        yield building.against_own("Growth of the build", loads, name, self._load(small), allowed)
        ours, base = map(searching.median_ms, (self._searched, self._search(small, self._keywords)[0]))
        yield relative("Growth of the median search", "ms", ours, name, base, Target("<=", 3))

    def largest(self, universities: int, memory: str, reuse: bool) -> Iterator[Row]:
        """Build once within a budget, and search."""
        index, name = self.space.folder / f"streamed{universities}.q2s", f"LUBM({universities})"
        built = largest.build(index, universities, self.space.ontology, memory, reuse)
        self.raw[f"build of {index.name}"] = built
        yield from largest.build_rows(name, built)
        say(f"Searching {index.name}")
        searches, peak = loading.in_fresh_process(_search_alone, index, self._keywords)
        self.raw[f"searches of {index.name}"] = searches
        yield from largest.search_rows(name, searches, peak, f"LUBM({self.universities})", self._searched)
