"""Off-spec files that are read all the same, each against the valid file that was meant."""

import pytest
import rdflib
from read_back import BASE, load, numbered, rows, values

import q2s
from q2s.errors import ParseError
from q2s.rdf.reader import read

RDF, RDFS, XSD, OWL = map(str, (rdflib.RDF, rdflib.RDFS, rdflib.XSD, rdflib.OWL))


def xml(body, doctype="", prefix="rdf"):
    return f'<?xml version="1.0"?>\n{doctype}<{prefix}:RDF xmlns:{prefix}="{RDF}" xmlns="a:">{body}</{prefix}:RDF>'


@pytest.mark.parametrize(
    "line",
    [
        '<< <a:s> <a:p> "o" >> <a:q> _:x',
        "_:x <a:q> <a:o> {| <a:by> <a:me> |}",
        "_:x <a:q> <<<a:s> <a:p> <a:o>>>",
        "<< << _:x <a:p> <a:o> >> <a:q> <a:r> >> <a:q> << <a:s> <a:p> <a:o> >>",
    ],
)
@pytest.mark.parametrize(("name", "graph"), [("a.nt", ""), ("a.nq", "<a:g>"), ("a.nq", "_:g")])
def test_rdf_star_in_lines_reads_as_in_turtle(tmp_path, line, name, graph):
    text = '_:x <a:p> "<< x" .\n' * 3 + line
    turtle = load(tmp_path, "a.ttl", f"@prefix : <a:> . {text} .")
    loaded = load(tmp_path, name, f"{text} {graph} . # note")
    assert numbered(rows(loaded)) == numbered(rows(turtle))
    assert [each.replace(name, "a.ttl") for each in loaded.warnings] == list(turtle.warnings) != []
    with pytest.raises(ParseError, match="line 4"):
        load(tmp_path, name, f"{text} {graph} .", strict=True)


TYPED = f'"1"^^<{XSD}int>'


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.ttl", '@prefix : <a:> .\n:s rdfs:label "1"^^xsd:int .'),
        ("a.n3", '<a:s>\n rdfs:label "1"^^xsd:int .'),
        ("a.trig", '<a:g> { <a:s> rdfs:label "1"^^xsd:int }'),
        ("a.nt", '<a:s> <a:p> "foaf:x" .\n' * 2 + '<a:s> rdfs:label "1"^^xsd:int .'),
        ("a.rdf", xml('<A rdf:about="a:s"><rdfs:label rdf:datatype="&xsd;int">1</rdfs:label></A>')),
        (
            "a.owl",
            xml(
                '<A rdf:about="&a;s"><rdfs:label rdf:datatype="&xsd;int">1</rdfs:label></A>',
                '<!DOCTYPE rdf:RDF [<!ENTITY a "a:">]>',
            ),
        ),
    ],
    ids=lambda each: each[:6],
)
def test_a_well_known_prefix_is_assumed_with_a_warning(tmp_path, name, text):
    loaded = load(tmp_path, name, text)
    assert rows(loaded)[-1] == ("<a:s>", f"<{RDFS}label>", TYPED)
    assert [each.partition(", ")[2] for each in loaded.warnings] == [
        f"the prefix rdfs: is not declared, and was taken to be <{RDFS}>.",
        f"the prefix xsd: is not declared, and was taken to be <{XSD}>.",
    ]
    with pytest.raises(ParseError):
        load(tmp_path, name, text, strict=True)
    with pytest.raises(ParseError):
        load(tmp_path, name, text.replace("rdfs", "mine"))


def test_assumed_prefixes_beside_broken_statements_and_later_declarations(tmp_path):
    text = "<a:s> <a:p> .\n<a:s> <a:p> owl:A .\n@prefix owl: <a:> .\n<a:s> <a:p> owl:B ."
    loaded = load(tmp_path, "a.ttl", text, skip_bad=True)
    assert (values(loaded), len(loaded.rejects)) == ([f"<{OWL}A>", "<a:B>"], 1)


