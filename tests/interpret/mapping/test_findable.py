"""Things that are typed otherwise than the data writes them."""

import json

import pytest

import q2s

THINGS = """
@prefix wd: <http://wiki.example/entity/> . @prefix obo: <http://obo.example/obo/> .
wd:Q71 a :Person; rdfs:label "Ida Brook" . wd:Q710 a :Person; rdfs:label "Sam Reed"; :knows wd:Q71 .
obo:AB_0000042 a :Process; rdfs:label "budding" . obo:CD_0000042 a :Process; rdfs:label "wilting" .
<http://example.org/Zürich> a :Town; rdfs:label "Turicum" .
:OliveTopping a :Food; rdfs:label "azeitona"@pt . :Green_pepper a :Food; rdfs:label "pimento"@pt .
:b1 a :Book; rdfs:label "Tides"; :isbn "978-1-23-456789-7" .
:b2 a :Book; rdfs:label "Reefs"; :isbn "9781111222333" . :b3 a :Book; rdfs:label "Dunes"; :isbn "978-1-23-7-456789" .
:l1 a :Tool; rdfs:label "F" . :l2 a :Tool; rdfs:label "F#" . :l3 a :Tool; rdfs:label "F*" .
:p1 a :Town; rdfs:label "Lubeck" . :p2 a :Town; rdfs:label "Lübeck" . :p3 a :Town; rdfs:label "Duesseldorf" .
:c1 a :Substance; rdfs:label "Co" . :c2 a :Substance; rdfs:label "CO" .
:c3 a :Substance; rdfs:label "α-pinene" . :c4 a :Substance; rdfs:label "gamma ray" .
:c5 a :Substance; rdfs:label "TGFβ" .
:t1 a :Topic; rdfs:label "e-book" . :t2 a :Topic; rdfs:label "Haftpflichtversicherung" .
:t3 a :Topic; rdfs:label "المدرسة" . :t4 a :Topic; rdfs:label "علي" . :t5 a :Topic; rdfs:label "ラーメン" .
:t6 a :Topic; rdfs:label "さくら" . :t7 a :Topic; rdfs:label "بحر" .
:h1 a :Paper; rdfs:label "CO<sub>2</sub> sinks" . :h2 a :Paper; rdfs:label "<b>M</b>arble" .
:h3 a :Paper; rdfs:label "Cr&egrave;me br&#251;l&#xE9;e" . :h4 a :Paper; rdfs:label "Salt &amp; Light" .
:h5 a :Paper; rdfs:label "Vector<Float>" .
:o1 a :Agency; rdfs:label "Bureau of Inland Water Transport" . :o2 a :Agency; rdfs:label "NRPA" .
"""
CASES = {
    "http://wiki.example/entity/Q71": "Ida Brook",
    "<https://wiki.example/entity/Q71>": "Ida Brook",
    "http://example.org/Z%C3%BCrich": "Turicum",
    "wd:Q710": "Sam Reed",
    "q71": "Ida Brook",
    "who knows Q71": "Sam Reed",
    "AB:0000042": "budding",
    "obo:CD_0000042": "wilting",
    "http://example.org/Process": "budding; wilting",
    "olive topping": "azeitona",
    "green pepper": "pimento",
    "9781234567897": "Tides",
    "978-1-111-22233-3": "Reefs",
    "f": "F",
    "f#": "F#",
    "F*": "F*",
    "Lübeck": "Lübeck",
    "lubeck": "Lubeck",
    "luebeck": "Lübeck",
    "Düsseldorf": "Duesseldorf",
    "Co": "Co",
    "CO": "CO",
    "alpha-pinene": "α-pinene",
    "γ ray": "gamma ray",
    "tgf beta": "TGFβ",
    "ebook": "e-book",
    "versicherung": "Haftpflichtversicherung",
    "مدرسه": "المدرسة",
    "البحر": "بحر",
    "علی": "علي",
    "らーめん": "ラーメン",
    "サクラ": "さくら",
    "co2 sinks": "CO<sub>2</sub> sinks",
    "marble": "<b>M</b>arble",
    "crème brulee": "Cr&egrave;me br&#251;l&#xE9;e",
    "salt and light": "Salt &amp; Light",
    "vector float": "Vector<Float>",
    "BIWT": "Bureau of Inland Water Transport",
    "biwt": "Bureau of Inland Water Transport",
    "national rural postal authority": "NRPA",
    "'Reefs'": "Reefs",
    "Find the book Reefs.": "Reefs",
}


@pytest.fixture(scope="module")
def things(kb_of):
    return kb_of(THINGS)


def first(kb, keywords):
    reading = kb.interpret(keywords, 1)[0]
    assert keywords.startswith("Find") or "dropped" not in {each.role for each in reading.matches}
    return {each.term for each in reading.answers}


def labelled(kb, labels):
    return {
        s
        for s, p, o in kb.triples()
        if (p.endswith("#label") and str(o) in labels.split("; ")) or str(o) == labels
    }


@pytest.mark.parametrize(("keywords", "expected"), CASES.items())
def test_it_is_found_first(things, keywords, expected):
    assert first(things, keywords) == labelled(things, expected) != set()


@pytest.mark.parametrize("keywords", ["Q7", "http://wiki.example/entity/Q7", "EF:0000042", "9781234567890"])
def test_an_id_that_nothing_has_finds_nothing(things, keywords):
    assert not things.interpret(keywords)


def test_completion_keeps_names_apart_that_differ_in_symbols(things):
    assert {"F", "F#", "F*"} <= {each.phrase for each in things.complete("f", 20)}


def test_what_an_update_adds_is_found_too(tmp_path):
    old, new = tmp_path / "old.nt", tmp_path / "new.nt"
    label = "<http://www.w3.org/2000/01/rdf-schema#label>"
    old.write_text("".join(f'<http://e.org/n{at}> {label} "thing {at}" .\n' for at in range(300)))
    new.write_text(
        f'<http://e.org/n7x> {label} "δ-wing e-bike" .\n<http://e.org/m1> {label} "Old Quay Road" .\n',
        "utf-8",
    )
    kb = q2s.build([old], tmp_path / "index.q2s")
    kb.add(new)
    for keywords in ("n7x", "delta wing", "ebike"):
        assert kb.interpret(keywords)[0].answers[0].label == "δ-wing e-bike"
    assert kb.interpret("OQR")[0].answers[0].label == "Old Quay Road"


def test_the_shared_inputs(shared):
    kinds = """id-search curie-search iri-search symbols-in-names exact-accent greek-letter-names hyphen-dropped
    compounds script-variants arabic-article html-in-literals iri-name-beside-label""".split()
    lines = (shared / "inputs" / "cases.jsonl").read_text(encoding="utf-8").splitlines()
    cases = {case["kind"]: case for case in map(json.loads, lines)}
    for case in map(cases.__getitem__, kinds):
        kb = q2s.build([shared / "inputs" / file for file in case["files"]])
        assert f"first answer {kb.interpret(case['keywords'])[0].answers[0].term}" == case["expected"]
