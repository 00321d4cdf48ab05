"""Restrictions, hierarchies, equal things and relations, observations, metadata, and things without a class."""

import pytest
from rdflib import RDF, URIRef

from q2s.evaluation.cases import oxigraph_of
from q2s.model import Concept
from q2s.view.additions import VIEW

EX = "http://example.org/"


def some(relation, filler):
    return f"[ a owl:Restriction ; owl:onProperty :{relation} ; owl:someValuesFrom :{filler} ]"


def classes(**parents):
    return "".join(
        f':{name} a owl:Class ; rdfs:label "{name.lower()}" '
        + (f"; rdfs:subClassOf {above} ." if above else ".")
        for name, above in parents.items()
    )


CRAFT = (
    classes(
        Vehicle="",
        Engine="",
        Sail="",
        Diesel=":Engine",
        Boat=":Vehicle",
        Tug=f":Boat, {some('hasPart', 'Diesel')}",
        Yacht=f":Boat, {some('hasPart', 'Sail')}",
        Ketch=":Yacht",
        Lorry=":Vehicle",
    )
    + f":Lorry owl:equivalentClass [ owl:intersectionOf (:Vehicle {some('hasPart', 'Engine')}) ] ."
)


@pytest.mark.parametrize("infer", [True, False])
def test_restrictions_relate_classes(viewed, infer):
    graph = viewed(CRAFT, infer=infer)
    assert [graph.of("has-part", each) for each in ("Tug", "Lorry", "Ketch")] == [["diesel"], ["engine"], []]
    assert graph.first("parts of tug") == ["diesel"]
    assert graph.first("parts of ketch") == ["sail"]
    assert graph.kb.interpret("parts of ketch")[0].explanation.endswith(", counting what is inherited")
    assert graph.first("vehicles with sail") == ["yacht"]
    assert sorted(graph.of("kind-of-part", "Tug")) == ["diesel", "engine"]
    assert "has part" in [each.label for each in graph.kb.describe(f"{EX}Tug").outgoing]


@pytest.mark.parametrize("infer", [True, False])
def test_a_class_hierarchy_at_one_step_or_any(viewed, infer):
    graph = viewed(CRAFT, infer=infer)
    assert graph.first("types of boat") == ["ketch", "tug", "yacht"]
    assert graph.first("yachts") == ["ketch"]
    assert graph.first("parent of ketch") == ["yacht"]
    assert sorted(graph.of("ancestor", "Ketch")) == ["boat", "vehicle", "yacht"]


@pytest.mark.parametrize("up", ["skos:broader", "dct:isPartOf"])
def test_what_holds_of_the_narrower_is_found_under_the_wider(viewed, up):
    graph = viewed(f"""
        :a a :Topic ; rdfs:label "Science" . :b a :Topic ; rdfs:label "Physics" ; {up} :a .
        :c a :Topic ; rdfs:label "Optics" ; {up} :b . :d a :Topic ; rdfs:label "Music" .
        :x a :Essay ; rdfs:label "Prisms" ; :covers :c . :y a :Essay ; rdfs:label "Method" ; :covers :a .
        :z a :Essay ; rdfs:label "Fugues" ; :covers :d .""")
    assert graph.first("essays physics") == ["Prisms"]
    sets = [sorted(answer.label for answer in each.answers) for each in graph.kb.interpret("essays science")]
    assert ["Method", "Prisms"] in sets


def test_equivalent_classes_and_shapes_do_not_disturb_a_hierarchy(viewed):
    shapes = "".join(f':Boat sh:property [ sh:path :p{at} ; sh:name "p{at}" ] .' for at in range(9))
    graph = viewed(CRAFT + shapes + classes(Vessel="") + ":Boat owl:equivalentClass :Vessel .")
    assert graph.first("types of boat") == ["ketch", "tug", "yacht"]
    assert sorted(graph.of("parent", "Tug")) == ["boat", "vessel"]


TWINS = """:a a :Town ; rdfs:label "Aston" ; :mayor :m ; owl:sameAs :a2 {} .
:a2 a :Town ; rdfs:label "Eastone" ; :population 900 . :b a :Town ; rdfs:label "Brill" ; :population 40 ; :road :a2 .
:m a :Person ; rdfs:label "May Orr" . :b owl:sameAs <http://elsewhere.example/b> ."""


