"""Events of several types, roles, terms of office, repeated blank nodes, cubes with indicators, and units."""

import pytest

import q2s
from q2s.model import from_json

BIO = "@prefix bio: <http://purl.org/vocab/bio/0.1/> ."
PEOPLE = "".join(
    f':{name[:3].lower()} a :Person ; rdfs:label "{name}" .' for name in ("Ida Kern", "Otto Vale", "Una Reed")
)


@pytest.mark.parametrize(
    "event",
    [
        ':{0} bio:event [ a bio:{1} ; bio:date "{2}"^^xsd:date ; bio:place "{3}" ] .',
        '[ a bio:{1} ; bio:principal :{0} ; bio:date "{2}"^^xsd:date ; bio:place "{3}" ] .',
    ],
)
def test_each_type_of_event_has_its_own_date_and_place(viewed, event):
    events = [
        ("ida", "Birth", "1801-02-03", "Ghent"),
        ("ida", "Death", "1870-04-05", "Leeds"),
        ("ott", "Birth", "1799-06-07", "Leeds"),
        ("ott", "Death", "1850-08-09", "Bath"),
    ]
    graph = viewed(BIO + PEOPLE + "".join(event.format(*each) for each in events))
    assert graph.first("where did ida kern die") == ["Leeds"]
    assert graph.first("people born in leeds") == ["Otto Vale"]
    assert graph.first("when was otto vale born") == ["1799-06-07"]


def test_an_event_of_two_relates_them(viewed):
    graph = viewed(f'{BIO}{PEOPLE} :m1 a bio:Marriage ; bio:partner :ida, :ott ; bio:date "1822-01-09" .')
    assert (graph.first("spouse of ida kern"), graph.of("marriage-date", "ott")) == (
        ["Otto Vale"],
        ["1822-01-09"],
    )


def test_each_role_is_a_relation(viewed):
    row = "[ a :Membership ; :member :{} ; :body :{} ; :role :{} ] .".format
    graph = viewed(f"""{PEOPLE} :c a :Role ; rdfs:label "Chair" . :t a :Role ; rdfs:label "Treasurer" .
        :x a :Board ; rdfs:label "Harbour" . :y a :Board ; rdfs:label "Forest" .
        {row("ida", "x", "c")} {row("ott", "x", "t")} {row("ott", "y", "c")}""")
    assert graph.first("chair of harbour") == ["Ida Kern"]
    credit = ":{} :credit [ :agent :{} ; :role <http://id.loc.gov/vocabulary/relators/{}> ] .".format
    graph = viewed(
        f':b rdfs:label "Tides" . {PEOPLE} {credit("b", "ida", "aut")} {credit("b", "una", "ill")}'
    )
    assert graph.first("illustrator of tides") == ["Una Reed"]


def test_a_term_of_office_leads_to_its_holder(viewed):
    term = """:{0} :hasTerm :t{2} . :t{2} a :Term ; :office :{1} ;
        :startDate "{2}-03-01"^^xsd:date {3} .""".format
    until = '; :endDate "{}-02-28"^^xsd:date'.format
    graph = viewed(f"""{PEOPLE} :m a :Office ; rdfs:label "Mayor" . :j a :Office ; rdfs:label "Judge" .
        {term("ida", "m", 1990, until(1998))} {term("ida", "j", 2001, until(2009))}
        {term("ott", "m", 1998, until(2006))} {term("una", "m", 2006, "")}""")
    assert graph.first("mayors") == ["Ida Kern", "Otto Vale", "Una Reed"]
    assert graph.first("who was mayor in 2003") == ["Otto Vale"]
    assert graph.first("who was mayor in 2020") == ["Una Reed"]
    assert graph.first("first mayor") == ["Ida Kern"]


def book(at, *authors):
    people = (f'[ a :Person ; foaf:givenName "{each[0]}" ; foaf:surname "{each[1]}" ]' for each in authors)
    return f':b{at} a :Book ; rdfs:label "volume {at}" ; :authors ({" ".join(people)}) .'


def test_one_author_repeated_as_blank_nodes_is_one(viewed):
    ida, otto, una = ("Ida", "Kern"), ("Otto", "Kern"), ("Una", "Reed")
    graph = viewed(book(0, una, ida) + book(1, ida) + book(2, otto, ida) + book(3, otto))
    assert graph.first("how many authors") == graph.first("how many people") == ["3"]
    assert graph.first("author with the most books") == ["Ida Kern"]
    assert graph.first("books by otto kern") == ["volume 2", "volume 3"]
    authors = graph.kb.interpret("authors of volume 2")[0]
    assert [each.label for each in authors.answers] == ["Otto Kern", "Ida Kern"]
    assert graph.kb.query(authors.sparql).query == authors.query


