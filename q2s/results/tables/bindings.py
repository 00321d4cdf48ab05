"""The bindings of a tree query's variables as a table, and the facts behind a yes or a no."""

from q2s.results.naming import Answer, Namer
from q2s.results.tables.table import Table, unique_names
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.occurrences import Occurrences
from q2s.semplore.execution.scores import ScoredIds
from q2s.semplore.model.comparisons import Compared
from q2s.semplore.model.query import And, Having, Query, Related, along
from q2s.semplore.model.select import Ask


def bindings(
    occurrences: Occurrences, ranked: ScoredIds, name: Namer, names: list[str], limit: int, offset: int
) -> Table:
    """`names` has one for the answers and one for each of the occurrences' edges."""
    rows, total = occurrences.page(ranked.ids, ranked.scores, offset, limit)
    cells: list[tuple[Answer | None, ...]] = [
        tuple(name(*row[at]) if at in row else None for at in range(len(names))) for row in rows
    ]
    return Table(unique_names(names), tuple(cells), total)


def facts(ask: Ask, evaluator: Evaluator) -> Query:
    """What shows a yes is the query's own answers. What shows a no is what holds instead.

    That is the query with its last condition loosened that then has answers: what Spain does border.
    Where there should be none, the query's answers show a no, and nothing shows a yes.
    """
    query = ask.of
    if ask.none:
        return query
    if isinstance(query, Having | Compared) and query.measure.scale != "count":
        measure = query.measure
        loosened: list[Query] = [query.of & along(measure.path, measure.end, measure.through)]
        return (query & loosened[0]) if len(evaluator.ids(query)) else loosened[0]
    if len(evaluator.ids(query)) or not isinstance(query, And):
        return query
    parts = query.parts
    loosened = [
        And((*parts[:at], Related(part.relation, inverse=part.inverse), *parts[at + 1 :]))
        for at, part in enumerate(parts)
        if isinstance(part, Related)
    ]
    return next((each for each in reversed(loosened) if len(evaluator.ids(each))), query)
