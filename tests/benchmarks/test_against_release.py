"""The comparison with a release and the load test do the work that they report. No time is asserted."""

import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from benchmarks import serving
from benchmarks.release import real_graphs, versions
from benchmarks.release.real_graphs import PUBLISHED, Graph, Pair
from benchmarks.release.searcher import Timing

#: A version that finds nothing and always says that it was cut short.
OTHER = """
import pathlib
class Found(list):
    cut_short = True
class KnowledgeBase:
    def interpret(self, keywords, k):
        assert keywords != "crash"
        return Found()
def build(files, index):
    pathlib.Path(index).mkdir()
def open(index):
    return KnowledgeBase()
"""


@pytest.fixture
def other(tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "q2s.py").write_text(OTHER)
    return versions.Version("other", tmp_path / "other", tmp_path / "work" / "other")


def test_each_version_searches_with_its_own_code(tmp_path, other):
    file = tmp_path / "films.ttl"
    file.write_text(
        '<http://example.org/alien> a <http://example.org/Film> ; <http://example.org/name> "Alien" .'
    )
    graph = Graph("films", PUBLISHED, [file], ["alien", "film"])
    pairs = list(real_graphs.take_turns(graph, versions.ours(tmp_path), other))
    assert [
        (each.keywords, each.ours.readings > 0, each.ours.cut_short, each.theirs[2:]) for each in pairs
    ] == [(keywords, True, False, (0, True)) for keywords in graph.searches]


def test_a_version_that_fails_or_is_missing_is_named(tmp_path, other):
    twin = other._replace(folder=tmp_path / "work" / "twin")
    with pytest.raises(versions.Unavailable, match="other failed on 'crash'"):
        list(real_graphs.take_turns(Graph("none", PUBLISHED, [], ["crash"]), other, twin))
    with pytest.raises(versions.Unavailable, match="release no-such-commit needs git"):
        versions.released(tmp_path, "no-such-commit")


def test_the_sample_follows_its_seed_and_each_graphs_size(shared):
    whole, some, again, others = (
        real_graphs.list_graphs(shared, *each) for each in ((1, 0), (0.5, 0), (0.5, 0), (0.5, 1))
    )
    assert some == again != others and all(file.is_file() for graph in whole for file in graph.files)
    for graph, sample in zip(whole, some, strict=True):
        assert len(sample.searches) == (len(graph.searches) + 1) // 2 or graph.group != PUBLISHED


def test_the_rows_of_real_graphs():
    times = ((1, 8, False), (4, 2, True))
    pairs = [Pair("g", PUBLISHED, "", Timing(a, a, 1, cut), Timing(b, b, 1, True)) for a, b, cut in times]
    speed, _, _, cut = real_graphs.rows(pairs, "release")
    assert (speed.ours, speed.ratio) == pytest.approx((2000, 2)) and "slower on 1" in speed.note
    assert (cut.ours, cut.others, cut.met) == (50, {"release": 100}, False)


def test_the_load_test_counts_failures_and_changing_replies_as_bad():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(500 if self.path.endswith("fails") else 200)
            self.end_headers()
            self.wfile.write(os.urandom(16) if self.path.endswith("varies") else b"the same")

        def log_message(self, *_):
            pass

    class Server(ThreadingHTTPServer):
        request_queue_size = 2 * serving.CLIENTS

    with Server(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        served = serving.load(server.server_port, os.getpid(), ["steady", "fails", "varies"], 0.05)
        server.shutdown()
    asked = [each.keywords for each in served.replies]
    _, bad, _, _ = serving.rows(served)
    assert bad.ours == asked.count("fails") + asked.count("varies") - 1 and not bad.met


@pytest.mark.parametrize(("memory", "is_flat"), [([1, 100, 104, 105], True), ([100, 100, 110, 120], False)])
def test_memory_is_flat_if_it_stops_growing_after_the_first_quarter(memory, is_flat):
    *_, row = serving.rows(serving.Served(1, [serving.Reply("", 1, 200, "")], memory))
    assert row.met == is_flat
