"""JSON-LD as the web has it: contexts by address, one object a line, and inside pages."""

import gzip
import json
import shutil

import pytest
from read_back import BASE, load, numbered, rows, values

from q2s.errors import ParseError, SourceError
from q2s.rdf.jsonld import known
from q2s.rdf.jsonld import reading as jsonld
from q2s.rdf.reader import read

S, TYPE = "http://schema.org/", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
FILM = {
    "id": "a:f",
    "type": "Movie",
    "name": "Up",
    "sameAs": "a:g",
    "datePublished": "2009",
    "rdfs:comment": "x",
}
FILM_ROWS = {
    ("<a:f>", TYPE, f"<{S}Movie>"),
    ("<a:f>", f"<{S}name>", '"Up"'),
    ("<a:f>", f"<{S}sameAs>", "<a:g>"),
    ("<a:f>", f"<{S}datePublished>", f'"2009"^^<{S}Date>'),
    ("<a:f>", "<http://www.w3.org/2000/01/rdf-schema#comment>", '"x"'),
}


def named(name, context="https://schema.org"):
    return json.dumps({"@context": context, "name": name})


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(json.dumps(content))
    return [folder / name for name in files]


@pytest.mark.parametrize(
    "context",
    [
        *"https://schema.org http://schema.org/ https://www.Schema.org schema.org //schema.org/#".split(),
        "https://schema.org/docs/jsonldcontext.jsonld",
        ["http://schema.org", {"other": "a:other"}],
        {"@import": "https://schema.org/"},
    ],
    ids=str,
)
def test_schema_org_in_all_its_spellings(tmp_path, context):
    text = json.dumps({**FILM, "@context": context}, indent=1)
    for written in (text, text.replace("/", "\\/")):
        loaded = load(tmp_path, "a.jsonld", written)
        assert (set(rows(loaded)), loaded.warnings) == (FILM_ROWS, ())


@pytest.mark.parametrize(
    ("address", "node", "expected"),
    [
        ("https://www.w3.org/ns/activitystreams", {"actor": "a:ann"}, "<a:ann>"),
        ("https://w3id.org/security/v1", {"owner": "a:ann"}, "<a:ann>"),
        ("http://www.w3.org/ns/anno.jsonld", {"motivation": "tagging"}, "<http://www.w3.org/ns/oa#tagging>"),
        ("https://w3id.org/ro/crate/1.1/context", {"@type": "File"}, f"<{S}MediaObject>"),
        ("https://geojson.org/geojson-ld/geojson-context.jsonld", {"title": "x"}, '"x"'),
    ],
)
def test_other_known_contexts(tmp_path, address, node, expected):
    # Whole, each is valid by the letter, and gives what the part of it that is put in the text gives.
    for context in (address, known.known_context(address)):
        assert values(load(tmp_path, "a.jsonld", json.dumps({"@context": context, **node}), strict=True)) == [
            expected
        ]


def test_contexts_on_inner_nodes_and_terms_but_not_in_text(tmp_path):
    quoted = named("x")
    outer = {"@context": {"a:p": {"@context": S}}, "a:p": {"name": quoted}, "a:q": json.loads(named("y"))}
    assert {f'"{quoted}"', '"y"'} < set(values(load(tmp_path, "a.jsonld", json.dumps(outer))))


def test_a_context_is_read_only_if_it_was_given(tmp_path):
    files = write(
        tmp_path,
        {
            "data/a.jsonld": {"@context": "../terms/outer.json", "@id": "s", "name": "x", "url": "a:u"},
            "terms/outer.json": {"@context": [S, "inner.jsonld"]},
            "terms/inner.jsonld": {"@context": {"@base": "a:ignored/", "name": "foaf:name"}},
        },
    )
    expected = [
        (f"<{BASE}s>", "<http://xmlns.com/foaf/0.1/name>", '"x"'),
        (f"<{BASE}s>", f"<{S}url>", "<a:u>"),
    ]
    for sources in (files, files[::-1], [tmp_path]):
        loaded = read(sources, base=BASE)
        assert (rows(loaded), loaded.warnings) == (expected, ())
    for packing in ("zip", "gztar"):
        archive = shutil.make_archive(tmp_path.with_name(f"{tmp_path.name}-packed"), packing, tmp_path)
        assert rows(read([archive], base=BASE)) == expected
    with pytest.raises(ParseError, match=r"line 1: The JSON-LD context \.\./terms/outer\.json .* Give both"):
        read(files[:1])
    with pytest.raises(ParseError, match=r"context inner\.jsonld"):
        read(files[:2])


def test_a_downloaded_context_is_found_by_its_name(tmp_path):
    data = {"@context": "https://example.org/terms/v1?x", "name": "x"}
    files = write(tmp_path, {"a.jsonld": data, "b.jsonld": data, "v1.jsonld": {"@context": {"name": "a:n"}}})
    loaded = read(files)
    assert {row[1] for row in rows(loaded)} == {"<a:n>"}
    (warning,) = loaded.warnings
    assert f"taken from {files[2]}" in warning
    for sources in (files[:1], [*files, *write(tmp_path, {"other/v1.json": {"@context": {}}})]):
        with pytest.raises(ParseError, match=r"fetches nothing\. Download it as v1\.jsonld"):
            read(sources)


