"""The JSON routes, and whom the server answers."""

import socket
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from urllib.parse import urlsplit

import httpx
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
        ("POST query", 405, "Use GET"),
        ("GET nothing", 404, "/api/search"),
    ],
)
def test_a_bad_request_says_what_is_wrong(client, asked, status, message):
    method, path = asked.split()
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
