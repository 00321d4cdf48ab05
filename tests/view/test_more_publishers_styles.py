"""Ways of modelling that gazetteers, universities, law reports, encyclopedias and games have."""

import pytest


@pytest.fixture(scope="module")
def gazetteer(viewed):
    places = [("Arden", "P.PPLC"), ("Brill", "P.PPL"), ("Corve", "P.PPL"), ("Dunmere", "H.LK")]
    rows = "".join(
        f""":{name} a gn:Feature ; gn:name "{name}" ; gn:featureCode gn:{code} ; gn:countryCode "VL" ;
            gn:parentCountry :Veland ."""
        for name, code in places
    )
    return viewed(f"""@prefix gn: <http://www.geonames.org/ontology#> . {rows}
        :Veland a gn:Feature ; gn:name "Veland" ; gn:featureCode gn:A.PCLI ; gn:countryCode "VL" .""")


def test_feature_codes_are_kinds_without_their_labels(gazetteer):
    assert gazetteer.first("towns in veland") == ["Brill", "Corve"]
    assert gazetteer.first("lakes") == ["Dunmere"]


def test_a_country_is_not_its_code(gazetteer):
    assert gazetteer.first("Which country is Brill in?") == ["Veland"]
    assert gazetteer.first("Where is Brill?") == ["Veland"]
    assert gazetteer.first("brill country code") == ["VL"]


def test_an_authorship_that_relates_both_ends_gives_an_author(viewed):
    rows = "".join(
        f""":s{at} a v:Authorship ; v:relates :{who}, :{what} . :{who} a foaf:Person ; rdfs:label "{who} Reed" .
        :{what} a :Article ; rdfs:label "On {what}" ."""
        for at, (who, what) in enumerate([("Ann", "Tides"), ("Bob", "Tides"), ("Bob", "Moss")])
    )
    graph = viewed(f"@prefix v: <http://vivoweb.org/ontology/core#> . {rows}")
    assert sorted(graph.of("author", "Tides")) == ["Ann Reed", "Bob Reed"]
    assert graph.of("author", "Ann") == []


def test_a_law_goes_by_the_title_of_its_text(viewed):
    rows = "".join(
        f""":w{at} a eli:LegalResource ; eli:is_realized_by :e{at} .
        :e{at} a eli:LegalExpression ; eli:title "{title}" ; eli:realizes :w{at} ."""
        for at, title in enumerate(["Harbours Act", "Ferries Act", "Canals Act"])
    )
    graph = viewed(f"@prefix eli: <http://data.europa.eu/eli/ontology#> . {rows} :w1 eli:repeals :w0 .")
    assert graph.first("what repealed the Harbours Act") == ["Ferries Act"]


def test_a_team_has_its_matches_at_home_and_away(viewed):
    pairs = [("Rovers", "Wasps"), ("Wasps", "Rovers"), ("Wasps", "Owls")]
    graph = viewed(
        "".join(
            f""":m{at} a :Match ; rdfs:label "Round {at}" ; :homeTeam :{home} ; :awayTeam :{away} .
            :{away} a :Team ; rdfs:label "{away}" ."""
            for at, (home, away) in enumerate(pairs)
        )
    )
    assert graph.first("rovers matches") == ["Round 0", "Round 1"]
    assert graph.first("matches with home team rovers") == ["Round 0"]


def test_a_plural_category_stands_for_what_is_in_it(viewed):
    graph = viewed(""":a a :Drug ; rdfs:label "Alfex" ; :category :s . :b a :Drug ; rdfs:label "Betol" ; :category :s .
        :c a :Drug ; rdfs:label "Cedrin" ; :category :t ; :maker :m . :m a :Firm ; rdfs:label "Acme Mills" .
        :s a :Category ; rdfs:label "Sedatives" . :t a :Category ; rdfs:label "Tonics" .""")
    assert graph.first("sedatives") == ["Alfex", "Betol"]
    assert graph.first("acme mills") == ["Acme Mills"]


@pytest.fixture(scope="module")
def game(viewed):
    rows = "".join(
        f""":{name} a :Beast ; rdfs:label "{name}" ; :element :{element} ; :hasWeight [ :value {at}1 ; :unit :Stone ] .
        :{element} a :Element ; rdfs:label "{element} Element" ."""
        for at, (name, element) in enumerate([("Grib", "Fire"), ("Snorl", "Water"), ("Tazz", "Wood")], 1)
    )
    return viewed(f"{rows} :Water :strongAgainst :Fire . :Fire :strongAgainst :Wood .")


def test_a_name_is_whole_without_the_word_for_its_class(game):
    assert game.first("fire beasts") == ["Grib"]
    parts = game.kb.interpret("fire beasts")[0]._candidate.parts
    assert sum(raw for name, raw, _ in parts if name == "partial") == pytest.approx(0.1)


def test_a_name_that_ends_in_against_reads_as_a_verb(game):
    assert game.first("what is strong against fire") == ["Water Element"]


def test_a_weight_is_not_its_unit(game):
    assert game.first("grib weight") == ["11"]
    assert game.first("grib weight unit") == ["Stone"]


def test_initials_may_be_in_lower_case(viewed):
    graph = viewed(""":a a :Grant ; rdfs:label "Tides" ; :funder :n . :b a :Grant ; rdfs:label "Moss" ; :funder :w .
        :n rdfs:label "National Science Foundation" . :w rdfs:label "Reed Trust" .""")
    assert graph.first("nsf grants") == ["Tides"]
