"""An index of an endpoint against the embedded index of the same triples, and against stores that misbehave."""

import base64
import io
import itertools
import logging
import re
import subprocess
import sys
from urllib.parse import urlencode

import networkx as nx
import pytest
import rdflib
from films import DIRECTED, EX, FILMS, PREFIXES, SHOT
from stub_store import serving
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.cli.commands import serve
from q2s.endpoint import cache, relation
from q2s.endpoint.protocol import batches, client, paging
from ui import graphs


def seen(kb):
    """All that a user can get to see of some searches."""
    answers = kb.query(f'SELECT ?x {{ ?x <{EX}actor> ?a . ?a <{EX}bornIn> ?c . ?c q2s:text "oslo" }}')
    director = q2s.Facet("outgoing", f"{EX}director")
    return [
        [kb.interpret(keywords).to_dict(50) for keywords in ("film director born oslo", "person most films")],
        list(answers),
        answers.table().rows,
        str(answers.why(answers[0])),
        [(each, each.count) for each in (*itertools.chain(*answers.facets()), *answers.values(director))],
        list(answers.follow(director)),
        kb.describe(f"{EX}oslo").incoming,
        kb.complete("oslo fil"),
        list(kb.triples()),
    ]


@pytest.mark.parametrize("cap", [None, 7])
def test_everything_is_as_in_the_embedded_index(stub, embedded, cap, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_TERMS", 4)
    stub.cap = cap
    kb = q2s.build(endpoint=stub.url)
    assert nx.utils.graphs_equal(kb.summary, embedded.summary)
    assert seen(kb) == seen(embedded)


def test_relations_are_asked_for_once_and_words_never(kb, stub):
    assert len(kb.query('SELECT ?x { ?x q2s:text "film number" }').facets().outgoing) == 4
    assert not stub.requests
    assert len(kb.query(DIRECTED)) == len(kb.query(DIRECTED)) == 6
    (request,) = stub.requests
    assert f"VALUES ?s {{ <{EX}person1> }}" in request.query


def test_the_cache_is_bounded(kb, stub, monkeypatch):
    monkeypatch.setattr(cache, "MOST_CELLS", 140)
    assert [len(kb.query(each)) for each in (DIRECTED, SHOT, SHOT, DIRECTED)] == [6, 30, 30, 6]
    assert len(stub.requests) == 3


def test_lists_that_are_evicted_during_a_request_are_not_lost(kb, stub, embedded, monkeypatch):
    monkeypatch.setattr(relation, "_LARGEST_PAGED", 0)
    assert len(kb.query(DIRECTED)) == 6

    def evict(_, rows):
        kb._index.core.store.fetched = cache.Fetched()
        return rows

    stub.alter = evict
    both = q2s.model.Related(f"{EX}director", q2s.model.OneOf([f"{EX}person1", f"{EX}person2"]))
    ours, theirs = (each._index.core for each in (kb, embedded))
    directors = kb._index.evaluator().ids(both.to)
    found, expected = (each.relation(f"{EX}director", True).follow(directors)[1] for each in (ours, theirs))
    assert found.tolist() == expected.tolist() and len(expected) == 12


def test_pages_in_a_changing_order_are_read_again_sorted(kb, stub):
    stub.cap, first = 7, []

    def repeat(request, rows):
        first[:] = first or rows
        return rows if "ORDER BY" in request.query else first

    stub.alter = repeat
    assert len(kb.query(SHOT)) == 30
    assert re.search(r"ORDER BY [^}]*} } LIMIT \d+ OFFSET", stub.requests[-1].query)


def test_a_cap_that_paging_cannot_pass_is_an_error(kb, stub):
    stub.cap, stub.alter = 7, lambda request, rows: [] if "OFFSET" in request.query else rows
    with pytest.raises(q2s.SourceError, match="does not give the triples"):
        len(kb.query(SHOT))
    with pytest.raises(q2s.SourceError, match=r"counted \d+ rows but sent 7"):
        q2s.build(endpoint=stub.url)


TIMEOUTS = {
    "header": lambda body: (200, {"X-SQL-State": "S1TAT"}, body),
    "206": lambda body: (206, {}, body),
    "torn": lambda body: (200, {}, body[:-9]),
    "short of its length": lambda body: (200, {"Content-Length": str(len(body))}, body[:-9]),
    "torn chunk": lambda body: (200, {"Transfer-Encoding": "chunked"}, b"%x\r\n" % len(body) + body[:-9]),
    "500": lambda body: (500, {}, b"Virtuoso S1T00 Error SR171: Transaction timed out"),
    "estimate": lambda body: (500, {}, b"Virtuoso 42000 Error The estimated execution time 9 (sec) exceeds"),
    "QLever": lambda body: (429, {}, b'{"exception": "Operation timed out. Last operation: Sort"}'),
    "QLever, streaming": lambda body: (200, {}, body[:-9] + b"\n !!!!>># Operation timed out."),
    "RDF4J": lambda body: (503, {}, b"Query evaluation took too long"),
    "Neptune": lambda body: (500, {}, b'{"code": "TimeLimitExceededException"}'),
    "504": lambda body: (504, {}, b""),
}


@pytest.mark.parametrize("timeout", TIMEOUTS.values(), ids=TIMEOUTS)
def test_a_timeout_shrinks_the_page_and_is_otherwise_an_error(kb, stub, timeout, monkeypatch):
    stub.reply = lambda _, body: timeout(body)
    with pytest.raises(q2s.SourceError, match="ran out of time"):
        len(kb.query(SHOT))
    with pytest.raises(q2s.SourceError, match="ran out of time"):
        q2s.build(endpoint=stub.url)
    monkeypatch.setattr(paging, "_SMALLEST_PAGE", 5)
    stub.reply = lambda _, body: timeout(body) if body.count(b'"s":') > 5 else (200, {}, body)
    assert len(kb.query(SHOT)) == 30


def test_a_busy_store_is_waited_for(kb, stub, monkeypatch):
    failures, waits = [(429, {"Retry-After": "3"}, b""), (503, {}, b""), None], []
    monkeypatch.setattr(client.time, "sleep", waits.append)
    stub.reply = lambda _, body: failures.pop(0) if failures else (200, {}, body)
    assert len(kb.query(SHOT)) == 30
    assert waits == [3, 0, 0]


@pytest.mark.parametrize(
    ("reply", "words", "requests"),
    [
        ((500, {}, b"Out of memory\nat line 1"), "500 Internal Server Error: 'Out of memory'", 4),
        ((429, {"Retry-After": "3600"}, b""), "Try again later", 1),
        ((401, {}, b""), "Set Q2S_ENDPOINT_USER", 1),
        ((302, {"Location": "/moved?key=1"}, b""), "give that instead: '/moved'", 1),
        ((200, {}, b"<html>"), "did not answer with SPARQL results", 1),
        (None, "Cannot reach", 4),
    ],
)
def test_a_failure_is_named_and_not_remembered(kb, stub, reply, words, requests):
    sound, stub.reply = stub.reply, lambda *_: reply
    with pytest.raises(q2s.SourceError, match=words):
        len(kb.query(SHOT))
    assert len(stub.requests) == requests
    stub.reply = sound
    assert len(kb.query(SHOT)) == 30


def test_a_store_that_is_not_there_is_waited_for_only_if_it_once_was(index, monkeypatch):
    waits = []
    with serving(PREFIXES + FILMS) as stub:
        used, unused = (q2s.open(index, endpoint=stub.url) for _ in range(2))
        len(used.query(SHOT))
    monkeypatch.setattr(client.time, "sleep", waits.append)
    for kb, expected in ((unused, 0), (used, 3)):
        with pytest.raises(q2s.SourceError, match="Cannot reach"):
            len(kb.query(DIRECTED))
        assert len(waits) == expected


def test_a_long_query_goes_by_post(kb, stub, monkeypatch):
    len(kb.query(SHOT))
    monkeypatch.setattr(client, "_LONGEST_GET", 100)
    assert len(kb.query(DIRECTED)) == 6
    assert [each.method for each in stub.requests] == ["GET", "POST"]


@pytest.mark.parametrize("longest_get", [0, 2000])
def test_named_graphs_are_chosen_in_the_url(embedded, longest_get, monkeypatch):
    monkeypatch.setattr(client, "_LONGEST_GET", longest_get)
    trig = f"{PREFIXES} :a {{ {FILMS} }} :b {{ :film1 :shotIn :oslo }} :c {{ :x :shotIn :oslo }}"
    with serving(trig) as stub:
        with pytest.raises(q2s.SourceError, match="default-graph-uri"):
            q2s.build(endpoint=stub.url)
        chosen = urlencode([("default-graph-uri", EX + name) for name in "ab"])
        assert list(q2s.build(endpoint=f"{stub.url}?{chosen}").triples()) == list(embedded.triples())


@pytest.mark.parametrize(
    "change",
    [
        "DELETE DATA { :film1 :director :person1 }",
        "INSERT DATA { :film2 :director :person1 }",
        "DELETE DATA { :film1 :director :person1 } ; INSERT DATA { :new :director :person1 }",
        "DELETE DATA { :film1 :director :person1 } ; INSERT DATA { :oslo :director :person1 }",
    ],
)
def test_a_changed_store_asks_for_a_new_index(kb, stub, change):
    stub.store.update(f"PREFIX : <{EX}> {change}")
    with pytest.raises(q2s.SourceError, match="run q2s index again"):
        len(kb.query(DIRECTED))


def test_a_hash_in_a_graphs_name_does_not_choose_another_graph():
    with serving(f"{PREFIXES} :g {{ :x :shotIn :oslo }} <{EX}g#films> {{ {FILMS} }}") as stub:
        with pytest.raises(q2s.SourceError, match="%23"):
            q2s.build(endpoint=f"{stub.url}?default-graph-uri={EX}g#films")
        assert len(q2s.build(endpoint=f"{stub.url}?default-graph-uri={EX}g%23films").query(SHOT)) == 30


def test_wikipedias_names_are_added_during_the_build(stub, tmp_path, monkeypatch):
    monkeypatch.setenv("Q2S_CACHE", str(tmp_path / "cache"))
    (tmp_path / "names.tsv").write_text("Kristiania\tOslo\n")
    kb = q2s.build(endpoint=stub.url, wikipedia=tmp_path / "names.tsv")
    assert kb.interpret("kristiania")[0].answers[0].term == rdflib.URIRef(f"{EX}oslo")


def test_a_term_that_would_break_a_query_is_never_put_in_one():
    odd = rf"<{EX}a\u003E\u0020\u007D\u0020#>"
    with serving((PREFIXES + FILMS).replace(":person1", odd)) as stub:
        kb = q2s.build(endpoint=stub.url)
        assert len(kb.query(q2s.model.Related(f"{EX}director", q2s.model.Related(f"{EX}bornIn")))) == 6
        assert len(kb.query(q2s.model.Related(f"{EX}director", f"{EX}a> }} #"))) == 6
        assert sum(str(each[2]) == f"{EX}a> }} #" for each in kb.triples()) == 19
    assert not any("> } #" in re.sub(r'"[^"]*"', "", each.query) for each in stub.requests)


def test_virtuosos_escapes_are_read(stub, embedded):
    stub.reply = lambda _, body: (200, {}, body.replace(rb"\ud83c\udf0d", rb"\U0001F30D"))
    assert list(q2s.build(endpoint=stub.url).triples()) == list(embedded.triples())


@pytest.mark.parametrize(
    ("variables", "header"),
    [
        ({"TOKEN": "hunter2"}, "Bearer hunter2"),
        ({"USER": "ann", "PASSWORD": "hunter2"}, "Basic " + base64.b64encode(b"ann:hunter2").decode()),
        ({"USER": "ann", "PASSWORD": "hunter2"}, 'Digest username="ann"'),
    ],
)
def test_credentials_are_sent_but_never_kept_or_shown(stub, variables, header, tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    for name, value in variables.items():
        monkeypatch.setenv(f"Q2S_ENDPOINT_{name}", value)
    challenge = {"WWW-Authenticate": f'{header.split()[0]} realm="r", nonce="n", qop="auth"'}
    stub.reply = lambda request, body: (
        (200, {}, body) if request.authorization.startswith(header) else (401, challenge, b"")
    )
    kb = q2s.build(path=tmp_path / "index", endpoint=f"{stub.url}?key=sesame")
    assert len(kb.query(SHOT)) == 30
    stub.reply = lambda request, _: (400, {}, f"hunter2 sesame {request.authorization}".encode())
    with pytest.raises(q2s.SourceError, match=r"/sparql answered 400 Bad Request\.$"):
        len(kb.query(DIRECTED))
    assert not any(secret in caplog.text for secret in ("hunter2", "sesame", header))
    assert not any(re.search(b"hunter2|sesame", each.read_bytes()) for each in kb.path.iterdir())


@pytest.mark.parametrize("option", ["algorithm=SHA-512-256", 'qop="auth-int"', "stale"])
def test_a_digest_challenge_that_cannot_be_answered_is_named(index, stub, option, monkeypatch):
    monkeypatch.setenv("Q2S_ENDPOINT_USER", "ann")
    stub.reply = lambda *_: (401, {"WWW-Authenticate": f'Digest realm="r", nonce="n", {option}'}, b"")
    with pytest.raises(q2s.SourceError, match="kind of Digest"):
        len(q2s.open(index, endpoint=stub.url).query(SHOT))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("all_proxy", "ftp://ann:hunter2@127.0.0.1"),
        ("SSL_CERT_FILE", "no-such-file.pem"),
        ("Q2S_ENDPOINT_PASSWORD", "hunter2\udce9"),
    ],
)
def test_an_unusable_setting_is_named_but_not_shown(stub, name, value, monkeypatch):
    monkeypatch.setenv("Q2S_ENDPOINT_USER", "ann")
    monkeypatch.setenv(name, value)
    with pytest.raises(q2s.SourceError, match=name.upper()) as raised:
        q2s.build(endpoint=stub.url)
    assert "hunter2" not in str(raised.value)


