"""The table of routes, and how a request reaches its reply."""

from collections.abc import Callable

from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.routing import Route

import q2s
from ui.api import replies
from ui.api.openapi import Operation, describe
from ui.api.parameters import Parameter, read_parameters
from ui.graphs import find_graph
from ui.place import MOST_K

#: The most answers in a page: of one query, and of each of a search's readings or an entity's relations.
MOST_ANSWERS, MOST_ANSWERS_EACH = 1000, 100

_KEYWORDS = Parameter("q", "Keywords, or a question")
_K = Parameter("k", "The most to give of each list", 10, (1, MOST_K))
_LIMIT = Parameter("limit", "The most in a page. 0 only counts them", 10, (0, MOST_ANSWERS))
_LIMIT_EACH = Parameter(
    "limit", "The most terms in each list. 0 only counts them", 10, (0, MOST_ANSWERS_EACH)
)
_OFFSET = Parameter("offset", "How many to skip", 0, (0, 2**31))
_LANG = Parameter("lang", "The language of labels, such as de, where the graph has it", "")

OPERATIONS: dict[str, Operation] = {
    "search": Operation(
        "The likeliest readings of some keywords, each with its answers",
        replies.search,
        (
            _KEYWORDS,
            _K,
            Parameter("ranking", ", ".join(q2s.RANKINGS), "default"),
            _LIMIT_EACH,
            _OFFSET,
            _LANG,
        ),
        "Readings",
    ),
    "complete": Operation(
        "Ways to finish the last word", replies.complete, (_KEYWORDS, _K, _LANG), "Suggestions"
    ),
    "query": Operation(
        "The result of a query",
        replies.query,
        (Parameter("query", "A SPARQL SELECT or ASK, or the query model's JSON"), _LIMIT, _OFFSET, _LANG),
        "Result",
    ),
    "facets": Operation(
        "The ways to narrow a query's answers",
        replies.facets,
        (
            Parameter("query", "Tree-shaped SPARQL, such as a reading's, or the query model's JSON"),
            Parameter("step", "A facet's step as JSON, to narrow the answers by first", repeats=True),
            Parameter(
                "values",
                "The step of a relation as JSON, whose commonest values and histogram are wanted",
                "",
            ),
            _K,
            _LIMIT,
            _OFFSET,
            _LANG,
        ),
        "Facets",
    ),
    "entity": Operation(
        "Everything that the graph says of one thing",
        replies.entity,
        (Parameter("iri", "Its IRI, or _: and the label of a blank node"), _LIMIT_EACH, _LANG),
        "Entity",
    ),
    "schema": Operation(
        "The classes and properties, the most used first",
        replies.schema,
        (
            Parameter("q", "Words in the name or the description", ""),
            Parameter("below", "Only those under this class or property", ""),
            Parameter("above", "Only those over this class or property", ""),
            Parameter("limit", "The most classes, and the most properties", 100, (0, MOST_ANSWERS)),
            _OFFSET,
            _LANG,
        ),
        "Schema",
    ),
    "openapi.json": Operation("This description", lambda _: describe(OPERATIONS), (), "OpenAPI"),
}
_PUBLIC = [f"/api/{name}" for name in OPERATIONS]


def refusal(status: int, message: str, headers: dict[str, str] | None = None) -> JSONResponse:
    return JSONResponse({"error": message}, status, headers)


def _route(path: str, reply: Callable[..., replies.Reply], parameters: tuple[Parameter, ...]) -> Route:
    # Not a coroutine, so Starlette runs it in a thread and a slow search holds up nobody else.
    def endpoint(request: Request) -> JSONResponse:
        try:
            given = read_parameters(request.query_params, parameters)
            kb, lang = find_graph(given.pop("graph", "")).kb, given.pop("lang", "")
            return JSONResponse(reply(kb.in_language(lang) if lang else kb, **given))
        except q2s.QueryError as error:
            return refusal(400, str(error))
        except q2s.Q2SError as error:
            return refusal(503, str(error))

    return Route(path, endpoint, methods=["GET"])


def _no_route(request: Request) -> JSONResponse:
    if request.path_params.get("rest") in OPERATIONS:
        return refusal(405, f"Use GET, not {request.method}.", {"Allow": "GET, HEAD"})
    return refusal(404, f"There is no such route. There are: {', '.join(_PUBLIC)}.")


_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]

ROUTES = [
    *(_route(f"/api/{name}", each.reply, each.parameters) for name, each in OPERATIONS.items()),
    # The search box's own route, which also knows the uploads.
    _route(
        "/_page/complete", replies.complete, (_KEYWORDS, _K, _LANG, Parameter("graph", "An upload's key", ""))
    ),
    # Streamlit would answer these with the page.
    *(Route(path, _no_route, methods=_METHODS) for path in ("/api", "/api/{rest:path}")),
]
