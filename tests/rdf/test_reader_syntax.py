"""What is kept, what is skipped and what stops a read."""

import json

import pytest
import rdflib
from read_back import BASE, assert_usable, load, numbered, rows, values

from q2s.errors import ParseError, SourceError
from q2s.rdf import blocks
from q2s.rdf.files import compression
from q2s.rdf.reader import read

XSD = "http://www.w3.org/2001/XMLSchema#"
PREFIX = "@prefix : <a:> .\n"


def xml(body, doctype=""):
    namespaces = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="a:"'
    description = f'<rdf:Description rdf:about="a:s">\n{body}\n</rdf:Description>'
    return f"{doctype}<rdf:RDF {namespaces}>\n{description}</rdf:RDF>"


def test_a_label_is_one_node_in_a_file_and_two_in_two(tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "CHUNK_BYTES", 500)
    monkeypatch.setattr(blocks, "MERGE_BYTES", 100)
    text = "_:b <a:p> <a:o> .\n" + "<a:s> <a:p> <a:o> .\n" * 100 + "_:b <a:q> <a:o> .\n"
    for name in ["a.nt", "b.nt"]:
        (tmp_path / name).write_text(text)
    subjects = [row[0] for row in numbered(rows(read([tmp_path]))) if row[0][0] == "_"]
    assert subjects == ["_:0", "_:0", "_:1", "_:1"]


def test_blank_labels_repeat_for_a_file_and_differ_between_files(tmp_path):
    text = PREFIX + ":s :p [ :q ( 1 [] _:x ) ] ."
    first = load(tmp_path, "a.ttl", text)
    assert rows(first) == rows(load(tmp_path, "b.ttl", text.replace("_:x", "_:y")))
    assert_usable(first)
    other = load(tmp_path, "a.ttl", text.replace("1", "2"))
    assert {row[0] for row in rows(first)} & {row[0] for row in rows(other)} == {"<a:s>"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.nq", "<a:s> <a:p> <a:1> <a:g> .\n<a:s> <a:p> <a:2> ."),
        ("a.trig", PREFIX + ":g { :s :p :1 } :s :p :2 ."),
        (
            "a.jsonld",
            '[{"@id":"a:g","@graph":{"@id":"a:s","a:p":{"@id":"a:1"}}},{"@id":"a:s","a:p":{"@id":"a:2"}}]',
        ),
    ],
)
def test_named_graphs_are_one_union(tmp_path, name, text):
    assert sorted(rows(load(tmp_path, name, text))) == [
        ("<a:s>", "<a:p>", "<a:1>"),
        ("<a:s>", "<a:p>", "<a:2>"),
    ]


@pytest.mark.parametrize(("name", "start"), [("a.nt", ""), ("a.ttl", PREFIX)])
def test_off_spec_terms_are_kept_with_one_warning(tmp_path, name, start):
    terms = [
        "<a:b c>",
        "<a:b#c#d>",
        r"<a:b\u003Ec>",
        f'"400.000"^^<{XSD}integer>',
        f'"2001-02-30"^^<{XSD}date>',
    ]
    terms += [f'"-4"^^<{XSD}integer>', f'"-0044-03-15Z"^^<{XSD}date>', "<http://user@[::1]/>"]
    text = start + "".join(f"<a:s> <a:p> {term} .\n" for term in terms)
    loaded = load(tmp_path, name, text)
    assert values(loaded) == [term.replace(r"\u003E", ">") for term in terms]
    (warning,) = loaded.warnings
    assert "3 off-spec IRIs" in warning and "2 ill-typed literals" in warning
    with pytest.raises(ParseError, match="Invalid IRI"):
        load(tmp_path, name, text, strict=True)


def test_an_unclosed_iri_does_not_swallow_the_next_triple(tmp_path):
    with pytest.raises(ParseError, match=r"line 3: An IRI lacks its closing bracket"):
        load(tmp_path, "a.ttl", PREFIX + ":s :p :o .\n:s :p <a:o ;\n :q <a:r> .\n")


def test_language_tags_always_survive(tmp_path):
    tags = ["EN-gb", "en_US", "", "é?"]
    loaded = load(tmp_path, "a.rdf", xml("".join(f'<p xml:lang="{tag}">x</p>' for tag in tags)))
    assert values(loaded) == ['"x"@en-gb', '"x"@en-us', '"x"', '"x"']
    assert "2 triples were kept with a malformed language tag" in loaded.warnings[0]
    loaded = load(tmp_path, "a.ttl", PREFIX + ':s :p "x"@ar--rtl .')
    assert values(loaded) == ['"x"@ar'] and "direction" in loaded.warnings[0]


