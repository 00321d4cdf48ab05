"""What the page shows, without a server or a browser."""

import html
import sys

import pytest
from streamlit.testing.v1 import AppTest

import q2s
from q2s.cli.commands import serve
from ui import graphs
from ui.drawing import reading_map, summary_map
from ui.examples import examples_of
from ui.markup import link, tag
from ui.place import Place


@pytest.fixture
def visit(things, monkeypatch):
    """A function from the URL's parameters to the script's run, and the markup that it showed."""
    monkeypatch.setattr(sys, "argv", ["app.py", str(things.path)])
    # Streamlit puts the script in its place, and multiprocessing would then run it in every child.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])

    def run(**parameters):
        app = AppTest.from_file(str(serve.PAGE), default_timeout=120)
        app.query_params.update(parameters)
        app.run()
        assert not app.exception
        return app, html.unescape("".join(each.proto.body for each in app.get("html")))

    return run


@pytest.mark.parametrize(
    ("parameters", "shown"),
    [
        ({"q": "zzqx"}, "matches “zzqx”"),
        ({"q": ","}, "nothing to search for"),
        ({"q": "moons", "ranking": "best"}, "no ranking 'best'"),
        ({"q": "moons", "reading": "99"}, "no reading 99"),
        ({"q": "moons", "page": "99", "k": "-1", "expand": "x"}, "21–25 of 25"),
        ({"q": "moons", "step": "{"}, "Step 1 was left out"),
        ({"q": "moons", "step": '{"kind":"concept","iri":"urn:none"}'}, "Take back one"),
        ({"q": "moons", "entity": "urn:none"}, "does not hold"),
        ({"q": "how many moons"}, "Answer: 25"),
        ({"q": "radius of rock 3"}, ">3<"),
        ({"graph": "gone"}, "Upload it again"),
    ],
)
def test_any_link_gives_a_page_or_a_reason(visit, parameters, shown):
    assert shown in visit(**parameters)[1]


@pytest.mark.parametrize(
    ("address", "allowed"), [("127.0.0.1", True), ("::1", True), ("0.0.0.0", False), (None, False)]
)
def test_uploads_are_offered_only_on_loopback(visit, monkeypatch, address, allowed):
    monkeypatch.setattr("streamlit.get_option", {"server.address": address}.get)
    app, shown = visit()
    assert bool(app.get("file_uploader")) == allowed
    assert ("Uploads are off" in shown) != allowed


def test_beyond_loopback_the_server_takes_no_files(monkeypatch):
    given = {}
    monkeypatch.setattr(serve, "_claim", lambda host, port: (host, 8501))
    monkeypatch.setattr(serve, "_announce", lambda *_: None)
    monkeypatch.setattr(serve, "_run_streamlit", lambda _, settings: given.update(settings))
    serve.serve("demo", host="0.0.0.0")
    assert given["server.maxUploadSize"] == 0


def test_only_the_latest_uploads_are_kept(things):
    first, *rest = (graphs.keep_upload(graphs.Graph("a", things)) for _ in range(graphs.KEPT_UPLOADS + 1))
    assert all(graphs.find_graph(key).kb is things for key in rest)
    with pytest.raises(q2s.QueryError, match="no longer open"):
        graphs.find_graph(first)


def check_examples(kb, least):
    examples = examples_of(kb)
    assert len(examples) >= least
    for example in examples:
        assert len(kb.interpret(example.keywords)[0].answers) == example.answers > 0


@pytest.mark.parametrize("name", ["mondial", "music", "geography"])
def test_real_graphs_have_examples_with_answers(real, name):
    check_examples(real(name), 5)


@pytest.mark.parametrize(
    "turtle", [":ann :knows :bob .", '[] :says "good morning" .', ':a a :B ; rdfs:label "東京" .']
)
def test_so_have_bare_ones(kb_of, turtle):
    kb = kb_of(turtle)
    check_examples(kb, 1)
    assert len(summary_map(kb, Place())["nodes"]) == kb.info.c_nodes


def test_a_summary_of_hundreds_of_classes_is_drawn_a_little_at_a_time(kb_of):
    spokes = (f":x{n} a :Kind{n} ; :near :hub, :x{(n + 1) % 300} ." for n in range(300))
    kb = kb_of(':hub a :Hub ; rdfs:label "Centre" .' + "".join(spokes))
    whole = summary_map(kb, Place())
    assert (len(whole["nodes"]), whole["extent"]) == (20, "20 of 301 classes")
    assert len(whole["edges"]) <= 40

    readings = kb.interpret("near centre")

    def drawn(times):
        place = Place(expand=("http://example.org/Hub",) * times)
        return reading_map(kb, place, readings, readings[0])["nodes"]

    assert {node["role"] for node in drawn(0)} >= {"root", "path"}
    assert len(drawn(0)) < len(drawn(1)) < len(drawn(2)) <= 30


def test_a_place_survives_its_url():
    place = Place("g", "a & b=c, é#", "R2", 5, 2, ('{"a":"&"}', "x"), 3, "m", ("urn:a", "urn:a"), "_:b")
    assert Place.parse(place.href) == place


def test_only_web_addresses_become_links():
    assert "href" not in link("x", "javascript:alert(1)")
    assert 'href="https://example.org/&quot;&gt;"' in link("x", 'https://example.org/">')


def test_tags_nest_and_text_is_escaped():
    assert tag("p", tag("b", "<i>"), "&") == "<p><b>&lt;i&gt;</b>&amp;</p>"