@pytest.mark.parametrize(
    ("context", "message"),
    [({"@context": ["c.jsonld", "c.jsonld"]}, "back to itself"), ([1], 'not an object with "@context"')],
)
def test_a_context_that_cannot_be_used(tmp_path, context, message):
    with pytest.raises(ParseError, match=message):
        read(write(tmp_path, {"a.jsonld": json.loads(named("x", "c.jsonld")), "c.jsonld": context}))


def test_a_fault_keeps_its_place_after_a_context_is_put_in(tmp_path):
    with pytest.raises(ParseError, match="line 3, column 14"):
        load(tmp_path, "a.jsonld", '{"a:p": {"@context": [\n"https://schema.org"]},\n"name": ["x" "y"]}')


@pytest.mark.parametrize("name", ["a.ndjson", "a.jsonl", "a.jsonld", "a"])
def test_one_object_a_line(tmp_path, name):
    lines = [named("a"), "", f"[{named('b')}]", named("c", {"name": "a:n"})]
    for text in (
        "\n".join(lines),
        "\r\n  ".join(lines),
        "\n".join(json.dumps(json.loads(each), indent=2) for each in lines if each),
    ):
        assert numbered(rows(load(tmp_path, name, text))) == [
            ("_:0", f"<{S}name>", '"a"'),
            ("_:1", f"<{S}name>", '"b"'),
            ("_:2", "<a:n>", '"c"'),
        ]


@pytest.mark.parametrize("broken", ['{"name": "cut', "5", named("x", "https://example.org/c"), '{"@id": []}'])
@pytest.mark.parametrize("at", [0, 20, 30])
def test_a_broken_line_stops_the_read_or_is_skipped(tmp_path, monkeypatch, broken, at):
    monkeypatch.setattr(jsonld, "GROUP_VALUES", 16)
    lines = [named(f"n{n}") for n in range(30)]
    text = "\n".join([*lines[:at], broken, *lines[at:]])
    with pytest.raises(ParseError, match=rf"line {at + 1}\b.*--skip-bad"):
        load(tmp_path, "a.jsonl", text)
    loaded = load(tmp_path, "a.jsonl", text, skip_bad=True)
    assert (values(loaded), len(loaded.rejects)) == ([f'"n{n}"' for n in range(30)], 1)


PAGE = f"""<!doctype html><html><head><meta charset="windows-1251"><base href="http://site.example/a/"><![if x]>
<script>var data = {named("script")};</script><!-- <script type="application/ld+json">{named("comment")}</script> -->
<SCRIPT id=x TYPE='application/ld&#x2B;json'>
//<![CDATA[
{{"@context": "http://schema.org", "@id": "b", "name": "Чай &amp; <b>"}}
//]]>
</SCRIPT><script type="application/ld+json"> </script></head><body>{"<p>text</p>" * 7000}
<script type="application/ld+json; charset=utf-8"><!-- [{named("last")}] --></script></body></html>"""


def test_the_scripts_of_a_page(tmp_path):
    (tmp_path / "plain.html").write_text("<html><body>No data</body></html>")
    loaded = load(tmp_path, "a.html.gz", gzip.compress(PAGE.encode("cp1251")))
    assert (values(loaded), loaded.warnings) == (['"Чай &amp; <b>"', '"last"'], ())
    assert rows(loaded)[0][0] == "<http://site.example/a/b>"
    assert rows(read([tmp_path])) == rows(loaded)
    with pytest.raises(SourceError, match="an HTML page with no JSON-LD"):
        read([tmp_path / "plain.html"])
    with pytest.raises(SourceError, match=r"an HTML page, not RDF.*name it \.html"):
        load(tmp_path, "data.ttl", PAGE)


@pytest.mark.parametrize("start", ["", "<section class=a><p>", "Saved on Monday\n"])
def test_part_of_a_page(tmp_path, start):
    text = f'{start}<script type="application/ld+json">{named("x")};</script>'
    assert values(load(tmp_path, "a.html", text)) == ['"x"']


def test_a_broken_script(tmp_path):
    for page in (PAGE.replace('"last"', '"last",'), PAGE[:-40]):
        with pytest.raises(ParseError, match=r"a\.html, line 8.*--skip-bad"):
            load(tmp_path, "a.html", page)
        assert len(rows(load(tmp_path, "a.html", page, skip_bad=True))) == 1


def test_what_templates_write_is_repaired(tmp_path):
    text = '{"@context": "https://schema.org", "id": 7, "@type": null, "name": "a\nb", "author": {"id": 7}}'
    loaded = load(tmp_path, "a.jsonld", text)
    number = '"7"^^<http://www.w3.org/2001/XMLSchema#integer>'
    assert {row for row in numbered(rows(loaded)) if row[2][0] == '"'} == {
        ("_:0", f"<{S}identifier>", number),
        ("_:0", f"<{S}name>", '"a\nb"'),
        ("_:1", f"<{S}identifier>", number),
    }
    assert "repaired" in loaded.warnings[0]
    with pytest.raises(ParseError):
        load(tmp_path, "a.jsonld", text, strict=True)


def test_a_published_file_with_a_context_on_each_node(shared):
    loaded = read([shared / "inputs/jsonld-schema-org/cinema-context.jsonld.gz"])
    assert sum(row[1] == f"<{S}sameAs>" and row[2][0] == "<" for row in rows(loaded)) == 1662