def test_triple_terms_and_formulas_are_left_out_and_reported(tmp_path):
    loaded = load(tmp_path, "a.ttl", PREFIX + ":s :p :o {| :by :me |} .")
    assert values(loaded) == ["<a:o>", "<a:me>"]
    assert "1 triple was left out, because q2s does not store RDF-star" in loaded.warnings[0]
    loaded = load(tmp_path, "a.n3", PREFIX + ':s :p :o . :s :says { ?x :p :y . :a :b :c } . "x" :p :z .')
    assert [row[1] for row in rows(loaded)] == ["<a:p>", "<a:says>"]
    assert "3 triples were left out, because RDF has no N3 formulas" in loaded.warnings[0]


@pytest.mark.parametrize(("name", "start"), [("a.nt", ""), ("a.ttl", PREFIX), ("a.trig", PREFIX)])
def test_triple_terms_may_be_many_but_not_deep(tmp_path, name, start):
    loaded = load(tmp_path, name, start + "<a:s> <a:p> <<( <a:s> <a:p> <a:o> )>> .\n" * 1100)
    assert "1,100 triples were left out" in loaded.warnings[1]
    deep = "<<( <a:s> <a:p> " * 100_000 + "<a:o>" + " )>>" * 100_000
    with pytest.raises(ParseError, match="more than 1,000 triple terms"):
        load(tmp_path, name, f"{start}<a:s> <a:p> {deep} .")


def test_a_line_break_in_a_short_string_is_kept_and_counted(tmp_path):
    text = PREFIX + ':s :p "x\ny" .\n'
    assert values(load(tmp_path, "a.ttl", text)) == ['"x\ny"']
    with pytest.raises(ParseError, match="line 4"):
        load(tmp_path, "a.ttl", text + ":s :p .")


def test_a_published_broken_file(shared):
    path = shared / "data/nobel-broken.ttl.gz"
    with pytest.raises(ParseError, match=r"nobel-broken\.ttl\.gz, line 41.*--skip-bad") as caught:
        read([path])
    assert (caught.value.file, caught.value.line) == (str(path), 41)
    loaded = read([path], skip_bad=True)
    assert len(loaded.rejects) == 1 and len(loaded.table.triples.subjects) > 50_000


def test_a_broken_statement_is_skipped_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "CHUNK_BYTES", 20)
    lines = [
        "PREFIX : <a:>",
        '_:x :p """ends with a dot.',
        'and goes on""" . # a comment with a " in it',
        ":b :p :lost ;",
        ":c :p :lost .",
        ':d :p "never closed .',
        "@base <http://other.org/> .",
        ":e :p unknown:name .",
        "_:x :p <kept> .",
        ":f :p",
    ]
    loaded = load(tmp_path, "a.ttl", "\n".join(lines), skip_bad=True)
    kept = ['"ends with a dot.\nand goes on"', "<http://other.org/kept>"]
    assert numbered(rows(loaded)) == [("_:0", "<a:p>", value) for value in kept]
    for reject, line in zip(loaded.rejects, [5, 6, 8, 10], strict=True):
        assert f"a.ttl, line {line}" in reject and reject.endswith(lines[line - 1]) and "\n" not in reject
    assert "4 broken statements were skipped" in loaded.warnings[0]


def test_a_prefix_named_like_a_directive(tmp_path):
    text = "@prefix base: <a:> .\nbase:s base:p <a:1>\n, <a:2> .\nbroken .\n"
    assert values(load(tmp_path, "a.ttl", text, skip_bad=True)) == ["<a:1>", "<a:2>"]


def test_skipping_in_a_long_file_with_an_off_spec_base(tmp_path):
    lines = [f"<s> :p {n} ." if n % 2000 else "<s> :p ." for n in range(1, 5000)]
    loaded = load(
        tmp_path, "a.ttl", "\n".join([PREFIX, "@base <http://e.org/a b/> .", *lines]), skip_bad=True
    )
    assert values(loaded) == [f'"{n}"^^<{XSD}integer>' for n in range(1, 5000) if n % 2000]
    assert {row[0] for row in rows(loaded)} == {"<http://e.org/a b/s>"} and len(loaded.rejects) == 2


def test_skipping_inside_graphs_and_beside_formulas(tmp_path):
    text = PREFIX + ":g {\n:s :p .\n:s :p :1 .\n:s :p .\n:s :p :2\n}\n:s :p :3 .\n"
    loaded = load(tmp_path, "a.trig", text, skip_bad=True)
    assert (values(loaded), len(loaded.rejects)) == (["<a:1>", "<a:2>", "<a:3>"], 2)
    text = PREFIX + ":s :says {\n:a :b :quoted .\n:a :b :quoted .\n}\n, :1 .\n:s :p .\n"
    loaded = load(tmp_path, "a.n3", text, skip_bad=True)
    assert (values(loaded)[1:], len(loaded.rejects)) == (["<a:1>"], 1)


