"""What each route replies. A function's arguments are its route's parameters."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from rdflib import BNode, Literal

import q2s

Reply = dict[str, Any]


def _answer(answer: q2s.Answer) -> Reply:
    (binding,) = q2s.Table(("term",), ((answer,),), 1).to_json()["results"]["bindings"]
    return {**vars(answer), **binding}


def _facets(found: Sequence[q2s.Facet]) -> list[Reply]:
    return [{"step": each.to_json(), "label": each.label, "count": each.count} for each in found]


def _elements(found: Sequence[q2s.Facet]) -> list[Reply]:
    return [{"iri": each.iri, "label": each.label, "count": each.count} for each in found]


def _page(answers: q2s.Answers, limit: int, offset: int) -> Reply:
    return {"count": len(answers), "answers": list(map(_answer, answers[offset : offset + limit]))}


def search(kb: q2s.KnowledgeBase, q: str, k: int, ranking: str, limit: int, offset: int) -> Reply:
    return kb.interpret(q, k, ranking=ranking).to_dict(limit, offset)


def complete(kb: q2s.KnowledgeBase, q: str, k: int) -> Reply:
    return {"suggestions": [asdict(each) for each in kb.complete(q, k)]}


def query(kb: q2s.KnowledgeBase, query: str, limit: int, offset: int) -> Reply:
    reply, answers = {"explanation": "", "sparql": query}, None
    with suppress(q2s.QueryError):  # kb.sparql either answers it or says what is wrong.
        answers = kb.query(query)
    if answers is not None:
        reply = {"explanation": answers.explanation, "sparql": answers.sparql}
        if isinstance(answers.query, q2s.model.Query | q2s.model.Count):
            return reply | _page(answers, limit, offset)
    result = kb.sparql(query, limit, offset)
    if isinstance(result, bool):
        truth = _answer(q2s.Answer(Literal(result), str(Literal(result)), 1.0))
        return reply | {"count": 1, "answers": [truth][offset : offset + limit], "boolean": result}
    rows = [[cell and _answer(cell) for cell in row] for row in result.rows]
    firsts = [row[0] for row in rows if row and row[0]]
    return reply | {"count": result.total, "answers": firsts, "columns": result.columns, "rows": rows}


def facets(
    kb: q2s.KnowledgeBase, query: str, step: list[str], values: str, k: int, limit: int, offset: int
) -> Reply:
    answers = kb.query(query).refine(*map(q2s.Facet.from_json, step))
    relation = q2s.Facet.from_json(values) if values else None
    return {
        "explanation": answers.explanation,
        "sparql": answers.sparql,
        **_page(answers, limit, offset),
        **{kind: _facets(found) for kind, found in answers.facets(k)._asdict().items()},
        "values": _facets(answers.values(relation, k)) if relation else [],
        "ranges": _facets(answers.ranges(relation)) if relation else [],
    }


def entity(kb: q2s.KnowledgeBase, iri: str, limit: int) -> Reply:
    found = kb.describe(BNode(iri[2:]) if iri.startswith("_:") else iri, limit)

    def links(listed: Sequence[q2s.Links]) -> list[Reply]:
        return [
            {
                "relation": each.relation,
                "label": each.label,
                "count": each.count,
                "terms": list(map(_answer, each.terms)),
                "implied": each.implied,
            }
            for each in listed
        ]

    return {
        "term": _answer(q2s.Answer(found.term, found.label, 1.0))["term"],
        "label": found.label,
        "concepts": _elements(found.concepts),
        "ancestors": list(map(_answer, kb.ancestors(found.term))),
        "attributes": links(found.attributes),
        "outgoing": links(found.outgoing),
        "incoming": links(found.incoming),
        "documents": _page(found.documents, limit, 0),
    }


def schema(kb: q2s.KnowledgeBase, q: str, below: str, above: str, limit: int, offset: int) -> Reply:
    found = {
        name: find(q, below=below or None, above=above or None)
        for name, find in (("concepts", kb.concepts), ("relations", kb.relations))
    }
    return {
        name: {"count": len(each), "items": _elements(each[offset : offset + limit])}
        for name, each in found.items()
    }
