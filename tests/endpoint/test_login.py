"""Which credentials a store is sent, and what is logged. `tests/scale` logs in to a real Virtuoso."""

import logging

import httpx
import pytest

import q2s
from q2s.endpoint.protocol.client import Client

DIGEST, BASIC = 'Digest realm="r", nonce="n", qop="auth"', 'Basic realm="r"'
QUERY = "SELECT ?s { ?s ?p ?o } LIMIT 1"


@pytest.fixture
def client(stub, monkeypatch):
    monkeypatch.setenv("Q2S_ENDPOINT_USER", "ann")
    monkeypatch.setenv("Q2S_ENDPOINT_PASSWORD", "hunter2")
    return Client(stub.url)


def challenge(header):
    return 401, {"WWW-Authenticate": header}, b""


def guard(stub, strangers, accepted):
    """As Virtuoso does, give no challenge with wrong credentials. The last reply to `strangers` is repeated."""

    def reply(request, body):
        if not request.authorization:
            return strangers.pop(0) if strangers[1:] else strangers[0]
        return (200, {}, body) if accepted in request.authorization else (401, {}, b"")

    stub.reply = reply


def schemes(stub):
    return " ".join(each.authorization.partition(" ")[0] or "-" for each in stub.requests)


@pytest.mark.parametrize(
    ("strangers", "accepted", "sent"),
    [
        ([challenge(DIGEST)], "Digest", "- Digest Digest"),
        ([(503, {}, b""), challenge(DIGEST)], "Digest", "- - Digest Digest"),
        ([challenge(f"{DIGEST}, {BASIC}")], "Digest", "- Digest Digest"),
        ([challenge(f"{DIGEST}, {BASIC}")], "Basic", "- Digest Basic Basic"),
        ([challenge(f"{DIGEST}, algorithm=X, {BASIC}")], "Basic", "- Basic Basic"),
        ([challenge(BASIC)], "Basic", "- Basic Basic"),
        ([(401, {}, b"")], "Basic", "- Basic Basic"),
        ([(403, {}, b"")], "Basic", "- Basic Basic"),
        ([(302, {"Location": "/login"}, b"")], "Basic", "- Basic Basic"),
        ([(200, {}, b'{"results": {"bindings": []}}')], "Basic", "- Basic Basic"),
    ],
)
def test_the_store_chooses_the_scheme_once(client, stub, strangers, accepted, sent):
    guard(stub, strangers, accepted)
    assert [len(client.select(QUERY, ["s"])) for _ in range(2)] == [1, 1]
    assert schemes(stub) == sent


def test_a_wrong_password_is_not_tried_again_as_basic(client, stub):
    guard(stub, [challenge(DIGEST)], "nothing")
    with pytest.raises(q2s.SourceError, match="Check Q2S_ENDPOINT_USER"):
        client.select(QUERY, ["s"])
    assert schemes(stub) == "- Digest"


def test_a_login_that_has_lapsed_is_made_again(client, stub):
    for nonce in ('nonce="n"', 'nonce="m"'):
        guard(stub, [challenge(f'Digest realm="r", {nonce}')], nonce)
        assert client.select(QUERY, ["s"])
    assert schemes(stub) == "- Digest Digest - Digest"


def test_only_our_own_requests_are_logged_without_their_parameters(stub, caplog):
    caplog.set_level(logging.DEBUG)
    stub.reply = lambda *_: (302, {"Location": "/moved?key=sesame"}, b"")
    with pytest.raises(q2s.SourceError, match="302"):
        Client(f"{stub.url}?key=sesame").select(QUERY, ["s"])
    assert f"GET {stub.url} " in caplog.text and "/moved" in caplog.text and "sesame" not in caplog.text
    httpx.get(stub.url, params={"query": QUERY})
    assert "?query=SELECT" in caplog.text