@pytest.mark.parametrize("back", ["", ". :a2 owl:sameAs :a"])
def test_things_that_are_the_same_are_one(viewed, back):
    graph = viewed(TWINS.format(back))
    assert graph.first("population of aston") == ["900"]
    assert graph.first("mayor of eastone") == ["May Orr"]
    assert graph.first("how many towns") == ["2"]


def test_one_relation_in_two_vocabularies(viewed):
    graph = viewed("""
        :a a :Report ; rdfs:label "Alpha" ; dc:publisher :p . :b a :Report ; rdfs:label "Beta" ; dct:publisher :p .
        :p a :House ; rdfs:label "Pine Press" .""")
    assert graph.first("reports publisher pine press") == ["Alpha", "Beta"]


def test_one_relation_in_both_directions(viewed):
    things = "".join(f':t{at} a :Tool ; rdfs:label "tool {at}" .' for at in range(14))
    both = "".join(f":t{at} :keptIn :shed . :shed :holds :t{at} ." for at in range(12))
    graph = viewed(f'{things}{both} :t12 :keptIn :shed . :shed a :Store ; rdfs:label "Shed" ; :holds :t13 .')
    assert len(graph.of("holds", "shed")) == 14
    assert graph.of("kept-in", "t13") == ["Shed"]
    married = viewed(':a rdfs:label "Ann" ; schema:spouse :b . :b rdfs:label "Bo" .')
    assert married.of("spouse", "b") == ["Ann"]


def test_a_repeated_blank_node_has_one_name(viewed):
    papers = "".join(
        f':p{at} a :Paper ; rdfs:label "paper {at}" ; :venue [ a :Journal ; dct:title "{name}" ; :volume {at} ] .'
        for at, name in enumerate(["Acta", "Acta", "Acta", "Nova"])
    )
    graph = viewed(papers)
    assert graph.of("venue-name", "p1") == ["Acta"]
    assert graph.first("papers in acta") == ["paper 0", "paper 1", "paper 2"]


def test_a_relation_to_texts_and_things_has_all_its_objects(viewed):
    graph = viewed("""
        :a a :Song ; rdfs:label "Ebb" ; :writer :w, "Lee Park", "" .
        :b a :Song ; rdfs:label "Flow" ; :writer "Jo Wren" .
        :w a :Person ; rdfs:label "Jo Wren" .""")
    assert graph.first("writers of ebb") == ["Jo Wren", "Lee Park"]
    assert graph.first("songs writer jo wren") == ["Ebb", "Flow"]


def test_an_observation_has_its_result_under_the_name_of_what_it_measures(viewed):
    seen = """[ a sosa:Observation ; sosa:hasFeatureOfInterest :{} ; sosa:observedProperty :{} ;
        sosa:hasResult [ qudt:numericValue {} ; qudt:unit :{} ] ] .""".format
    graph = viewed(f"""
        :p1 a :Pond ; rdfs:label "Mill Pond" . :p2 a :Pond ; rdfs:label "Deep Pool" .
        :q1 rdfs:label "salinity" . :q2 rdfs:label "turbidity" .
        {seen("p1", "q1", 3, "ppt")} {seen("p1", "q2", 80, "ntu")} {seen("p2", "q1", 7, "ppt")}""")
    assert graph.first("salinity of mill pond") == ["3"]
    assert "salinity (ppt)" in [each["name"] for each in graph.kb.overview()["shortcuts"]]


def test_a_cube_whose_years_are_iris(viewed):
    cell = """[ a qb:Observation ; :region :{} ; :refPeriod <http://time.example/year/{}> ; :rainfall {} ;
        qb:dataSet :d ] .""".format
    graph = viewed(f"""
        :n a :Region ; rdfs:label "Northmoor" . :s a :Region ; rdfs:label "Southdale" .
        {cell("n", 2015, 810)} {cell("n", 2016, 790)} {cell("n", 2017, 905)} {cell("s", 2016, 400)}""")
    assert graph.first("rainfall northmoor 2016") == ["790"]
    reading = graph.kb.interpret("northmoor rainfall after 2015")[0]
    assert sorted(each.label for each in reading.answers) == ["790", "905"]
    assert sorted(each.value for each in oxigraph_of(graph.kb)(reading.sparql)) == ["790", "905"]
    assert graph.kb.overview()["dates"] == [{"property": "ref period", "first": "2015", "last": "2017"}]


