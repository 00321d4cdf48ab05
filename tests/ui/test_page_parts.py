"""What the page shows, without a server or a browser."""

import asyncio
import html
import re
import sys

import pytest
from rdflib import Literal
from starlette.responses import Response
from streamlit.testing.v1 import AppTest

import q2s
from q2s.cli.commands import serve
from q2s.model import Concept, Field, Order, Select, Total
from ui import graphs
from ui.answers.cells import Style
from ui.answers.grid import Grid
from ui.answers.result import Result
from ui.drawing import reading_map, summary_map
from ui.markup import link, tag
from ui.pictures import plots
from ui.place import Place
from ui.start.examples import examples_of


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
        ({"q": "how many moons"}, 'large"><span><span>25<'),
        ({"q": "average height of volcanoes"}, ">11,800<"),
        ({"q": "does rock 3 orbit saturn"}, 'large">Yes<'),
        ({"q": "moons", "view": "x", "sort": "-x", "column": "outgoing x", "hide": "0", "word": "9"}, "Rock"),
        ({"q": "moons", "view": "table", "page": "99", "lang": "?"}, "21–25 of 25"),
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


@pytest.mark.parametrize(
    "url", ["example.org", "ftp://example.org", "https://a.org/?x", "https://a.org/../b"]
)
def test_a_bad_public_url_is_refused(url):
    with pytest.raises(q2s.Q2SError, match="--public-url"):
        serve.serve("demo", public_url=url)


def test_a_wildcard_admits_only_subdomains(monkeypatch):
    from ui.server import _OwnNamesOnly

    monkeypatch.setattr("streamlit.get_option", {"server.allowedHosts": ["*.graphs.test"]}.get)

    def status(host):
        sent = []

        async def send(message):
            sent.append(message)

        asyncio.run(_OwnNamesOnly(Response())({"type": "http", "headers": [(b"host", host)]}, None, send))
        return sent[0]["status"]

    hosts = b"A.graphs.test:8443", b"graphs.test", b"a.graphs.test.other.test", b""
    assert list(map(status, hosts)) == [200, 403, 403, 403]


def grid_of(kb, query, **parameters):
    return Grid(Result(kb, Place(**parameters), None, kb.query(query)))


def test_sorting_a_ranking_keeps_its_rows(things):
    height = Field(["http://example.org/height"])
    tallest = Select(
        Concept("http://example.org/Volcano"), [Field(), height], order=[Order(height, True)], limit=3
    )
    for sort, names in [("1", ["Dee", "Oh", "Ess"]), ("-0", ["Oh", "Ess", "Dee"])]:
        assert [row[0].label[6:] for row in grid_of(things, tallest, sort=sort).rows().rows] == names


def test_groups_gain_totals_and_what_is_known_of_their_keys(kb_of):
    kb = kb_of(""":a a :Peak ; :on :x ; :height 10 ; :climbed "1950-01-02"^^xsd:date .
        :b a :Peak ; :on :x ; :height 30 ; :climbed "1920-03-04"^^xsd:date . :c a :Peak ; :on :y ; :height 5 .
        :x :area 7 ; :port :p, :q . :y :port :r .""")
    ex = "http://example.org/"
    peaks = Select(Concept(f"{ex}Peak"), [Field([f"{ex}on"]), Total("count")])
    added = f"average {ex}height", f"minimum {ex}climbed", f"group {ex}area", "share"
    grid = grid_of(kb, peaks, column=added, sort=added[0])
    assert [[cell and cell.label for cell in row] for row in grid.rows().rows] == [
        ["y", "1", "5", None, None, "0.3333"],
        ["x", "2", "20", "1920-03-04", "7", "0.6667"],
    ]
    assert f"sum {ex}height" in grid.offered and not {"count", f"group {ex}port", *added} & set(grid.offered)


def test_the_sparql_tab_has_the_tables_columns_and_order(visit, things):
    latitude = "outgoing http://example.org/latitude"
    app, _ = visit(q="volcanoes", view="sparql", column=latitude, sort=f"-{latitude}")
    rows = things.sparql(app.text_area[0].value).rows
    assert [row[-1].label for row in rows] == [f"{each}.5" for each in range(44, 35, -1)]


def test_a_line_falls_to_zero_where_nothing_was_counted(kb_of, monkeypatch):
    kb, drawn = kb_of(":a a :Ship ; :year 1900 . :b a :Ship ; :year 1903 ."), {}
    ships = Select(Concept("http://example.org/Ship"), [Field(["http://example.org/year"]), Total("count")])
    monkeypatch.setattr(plots, "plot_view", drawn.update)
    plots.line(result := Result(kb, Place(), None, kb.query(ships)), Grid(result))()
    assert {each["x"]: each["y"] for each in drawn["points"]} == {1900: 1, 1901: 0, 1902: 0, 1903: 1}


def test_a_long_table_is_sorted_by_label_as_a_short_one_is(things, monkeypatch):
    volcanoes = Concept("http://example.org/Volcano")
    short = grid_of(things, volcanoes, sort="-0").rows().rows
    monkeypatch.setattr("ui.answers.grid._BY_LABEL", 0)
    assert grid_of(things, volcanoes, sort="-0").rows().rows == short


@pytest.mark.parametrize(
    ("heading", "term", "written"),
    [
        ("Year", Literal(1999), "1999"),
        ("Seats", Literal(19990), "19,990"),
        ("Zip", Literal(19990), "19990"),
        ("Mass", Literal("0.000123456"), "0.000123"),
        ("Area", Literal("12.5", datatype="http://example.org/unit#squareMetre"), "12.5 square metre"),
    ],
)
def test_numbers_are_written_for_reading(heading, term, written):
    cell = q2s.Answer(term, str(term), 1.0)
    assert re.sub("<[^>]*>", "", Style.of(heading, [cell]).html(Place(), cell)) == written


def test_a_point_in_well_known_text_is_placed_longitude_first(kb_of, monkeypatch):
    kb = kb_of(':a a :Port ; :at "POINT(4.5 -52)" . :b a :Port ; :at "POINT(400 1)" . :c a :Port .')
    drawn, result = {}, Result(kb, Place(), None, kb.query(Concept("http://example.org/Port")))
    monkeypatch.setattr(plots, "plot_view", drawn.update)
    plots.map_(result, Grid(result))()
    assert [(each["x"], each["y"]) for each in drawn["points"]] == [(4.5, -52)]
    assert "2 without" in drawn["caption"]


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
    assert [each["shape"] for each in summary_map(kb, Place())["nodes"]].count("class") == 1


def test_examples_read_as_a_person_would_ask():
    assert {
        "people born in Germany",
        "number of prizes per field",
        "Which country has the largest area?",
    } <= {each.keywords for each in examples_of(q2s.open("demo"))}


def test_an_ontology_is_drawn_by_its_kinds_and_not_as_one_class(shared):
    kb = q2s.build(shared / "benchmarks/published/pizza/pizza.owl.gz")

    def links(drawing):
        labels = {each["id"]: each["label"] for each in drawing["nodes"]}
        return {(labels[each["source"]], each["label"], labels[each["target"]]) for each in drawing["edges"]}

    assert ("Named pizza", "kind of", "Pizza") in links(summary_map(kb, Place()))
    readings = kb.interpret("pizzas with mushrooms")
    assert ("Pizza", "has topping", "Vegetable topping") in links(
        reading_map(kb, Place(), readings, readings[0])
    )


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
