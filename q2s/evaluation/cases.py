"""Cases: keywords with the answers that a right reading gives. One JSON object a line."""

import json
import re
import unicodedata
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from q2s.errors import ParseError, QueryError, SourceError

if TYPE_CHECKING:
    from q2s.knowledge_base import KnowledgeBase

#: A row of a table. None is a gap.
Row = tuple[str | None, ...]

ANALYTIC_KINDS = frozenset({"table", "yes-no", "aggregate", "top-n", "group", "nested-compare"})


@dataclass(frozen=True)
class Case:
    id: str
    keywords: str
    kind: str
    #: Accepted answer sets. An item is an IRI, a label or a value.
    targets: tuple[tuple[str, ...], ...]
    #: Queries whose answers are the targets, used where none are given.
    sparql: tuple[str, ...] = ()
    #: The table that is wanted, in place of targets.
    rows: tuple[Row, ...] = ()
    #: How the keywords were reworded, if they were, and the SQL that they stand for. Only reports use these.
    wording: str = ""
    sql: str = ""

    @property
    def has_answer(self) -> bool:
        return self.kind != "none" or bool(self.targets or self.rows)

    @property
    def lacks_targets(self) -> bool:
        return self.has_answer and not self.targets and not self.rows

    @property
    def is_analytic(self) -> bool:
        """Whether it takes more than finding things: a table, a total, a group, a top N, or a yes or no."""
        return self.kind in ANALYTIC_KINDS or bool(self.rows)


def _are_lists(value: Any, of: Any) -> bool:
    return isinstance(value, list) and all(
        isinstance(each, list) and all(isinstance(item, of) for item in each) for each in value
    )


def _case(entry: Any, number: int) -> Case:
    if not isinstance(entry, dict) or not isinstance(entry.get("keywords"), str):
        raise ValueError('a case is an object with "keywords"')
    sparql, targets = entry.get("sparql") or [], entry.get("targets") or []
    rows = [] if targets else entry.get("rows") or []
    sparql = [sparql] if isinstance(sparql, str) else sparql
    if not isinstance(sparql, list) or not all(isinstance(each, str) for each in sparql):
        raise ValueError('"sparql" must be a query or a list of queries')
    if not _are_lists(targets, str | int | float):
        raise ValueError('"targets" must be a list of answer lists, such as [["Paris", "Lyon"]]')
    if not all(targets):
        raise ValueError('an answer list in "targets" is empty')
    if not _are_lists(rows, str | int | float | None) or not all(rows) or len(set(map(len, rows))) > 1:
        raise ValueError('"rows" must be lists of one length, such as [["Paris", 75], ["Lyon", 69]]')
    kind = " ".join(unicodedata.normalize("NFKC", str(entry.get("kind") or "")).lower().split())
    case = Case(
        str(entry.get("id", f"case-{number}")),
        entry["keywords"],
        kind or "other",
        tuple(tuple(map(str, each)) for each in targets),
        tuple(sparql),
        tuple(tuple(None if item is None else str(item) for item in row) for row in rows),
        str(entry.get("wording") or ""),
        str(entry.get("sql") or ""),
    )
    if case.lacks_targets and not sparql:
        raise ValueError('a case needs "targets", "rows" or "sparql", or the kind "none"')
    return case


def read_cases(path: Path, warn: Callable[[str], object] = lambda _: None) -> list[Case]:
    """The cases of a file. `warn` is told if its encoding had to be guessed."""
    from q2s.rdf.files.encoding import whole_text
    from q2s.rdf.parse_run import ParseRun

    try:
        data = path.read_bytes()
    except OSError as error:
        raise SourceError(f"Cannot read the cases {path}: {error.strerror}.") from None
    reading = ParseRun(str(path), "", strict=False)
    lines = whole_text(iter([data]), reading).split("\n")
    for note in reading.notes:
        warn(note)
    cases = []
    for number, line_text in enumerate(lines, 1):
        try:
            cases += [_case(json.loads(line_text), number)] if line_text.strip() else []
        except RecursionError:
            raise ParseError(
                f"{path}, line {number}: its brackets are nested too deeply for a case.", str(path), number
            ) from None
        except ValueError as error:
            reason = (
                f"not JSON ({error.msg}). Write one whole object a line, and nothing else"
                if isinstance(error, json.JSONDecodeError)
                else error
            )
            raise ParseError(f"{path}, line {number}: {reason}.", str(path), number) from None
    if not cases:
        raise SourceError(f"There are no cases in {path}.")
    return cases