def test_a_mistyped_host_is_refused_when_the_index_is_opened(index):
    with pytest.raises(q2s.SourceError, match="must be an http or https URL"):
        q2s.open(index, endpoint="http://127.0.0..1/sparql")


def test_bad_urls_and_options_are_refused_before_any_request(stub, index, tmp_path, monkeypatch):
    def refused(words, call, *arguments, **options):
        with pytest.raises(q2s.Q2SError, match=words) as raised:
            call(*arguments, **options)
        assert "hunter2" not in str(raised.value)

    for url in ("", "sparql", "ftp://127.0.0.1/", "http://127.0.0.1:port/", "http://[", 7):
        refused("must be an http or https URL", q2s.open, index, endpoint=url)
    refused("Take the credentials out", q2s.build, endpoint=stub.url.replace("//", "//ann:hunter2@"))
    refused("cannot take files or Spark", q2s.build, "a.ttl", endpoint=stub.url, spark="local")
    refused("on Spark cannot take documents", q2s.build, "a.ttl", documents="a.txt", spark="local")
    refused("give --endpoint URL", q2s.open, index)
    refused("not an index of an endpoint", q2s.open, "demo", endpoint=stub.url)
    kb = q2s.open(index, endpoint=stub.url)
    refused("cannot be updated", kb.add, (f"{EX}a", f"{EX}b", f"{EX}c"))
    refused("cannot be exported", kb.export, io.BytesIO())
    refused("cannot be enriched", kb.enrich, tmp_path / "names.tsv")
    monkeypatch.setenv("Q2S_ENDPOINT_TOKEN", "hunter2\n")
    refused("Q2S_ENDPOINT_TOKEN holds", q2s.build, endpoint=stub.url)
    assert not stub.requests


