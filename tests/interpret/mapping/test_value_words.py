"""Which words are taken for values, and which are not."""

import pytest

from q2s.interpret import english
from q2s.interpret.mapping.mapper import Mapper
from q2s.interpret.mentions import ValueMention
from q2s.interpret.ranking.features import Features
from q2s.view.routes import Routes

DATA = """
:p1 a :Person; rdfs:label "Irene Hawkins"; :sex "F"; :state "OH"; :retired "Y"; :grade "M"; :home :turin .
:p2 a :Person; rdfs:label "Otto Mart"; :sex "M"; :state "NM"; :retired "N"; :grade "F"; :home :nl .
:turin a :Place; rdfs:label "Turin" . :nl a :Place; rdfs:label "Netherlands" .
:h a :Place; rdfs:label "Royal Children Hospital" . :f a :Genre; rdfs:label "film" .
""" + "".join(f':m{at} a :Medal; rdfs:label "Copley Medal {1900 + at}" .' for at in range(6))
GERMAN = """
:a a :Thema; rdfs:label "Friedhof"@de . :b a :Thema; rdfs:label "Dies Academicus"@de .
:c a :Thema; rdfs:label "Die Hard"@de . :d a :Thema; rdfs:label "Welcherath"@de .
"""


def matcher_of(kb):
    return Mapper(kb._index, Routes(kb._index), Features())


@pytest.fixture(scope="module")
def kb(kb_of):
    return kb_of(DATA)


@pytest.fixture(scope="module")
def values(kb):
    matcher, text = matcher_of(kb), kb._index.core.dictionary.text

    def find(keywords):
        """By attribute and value, the raw features of the longest mention."""
        found = matcher.mentions(english.analyse(matcher.words(keywords)))
        found = [each for each in found if isinstance(each, ValueMention)]
        found.sort(key=lambda each: each.mask.bit_count())
        return {
            (text(each.attribute).replace("#", "/").rpartition("/")[2], text(value)): {
                name: raw for name, raw, _ in each.parts
            }
            for each in found
            for value in each.ids.tolist()
        }

    return find


@pytest.mark.parametrize(
    ("keywords", "expected"),
    {
        "female": ("sex", "F"),
        "women": ("sex", "F"),
        "males": ("sex", "M"),
        "yes": ("retired", "Y"),
        "ohio": ("state", "OH"),
        "new mexico": ("state", "NM"),
        "dutch": ("label", "Netherlands"),
        "holland": ("label", "Netherlands"),
        "movies": ("label", "film"),
        "tuirn": ("label", "Turin"),
    }.items(),
)
def test_a_value_in_other_words(values, keywords, expected):
    assert list(values(keywords)) == [expected]


def test_a_flag_s_name_stands_for_its_being_set(kb):
    assert [each.label for each in kb.interpret("retired people")[0].answers] == ["Irene Hawkins"]


@pytest.mark.parametrize("keywords", ["mars", "turing", "hawking"])
def test_a_real_word_is_not_corrected_into_a_name(values, keywords):
    assert not values(keywords)


def test_a_real_word_is_corrected_where_its_neighbour_bears_that_out(values):
    assert values("irene hawking")["label", "Irene Hawkins"].keys() >= {"typo", "real_word"}


def test_an_everyday_word_is_doubted_unless_it_is_written_as_a_name(values):
    key = "label", "Royal Children Hospital"
    assert values("People with children")[key].keys() >= {"everyday_part", "stray", "lower_case"}
    for keywords in ("people with Children", 'people with "children"'):
        assert values(keywords)[key].keys().isdisjoint({"everyday_part", "stray", "lower_case"})


def test_a_word_in_most_names_of_a_class_means_the_class(kb, values):
    assert not values("copley")
    assert [each.label for each in kb.interpret("how many copley medals")[0].answers] == ["6"]
    assert [each.label for each in kb.interpret("copley 1903")[0].answers] == ["Copley Medal 1903"]


def test_words_that_a_longer_name_or_the_schema_explains_are_no_parts_of_other_names(kb_of):
    kb = kb_of(
        """:a a :Person; rdfs:label "Ida Brook" . :b a :Person; rdfs:label "Ida Reed" .
        :c a :Song; rdfs:label "Brook"; :remark "a song of Ida" . :d a :Song; rdfs:label "Last Song Ever" ."""
    )
    mapper, text = matcher_of(kb), kb._index.core.dictionary.text

    def offered(keywords):
        found = mapper.mentions(english.analyse(mapper.words(keywords)))
        return {
            text(value) for each in found if isinstance(each, ValueMention) for value in each.ids.tolist()
        }

    assert offered("ida") >= {"Ida Brook", "Ida Reed"}
    assert offered("ida brook") == {"Ida Brook", "Brook"}
    assert not offered("song")
    assert offered('"song"') == {"Last Song Ever", "a song of Ida"}
    assert offered("remark song") == {"a song of Ida"}


def test_a_rare_form_is_found_among_many_of_its_stem(kb_of):
    pauls = "".join(f':p{at} a :Person; rdfs:label "Paul {chr(97 + at) * 3}" .' for at in range(26))
    kb = kb_of(pauls + ':q a :Person; rdfs:label "Vera Anna Pauling"; :age 40 .')
    assert [each.label for each in kb.interpret("pauling age")[0].answers] == ["40"]


CRIMES = "".join(
    f""":t{at} a :Crime; :source "Police bulletin of offences"; :sort "{sort}"; :place :{place} ."""
    for at, (sort, place) in enumerate([("Robbery", "a"), ("Bicycle theft", "b"), ("Arson", "b")] * 8)
)


@pytest.fixture(scope="module")
def crimes(kb_of):
    return kb_of(CRIMES + ':a a :Town; rdfs:label "Avon" . :b a :Town; rdfs:label "XyBigOakPark" .')


@pytest.mark.parametrize(
    ("keywords", "count", "said"),
    [
        ("robberies", 8, "Robbery"),
        ("bike thefts", 8, "Bicycle theft"),
        ("crimes in big oak", 16, "XyBigOakPark"),
        ("offences in avon", 8, "Crimes whose place"),
    ],
)
def test_plurals_synonyms_humps_and_what_all_of_a_class_have(crimes, keywords, count, said):
    first = crimes.interpret(keywords)[0]
    assert (len(first.answers), first.notes) == (count, [])
    assert said in first.explanation
    assert "source" not in first.explanation


def test_the_small_words_and_stems_of_the_graph_s_language(kb_of):
    german = kb_of(GERMAN)
    first = german.interpret("welche sind die friedhoefe")[0]
    assert [each.label for each in first.answers] == ["Friedhof"]
    assert not first.notes


@pytest.mark.parametrize(
    ("graph", "keywords", "small"),
    [(GERMAN, "die friedhöfe", 1), (GERMAN, "die hard", 0), (DATA, "die friedhöfe", 0)],
)
def test_a_foreign_small_word_needs_both_the_graph_and_the_search(kb_of, graph, keywords, small):
    words = matcher_of(kb_of(graph)).words(keywords)
    assert sum(each.is_filler for each in words) == small