def test_turtle_that_starts_like_ntriples(tmp_path):
    start = "<a:s> <a:p> <a:o> .\n" * 200
    assert len(rows(load(tmp_path, "a.ttl", start + "<a:s> <a:p> 1, 2 .", skip_bad=True))) == 202
    with pytest.raises(ParseError, match="line 204"):
        load(tmp_path, "a.ttl", start + "<a:s> <a:p> 1, 2 .\n\n\n<a:s> <a:p> .")


HUGE = {
    "a.nt": lambda text: f'<a:s> <a:p> "{text}\\n\\"é"^^<a:wkt> . # odd\n<a:s> <a:p> "{text[:9]}" .',
    "a.ttl": lambda text: f"{PREFIX}:s :p '''{text}\n\"\\u00e9'''^^:wkt, '{text[:9]}' .",
    "a.rdf": lambda text: xml(f'<p rdf:datatype="a:wkt">{text}\n"é</p><p>{text[:9]}</p>'),
    "a.jsonld": lambda text: json.dumps({"a:p": [{"@value": text + '\n"é', "@type": "a:wkt"}, text[:9]]}),
}


@pytest.mark.parametrize("name", HUGE)
def test_a_huge_literal_is_ordinary_data(tmp_path, name):
    text = "1.5 2.25, " * 1_750_000
    same = values(load(tmp_path, name, HUGE[name](text))) == [f'"{text}\n"é"^^<a:wkt>', f'"{text[:9]}"']
    assert same


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (xml("<p>x</q>"), "line 3, column 7: The XML is broken: mismatched tag"),
        (xml("<p>x</p>").removesuffix("</rdf:RDF>"), "line 4.*ends too early"),
        (xml("<p>x</p>\n<my:p>x</my:p>"), "line 4: .*prefix my"),
        (xml('<!--\n-->\n<p\nrdf:ID="1">x</p>\n<my:p>x</my:p>'), "line 7: .*prefix my"),
    ],
    ids=["tag", "cut", "rdf", "repaired"],
)
def test_xml_errors_have_a_line(tmp_path, text, message):
    with pytest.raises(ParseError, match=message):
        load(tmp_path, "a.rdf", text, skip_bad=True)


def test_xml_entities(tmp_path):
    doctype = "<!DOCTYPE rdf:RDF [<!ENTITY a 'a:'><!-- <!ENTITY a 'old:'> --><!ENTITY b \"&a;b\">]>"
    assert values(load(tmp_path, "a.rdf", xml('<p rdf:resource="&b;c"/>', doctype))) == ["<a:bc>"]
    (tmp_path / "other.txt").write_text("text")
    with pytest.raises(ParseError, match="refers to another file"):
        load(tmp_path, "a.rdf", xml("<p>&e;</p>", '<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]>'))
    nested = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(7))
    with pytest.raises(ParseError, match="expands to more than"):
        load(tmp_path, "a.rdf", xml("<p>x</p>", f'<!DOCTYPE r [<!ENTITY e0 "x">{nested}]>'))


def test_json_ld(tmp_path):
    loaded = load(tmp_path, "a.jsonld", '{"@context": {"name": "a:name"}, "@id": "s", "name": "x", "y": "z"}')
    assert rows(loaded) == [(f"<{BASE}s>", "<a:name>", '"x"')]
    assert "context gives no IRI" in loaded.warnings[0]
    with pytest.raises(SourceError, match="levels deep"):
        load(tmp_path, "a.jsonld", '{"a:p":' * 5000 + "1" + "}" * 5000)
    assert len(rows(load(tmp_path, "a.jsonld", '{"a:p":' * 50 + '"\\"' + "{" * 999 + '"' + "}" * 50))) == 50


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_rdflib_graphs_and_datasets():
    s, p = rdflib.URIRef("a:s"), rdflib.URIRef("a:p")
    dataset = rdflib.Dataset()
    dataset.add((s, p, rdflib.Literal("x", lang="EN")))
    dataset.graph(rdflib.URIRef("a:g")).add((s, p, rdflib.BNode("kept")))
    graph = rdflib.Graph()
    graph.add((rdflib.BNode("no good"), p, rdflib.Literal("y", datatype=rdflib.XSD.string)))
    graph.add((s, p, rdflib.Variable("v")))
    loaded = read([dataset, graph])
    assert sorted(values(loaded)) == ['"x"@en', '"y"', "_:kept"]
    assert loaded.files == () and "1 triple was left out" in loaded.warnings[0]
    assert_usable(loaded)
    with pytest.raises(SourceError, match="not a valid IRI"):
        read([rdflib.Graph().add((s, p, rdflib.URIRef("a:b#c#d")))], strict=True)
    with pytest.raises(SourceError, match="surrogate"):
        read([rdflib.Graph().add((s, p, rdflib.Literal("\ud800")))])
