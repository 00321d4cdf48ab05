"""Any SELECT or ASK, answered by rdflib in a process of its own.

Only a process can be stopped in the middle of a regular expression or a cross product. It costs a query the time
that Python takes to start.
"""

import itertools
import json
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from q2s.errors import QueryError, StorageError
from q2s.index.storage import Stored
from q2s.rdf.terms import from_key
from q2s.results.answers import Answers
from q2s.results.naming import Answer, Namer
from q2s.results.tables.table import Table
from q2s.semplore.model.select import Ask, Select
from q2s.semplore.sparql.syntax import Node, parse, unsupported
from q2s.semplore.sparql.written.tokens import select_in, tokens_of
from q2s.view.labels import Labels
from q2s.view.settings import Settings
from q2s.view.view import View

#: Seconds beyond its limit after which a worker that has not ended itself is killed. It must cover a slow start.
_GRACE = 60
#: A server's further queries wait their turn.
_WORKERS = threading.Semaphore(os.cpu_count() or 1)

_ONE_GRAPH = "All graphs are searched as one."
_REFUSED = {
    "ServiceGraphPattern": ("SERVICE", "A query cannot leave this graph."),
    "DatasetClause": ("FROM", _ONE_GRAPH),
    "GraphGraphPattern": ("GRAPH", _ONE_GRAPH),
    "ConstructQuery": ("CONSTRUCT", "Use SELECT or ASK."),
    "DescribeQuery": ("DESCRIBE", "Use SELECT or ASK."),
}


class Job(NamedTuple):
    sparql: str
    #: The index's folder, or the whole of one that is only in memory.
    source: Path | Stored
    offset: int
    limit: int | None
    seconds: float
    settings: Settings | None = None


def _kinds(tree: Any) -> Iterator[str]:
    if isinstance(tree, Node):
        yield tree.kind
    if isinstance(tree, dict | list):
        for part in tree.values() if isinstance(tree, dict) else tree:
            yield from _kinds(part)


def _run(job: Job) -> dict[str, Any]:
    # One seed for hashes gives every page of a query the same order. -P keeps the working directory off the path.
    environment = {
        **os.environ,
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), *sys.path])),
    }
    late = QueryError(f"The query was stopped after {job.seconds:g} seconds. Narrow it, or add a LIMIT.")
    try:
        with _WORKERS:
            done = subprocess.run(
                [sys.executable, "-P", "-m", "q2s.graph.worker"],
                input=pickle.dumps(job),
                capture_output=True,
                env=environment,
                timeout=job.seconds + _GRACE,
            )
    except subprocess.TimeoutExpired:
        raise late from None
    if done.returncode and b"Timeout (" in done.stderr:
        raise late
    if done.returncode:
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise QueryError(
            f"The process that ran the query ended with status {done.returncode}. {last}".strip()
        )
    reply: dict[str, Any] = json.loads(done.stdout)
    if "error" in reply:
        raise (StorageError if reply["storage"] else QueryError)(reply["error"])
    return reply


def _selected(sparql: str) -> Iterator[str]:
    """The names of the columns of a table that q2s wrote the SPARQL for."""
    depth, head = 0, select_in(tokens_of(sparql)).head
    for before, token in itertools.pairwise(("", *head)):
        depth += (token == "(") - (token == ")")
        if token[0] == "?" and (not depth or before == "AS"):
            yield token[1:]


def result_of(answers: Answers, sparql: str | None, limit: int | None, offset: int) -> Table | bool:
    """What the core answered by itself, with the columns that the SPARQL selects if it was asked in that."""
    query = answers.query
    if isinstance(query, Ask) and sparql is None:
        return answers[0].label == "true"
    if not isinstance(query, Select):
        page = answers[offset : None if limit is None else offset + limit]
        return Table(tuple(answers.to_json(0)["head"]["vars"]), tuple((each,) for each in page), len(answers))
    table = answers.table(answers.table(0).total if limit is None else limit, offset)
    if sparql is None:
        return table
    # A table shows a value's owner first, where SPARQL starts with the answer.
    rows = table.rows if query.shown == query.columns else tuple((b, a, *rest) for a, b, *rest in table.rows)
    return Table(tuple(_selected(sparql)), rows, table.total)


def answer(
    index: View,
    labels: Labels,
    folder: Path | None,
    sparql: str,
    limit: int | None,
    offset: int,
    seconds: float,
) -> Table | bool:
    for kind in _kinds(parse(sparql)):
        if kind in _REFUSED:
            raise unsupported(*_REFUSED[kind])
    if index.endpoint is not None:
        raise QueryError(
            "An index of an endpoint takes only tree-shaped queries. Send this one to the store."
        )
    stored = index.stored
    source = folder or Stored({name: np.asarray(each) for name, each in stored.arrays.items()}, stored.facts)
    reply = _run(Job(sparql, source, offset, limit, seconds, index.settings))
    if "boolean" in reply:
        return bool(reply["boolean"])
    name = Namer(index, labels)

    def cell(key: str | None) -> Answer | None:
        if key is None:
            return None
        found = index.core.dictionary.find_key(key)
        return Answer(from_key(key), str(from_key(key)), 1.0) if found is None else name(found)

    return Table(
        tuple(reply["columns"]), tuple(tuple(map(cell, row)) for row in reply["rows"]), reply["total"]
    )
