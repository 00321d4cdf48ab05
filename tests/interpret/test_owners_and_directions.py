"""Who owns what, and which way a relation runs. No weight was fitted to these graphs."""

import pytest

FAMILY = """
:ada :name "Ada"; :parent :bo; :spouse :ed; :nationality :norway; :profession :pilot; :causeOfDeath :fever .
:bo :name "Bo"; :parent :cy; :nationality :peru; :profession :baker; :causeOfDeath :fall .
:cy :name "Cy"; :nationality :chad; :profession :smith .
:ed :name "Ed"; :spouse :ada; :nationality :chad; :profession :judge .
:norway :name "Norway" . :peru :name "Peru" . :chad :name "Chad" . :fever :name "Fever" . :fall :name "Fall" .
:pilot :name "Pilot" . :baker :name "Baker" . :smith :name "Smith" . :judge :name "Judge" .
"""
TRAINS = """
:oslo a :City; :name "Oslo" . :rome a :City; :name "Rome" . :bern a :City; :name "Bern" .
:t1 a :Train; :name "Arrow"; :origin :oslo; :destination :rome; :seats 300; :bookings 320 .
:t2 a :Train; :name "Comet"; :origin :rome; :destination :oslo; :seats 500; :bookings 410 .
:t3 a :Train; :name "Swift"; :origin :bern; :destination :rome; :seats 100; :bookings 100 .
"""
CASES = [
    (FAMILY, "Ada's parent's nationality", "Peru"),
    (FAMILY, "who is the parent of Ada 's parent ?", "Cy"),
    (FAMILY, "what does Ada's spouse do?", "Judge"),
    (FAMILY, "why did Ada's parent die", "Fall"),
    (TRAINS, "trains from Oslo", "Arrow"),
    (TRAINS, "trains to Oslo", "Comet"),
    (TRAINS, "does any train have a destination", "true"),
    (TRAINS, "trains with more bookings than seats", "Arrow"),
    (TRAINS, "trains whose bookings are below their seats", "Comet"),
]


@pytest.fixture(scope="module")
def graphs(kb_of):
    return {each: kb_of(each) for each in (FAMILY, TRAINS)}


@pytest.mark.parametrize(("graph", "keywords", "expected"), CASES, ids=[each[1] for each in CASES])
def test_the_first_reading_has_this_answer(graphs, graph, keywords, expected):
    first = graphs[graph].interpret(keywords)[0]
    assert [each.label for each in first.answers] == [expected], first.explanation


def test_two_attributes_compared_are_said_and_read_back(graphs, agrees_with_oxigraph):
    trains = graphs[TRAINS]
    first = trains.interpret("trains with more bookings than seats")[0]
    assert first.explanation == "The train whose number of bookings is more than its number of seats"
    assert trains.query(first.sparql).query == first.query
    assert {each.label for each in first.answers.why(first.answers[0]).children} >= {"300", "320"}
    agrees_with_oxigraph(trains)(first)
