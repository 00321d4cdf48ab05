"""Everything that a program can rely on, as one line a fact: names, arguments, flags, routes and JSON keys.

To record a release, run this with that release on the path:  python surface.py > surface-COMMIT.json
"""

import contextlib
import dataclasses
import inspect
import json
import sys
import tempfile
from datetime import date
from unittest.mock import patch

import typer
from rdflib import Literal
from starlette.applications import Starlette
from starlette.testclient import TestClient
from typer.testing import CliRunner

import q2s
from q2s import model
from q2s.cli import app
from ui.api import ROUTES

NOBEL = "https://example.org/nobel/"
KEYWORDS = "physics, warsaw"
SPARQL = f'SELECT ?who {{ ?who <{NOBEL}birthCity> ?city . ?city q2s:text "warsaw" }}'
#: Only q2s makes these, from private parts.
NOT_CONSTRUCTED = {"KnowledgeBase", "Answers", "Reading", "Readings", "Query"}
PROTOCOLS = {"__len__", "__iter__", "__getitem__", "__and__", "__or__", "__invert__", "__sub__"}


def _parameters(name, function):
    try:
        parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    except ValueError:  # A built-in.
        return
    for at, each in enumerate(parameters):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name}(): argument {at} is {each.name}"
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{name}(): takes any {each.kind.description} arguments"
            continue
        if each.kind != each.POSITIONAL_ONLY:
            yield f"{name}(): takes {each.name}="
        if each.default is each.empty:
            yield f"{name}(): requires {each.name}"
        else:
            yield f"{name}(): {each.name} defaults to {each.default!r}"


def _members(name, kind):
    fields = [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = (each for base in kind.__mro__ if base.__module__.startswith("q2s") for each in vars(base))
    for member in {*own, *fields}:
        if member[0] != "_" or member in PROTOCOLS:
            yield f"{name}.{member}"
            if (
                member[0] != "_"
                and inspect.isroutine(found := getattr(kind, member, None))
                and callable(found)
            ):
                yield from _parameters(f"{name}.{member}", found)
    for base in kind.__mro__[1:-1]:
        if not base.__module__.startswith("q2s") or base.__name__ in (*q2s.__all__, *model.__all__):
            yield f"{name} is a {base.__name__}"
    if kind.__name__ not in NOT_CONSTRUCTED:
        yield from _parameters(name, kind)


def python():
    for module in (q2s, model):
        for each in module.__all__:
            name, value = f"{module.__name__}.{each}", getattr(module, each)
            yield name
            if inspect.isclass(value):
                yield from _members(name, value)
            elif inspect.isfunction(value):
                yield from _parameters(name, value)
            elif isinstance(value, str | tuple):
                yield from (f"{name} has {item}" for item in ([value] if isinstance(value, str) else value))
    kb = q2s.open("demo")
    readings = kb.interpret(KEYWORDS)
    for made in (kb, readings, readings[0], q2s.ParseError("")):
        yield from (f"q2s.{type(made).__name__}.{each}" for each in vars(made) if each[0] != "_")
    yield from (f"summary's nodes have {key}" for _, node in kb.summary.nodes(data=True) for key in node)
    yield from (f"summary's edges have {key}" for *_, edge in kb.summary.edges(data=True) for key in edge)
    yield from _keys("Facet.to_json", q2s.Facet("outgoing", NOBEL, Literal("a", lang="en"), True).to_json())
    measure = model.Measure([model.Step(NOBEL, True)], "count", model.Concept(NOBEL))
    for node in (
        model.Count(model.Text("a") & ~model.Concept(NOBEL) | model.Words("b")),
        model.Related(NOBEL, model.OneOf([NOBEL, Literal(1)]), True, name="n"),
        model.Related(NOBEL, model.Compare("<", date(2000, 1, 1))),
        model.Having(model.Top(), measure, [model.Bound(">", 1)]),
        model.Extreme(model.Concept(NOBEL), measure),
        model.Bottom(),
    ):
        yield from _keys(f"model.to_json({type(node).__name__})", model.to_json(node))


def _keys(path, value):
    if isinstance(value, list):
        for each in value:
            yield from _keys(f"{path}[]", each)
    # The names of a cost's parts are documented to change with the ranking model.
    elif isinstance(value, dict) and not path.endswith(".cost_parts"):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", each)


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"q2s {name}"
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.params:
            for flag in [f"argument {arguments.index(each)}"] if each in arguments else each.opts:
                yield f"q2s {name} {flag}"
                yield f"q2s {name} {flag}: {'is a switch' if getattr(each, 'is_flag', 0) else 'takes a value'}"
                if each.multiple or each.nargs != 1:
                    yield f"q2s {name} {flag}: repeats"
                yield (
                    f"q2s {name}: requires {flag}"
                    if each.required
                    else f"q2s {name} {flag}: defaults to {each.default!r}"
                )


def outputs():
    def run(*arguments):
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        with open("cases", "w") as cases, open("a.nt", "w") as triples:
            json.dump({"keywords": KEYWORDS, "targets": [["Marie Curie"]]}, cases)
            triples.write('<x:a> <x:name> "a" .')
        run("index", "a.nt", "-o", "index")
        for command, *arguments in [
            ("search", "demo", KEYWORDS),
            ("query", "demo", SPARQL),
            ("query --bindings", "demo", SPARQL),
            ("info", "demo"),
            ("eval", "demo", "cases"),
            ("update", "index", "--add", "a.nt"),
        ]:
            yield from _keys(
                f"q2s {command} --json: ", json.loads(run(*command.split(), *arguments, "--json"))
            )
    for command in ("query", "query --bindings"):
        header = run(*command.split(), "demo", SPARQL, "--csv").splitlines()[0].split(",")
        yield from (f"q2s {command} --csv: column {at} is {name}" for at, name in enumerate(header))


def routes():
    client, page = TestClient(Starlette(routes=ROUTES)), {"limit": 1, "offset": 0}
    with patch.object(sys, "argv", ["q2s"]):
        for path, given in [
            ("/api/search", {"q": KEYWORDS, "k": 1, "ranking": "default", **page}),
            ("/api/search", {"q": KEYWORDS}),
            ("/api/search", {}),
            ("/api/complete", {"q": "marie cu", "k": 1}),
            ("/api/complete", {"q": "marie cu"}),
            ("/api/query", {"query": SPARQL, **page}),
            ("/api/query", {"query": SPARQL}),
        ]:
            reply = client.get(path, params=given)
            yield from _keys(f"GET {path}?{'&'.join(given)}, {reply.status_code}: ", reply.json())


def surface():
    return sorted({fact for part in (python, flags, outputs, routes) for fact in part()})


if __name__ == "__main__":
    print(json.dumps(surface(), indent=0))
