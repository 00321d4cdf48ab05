"""Collections, value and name nodes, events, roles, statements and link tables."""

import pytest

EX = "http://example.org/"
PEOPLE = """:zoe a :Person ; rdfs:label "Zoe Quill" . :abe a :Person ; rdfs:label "Abe Marsh" .
:mia a :Person ; rdfs:label "Mia Thorn" ."""


@pytest.mark.parametrize(
    "three, one",
    [
        ("(:zoe :abe :mia)", "(:abe)"),
        ("[ a rdf:Seq ; rdf:_1 :zoe ; rdf:_2 :abe ; rdf:_10 :mia ]", "[ a rdf:Bag ; rdf:_1 :abe ]"),
        ("(:zoe :abe :mia)", ":abe"),
    ],
)
def test_a_collection_is_its_members_in_order(viewed, three, one):
    graph = viewed(f"""{PEOPLE} :tides a :Book ; rdfs:label "Tides" ; :authors {three} .
        :dunes a :Book ; rdfs:label "Dunes" ; :authors {one} .""")
    in_order = ["Zoe Quill", "Abe Marsh", "Mia Thorn"]
    assert [each.label for each in graph.kb.interpret("authors of tides")[0].answers] == in_order
    (listed,) = graph.kb.describe(f"{EX}tides").outgoing
    assert (listed.label, [each.label for each in listed.terms]) == ("authors", in_order)
    assert graph.first("books by abe marsh") == ["Dunes", "Tides"]
    assert graph.first("first author of tides") == ["Zoe Quill"]


def test_the_last_of_a_list_and_a_list_that_loops(viewed):
    graph = viewed(f"""{PEOPLE} :a :stops (:zoe :abe :mia) . :b :stops _:x . :c :stops () .
        _:x rdf:first :abe ; rdf:rest _:y . _:y rdf:first :zoe ; rdf:rest _:x .""")
    assert graph.of("last-stop", "a") == ["Mia Thorn"]
    assert (graph.of("stops", "b"), graph.of("stops", "c")) == (["Abe Marsh", "Zoe Quill"], [])


def test_numbered_relations_are_one(viewed):
    graph = viewed(f"""{PEOPLE} :m a :Match ; rdfs:label "Final" ; :player1 :zoe ; :player2 :abe .
        :n a :Match ; rdfs:label "Opener" ; :player1 :abe ; :player2 :mia .""")
    assert graph.of("player", "m") == ["Zoe Quill", "Abe Marsh"]
    assert graph.first("matches of abe marsh") == ["Final", "Opener"]


PEAKS = """:metre rdfs:label "metre" .
:a a :Peak ; rdfs:label "Alder Horn" ; :height [ qudt:numericValue 2100 ; qudt:unit :metre ] .
:b a :Peak ; rdfs:label "Birch Top" ; :height [ qudt:numericValue 950 ; qudt:unit :metre ] ."""


def test_a_quantity_compares_and_shows_its_unit(viewed):
    graph = viewed(PEAKS)
    assert graph.first("height of birch top") == ["950"]
    assert "metre" in graph.kb.interpret("height of birch top")[0].explanation
    assert graph.first("highest peak") == graph.first("peaks with height over 1 km") == ["Alder Horn"]
    assert "height (metre)" in [each.label for each in graph.kb.describe(f"{EX}a").attributes]


def test_a_value_node_beside_plain_values(viewed):
    graph = viewed("""
        :a rdfs:label "Ash" ; :subject "trees", [ rdf:value "timber" ] . :b rdfs:label "Beech" ; :subject :wood .
        :wood rdfs:label "Wood" . :c rdfs:label "Cedar" ; :subject [ rdf:value "scent" ] .""")
    assert (sorted(graph.of("subject", "a")), graph.of("subject", "b")) == (["timber", "trees"], ["Wood"])


def test_values_are_told_apart_by_their_type(viewed):
    said = '[ a schema:PropertyValue ; schema:name "{}" ; schema:value "{}" ]'.format
    graph = viewed(f"""
        :a a :Lamp ; rdfs:label "Arc" ; schema:additionalProperty {said("colour", "red")}, {said("finish", "matt")} .
        :b a :Lamp ; rdfs:label "Dome" ; schema:additionalProperty {said("colour", "blue")} .""")
    assert graph.first("colour of arc") == ["red"]


@pytest.mark.parametrize(
    "naming",
    [
        'crm:P1_is_identified_by [ a crm:E41_Appellation ; crm:P190_has_symbolic_content "{} {}" ]',
        'vcard:hasName [ vcard:given-name "{}" ; vcard:family-name "{}" ]',
        ':name [ rdf:value "{} {}" ]',
    ],
)
def test_a_name_node_names_its_owner(viewed, naming):
    graph = viewed(
        f":p1 a :Potter ; {naming.format('Ida', 'Kern')} . :p2 a :Potter ; {naming.format('Otto', 'Vale')} ."
    )
    (answer,) = graph.kb.interpret("ida kern")[0].answers
    assert (str(answer.term), answer.label) == (f"{EX}p1", "Ida Kern")