def test_the_commands_and_the_page_take_an_endpoint(stub, tmp_path, monkeypatch):
    def run(*arguments):
        result = CliRunner().invoke(app, [*arguments, "--endpoint", stub.url], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    folder = str(tmp_path / "index")
    assert f"Indexed {stub.url} into" in run("index", "-o", folder)
    assert "Film number" in run("search", folder, "film", "shot", "oslo")
    assert "(6 answers)" in run("query", folder, DIRECTED)
    assert stub.url in run("info", folder, "--check")
    stub.requests.clear()
    assert CliRunner().invoke(app, ["info", folder, "--all"]).stdout == run("info", folder, "--all")
    with pytest.raises(q2s.SourceError, match="Give --endpoint"):
        len(q2s.open(folder, offline=True).query(DIRECTED))
    assert not stub.requests
    monkeypatch.setattr(serve, "_announce", lambda *_: None)
    monkeypatch.setattr(
        serve, "_run_streamlit", lambda given, _: monkeypatch.setattr(sys, "argv", ["", *given])
    )
    run("serve", folder)
    assert len(graphs.find_graph().kb.query(SHOT)) == 30


def test_the_embedded_engine_imports_none_of_this(tmp_path):
    (tmp_path / "films.ttl").write_text(PREFIXES + FILMS, encoding="utf-8")
    code = (
        "import sys, q2s, q2s.cli; assert q2s.build('films.ttl').interpret('film oslo');"
        "sys.exit(bool({'q2s.endpoint', 'q2s.spark', 'httpx'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0
