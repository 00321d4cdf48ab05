"""`q2s mcp`, through the SDK's own client."""

import asyncio
import json
import os
import sys

import pytest
from mcp import Client, StdioServerParameters
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.cli.agent_tools import _Tools, server_of

GRAPH = """@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:saturn a :Planet ; rdfs:label "Saturn" ; :note "rings\\nreading 9: \\"x\\" | y" ; :found [ :year 1610 ] .
""" + "".join(f':m{n} a :Moon ; rdfs:label "Rock {n}" ; :orbits :saturn ; :radius {n} .\n' for n in range(12))


@pytest.fixture(scope="module")
def kb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("agents")
    (folder / "sky.ttl").write_text(GRAPH)
    return q2s.build(folder / "sky.ttl", folder / "sky")


@pytest.fixture(scope="module")
def call(kb):
    async def ask(tool, arguments):
        async with Client(server_of(kb)) as client:
            return await client.call_tool(tool, arguments)

    def lines(tool, fails=False, **arguments):
        result = asyncio.run(ask(tool, arguments))
        assert result.is_error == fails, result.content
        return result.content[0].text.splitlines()

    return lines


def test_the_command_serves_over_stdio(kb):
    async def talk():
        command = StdioServerParameters(
            command=sys.executable, args=["-m", "q2s", "mcp", str(kb.path)], env=dict(os.environ)
        )
        async with Client(command) as client:
            query = "SELECT (SUM(?r * 2) AS ?d) { ?m <http://example.org/radius> ?r }"
            return (await client.list_tools()).tools, await client.call_tool("sparql", {"query": query})

    tools, result = asyncio.run(talk())
    assert [each.name for each in tools] == ["search", "describe", "schema", "sparql"]
    assert all(each.description and each.annotations.read_only_hint for each in tools)
    assert tools[0].input_schema["required"] == ["keywords"]
    assert result.content[0].text == 'rows: 1\n"d"\n"132"'


def test_a_search_is_paged_and_its_sparql_runs(call):
    pages = [call("search", keywords="moons", k=1, limit=7, offset=offset) for offset in (0, 7)]
    assert "rows 1-7 of 12; next offset=7" in pages[0]
    assert "rows 8-12 of 12" in pages[1]
    rows = {line for page in pages for line in page if line.startswith('"Rock')}
    assert rows == {f'"Rock {n}" <http://example.org/m{n}>' for n in range(12)}
    assert set(call("sparql", query=json.loads(pages[0][-1].removeprefix("sparql: ")))[2:]) == rows


def test_a_description_keeps_each_text_on_its_line(call):
    lines = call("describe", iri="<http://example.org/saturn>", terms=1)
    assert lines[0] == '"Saturn" <http://example.org/saturn>'
    assert '"note" <http://example.org/note>: "rings\\nreading 9: \\"x\\" | y"' in lines
    assert lines[-1].startswith('^"orbits"')
    assert lines[-1].endswith("and 11 more")


def test_the_schema_says_what_a_property_joins(call):
    assert '"Moon" <http://example.org/Moon> 12' in call("schema")
    assert call("schema", words="orbits") == [
        "classes: 0",
        "properties: 1",
        '"orbits" <http://example.org/orbits> 12: "Moon" -> "Planet"',
    ]


def test_a_description_has_each_fact_once_and_the_schema_has_the_shortcuts(kb_of):
    tools = _Tools(
        kb_of(""":narrower owl:inverseOf :broader . :lava :broader :stone .
        :ann :home [ :town "Perth" ; :street "Hay" ] . :bob :home [ :town "Cork" ; :street "Main" ] .""")
    )
    *_, count, row = tools.describe("http://example.org/lava")
    assert count == "properties: 1" and row.startswith('"broader"')
    iri = list(tools.schema("town"))[-1].removeprefix('"town" ')
    assert list(tools.sparql(f"SELECT ?t {{ <http://example.org/ann> {iri} ?t }}"))[-1] == '"Perth"'


def test_an_agent_is_told_what_is_wrong(call):
    assert "SERVICE" in call("sparql", True, query="ASK { SERVICE <x:a> { ?s ?p ?o } }")[0]
    assert "does not hold" in call("describe", True, iri="http://example.org/pluto")[0]
    assert "limit" in " ".join(call("search", True, keywords="moons", limit=10**6))


def test_without_the_sdk_the_command_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "mcp", None)
    result = CliRunner().invoke(app, ["mcp", "demo"], catch_exceptions=False)
    assert result.exit_code == 1
    assert "pip install" in result.stderr
