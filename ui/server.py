"""The web application that `q2s serve` runs: the page, its scripts and the JSON routes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from fnmatch import fnmatchcase
from importlib.metadata import distribution
from pathlib import Path
from threading import Thread
from urllib.parse import quote, urlsplit

import streamlit as st
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse, RedirectResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

import q2s
from ui.api import ROUTES, refusal
from ui.components import STATIC
from ui.graphs import arguments, find_graph
from ui.start.examples import examples_of

_BUILD = Path(str(distribution("streamlit-cytoscape").locate_file("streamlit_cytoscape/frontend/build")))
_SCRIPTS = {file.name: file for file in STATIC.glob("*.js")}
(_SCRIPTS["cytoscape.bundle.js"],) = _BUILD.glob("cytoscape.*.bundle.js")


def _script(request: Request) -> Response:
    if file := _SCRIPTS.get(request.path_params["name"]):
        # The names outlast an upgrade, so a browser must not trust its copy.
        return FileResponse(file, media_type="text/javascript", headers={"Cache-Control": "no-cache"})
    return refusal(404, "There is no such script.")


class _OwnNamesOnly:
    """Keeps out a web site that points its own name at this machine. Streamlit does so only for its socket."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and (allowed := st.get_option("server.allowedHosts")):
            name = None
            with suppress(ValueError):
                name = urlsplit("//" + Headers(scope=scope).get("host", "")).hostname
            if not name or not any(fnmatchcase(name, each.lower()) for each in allowed):
                app = refusal(403, "This server answers only under its own address, or as localhost.")
        await app(scope, receive, send)


class _UnderPrefix:
    """Takes the public path off a request. Streamlit's own scripts find their way from the page's address."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._prefix = app, arguments().prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app, path = self._app, scope.get("path", "")
        if self._prefix and path == self._prefix and scope["type"] == "http":
            query = scope["query_string"].decode("latin-1")
            app = RedirectResponse(f"{path}/{'?' * bool(query)}{query}")
        elif self._prefix and path.startswith(f"{self._prefix}/"):
            path = path.removeprefix(self._prefix)
            scope = {**scope, "path": path, "raw_path": quote(path).encode()}
        await app(scope, receive, send)


def _prepare() -> None:
    # The page reports a fault when it meets the same one.
    with suppress(q2s.Q2SError):
        examples_of(find_graph().kb)


@asynccontextmanager
async def _lifespan(_: st.App) -> AsyncIterator[None]:
    """While the browser starts, find the examples, which also warms up the summary and the interpreter."""
    Thread(target=_prepare, daemon=True).start()
    yield


app = st.App(
    Path(__file__).with_name("app.py"),
    routes=[*ROUTES, Route("/_page/{name}", _script)],
    middleware=[Middleware(_OwnNamesOnly), Middleware(_UnderPrefix)],
    lifespan=_lifespan,
)
