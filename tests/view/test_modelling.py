"""Names and classes are found however the data writes them."""

import string

import pytest
from rdflib import XSD
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.rdf.terms import from_key, to_key

NAMES = [
    "déjà vu",
    "Tromsø",
    "Москва",
    "北京大学",
    "COVID-19",
    "AC/DC",
    "Kramer vs. Kramer",
    "Something else",
]
XL = "http://www.w3.org/2008/05/skos-xl#"
WIKIDATA = """@prefix wd: <http://www.wikidata.org/entity/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
wd:Q1 rdfs:label "human"@en . wd:Q2 rdfs:label "city"@en . wd:Q3 rdfs:label "capital"@en ; wdt:P279 wd:Q2 .
wd:P19 rdfs:label "place of birth"@en ; <http://wikiba.se/ontology#directClaim> wdt:P19 .
wd:Q10 rdfs:label "Ada Byron"@en ; wdt:P31 wd:Q1 ; wdt:P19 wd:Q20 .
wd:Q11 rdfs:label "Niels Abel"@en ; wdt:P31 wd:Q1 ; wdt:P19 wd:Q21 .
wd:Q20 rdfs:label "London"@en ; wdt:P31 wd:Q3 . wd:Q21 rdfs:label "Nedstrand"@en ; wdt:P31 wd:Q2 .
"""
OPAQUE = """:k1 :p2 "volcano" . :e1 :p1 :k1 ; :p2 "Etna" ; rdfs:label "e-0001" .
:e2 :p1 :k1 ; :p2 "Hekla" ; rdfs:label "e-0002" ."""


def found(kb, keywords):
    return sorted(answer.label for answer in kb.interpret(keywords)[0].answers)


def best(kb, keywords):
    (answer,) = kb.interpret(keywords)[0].answers
    return answer.term.rpartition("/")[2], answer.label


@pytest.fixture(scope="module")
def named(kb_of):
    return kb_of("".join(f':n{at} a :Thing ; rdfs:label "{name}" .' for at, name in enumerate(NAMES)))


@pytest.mark.parametrize(
    ("typed", "at"),
    [
        *zip(["deja vu", "tromso", "москва", "北京", "covid 19", "acdc", "vs."], range(7), strict=True),
        *zip(
            ["DÉJÀ-VU", "TROMSØ", "МОСКВА", "大学", "covid19", "ac dc", "kramer vs kramer"],
            range(7),
            strict=True,
        ),
        *zip(NAMES, range(8), strict=True),
    ],
)
def test_accents_scripts_and_punctuation(named, typed, at):
    assert found(named, typed) == [NAMES[at]]


def test_no_punctuation_causes_an_error(named):
    for mark in string.punctuation + "“”«»—…¿、":
        assert NAMES[1] in found(named, f"{mark}tromso{mark}"), mark


def test_a_bare_iri_is_found_and_shown_as_words(kb_of):
    assert best(kb_of(":RedWine :goesWith :BlueCheese ."), "red wine") == ("RedWine", "Red Wine")


@pytest.mark.parametrize(
    "naming",
    [
        "<http://purl.org/dc/terms/title> {}",
        "<http://purl.org/dc/elements/1.1/title> {}",
        "<http://xmlns.com/foaf/0.1/name> {}",
        "<http://schema.org/name> {}",
        "<https://schema.org/name> {}",
        "skos:prefLabel {}",
        f"<{XL}prefLabel> [ <{XL}literalForm> {{}}@en ]",
        f"<{XL}prefLabel> [ a <{XL}Label> ; <{XL}literalForm> {{}} ]",
    ],
)
def test_a_name_is_found_and_is_the_label(kb_of, naming):
    names = ["Winter Barley", "Spring Oats", "Rye"]
    kb = kb_of("".join(f":c{at} a :Crop ; {naming.format(repr(name))} ." for at, name in enumerate(names)))
    assert best(kb, "winter barley") == ("c0", "Winter Barley")
    assert found(kb, "crops") == sorted(names)


def test_skos_xl_with_named_label_resources(kb_of):
    kb = kb_of(f"""@prefix xl: <{XL}> .
        :c1 a skos:Concept ; xl:prefLabel :l1 ; xl:altLabel :l2 .
        :c2 a skos:Concept ; xl:prefLabel :l3 ; skos:broader :c1 .
        :l1 a xl:Label ; xl:literalForm "Maize"@en . :l2 a xl:Label ; xl:literalForm "Corn"@en .
        :l3 a xl:Label ; xl:literalForm "Flint"@en .""")
    assert best(kb, "maize") == best(kb, "corn") == ("c1", "Maize")


def test_languages(kb_of, tmp_path):
    kb_of(
        """:a a :City ; rdfs:label "Paris"@en, "Paris"@fr, "Paris"@de, "Paris"@es, "Paris"@nb, "Parigi"@it .
        :b a :City ; rdfs:label "Harbour"@en-GB . :c a :City ; rdfs:label "Plain" .
        :d a :City ; rdfs:label "Vienna"@en, "Wien"@de-AT . :e a :City ; rdfs:label "Paris" .""",
        path=tmp_path,
    )
    kb = q2s.open(tmp_path)
    assert found(kb, "paris") == ["Paris", "Paris"]
    assert len({answer.score for answer in kb.interpret("paris")[0].answers}) == 1
    assert (best(kb, "harbour"), best(kb, "wien")) == (("b", "Harbour"), ("d", "Vienna"))
    assert found(q2s.open(tmp_path, lang="it"), "cities") == ["Harbour", "Parigi", "Paris", "Plain", "Vienna"]
    assert "Wien" in CliRunner().invoke(app, ["search", str(tmp_path), "vienna", "--lang", "de"]).stdout


def test_wikidata(kb_of):
    kb = kb_of(WIKIDATA)
    assert found(kb, "cities") == ["London", "Nedstrand"]
    assert found(kb, "human place of birth london") == ["Ada Byron"]
    assert "born in" in kb.interpret("humans london")[0].explanation


def test_the_type_and_label_properties_can_be_set(kb_of, tmp_path):
    kb_of(OPAQUE).export(tmp_path / "data.nt")
    options = ["--type-property", "http://example.org/p1", "--label-property", "http://example.org/p2"]
    CliRunner().invoke(app, ["index", str(tmp_path / "data.nt"), "-o", str(tmp_path / "index"), *options])
    kb = q2s.open(tmp_path / "index")
    assert found(kb, "volcanoes") == ["Etna", "Hekla"]
    assert kb.interpret("etna")[0].answers[0].concept == "volcano"
    with pytest.raises(q2s.SourceError, match="No triple has the property p1"):
        kb_of(OPAQUE, type_properties="p1")
    with pytest.raises(q2s.SourceError, match="--no-infer"):
        kb_of(OPAQUE, label_properties="http://example.org/p2", infer=False)


@pytest.mark.parametrize("datatype", [XSD.token, XSD.normalizedString])
def test_odd_whitespace_survives_in_any_datatype(datatype):
    key = f'" a\t\tb\n "^^<{datatype}>'
    assert to_key(from_key(key)) == key
    assert from_key(key) != from_key(f'"a b"^^<{datatype}>')