def test_deprecated_terms_come_last_and_are_marked(viewed):
    graph = viewed("""
        :a a :Term ; rdfs:label "brown rot" ; owl:deprecated true ; :see :b, :c ; rdfs:comment "old" .
        :b a :Term ; rdfs:label "soft rot" . :c a :Term ; rdfs:label "scab" ; owl:deprecated false .""")
    last = graph.kb.query(Concept(f"{EX}Term"))[-1]
    assert (last.label, last.concept) == ("brown rot", "deprecated term")
    assert graph.first("obsolete terms") == ["brown rot"]


def test_metadata_joins_nothing_unless_asked_for(viewed):
    rows = "".join(
        f':{each} a :Crop ; rdfs:label "{each}" ; rdfs:isDefinedBy :o .' for each in ("oat", "rye", "pea")
    )
    graph = viewed(rows + ':o a :Scheme ; rdfs:label "Farm" . :oat :follows :pea .')
    assert not any("isDefinedBy" in each.sparql for each in graph.kb.interpret("oat rye"))
    assert graph.first("oat defined by") == ["Farm"]


def test_things_without_a_class_get_kinds(viewed):
    boats = (
        f'<{EX}boat/{at}> rdfs:label "b{at}" ; :draught {at} ; :beam 2 ; :skipper :s{at} .' for at in range(5)
    )
    people = (f':s{at} rdfs:label "s{at}" ; :born 197{at} ; :licence "L{at}" .' for at in range(4))
    graph = viewed("".join([*boats, *people]))
    assert graph.first("how many boats") == ["5"]
    assert len(graph.kb.query(Concept(f"{VIEW}skipper"))) == 4


def test_a_further_type_is_a_kind(viewed):
    graph = viewed("""
        :a a :Item ; rdfs:label "Dusk" ; dct:type :t1 . :b a :Item ; rdfs:label "Noon" ; dct:type :t2 .
        :t1 skos:prefLabel "Etching" . :t2 skos:prefLabel "Woodcut" .""")
    assert graph.first("etchings") == ["Dusk"]


def test_a_vocabulary_s_unused_terms_are_things_until_data_outweighs_them(kb_of):
    terms = "".join(
        f':C{at} a rdfs:Class ; rdfs:label "shape {at}" . :p{at} a rdf:Property ; rdfs:domain :C{at % 9} .'
        for at in range(30)
    )
    days = "".join(f':d{at} a :Day ; rdfs:label "day {at}" .' for at in range(12))
    kb = kb_of(
        f"{terms} {days} :Oval a rdfs:Class ; rdfs:subClassOf :C1 . :hue a rdf:Property ; rdfs:domain :Oval ."
    )
    assert [each.label for each in kb.interpret("properties of oval")[0].answers] == ["hue"]
    kb.add([(f"{EX}e{at}", RDF.type, URIRef(f"{EX}Day")) for at in range(40)])
    assert not kb.interpret("hue")


def test_an_ontology_that_is_also_a_project_is_a_thing(kb_of):
    kb = kb_of(
        ':o a owl:Ontology, :Project ; :name "Atom" ; :licence "free" . :p a :Project ; :name "Patch" .'
    )
    assert [each.label for each in kb.interpret("licence of atom")[0].answers] == ["free"]


def test_a_class_is_introduced_by_its_parent(viewed):
    assert viewed(CRAFT).kb.interpret("ketch")[0].explanation == "The yacht “ketch”"


def test_an_attribute_of_nothing_but_spaces_is_not_searched(viewed):
    graph = viewed(':a rdfs:label "Ceres" ; :orbitRef "&thinsp;"@en ; :orbitPeriod 4.6 .')
    assert not any("orbitRef" in each.sparql for each in graph.kb.interpret("ceres orbit ref"))
