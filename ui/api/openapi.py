"""The OpenAPI description of the routes, with the shape of each reply. Later versions may add fields."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import q2s
from ui.api.parameters import Parameter

Schema = dict[str, Any]


class Operation(NamedTuple):
    summary: str
    #: Called with the knowledge base, and with each parameter but `lang` by name.
    reply: Callable[..., dict[str, Any]]
    parameters: tuple[Parameter, ...]
    #: The name of its reply in SCHEMAS.
    schema: str


def _object(optional: tuple[str, ...] = (), **fields: Schema) -> Schema:
    return {
        "type": "object",
        "properties": fields,
        "required": [name for name in fields if name not in optional],
    }


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _or_null(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


_TEXT, _WHOLE, _NUMBER, _TRUTH = ({"type": name} for name in ("string", "integer", "number", "boolean"))
_PAGE: dict[str, Any] = {"count": _WHOLE, "answers": _list(_named("Answer"))}
_ANSWERED: dict[str, Any] = {"explanation": _TEXT, "sparql": _TEXT, **_PAGE}
_FACETS, _LINKS = _list(_named("Facet")), _list(_named("Links"))
_ELEMENTS = _object(count=_WHOLE, items=_list(_named("Element")))

SCHEMAS: dict[str, Schema] = {
    "Term": _object(
        ("datatype", "xml:lang"),
        type={"enum": ["uri", "literal", "bnode"]},
        value=_TEXT,
        datatype=_TEXT,
        **{"xml:lang": _TEXT},
    ),
    "Answer": _object(term=_named("Term"), label=_TEXT, score=_NUMBER, concept=_TEXT),
    "Match": _object(
        typed=_TEXT, role=_TEXT, meaning=_TEXT, corrected=_or_null(_TEXT), alias=_or_null(_TEXT)
    ),
    "Reading": _object(
        cost=_NUMBER,
        confidence=_NUMBER,
        cost_parts={"type": "object", "additionalProperties": _NUMBER},
        notes=_list(_TEXT),
        matches=_list(_named("Match")),
        **_ANSWERED,
    ),
    "Readings": _object(
        readings=_list(_named("Reading")),
        verdict={"enum": ["answered", "doubtful", "none"]},
        empty=_or_null(_named("Reading")),
        unmatched=_list(_TEXT),
        cut_short=_TRUTH,
        notes=_list(_TEXT),
    ),
    "Suggestions": _object(suggestions=_list(_object(text=_TEXT, phrase=_TEXT, kind=_TEXT, detail=_TEXT))),
    "Result": _object(
        ("columns", "rows", "boolean"),
        **_ANSWERED,
        columns=_list(_TEXT),
        rows=_list(_list(_or_null(_named("Answer")))),
        boolean=_TRUTH,
    ),
    "Step": _object(
        ("value", "follow", "bounds", "scale"),
        kind={"enum": ["concept", "outgoing", "incoming"]},
        iri=_TEXT,
        value=_named("Term"),
        bounds={"type": "object", "additionalProperties": _NUMBER},
        scale={"enum": ["number", "date"]},
        follow=_TRUTH,
    ),
    "Facet": _object(step=_named("Step"), label=_TEXT, count=_WHOLE),
    "Facets": _object(
        **_ANSWERED, concepts=_FACETS, outgoing=_FACETS, incoming=_FACETS, values=_FACETS, ranges=_FACETS
    ),
    "Element": _object(iri=_TEXT, label=_TEXT, count=_WHOLE),
    "Links": _object(
        relation=_TEXT, label=_TEXT, count=_WHOLE, terms=_list(_named("Answer")), implied=_TRUTH
    ),
    "Entity": _object(
        term=_named("Term"),
        label=_TEXT,
        concepts=_list(_named("Element")),
        ancestors=_list(_named("Answer")),
        attributes=_LINKS,
        outgoing=_LINKS,
        incoming=_LINKS,
        documents=_object(**_PAGE),
    ),
    "Schema": _object(concepts=_ELEMENTS, relations=_ELEMENTS),
    "OpenAPI": _object(openapi=_TEXT),
    "Error": _object(error=_TEXT),
}


def _response(description: str, schema: str) -> Schema:
    return {"description": description, "content": {"application/json": {"schema": _named(schema)}}}


def describe(operations: Mapping[str, Operation]) -> dict[str, Any]:
    paths = {
        f"/{name}": {
            "get": {
                "operationId": name.partition(".")[0],
                "summary": each.summary,
                "parameters": [parameter.to_openapi() for parameter in each.parameters],
                "responses": {
                    "200": _response(each.summary, each.schema),
                    "400": _response("A parameter cannot be used", "Error"),
                    "503": _response("The index cannot be read", "Error"),
                },
            }
        }
        for name, each in operations.items()
    }
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "q2s",
            "description": "Keyword search for an RDF graph.",
            "version": q2s.__version__,
        },
        # Relative to this document, so it holds under any host name and path.
        "servers": [{"url": "."}],
        "paths": paths,
        "components": {"schemas": SCHEMAS},
    }