@pytest.mark.parametrize("prefix", ["rdf", "r"])
def test_an_off_spec_id_names_what_a_valid_one_would(tmp_path, prefix):
    body = """
        <A rdf:ID="{0}"><p rdf:nodeID="{0}"/><q rdf:parseType="Resource"><p><A rdf:ID="{1}"/></p></q>
          <p rdf:parseType="Collection"><A rdf:ID="{1}"/></p><p xml:lang="en">a &amp; <![CDATA[<b>]]></p></A>
        <A rdf:nodeID="{0}" xml:base="a:base"><p><A rdf:ID="{1}"/></p></A>""".replace("rdf:", f"{prefix}:")
    valid = load(tmp_path, "a.rdf", xml(body.format("one", "two"), prefix=prefix))
    text = xml(body.format("1é", "a:b(c)"), prefix=prefix)
    loaded = load(tmp_path, "a.rdf", text)
    expected = str(numbered(rows(valid))).replace("#one>", "#1é>").replace("#two>", "#a:b(c)>")
    assert str(numbered(rows(loaded))) == expected
    (warning,) = loaded.warnings
    assert "2 off-spec rdf:ID" in warning
    with pytest.raises(ParseError, match=r"line 3.*rdf:ID"):
        load(tmp_path, "a.rdf", text, strict=True)


def test_attributes_with_no_prefix_and_an_off_spec_id_of_a_statement(tmp_path):
    loaded = load(tmp_path, "a.rdf", xml('<A ID="s"><p resource="a:o" rdf:ID="1"/></A>'))
    assert (f"<{BASE}#s>", "<a:p>", "<a:o>") in rows(loaded) and f"<{RDF}Statement>" in values(loaded)


def test_text_that_a_comment_or_a_cdata_section_interrupts(tmp_path):
    loaded = load(tmp_path, "a.rdf", xml("<A><p>a <!-- note -->b <![CDATA[<c>]]></p></A>"))
    assert (values(loaded)[1], loaded.warnings) == ('"a b <c>"', ())


def test_entities_in_any_order(tmp_path):
    def with_entities(**entities):
        declared = "".join(f'<!ENTITY {name} "{value}">' for name, value in entities.items())
        return load(tmp_path, "a.rdf", xml('<A rdf:about="&e0;"/>', f"<!DOCTYPE r [{declared}]>"))

    assert rows(with_entities(e0="&e1;&amp;&e2;", unused="&none;", e1="a:&e2;", e2="x"))[0][0] == "<a:x&x>"
    with pytest.raises(ParseError, match="expands to more than"):
        with_entities(e0="a:", **{f"e{n}": f"&e{n + 1};" * 10 for n in range(1, 9)}, e9="x")
    with pytest.raises(ParseError, match=r"recursive|refers to itself"):
        with_entities(e0="&e1;", e1="&e0;")


@pytest.mark.parametrize(
    ("imported", "name", "header"),
    [
        ("<parts.ttl>", "parts.ttl", "<a:s> <a:p> <a:o> ."),
        ("<https://example.org/v/parts#>", "parts.nt.gz", "<a:s> <a:p> <a:o> ."),
        ("<https://example.org/main#>", "b.ttl", "<http://example.org/main> a owl:Ontology ."),
        ("<http://example.org/o/2.0>", "b.ttl", "<a:o> owl:versionIRI <http://example.org/o/2.0> ."),
    ],
)
def test_an_import_that_was_not_given_is_reported(tmp_path, imported, name, header):
    files = [tmp_path / "main.ttl", tmp_path / name]
    for file, text in zip(files, [f"<a:main> owl:imports {imported}, owl: .", header], strict=True):
        file.write_text(f"@prefix owl: <{OWL}> . {text}")
    assert read(files).warnings == ()
    (warning,) = read(files[:1]).warnings
    assert f"owl:imports in {files[0]} names an ontology that was not given" in warning
    assert imported[1:-1] in warning


def test_an_update_may_import_what_the_index_holds(kb_of, tmp_path):
    (tmp_path / "a.nt").write_text(f"<a:main> <{OWL}imports> <http://example.org/o> .")
    assert kb_of(":o a owl:Ontology . :a :p :b .").add(tmp_path / "a.nt").warnings == ()
    assert q2s.build(tmp_path / "a.nt").info.warnings
