"""The live source against a loopback stub: a busy wiki, a broken one, and recorded replies."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
from enriching import enriched

import q2s
from summarizer.wikipedia import client
from summarizer.wikipedia.cache import open_cache
from summarizer.wikipedia.live import read_replies
from summarizer.wikipedia.records import Batch

CONTACT = "tests@example.org"
ZEMBLA = {"query": {"pages": [{"ns": 0, "title": "Zembla", "redirects": [{"ns": 0, "title": "Northland"}]}]}}
NOTHING = {"batchcomplete": True}


class Stub(BaseHTTPRequestHandler):
    """Plays the server's `script`, whose last entry repeats: a reply, or (status, headers, reply), or a fault."""

    def do_GET(self):
        server = self.server
        server.asked.append(dict(parse_qsl(urlsplit(self.path).query), agent=self.headers["User-Agent"]))
        step = server.script.pop(0) if len(server.script) > 1 else server.script[0]
        if step == "hang":
            self.rfile.read()  # Until the client gives up.
        elif step != "drop":
            status, headers, reply = step if isinstance(step, tuple) else (200, {}, step)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(reply if isinstance(reply, bytes) else json.dumps(reply).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def wiki(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Stub) as server:
        server.asked, server.waits = [], []
        server.url = f"http://127.0.0.1:{server.server_port}/api.php"
        monkeypatch.setattr(client, "sleep", server.waits.append)
        monkeypatch.delenv("Q2S_CONTACT", raising=False)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def zembla(kb_of):
    return kb_of(':z rdfs:label "Zembla" .')


@pytest.fixture
def ask(wiki, zembla, tmp_path):
    def run(*script, kb=zembla, **options):
        wiki.script = list(script)
        return enriched(kb, wiki.url, tmp_path, **{"contact": CONTACT, **options})

    return run


@pytest.mark.parametrize(
    ("trouble", "waits"),
    [
        ([(429, {"Retry-After": "7"}, b"")], [7]),
        ([(429, {"Retry-After": "Wed, 21 Oct 2015 07:28:00 GMT"}, b"")], [1]),
        ([(500, {}, b""), (502, {}, b""), (503, {"Retry-After": "soon"}, b"")], [1, 2, 4]),
        ([(200, {"Retry-After": "5"}, {"error": {"code": "maxlag", "info": "lagged"}})], [5]),
        (["drop"], [1]),
    ],
)
def test_passing_trouble_is_waited_out(ask, wiki, trouble, waits):
    assert ask(*trouble, ZEMBLA).aliases == {"Northland": '"Zembla"'}
    assert wiki.waits == waits
    assert all(each["maxlag"] == "5" and CONTACT in each["agent"] for each in wiki.asked)


def test_a_wiki_that_never_answers_is_given_up(ask, monkeypatch):
    monkeypatch.setattr(client, "TIMEOUT", 0.2)
    monkeypatch.setattr(client, "ATTEMPTS", 2)
    with pytest.raises(q2s.SourceError, match=r"failed 2 times \(timed out\)"):
        ask("hang")


@pytest.mark.parametrize(
    ("reply", "message", "requests"),
    [
        ((503, {}, b""), r"failed 6 times \(HTTP 503\).*resume", 6),
        ((429, {"Retry-After": "86400"}, b""), "pause of 86,400 s", 1),
        ((403, {}, b""), "HTTP 403", 1),
        ((404, {}, b""), "does not answer as a MediaWiki API", 1),
        (b"<html>", "does not answer as a MediaWiki API", 1),
        ({"status": "fine"}, "does not answer as a MediaWiki API", 1),
        ({"error": {"code": "readapidenied", "info": "Log in"}}, "readapidenied: Log in", 1),
        ({"query": {"pages": [{}]}}, "form unknown", 1),
        ({"continue": {"rdcontinue": "1"}}, "keeps sending the same", 2),
    ],
)
def test_lasting_trouble_is_named_and_not_remembered_as_a_miss(ask, wiki, reply, message, requests):
    with pytest.raises(q2s.SourceError, match=message):
        ask(reply)
    assert len(wiki.asked) == requests
    assert ask(ZEMBLA).report.added == 1


def test_without_a_network_there_is_one_message(zembla, tmp_path, wiki):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(q2s.SourceError, match=r"Cannot reach .* --offline"):
            enriched(zembla, f"http://127.0.0.1:{closed.getsockname()[1]}", tmp_path, contact=CONTACT)
    assert wiki.waits == []


def test_nothing_is_sent_without_a_contact_or_when_offline(ask, wiki, monkeypatch):
    with pytest.raises(q2s.SourceError, match="--contact"):
        ask(ZEMBLA, contact=None)
    with pytest.raises(q2s.SourceError, match="without --offline"):
        ask(ZEMBLA, offline=True)
    assert wiki.asked == []
    monkeypatch.setenv("Q2S_CONTACT", "Zoë")
    assert ask(ZEMBLA, contact=None).report.added == 1


@pytest.mark.parametrize(
    ("contact", "warnings"),
    [("Ann Lee", 1), ("@ann", 1), (f"Ann <{CONTACT}>", 0), ("https://example.org", 0), ("User:Ann", 0)],
)
def test_a_contact_that_is_no_address_works_with_a_warning(ask, contact, warnings):
    report = ask(ZEMBLA, contact=contact).report
    assert report.added == 1
    assert ["no e-mail address or URL" in each for each in report.warnings] == [True] * warnings
    assert not ask(contact=contact).report.warnings  # Nothing is sent this time.


def test_an_empty_sample_of_a_georgian_title_is_taken_again(ask, wiki, kb_of, tmp_path):
    kb, title = kb_of(':it rdfs:label "ზემბლა" .'), "ზემბლა"
    ask({"query": {"pages": [{"ns": 0, "title": title}]}}, kb=kb)
    with open_cache(tmp_path) as cache:
        cache.add_sample(cache.entry(wiki.url).id, title, 2, Batch())
    pages = [{"title": name, "revisions": [{"content": f"[[{title}|ჩრდილო]]"}]} for name in "AB"]
    for _ in range(2):
        assert ask({"query": {"pages": pages}}, kb=kb, anchors=2).aliases.keys() == {"ჩრდილო"}
    assert len(wiki.asked) == 2


def test_a_run_resumes_and_remembers_misses(ask, wiki, kb_of):
    kb = kb_of(
        ':z rdfs:label "Zembla" ; :near :a0, :a1 .'
        + "".join(f':a{n} rdfs:label "Isle {n}" .' for n in range(79))
    )
    with pytest.raises(q2s.SourceError):
        ask(ZEMBLA, (403, {}, b""), kb=kb)
    assert ask(kb=kb, offline=True).report == q2s.index.wikipedia.enrichment.Enrichment(50, 1, 1, True)
    whole = ask(NOTHING, kb=kb).report
    assert (whole.looked_up, whole.missed, whole.cut_short) == (80, 79, False)
    assert ask(kb=kb, contact=None).report == whole
    assert [len(each["titles"].split("|")) for each in wiki.asked] == [50, 30, 30]


def test_only_prominent_names_within_the_budget_are_sent(ask, wiki, kb_of):
    kb = kb_of("""
        :n rdfs:label "12345" ; :near :z, :a, :b, :c . :m rdfs:label "me@example.org" ; :near :z, :a, :b, :c .
        :z rdfs:label "Zembla" ; :motto "Private words" ; :near :a, :b .
        :a rdfs:label "Aland" ; :near :b, :c . :b rdfs:label "Bland" . :c rdfs:label "Cland" .""")
    assert ask(ZEMBLA, kb=kb, budget=2).report.cut_short
    assert [set(each["titles"].split("|")) for each in wiki.asked] == [{"Zembla", "Aland"}]


@pytest.fixture(scope="module")
def recorded(shared):
    def replies(name):
        record = json.loads((shared / "wikipedia" / "api-replies" / f"{name}.json").read_bytes())
        if "response" in record:
            return [record["response"]]
        return [json.loads(each["response"]["body"]["string"]) for each in record["interactions"]]

    return replies


@pytest.mark.parametrize(
    ("name", "label", "expected"),
    [
        ("query", "Douglas Adams", {"Douglas Noel Adams", "Bop Ad"}),
        ("redirect", "Adams, Douglas", {"Douglas Adams", "Bop Ad"}),
        ("disambiguation", "Douglas Adams (disambiguation)", set()),
        ("missing-page.cassette", "NonExistentPage WikiAPI Test", set()),
    ],
)
def test_recorded_replies(ask, kb_of, recorded, name, label, expected):
    found = ask(*recorded(name), NOTHING, kb=kb_of(f':it rdfs:label "{label}" .'))
    assert found.aliases.keys() >= expected
    assert found.report.matched == bool(expected)


def test_a_recorded_miss_and_disambiguation_page_are_told_apart(recorded):
    for name, kind in (("missing-page.cassette", "missing"), ("disambiguation", "disambiguation")):
        assert set(read_replies([], [each["query"] for each in recorded(name)]).pages.values()) == {kind}


def test_recorded_continuation_is_followed_to_its_end(wiki, recorded):
    replies = recorded("backlinks.cassette")
    wiki.script = list(replies)
    parts = list(client.Client(wiki.url, CONTACT, lambda *_: None).query(list="backlinks"))
    assert parts == [each["query"] for each in replies]
    tokens = [each["continue"]["blcontinue"] for each in replies[:-1]]
    assert [each.get("blcontinue") for each in wiki.asked] == [None, *tokens]


def test_a_proxy_variable_is_honoured(wiki, monkeypatch):
    monkeypatch.setattr(client, "_LOOPBACK", ())
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", wiki.url.removesuffix("/api.php"))
    wiki.script = [ZEMBLA]
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        beyond = client.Client(
            f"http://127.0.0.1:{closed.getsockname()[1]}/api.php", CONTACT, lambda *_: None
        )
        assert list(beyond.query()) == [ZEMBLA["query"]]
