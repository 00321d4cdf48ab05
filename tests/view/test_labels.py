"""What terms are called."""

import pytest
from rdflib import Literal

import q2s
from q2s.model import Concept, Related

EX = "http://example.org/"


def labels(kb, kind):
    return sorted(each.label for each in kb.query(Concept(EX + kind)))


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("5.23665E1", "52.3665"),
        ('"+1.96"^^xsd:decimal', "1.96"),
        ('"6.02e23"^^xsd:double', "6.02 \N{MULTIPLICATION SIGN} 10^23"),
        ('"2.5E8"^^<http://example.org/second>', "250000000"),
        ('"1986-02-28T00:00:00Z"^^xsd:dateTime', "1986-02-28"),
        ('"1e3"', "1e3"),
        ('"+46 8 123"', "+46 8 123"),
        ('"<p>One<br/>and <i>two</i> &amp; three</p>"', "One and two & three"),
        ('"a < b & c > d"', "a < b & c > d"),
        ('"The <blink> tag"', "The <blink> tag"),
        ('"http://example.org/?a=1&copy=2"', "http://example.org/?a=1&copy=2"),
    ],
)
def test_a_value_is_readable_and_its_term_unchanged(tmp_path, written, shown):
    file = tmp_path / "values.ttl"
    file.write_text(f"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . <{EX}a> <{EX}size> {written} .")
    [answer] = q2s.build(file).query(Related(EX + "size", inverse=True))
    assert (answer.label, isinstance(answer.term, Literal)) == (shown, True)
    assert str(answer.term) in written


@pytest.mark.parametrize(
    ("tags", "language", "chosen"),
    [
        ("vep mul", "en", "mul"),
        ("vep mul en", "en", "en"),
        ("vep mul en de-at", "de", "de-at"),
        ("vep mul en", "de", "mul"),
        ("vep en", "de", "en"),
        ("vep", "de", "vep"),
    ],
)
def test_a_label_follows_the_language(kb_of, tmp_path, tags, language, chosen):
    given = ", ".join(f'"{tag}"@{tag}' for tag in tags.split())
    kb_of(f':a a :City ; rdfs:label {given} . :City rdfs:label "Stadt"@de .', path=tmp_path / "index")
    [answer] = q2s.open(tmp_path / "index", lang=language).query(Concept(EX + "City"))
    assert (answer.label, answer.concept) == (chosen, "Stadt" if language == "de" else "City")


def test_a_nameless_thing_goes_by_its_kind_and_what_tells_it_apart(kb_of):
    calls = "".join(
        f'[] a :Call ; :day "2020-01-0{day}" ; :state "done" ; :seconds 30 ; :caller :ann .'
        for day in range(1, 5)
    )
    kb = kb_of(
        f""":ann a :Person ; rdfs:label "Ann" . {calls}
        <urn:uuid:3f2b8c1e-5a47-4d09-9c1b-7e6f0a2d4b58> a :Passport ; :holder :ann ; :pages 32 .
        [] a :Mystery .
        <{EX}Farm/Farm_ID=7> a :Farm ; :cows 3 ."""
    )
    assert labels(kb, "Call")[0] == "Call: 2020-01-01 – done – Ann"
    assert [labels(kb, kind) for kind in ("Passport", "Mystery", "Farm")] == [
        ["Passport: Ann"],
        ["Mystery"],
        ["Farm 7"],
    ]


def test_a_node_that_the_view_passes_over_is_still_described(kb_of):
    kb = kb_of(
        """@prefix schema: <http://schema.org/> .
        :a a :Shop ; rdfs:label "Al" ;
            schema:address [ a schema:PostalAddress ; schema:streetAddress "1 High Street" ] ."""
    )
    [answer] = kb.query(Related("http://schema.org/address", inverse=True))
    assert answer.label == "Postal Address: 1 High Street"


def test_a_time_written_as_an_iri_is_called_by_that_time(kb_of):
    kb = kb_of(
        f""":a a :Book ; rdfs:label "Reefs" ; :issued <{EX}year/2004> ; :shelf <{EX}shelf/1999> .
        :b a :Book ; rdfs:label "Dunes" ; :issued <{EX}month/2011-05> ."""
    )
    times, shelves = (kb.query(Related(EX + each, inverse=True)) for each in ("issued", "shelf"))
    assert sorted(each.label for each in times) == ["2004", "2011-05"]
    assert [each.label for each in shelves] == ["Reefs"]


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        (':p1 a :Kind ; :name "Ann" ; :surname "Lee" .', "Ann Lee"),
        (':p1 a :Kind ; :name "Ann Lee" ; :surname "Lee" .', "Ann Lee"),
        (':p1 a :Kind ; :Fname "Ann" ; :LName "Lee" .', "Ann Lee"),
        (':Au a :Kind ; :longName "Gold" .', "Gold"),
        (":Halley_1682 a :Kind ; :name 1682 .", "Halley 1682"),
        (':film7 a :Kind ; :name "1917" .', "1917"),
        (':Dune_2 a :Kind ; :name "" .', "Dune 2"),
        (':p1 a :Kind ; :postcode "MX 9UA" ; :address "7 Gorse Drive" .', "7 Gorse Drive"),
        (':p1 a :Kind ; :name "Pier 39" ; :address "7 Gorse Drive" .', "Pier 39"),
        ("<http://www.wikidata.org/entity/Q186285> a :Kind .", "Q186285 (wikidata.org)"),
        (":A380 a :Kind ; :seats 853 .", "A380"),
    ],
)
def test_a_thing_goes_by_its_best_name(kb_of, said, shown):
    assert labels(kb_of(said), "Kind") == [shown]
