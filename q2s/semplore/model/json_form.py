"""Queries to JSON values and back. A node is an object with its `type` and its fields by name."""

import json
from dataclasses import fields
from datetime import date
from inspect import signature
from typing import Any

from rdflib import BNode, Literal, URIRef

from q2s.errors import QueryError
from q2s.rdf import terms
from q2s.semplore.model import query as nodes
from q2s.semplore.model.arguments import as_iri, check_choice, check_length, check_type, refusal
from q2s.semplore.model.boolean import DEEPEST, TOO_DEEP
from q2s.semplore.model.comparisons import Compared, Exceeds, Ranked, Same
from q2s.semplore.model.patterns import (
    Apart,
    Chain,
    Derived,
    Either,
    Namesake,
    Only,
    Pairs,
    Repeat,
    Where,
    Without,
)
from q2s.semplore.model.query import Step
from q2s.semplore.model.select import Ask, Elapsed, Field, Order, Question, Select, Total

_TYPES: dict[str, Any] = {
    name: getattr(nodes, name)
    for name in "Top Bottom Concept OneOf Text Words Compare Like And Or Not Related Having Extreme Count".split()
} | {
    kind.__name__: kind
    for kind in (
        Ranked,
        Compared,
        Same,
        Exceeds,
        Ask,
        Select,
        Field,
        Total,
        Elapsed,
        Order,
        nodes.Measure,
        Step,
        nodes.Bound,
        *(Derived, Chain, Either, Repeat, Without, Apart, Namesake, Pairs, Where, Only),
    )
}
#: Fields that are written only where they say something.
_UNSAID = {"name": "", "total": None, "through": nodes.Top(), "per": (), "none": False}


def _field_names(kind: Any) -> tuple[str, ...]:
    if kind is Step:
        return Step._fields
    if kind is Derived:
        return "iri", "definition"
    return () if kind is nodes.Bottom else tuple(each.name for each in fields(kind))


def to_json(query: Question) -> dict[str, Any]:
    """A query as JSON values, ready for `json.dumps`."""
    if not isinstance(query, Question):
        raise refusal("to_json takes a query", query)
    written: dict[str, Any] = _write(query)
    return written


def _write(value: Any) -> Any:
    if isinstance(value, nodes.OneOf | Pairs):
        return {"type": type(value).__name__, "terms": list(map(terms.to_json, value.terms))}
    if type(value).__name__ in _TYPES:
        held = {name: getattr(value, name) for name in _field_names(type(value))}
        said = {name: _write(each) for name, each in held.items() if each != _UNSAID.get(name, ...)}
        return {"type": type(value).__name__, **said}
    if isinstance(value, tuple):
        return list(map(_write, value))
    if isinstance(value, str | date):
        return str(value)
    return value if isinstance(value, int | None) else float(value)


def parsed(data: object) -> Any:
    """JSON values, from themselves or from their text."""
    if not isinstance(data, str):
        return data
    check_length(data)
    try:
        return json.loads(data)
    except ValueError as error:
        raise QueryError(f"This is not valid JSON: {error}.") from None
    except RecursionError:
        raise QueryError(TOO_DEEP) from None


def from_json(data: str | dict[str, Any]) -> Question:
    """The query that `to_json` wrote, from the JSON values or their text."""
    query = _read(parsed(data), 0)
    if not isinstance(query, Question):
        raise QueryError(f"A {type(query).__name__} is only a part of a query.")
    return query


def read_term(data: object) -> terms.Term:
    """A term from the SPARQL JSON results format, or from a plain IRI."""
    match data:
        case str():
            return as_iri(data, "A term given as a string")
        case {"type": "uri", "value": str(value)}:
            return terms.from_key(f"<{value}>")
        case {"type": "bnode", "value": str(value)}:
            return BNode(value)
        case {"type": "literal", "value": str(value), "xml:lang": str(language)}:
            try:
                return Literal(value, lang=language)
            except ValueError:
                raise refusal("A language must be a tag such as 'en-GB'", language) from None
        case {"type": "literal", "value": str(value), "datatype": str(datatype)}:
            return Literal(value, datatype=str.__new__(URIRef, datatype), normalize=False)
        case {"type": "literal", "value": str(value), **rest} if not rest:
            return Literal(value)
    raise refusal('A term must look like {"type": "literal", "value": "Paris"}', data)


def _read(data: Any, depth: int) -> Any:
    # A measure lies between two levels of queries, and a column above them. The nodes hold the exact limit.
    if depth > 2 * DEEPEST + 4:
        raise QueryError(TOO_DEEP)
    check_type(data, dict, 'A query in JSON must be an object with a "type"')
    check_choice(data.get("type"), _TYPES, 'The "type" of a query')
    kind = _TYPES[data["type"]]
    names, given = _field_names(kind), {name: value for name, value in data.items() if name != "type"}
    for name in given:
        if name not in names:
            raise refusal(f"{kind.__name__} has the fields [{', '.join(names)}]", name)
    for name, parameter in signature(kind).parameters.items():
        if name not in given and parameter.default is parameter.empty:
            raise QueryError(f'{kind.__name__} needs the field "{name}".')
    for name, value in given.items():
        if name == "terms" and isinstance(value, list):
            given[name] = list(map(read_term, value))
        elif isinstance(value, list):
            given[name] = [each if isinstance(each, str) else _read(each, depth + 1) for each in value]
        elif isinstance(value, dict):
            given[name] = _read(value, depth + 1)
        elif kind is Step and name == "relation":
            given[name] = as_iri(value, "A relation")
        elif kind is nodes.Compare and name == "value" and isinstance(value, str):
            try:
                given[name] = date.fromisoformat(value)
            except ValueError:
                raise refusal("Compare takes a number, or a date such as '1969-12-31'", value) from None
    return kind(**given)