def test_an_address_is_its_owners(viewed):
    at = 'schema:address [ a schema:PostalAddress ; schema:streetAddress "{}" ; schema:addressLocality "{}" ]'.format
    graph = viewed(f"""
        :a a :Bakery ; rdfs:label "Crumb" ; {at("Mill Lane 4", "Ghent")} .
        :b a :Bakery ; rdfs:label "Loaf" ; {at("Quay 9", "Bruges")} .""")
    assert graph.first("crumb address") == ["Mill Lane 4"]
    assert graph.first("bakeries in bruges") == ["Loaf"]
    assert "locality" in [
        each.label for each in graph.kb.query(f"SELECT ?x {{ ?x a <{EX}Bakery> }}").facets().outgoing
    ]


def test_an_event_relates_its_ends(viewed):
    made = """crm:P108i_was_produced_by [ a crm:E12_Production ; crm:P14_carried_out_by {} ;
        crm:P4_has_time-span [ crm:P82a_begin_of_the_begin "{}-01-01"^^xsd:date ] ]""".format
    graph = viewed(f"""{PEOPLE} :jug a :Pot ; rdfs:label "Blue Jug" ; {made(":zoe", 1950)} .
        :urn a :Pot ; rdfs:label "Tall Urn" ; {made(":abe", 1890)} .""")
    assert graph.first("maker of blue jug") == ["Zoe Quill"]
    assert graph.first("pots before 1900") == ["Tall Urn"]


def test_a_role_leads_to_its_holder_and_keeps_its_dates(viewed):
    role = '[ a schema:Role ; schema:member {} ; schema:startDate "{}-05-01"^^xsd:date ]'.format
    graph = viewed(f"""{PEOPLE}
        :choir a :Club ; rdfs:label "Choir" ; schema:member {role(":zoe", 2001)}, {role(":abe", 2015)}, :mia .""")
    assert graph.first("members of choir") == ["Abe Marsh", "Mia Thorn", "Zoe Quill"]
    assert graph.first("start date zoe quill") == ["2001-05-01"]


def test_a_reified_statement_counts_as_made(viewed):
    graph = viewed(f"""{PEOPLE} :zoe :mentor :mia .
        [ a rdf:Statement ; rdf:subject :abe ; rdf:predicate :mentor ; rdf:object :zoe ; :since 1999 ] .""")
    assert (graph.of("mentor", "abe"), graph.of("mentor", "zoe")) == (["Zoe Quill"], ["Mia Thorn"])
    assert graph.first("mentor of abe marsh") == ["Zoe Quill"]


def test_wikibase_statements_lead_to_holders_and_qualifiers(viewed):
    graph = viewed(f"""@prefix wb: <http://wikiba.se/ontology#> . {PEOPLE} :Q7 rdfs:label "Harbour Master" .
        :P39 rdfs:label "position held" ; a wb:Property ; wb:claim :p39 ; wb:statementProperty :ps39 .
        :P580 rdfs:label "start time" ; a wb:Property ; wb:qualifier :pq580 .
        :zoe :p39 :s1 . :s1 a wb:Statement ; :ps39 :Q7 ; :pq580 "1980-02-01"^^xsd:date ; wb:rank wb:NormalRank .
        :abe :p39 :s2 . :s2 a wb:Statement ; :ps39 :Q7 ; :pq580 "1992-07-01"^^xsd:date ; wb:rank wb:NormalRank .
        {"".join(f':w{at} a schema:Article ; schema:about :abe ; schema:name "Abe Marsh" .' for at in range(9))}""")
    assert graph.kb.interpret("abe marsh")[0].answers[0].concept == "Person"
    assert graph.first("people harbour master") == ["Abe Marsh", "Zoe Quill"]
    assert graph.first("start time abe marsh harbour master") == ["1992-07-01"]


CLUBS = f"""{PEOPLE} :chess a :Club ; rdfs:label "Chess" . :judo a :Club ; rdfs:label "Judo" .
:r1 a :Enrolment ; :person :zoe ; :club :chess ; :fee 10 .
:r2 a :Enrolment ; :person :abe ; :club :chess ; :fee 10 .
:r3 a :Enrolment ; :person :abe ; :club :judo ; :fee 25 ."""


def test_a_link_table_is_bridged_and_its_rows_stay(viewed):
    graph = viewed(CLUBS)
    assert graph.keys == ["enrolment"]
    assert graph.first("clubs of abe marsh") == ["Chess", "Judo"]
    assert graph.first("how many enrolments") == ["3"]
    assert graph.first("fee abe marsh judo") == ["25"]


def test_nameless_records_are_things(viewed):
    call = (
        '[ a :Call ; :caller {} ; :callee {} ; :day "2020-03-0{}" ; :seconds {} ; :tariff "flat" ] .'.format
    )
    graph = viewed(
        PEOPLE + call(":zoe", ":abe", 1, 40) + call(":zoe", ":mia", 2, 40) + call(":mia", ":abe", 3, 9)
    )
    assert graph.keys == []
    assert graph.first("how many calls caller zoe quill") == ["2"]


def test_a_thing_with_an_amount_is_no_value_node(viewed):
    graph = viewed(f"""{PEOPLE} :zoe :invoice :i1 . :abe :invoice :i2 .
        :i1 a :Invoice ; :amount 5 ; :due "2020-01-01" . :i2 a :Invoice ; :amount 7 ; :due "2020-02-01" .""")
    assert graph.keys == []
