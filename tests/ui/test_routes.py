"""The JSON routes, and whom the server answers."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from urllib.parse import urlsplit

import httpx
import jsonschema
import pytest

MOONS = "SELECT ?moon { ?moon a <http://example.org/Moon> }"


@pytest.fixture(scope="module")
def client(url):
    with httpx.Client(base_url=url, trust_env=False, timeout=120) as client:
        yield client


def get(client, route, **parameters):
    return client.get(f"/api/{route}", params=parameters).raise_for_status().json()


def test_search_gives_what_the_library_does(client, things):
    assert get(client, "search", q="mercury") == things.interpret("mercury").to_dict()
    paged = get(client, "search", q="moons", k=1, ranking="R1", limit=3, offset=23)
    assert paged == things.interpret("moons", 1, ranking="R1").to_dict(3, 23)
    assert len(paged["readings"][0]["answers"]) == 2


def test_complete(client):
    (found,) = get(client, "complete", q="moons guy de m", k=1)["suggestions"]
    expected = {"text": "moons Guy de Maupassant", "phrase": "Guy de Maupassant", "kind": "value"}
    assert found == expected | {"detail": "Writer"}
    assert get(client, "complete", q="") == {"suggestions": []}


def test_query_comes_in_pages(client, things):
    pages = [get(client, "query", query=MOONS, offset=offset) for offset in (0, 10, 20, 30)]
    assert {(page["count"], page["explanation"]) for page in pages} == {(25, "Moons")}
    assert [answer for page in pages for answer in page["answers"]] == [
        {"term": {"type": "uri", "value": str(each.term)}, "label": each.label, "score": 1, "concept": "Moon"}
        for each in things.query(MOONS)
    ]


def test_query_takes_any_select_or_ask(client):
    sizes = "SELECT ?r (?r * 2 AS ?d) ?no { ?m <http://example.org/radius> ?r } ORDER BY DESC(?r)"
    reply = get(client, "query", query=sizes, limit=2, offset=1)
    assert (reply["columns"], reply["count"]) == (["r", "d", "no"], 25)
    assert [[cell and cell["label"] for cell in row] for row in reply["rows"]] == [
        ["23", "46", None],
        ["22", "44", None],
    ]
    assert get(client, "query", query="ASK { ?x a <http://example.org/Comet> }")["boolean"] is False


def test_facets_narrow_step_by_step(client):
    orbits = next(
        each for each in get(client, "facets", query=MOONS)["outgoing"] if each["label"] == "orbits"
    )
    values = get(client, "facets", query=MOONS, values=json.dumps(orbits["step"]))["values"]
    assert [(each["label"], each["count"]) for each in values] == [("Jupiter", 18), ("Saturn", 7)]
    steps = [json.dumps(values[1]["step"]), json.dumps(orbits["step"] | {"follow": True})]
    assert get(client, "facets", query=MOONS, step=steps[:1])["count"] == 7
    assert [each["label"] for each in get(client, "facets", query=MOONS, step=steps)["answers"]] == ["Saturn"]


def test_a_histogram_gives_steps_that_narrow_to_its_counts(client):
    radius = json.dumps({"kind": "outgoing", "iri": "http://example.org/radius"})
    bins = get(client, "facets", query=MOONS, values=radius)["ranges"]
    assert sum(each["count"] for each in bins) == 25 > bins[0]["count"]
    assert get(client, "facets", query=MOONS, step=json.dumps(bins[0]["step"]))["count"] == bins[0]["count"]


def test_an_entity_has_its_path_and_says_which_links_are_implied(client):
    basalt = get(client, "entity", iri="http://example.org/basalt")
    assert [each["label"] for each in basalt["ancestors"]] == ["Stone", "Lava"]
    implied = {each["label"]: each["implied"] for each in basalt["outgoing"]}
    assert (implied["broader"], implied["semantic relation"]) == (False, True)


def test_an_entity_and_the_schema(client):
    saturn = get(client, "entity", iri="http://example.org/saturn", limit=2)
    assert (saturn["label"], saturn["concepts"][0]["label"]) == ("Saturn", "Planet")
    assert [(each["label"], each["count"], len(each["terms"])) for each in saturn["incoming"]] == [
        ("orbits", 7, 2)
    ]
    assert saturn["documents"]["answers"][0]["label"] == "Rings"
    (blank,) = get(client, "entity", iri="javascript:alert(1)")["outgoing"][0]["terms"]
    assert get(client, "entity", iri=f"_:{blank['term']['value']}")["label"] == blank["label"]
    moon = {"iri": "http://example.org/Moon", "label": "Moon", "count": 25}
    assert get(client, "schema", q="moons")["concepts"] == {"count": 1, "items": [moon]}


def test_labels_come_in_the_language_asked_for(client):
    labels = [get(client, "entity", iri="http://example.org/guy", lang=lang)["label"] for lang in ("ru", "")]
    assert labels == ["Ги де Мопассан", "Guy de Maupassant"]


def test_every_route_replies_as_its_openapi_description_says(client):
    description = get(client, "openapi.json")
    required = {"q": "moons saturn", "query": MOONS, "iri": "http://example.org/saturn"}
    assert client.get("/api/nothing").json()["error"].count("/api/") == len(description["paths"])
    for path, item in description["paths"].items():
        given = {
            each["name"]: required[each["name"]] if each["required"] else each["schema"]["default"]
            for each in item["get"]["parameters"]
            if each["required"] or "default" in each["schema"]
        }
        for status, parameters in (("200", given), ("400", {"odd": 1})):
            reply = client.get(f"/api{path}", params=parameters)
            assert str(reply.status_code) == status
            schema = item["get"]["responses"][status]["content"]["application/json"]["schema"]
            jsonschema.validate(reply.json(), schema | {"components": description["components"]})


@pytest.mark.parametrize(
    ("asked", "status", "message"),
    [
        ("GET search", 400, "q is required"),
        ("GET search?q=,", 400, "nothing to search for"),
        ("GET search?q=a&q=b", 400, "more than once"),
        ("GET search?q=a&page=2", 400, "no parameter 'page'"),
        ("GET search?q=a&k=51", 400, "from 1 to 50"),
        ("GET search?q=a&k=²", 400, "whole number"),
        ("GET search?q=a&limit=101", 400, "from 0 to 100"),
        ("GET search?q=a&offset=-1", 400, "whole number"),
        ("GET search?q=a&ranking=best", 400, "no ranking"),
        pytest.param("GET complete?q=" + "a" * 1001, 400, "limit is 1,000", id="long"),
        ("GET query?query=SELECT", 400, "SPARQL"),
        ("GET query?query={}&limit=1001", 400, "from 0 to 1000"),
        ("GET query?query=ASK FROM <x:a> {}", 400, "FROM"),
        ("GET entity?iri=http://example.org/pluto", 400, "does not hold"),
        ("GET entity?iri=pluto", 400, "full IRI"),
        ("GET facets?query=SELECT ?x {?x a <x:a>}&step=7", 400, "facet in JSON"),
        ("GET schema?below=moon", 400, "full IRI"),
        ("POST query", 405, "Use GET"),
        ("GET nothing", 404, "/api/search"),
    ],
)
def test_a_bad_request_says_what_is_wrong(client, asked, status, message):
    method, path = asked.split(maxsplit=1)
    reply = client.request(method, f"/api/{path}")
    assert reply.status_code == status
    assert message in reply.json()["error"]


def test_eight_clients_at_once_get_what_one_does(client):
    asked = [("query", {"query": MOONS}), ("complete", {"q": "moons s"})]
    asked += [("search", {"q": q}) for q in ("moons satrun", "mercury", "largest radius moon", "rings ice")]
    together = Barrier(8)

    def ask_all():
        return [get(client, route, **parameters) for route, parameters in asked]

    def ask_together(_):
        together.wait()
        return ask_all()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ask_together, range(8))) == [ask_all()] * 8


@pytest.mark.parametrize(("name", "status"), [("localhost:1", 200), ("rebound.invalid", 403), ("[", 403)])
def test_the_routes_answer_only_under_this_machines_own_names(client, name, status):
    assert client.get("/api/search?q=moons", headers={"Host": name}).status_code == status


@pytest.mark.parametrize(("name", "status"), [("localhost", b"101"), ("rebound.invalid", b"403")])
def test_a_session_is_given_only_under_this_machines_own_names(url, name, status):
    address = urlsplit(url)
    assert address.hostname == "127.0.0.1"
    with socket.create_connection((address.hostname, address.port)) as connection:
        connection.sendall(
            f"GET /_stcore/stream HTTP/1.1\r\nHost: {name}\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
            f"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: {'A' * 22}==\r\n\r\n".encode()
        )
        assert connection.recv(100).split()[1] == status