def _refuse_service(sparql: str) -> None:
    """Raise SyntaxError if Oxigraph would call another server for this query. It has no switch to forbid that.

    A second parser would differ from Oxigraph's on where comments and strings end, so we ask Oxigraph itself.
    Misspelling every "service" leaves a name, an IRI, a string or a comment valid, and breaks only the keyword.
    """
    import pyoxigraph as ox

    misspelt = re.sub(r"(?i)(?<=serv)(?=ice)", f"x{uuid.uuid4().hex}", sparql)
    if misspelt != sparql:
        try:
            ox.Store().query(misspelt)
        except SyntaxError as error:
            place = re.search(r"at (\d+):", str(error))
            raise SyntaxError(
                f"{f'near its line {place[1]} ' if place else ''}it has either a syntax error or a SERVICE call, "
                "which would leave this graph."
            ) from None


def _query_runner(kb: "KnowledgeBase") -> Callable[[str], Any]:
    """Load an index's triples into Oxigraph, and give a function from a query to Oxigraph's result."""
    import pyoxigraph as ox
    from rdflib import BNode, Literal

    def iri(text: str) -> ox.NamedNode:
        return ox.NamedNode(str(text))

    def node(term: Any) -> Any:
        if isinstance(term, Literal):
            return ox.Literal(
                str(term), language=term.language, datatype=iri(term.datatype) if term.datatype else None
            )
        return ox.BlankNode(str(term)) if isinstance(term, BNode) else iri(term)

    def quads() -> Iterator[ox.Quad]:
        for triple in kb.triples(inferred=True):
            try:
                yield ox.Quad(*map(node, triple))
            except ValueError:
                continue  # Oxigraph has no way to hold an off-spec IRI.

    store = ox.Store()
    store.extend(quads())

    def run(sparql: str) -> Any:
        _refuse_service(sparql)
        return store.query(sparql)

    return run


def _first_column(result: Any) -> Iterator[Any]:
    import pyoxigraph as ox

    if not isinstance(result, ox.QuerySolutions):
        raise SyntaxError('only SELECT queries have answers, and ASK queries in a case of the kind "yes-no"')
    return (row[0] for row in result if row[0] is not None)


def oxigraph_of(kb: "KnowledgeBase") -> Callable[[str], Iterator[Any]]:
    """Load an index's triples into Oxigraph, and give a function from a SELECT query to its first column."""
    run = _query_runner(kb)
    return lambda sparql: _first_column(run(sparql))


def _distinct_rows(result: Any, kind: str) -> tuple[Row, ...]:
    """What a query's result means to a case of this kind. All but tables have one column."""
    import pyoxigraph as ox

    if kind == "yes-no" and isinstance(result, ox.QueryBoolean):
        return (("true" if result else "false",),)
    if kind == "table" and isinstance(result, ox.QuerySolutions):
        rows = (tuple(None if term is None else term.value for term in row) for row in result)
        return tuple(row for row in dict.fromkeys(rows) if any(cell is not None for cell in row))
    return tuple(dict.fromkeys((term.value,) for term in _first_column(result)))


def with_targets(cases: list[Case], kb: "KnowledgeBase") -> list[Case]:
    """Run the SPARQL of those cases that have neither targets nor rows."""
    if not any(case.lacks_targets for case in cases):
        return cases
    run = _query_runner(kb)

    def resolved(case: Case) -> Case:
        try:
            tables = [rows for query in case.sparql if (rows := _distinct_rows(run(query), case.kind))]
        except Exception as error:  # Oxigraph's parser and engine each have their own kinds of error.
            raise QueryError(f"The SPARQL of the case {case.id} cannot be run: {str(error)[:200]}") from None
        if not tables:
            raise QueryError(f"The SPARQL of the case {case.id} has no answers in this graph.")
        if len(tables[0][0]) > 1:
            return replace(case, rows=tables[0])
        columns = (dict.fromkeys(row[0] for row in rows if row[0] is not None) for rows in tables)
        return replace(case, targets=tuple(tuple(column) for column in columns if column))

    return [resolved(case) if case.lacks_targets else case for case in cases]
