"""The work folder: generated data, our indexes and the peers' stores, each made when first needed."""

import hashlib
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property, partial
from pathlib import Path

import pyarrow.compute as pc
import pyoxigraph as ox

import q2s
import summarizer
from benchmarks import loading, lubm, virtuoso, wide
from benchmarks.loading import Load
from benchmarks.peers import Embedded, Peer, Served
from q2s.rdf.inference.entailment import infer
from q2s.rdf.reader import read

TRIPLES_PER_UNIVERSITY = 135_000
#: Inferred triples written at once.
_BATCH = 1 << 18


class Disagreement(Exception):
    """Two engines do not hold the same number of triples."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _write_inferred(files: list[Path], path: Path) -> None:
    """From the columns, because `kb.triples` would make millions of rdflib terms."""
    table = read([*files]).table
    inferred = infer(table)
    with path.open("w", encoding="utf-8") as out:
        for start in range(0, len(inferred[0]), _BATCH):
            terms = [table.keys.take(column[start : start + _BATCH]).cast("string") for column in inferred]
            out.write("".join(pc.binary_join_element_wise(*terms, ".\n", " ").to_pylist()))


class Workspace:
    """A graph is named by its file, such as `lubm5.nt`. A store has a stamp that says what it was made of."""

    def __init__(self, folder: Path, ontology: Path, peers: Sequence[str]) -> None:
        self.folder, self.peers, self.ontology = folder.resolve(), peers, ontology.resolve()
        self.folder.mkdir(parents=True, exist_ok=True)

    def _file(self, name: str, write: Callable[[Path], object]) -> Path:
        path = self.folder / name
        if not path.exists():
            say(f"Writing {name}")
            partial = path.with_name(f"partial-{name}")
            write(partial)
            partial.rename(path)
        return path

    def lubm(self, universities: int, suffix: str = ".nt") -> Path:
        return self._file(f"lubm{universities}{suffix}", lambda path: lubm.generate(path, universities))

    def turtle(self, universities: int) -> Path:
        def write(path: Path) -> None:
            triples = ox.parse(path=self.lubm(universities))
            ox.serialize(triples, path, ox.RdfFormat.TURTLE, prefixes={"ub": lubm.UB})

        return self._file(f"lubm{universities}.ttl", write)

    def wide(self, universities: int) -> Path:
        """The DBpedia-like graph with about as many triples as that many universities have."""
        triples = universities * TRIPLES_PER_UNIVERSITY
        return self._file(f"wide{universities}.nt", lambda path: wide.generate(path, triples))

    def files(self, graph: Path) -> list[Path]:
        return [graph, self.ontology] if graph.name.startswith("lubm") else [graph]

    def _store(self, engine: str, graph: Path) -> Path:
        return self.folder / f"{graph.name}.{engine.lower()}"

    def _stamp(self, engine: str, graph: Path) -> Path:
        return self.folder / f"{graph.name}.{engine.lower()}.stamp"

    def _stamped(self, engine: str, graph: Path) -> str:
        stamp = self._stamp(engine, graph)
        return stamp.read_text() if stamp.exists() else ""

    @cached_property
    def _code(self) -> str:
        """A digest of the product's source, so that a kept index never outlives the code that built it."""
        files = sorted(file for each in (q2s, summarizer) for file in Path(each.__path__[0]).rglob("*.py"))
        return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()

    def load(self, engine: str, graph: Path) -> Load:
        """Load afresh, measured. The store stays for the other parts."""
        say(f"Loading {graph.name} into {engine}")
        self._stamp(engine, graph).unlink(missing_ok=True)
        made_of = self._code if engine == "q2s" else "asserted"
        load = loading.load(engine, self.files(graph), self._store(engine, graph))
        self._stamp(engine, graph).write_text(made_of)
        return load

    def index(self, graph: Path) -> Path:
        if self._stamped("q2s", graph) != self._code:
            self.load("q2s", graph)
        return self._store("q2s", graph)

    def _inferred(self, graph: Path, count: int) -> Path:
        return self._file(
            f"{graph.stem}-inferred{count}.nt",
            lambda path: loading.in_fresh_process(_write_inferred, self.files(graph), path),
        )

    def _filled(self, engine: str, graph: Path, info: q2s.Info) -> Path:
        """A peer's store of the asserted and the inferred triples."""
        store, wanted = self._store(engine, graph), info.triples + info.inferred
        if self._stamped(engine, graph) == str(wanted):
            return store
        if self._stamped(engine, graph) != "asserted":
            self.load(engine, graph)
        inferred = self._inferred(graph, info.inferred)
        say(f"Adding the inferred triples to {engine}")
        self._stamp(engine, graph).unlink()
        if engine == "Oxigraph":
            held = loading.in_fresh_process(loading.add_to_oxigraph, [inferred], store).triples
        else:
            with (
                virtuoso.serve(store, buffers=loading.BUFFERS) as server,
                loading.pieces(inferred, virtuoso.CORES, store) as parts,
            ):
                server.load(parts)
                server.index_text()
                held = server.count()
        if held != wanted:
            raise Disagreement(f"With inference, q2s holds {wanted:,} triples and {engine} {held:,}.")
        self._stamp(engine, graph).write_text(str(held))
        return store

    @contextmanager
    def running(self, graph: Path) -> Iterator[list[Peer]]:
        """The peers, ready to answer over the same triples as our index. The likeliest to win comes first."""
        info = q2s.open(self.index(graph)).info
        stores = {name: self._filled(name, graph, info) for name in self.peers if name != "rdflib"}
        with ExitStack() as stack:
            peers: list[Served | Embedded] = []
            if "Virtuoso" in stores:
                served = Served(partial(virtuoso.serve, stores["Virtuoso"], buffers=loading.BUFFERS))
                peers.append(stack.enter_context(closing(served)))
            if "Oxigraph" in stores:
                peers.append(Embedded("Oxigraph", [stores["Oxigraph"]]))
            if "rdflib" in self.peers:
                peers.append(Embedded("rdflib", [*self.files(graph), self._inferred(graph, info.inferred)]))
            yield [stack.enter_context(closing(peer)) for peer in peers]
