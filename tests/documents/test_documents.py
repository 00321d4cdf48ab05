import gzip
import json
import shutil

import pytest
import rdflib

import q2s
from q2s.model import CONTENT, DOCUMENT, MENTIONS, Concept, Related, Text

EX = "http://example.org/"
GRAPH = """
    :platoon a :Movie ; :name "Platoon" ; :director :stone ; :plot "A war in the jungle" .
    :turkey a :Movie ; :name "Turkey" . :york a :City ; :name "York" . :stone a :Person ; :name "Oliver Stone" .
    :city a :City ; :name "New York" . :state a :State ; :name "New York" . :bj a :City ; :name "北京" ."""
REVIEW = {
    "id": 1,
    "title": "Café review",
    "text": "On the Vietnam war",
    "annotations": [EX + "platoon", EX + "Movie"],
}


def labels(answers):
    return sorted(each.label for each in answers)


def test_ce2s_three_kinds_of_query(kb_of):
    kb = kb_of(GRAPH, documents=[REVIEW, {"id": EX + "d", "text": "war", "annotations": [EX + "turkey"]}])

    def ask(patterns):
        return labels(kb.query(f"PREFIX : <{EX}> SELECT ?x {{ {patterns} }}"))

    assert ask('?x a :Movie ; q2s:text "war" ; :director [ a :Person ]') == ["Platoon"]
    assert ask('?x a q2s:Document ; q2s:text "war" ; q2s:mentions/:director/:name "Oliver Stone"') == [
        "Café review"
    ]
    assert ask('?x a :Movie . ?d a q2s:Document ; q2s:text "war" ; q2s:mentions ?x') == ["Platoon", "Turkey"]
    assert ask("?x q2s:mentions :Movie") == labels(kb.describe(EX + "platoon").documents) == ["Café review"]
    assert (kb.info.documents, kb.info.warnings) == (2, ())


def test_unknown_annotations_are_counted_and_left_out(kb_of):
    records = [
        {"id": EX + name, "text": "x", "annotations": [EX + "nobody", EX + "b", EX + "york"]} for name in "ab"
    ]
    kb = kb_of(GRAPH, documents=records)
    assert kb.info.warnings == (
        f"2 annotations were left out for naming nothing in the graph, such as {EX}nobody.",
    )
    assert {str(o) for _, p, o in kb.triples() if p == MENTIONS} == {EX + "b", EX + "york"}


def test_annotating_takes_only_sure_labels(kb_of):
    plain = {"id": "p", "text": "OLIVER\nStone's Platoon, a turkey shot in New York and 在北京."}
    kb = kb_of(GRAPH, documents=[plain, {"id": "q", "text": "York", "annotations": []}], annotate=True)
    assert labels(kb.query(Related(MENTIONS, inverse=True))) == ["Oliver Stone", "Platoon", "北京"]


def test_annotating_leaves_out_names_that_are_everyday_words(kb_of):
    diary = {"id": "p", "text": "Turkey is dry. We had turkey in York, and more turkey."}
    kb = kb_of(GRAPH, documents=diary, annotate=True)
    assert labels(kb.query(Related(MENTIONS, inverse=True))) == ["York"]


def test_a_folder_needs_no_graph(tmp_path):
    files = {
        "a b.md": "# First title #\ntext",
        "deep/b.MD": "---\ntitle: 'Second'\n---\n<h1>text</h1>",
        "deep/third_one.txt": "text",
        "html.md": "<h1>Fourth</h1> text",
        ".hidden/c.txt": "text",
        "picture.png": "text",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    kb = q2s.build([], documents=tmp_path)
    found = kb.query(Concept(DOCUMENT) & Text("text"))
    assert labels(found) == ["First title", "Second", "html", "third one"]
    assert rdflib.URIRef(f"urn:q2s:document:{tmp_path.name}/a%20b.md") in {each.term for each in found}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: f"\r\n{text}\r\n\r\n".encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_files_as_people_save_them(kb_of, tmp_path, save):
    (tmp_path / "d.jsonl").write_bytes(save(json.dumps(REVIEW, ensure_ascii=False)))
    assert set(kb_of(GRAPH, documents=tmp_path / "d.jsonl").triples()) == set(
        kb_of(GRAPH, documents=REVIEW).triples()
    )


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ('{"id": 2, "text": ', "JSON Lines"),
        ("[1]", "an object"),
        ('{"text": "x"}', '"id"'),
        ('{"id": 2, "body": "x"}', "only id, body"),
        ('{"id": 2, "text": 5}', "strings"),
        ('{"id": 2, "text": "x", "annotations": "a"}', "list of IRIs"),
        ('{"id": "1", "text": "x"}', "already taken by .*line 1"),
    ],
)
def test_a_bad_line_stops_the_build_or_is_skipped(kb_of, tmp_path, line, named):
    file = tmp_path / "d.jsonl"
    file.write_text(json.dumps({"id": 1, "text": "cut \ud83d"}) + f"\n{line}\n")
    with pytest.raises(q2s.ParseError, match=f"line 2.*{named}.*--skip-bad"):
        kb_of(GRAPH, documents=file)
    kb = kb_of(GRAPH, documents=file, skip_bad=True)
    assert [each.endswith(line.strip()) for each in kb.rejects] == [True]
    assert labels(kb.query(Related(CONTENT, inverse=True))) == ["cut \ufffd"]


