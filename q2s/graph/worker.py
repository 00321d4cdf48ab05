"""The process that answers one `Job` from stdin with JSON on stdout, and ends itself when its time is up."""

import faulthandler
import json
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rdflib
from rdflib import RDF, Graph, Literal, URIRef, Variable
from rdflib.plugins.sparql.algebra import translateQuery, traverse
from rdflib.plugins.sparql.evaluate import evalQuery
from rdflib.plugins.sparql.parserutils import CompValue

from q2s.errors import Q2SError, QueryError, StorageError
from q2s.graph.standard import Job
from q2s.graph.store import IndexStore
from q2s.index import storage
from q2s.index.snapshot import Index
from q2s.lazy import lazy
from q2s.rdf.parse_run import excerpt
from q2s.rdf.terms import to_key
from q2s.semplore.model.query import Text
from q2s.semplore.sparql.syntax import parse, parse_unresolved, variables
from q2s.semplore.vocabulary import TEXT
from q2s.view.additions import VIEW
from q2s.view.view import View
from summarizer.arrays import position

#: Bytes that a query may take beyond what the process starts with. More would let one query swamp the machine.
MOST_MEMORY = 4 << 30


def _of_view(term: object) -> bool:
    return isinstance(term, URIRef) and term.startswith(VIEW)


class _Extended(IndexStore):
    """Also answers a pattern that names `q2s:text`, or a shortcut or a kind of the view. No variable finds those."""

    def __init__(self, view: View) -> None:
        super().__init__(view.plain)
        self._view, self._evaluator = view, view.plain.evaluator()

    @lazy
    def _shortcuts(self) -> IndexStore:
        return IndexStore(self._view)

    def triples(self, triple_pattern: Any, context: Graph | None = None) -> Iterator[Any]:
        subject, predicate, object_ = triple_pattern
        if predicate == TEXT:
            if not isinstance(object_, Literal):
                raise QueryError('q2s:text takes a string, as in ?x q2s:text "words".')
            ids = self._evaluator.ids(Text(str(object_)))
        elif predicate == RDF.type and _of_view(object_):
            ids = self._view.core.members(object_)
        else:
            find = self._shortcuts.triples if _of_view(predicate) else super().triples
            yield from find(triple_pattern)
            return
        if subject is None:
            yield from (((self._term(int(each)), predicate, object_), iter(())) for each in ids)
        elif (found := self._core.dictionary.find(subject)) is not None and position(found, ids) is not None:
            yield triple_pattern, iter(())


def answer(job: Job, index: Index) -> dict[str, Any]:
    query, names = parse_unresolved(job.sparql)

    def resolved(part: Any) -> Any:
        is_name = isinstance(part, CompValue) and part.name in ("pname", "literal")
        return names.resolved(part) if is_name or isinstance(part, URIRef) else None

    # Names mean here what they do in the queries that q2s answers itself.
    algebra = translateQuery([[], traverse(query, visitPost=resolved)])  # type: ignore[arg-type]
    result = evalQuery(Graph(_Extended(View(index, job.settings))), algebra)
    if "askAnswer" in result:
        return {"boolean": result["askAnswer"]}
    columns: list[Variable] = result["vars_"]
    if "projection" not in (tree := parse(job.sparql)):
        columns = [each for each in dict.fromkeys(variables(tree)) if each in columns]
    rows: list[list[str | None]] = []
    total = 0
    for total, solution in enumerate(result["bindings"], 1):
        if total > job.offset and (job.limit is None or len(rows) < job.limit):
            # rdflib leaves an expression's error where the value should be unbound.
            terms = map(solution.get, columns)
            rows.append([to_key(each) if isinstance(each, str) else None for each in terms])  # type: ignore[arg-type]
    return {"columns": columns, "rows": rows, "total": total}


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        used = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
        if resource.getrlimit(resource.RLIMIT_DATA)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_DATA, (used + MOST_MEMORY, resource.RLIM_INFINITY))


def _stay_offline(event: str, _: object) -> None:
    """A second guard, behind the refusal of SERVICE and FROM."""
    if event.startswith(("socket.", "urllib.")):
        raise QueryError("A query cannot leave this graph.")


def main() -> None:
    job: Job = pickle.load(sys.stdin.buffer)
    # The index keeps each literal as it was written, so a query's must be kept so too.
    rdflib.NORMALIZE_LITERALS = False
    sys.addaudithook(_stay_offline)
    _limit_memory()
    # Its timer needs no interpreter lock, and works even if the process that started this one is gone.
    faulthandler.dump_traceback_later(job.seconds, exit=True)
    try:
        reply = answer(job, Index(storage.load(job.source) if isinstance(job.source, Path) else job.source))
    except Q2SError as error:
        reply = {"error": str(error), "storage": isinstance(error, StorageError)}
    except MemoryError:
        reply = {"error": "The query needs too much memory. Narrow it, or add a LIMIT.", "storage": False}
    except Exception as error:  # rdflib raises errors of every kind for a query that it cannot evaluate.
        reply = {"error": f"rdflib cannot answer this query: {excerpt(repr(error))}", "storage": False}
    faulthandler.cancel_dump_traceback_later()
    print(json.dumps(reply))


if __name__ == "__main__":
    main()