def test_a_text_is_the_thing_whose_iri_says_it(viewed):
    graph = viewed("""
        :a a :Comet ; rdfs:label "Alpha" ; :finder :Sky_Patrol .
        :b a :Comet ; rdfs:label "Beta" ; :finder "Sky Patrol" .
        :c a :Comet ; rdfs:label "Gamma" ; :finder "Jo Wren" .""")
    reading = graph.kb.interpret("comets finder sky patrol")[0]
    assert sorted(each.label for each in reading.answers) == ["Alpha", "Beta"]
    assert len(graph.kb.query(reading.sparql)) == 2
    assert graph.first("how many finders") == ["2"]


def test_properties_of_about_one_name_are_one(viewed):
    graph = viewed(
        f'{PEOPLE} :ida :birthPlace "Ghent" . :ott :placeOfBirth "Ghent" . :una :birthPlace "Bath" .'
    )
    assert graph.first("people born in ghent") == ["Ida Kern", "Otto Vale"]
    graph = viewed(f"{PEOPLE} :ida :childOf :ott, :una . :ott :parentOf :ida .")
    assert graph.of("parent-of", "una") == ["Ida Kern"]


def test_an_indicator_names_its_measure(viewed):
    cell = "[ a qb:Observation ; :area :{} ; :indicator :{} ; sdmx:obsValue {} ] .".format
    graph = viewed(f"""@prefix sdmx: <http://purl.org/linked-data/sdmx/2009/measure#> .
        :n rdfs:label "Northmoor" . :s rdfs:label "Southdale" . :r rdfs:label "Rainfall" . :f rdfs:label "Frost" .
        {cell("n", "r", 810)} {cell("n", "f", 31)} {cell("s", "r", 400)} {cell("s", "f", 9)}""")
    assert graph.first("rainfall of southdale") == ["400"]
    assert "Observation: Northmoor – Frost – 31" in graph.first("observations")


def test_values_in_several_units_are_told_apart_and_noted(viewed):
    weighs = ':{} a :Tent ; rdfs:label "{}" ; :weight [ schema:value {} ; schema:unitCode "{}" ] .'.format
    graph = viewed(
        weighs("a", "Ark", 900, "GRM") + weighs("b", "Bivy", 2, "KGM") + weighs("c", "Cove", 3, "KGM")
    )
    assert graph.of("weight-2", "a") == ["900"]
    readings = graph.kb.interpret("heaviest tent")
    assert "several units" in readings[0].notes[0]
    assert any("(kilogram)" in each.explanation and each.answers[0].label == "Cove" for each in readings)


def test_a_tree_of_blank_nodes_is_a_hierarchy(viewed):
    terms = "".join(f':{each} a :Term ; rdfs:label "{each}" .' for each in ("limb", "arm", "leg", "hand"))
    tree = "[ :term :limb ; :sub [ :term :arm ; :sub [ :term :hand ] ], [ :term :leg ] ] ."
    assert viewed(terms + tree).first("kinds of limb") == ["arm", "hand", "leg"]


def test_part_of_from_restrictions_goes_any_number_of_steps(viewed):
    part = """:{0} a owl:Class ; rdfs:label "{0}" ;
        rdfs:subClassOf [ owl:onProperty :partOf ; owl:someValuesFrom :{1} ] ."""
    graph = viewed(
        "".join(map(part.format, ("nail", "finger", "hand"), ("finger", "hand", "arm")))
        + ":arm a owl:Class ."
    )
    assert graph.of("part-of", "nail") == ["finger"]
    assert sorted(graph.of("contained-within", "nail")) == ["arm", "finger", "hand"]


@pytest.mark.parametrize(
    "pattern",
    [
        {"type": "Pairs", "terms": ["http://example.org/a"]},
        {"type": "Namesake", "keys": [], "of": {"type": "Top"}},
        {"type": "Apart", "part": {"type": "Top"}},
    ],
)
def test_a_malformed_pattern_is_refused(pattern):
    relation = {"type": "Derived", "iri": "http://example.org/p", "definition": pattern}
    with pytest.raises(q2s.QueryError, match=r"Pairs|Namesake|pattern"):
        from_json({"type": "Related", "relation": relation})