@pytest.mark.parametrize("indent", [None, 0, 2])
def test_documents_as_an_array_or_over_several_lines(kb_of, tmp_path, indent):
    records = [REVIEW, {"id": 2, "text": "a ] and a [,"}]
    expected = set(kb_of(GRAPH, documents=records).triples())
    (tmp_path / "settings.json").write_text('[{"id": 1}]')
    (tmp_path / "d.json").write_text(json.dumps(records, indent=indent), encoding="utf-16")
    assert set(kb_of(GRAPH, documents=tmp_path).triples()) == expected
    (tmp_path / "d.json").write_text("\n".join(json.dumps(each, indent=indent) for each in records))
    assert set(kb_of(GRAPH, documents=tmp_path / "d.json").triples()) == expected


def test_a_bad_item_of_an_array_has_a_line(kb_of, tmp_path):
    file = tmp_path / "d.json"
    file.write_text('[\n{"id": 1, "text": "x"},\n{"text": "y"}\n]')
    with pytest.raises(q2s.ParseError, match=r'line 3.*"id".*--skip-bad'):
        kb_of(GRAPH, documents=file)
    assert kb_of(GRAPH, documents=file, skip_bad=True).info.documents == 1
    file.write_text('[\n{"id": 1, "text": "x"},')
    with pytest.raises(q2s.ParseError, match="ends too early"):
        kb_of(GRAPH, documents=file, skip_bad=True)


@pytest.mark.parametrize("packing", ["zip", "gztar"])
def test_documents_in_an_archive(tmp_path, packing):
    (tmp_path / "in").mkdir()
    for name in ("first_note.txt", "picture.png"):
        (tmp_path / "in" / name).write_text("404: Not Found")
    kb = q2s.build([], documents=shutil.make_archive(tmp_path / "notes", packing, tmp_path / "in"))
    assert labels(kb.query(Concept(DOCUMENT))) == ["first note"]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("id,text\n1,hello\n", "a CSV table"),
        ("404: Not Found", "an error message"),
        ("<html>", "an HTML page"),
    ],
)
def test_what_holds_no_documents_is_named(kb_of, tmp_path, text, named):
    (tmp_path / "d.jsonl").write_text(text)
    with pytest.raises(q2s.SourceError, match=f"is {named}"):
        kb_of(GRAPH, documents=tmp_path / "d.jsonl", skip_bad=True)


def test_missing_documents_are_named(kb_of, tmp_path):
    for options, named in (
        ({"documents": tmp_path / "no"}, "does not exist"),
        ({"documents": tmp_path}, "holds no documents"),
        ({"documents": [REVIEW, 5]}, "Item 2"),
        ({"annotate": True}, "nothing to annotate"),
    ):
        with pytest.raises(q2s.SourceError, match=named):
            kb_of(GRAPH, **options)


def test_wikipedia_on_mondial(shared):
    kb = q2s.build(shared / "data/mondial.nt.gz", documents=shared / "data/wikipedia-documents.jsonl.gz")
    countries = kb.query("""SELECT ?c { ?c a <http://example.org/mondial/vocab#Country> .
        ?d a q2s:Document ; q2s:text "khmer" ; q2s:mentions ?c }""")
    assert "Cambodia" in labels(countries[:3])
    assert "Khmer" in countries.snippet(countries[0]).text
    assert "East Africa" in labels(kb.interpret("documents about coffee kenya")[0].answers)
