"""Words that a guess must not swallow: categories, genders, languages, inverted names and negated values."""

import pytest

from q2s.interpret import english
from q2s.interpret.mapping.mapper import Mapper
from q2s.interpret.mentions import SchemaMention
from q2s.interpret.ranking.feature import amount
from q2s.interpret.ranking.features import Features
from q2s.view.routes import Routes

FAMILY = """
:una a :Person; rdfs:label "Una Reed"; :gender "{f}" .
:eve a :Person, :Actor; rdfs:label "Eve Reed"; :gender "{f}"; :mother :una .
:tom a :Person, :Actor; rdfs:label "Tom Reed"; :gender "{m}"; :mother :una .
:ivy a :Person; rdfs:label "Ivy Reed"; :gender "{f}"; :mother :eve .
:max a :Person; rdfs:label "Max Reed"; :gender "{m}"; :mother :eve .
"""
LIBRARY = """
:lind a :Person; rdfs:label "Lind, Astrid, 1901-1977" .
:holm a :Person; rdfs:label "Holm, Nils" .
:a a :Book; rdfs:label "Tides"; :author :lind; :language {fr}; :country "de" .
:b a :Book; rdfs:label "Shores"; :author :lind; :language {de}; :country "fr" .
:c a :Book; rdfs:label "Astrid Lind"; :author :holm; :subject :lind; :language {de}; :country "fr" .
:oak a :Tree; rdfs:label "oak"@en, "chêne"@fr, "Eiche"@de-AT .
"""
KITCHEN = """
:a a :Recipe; rdfs:label "Aioli"; :recipeCuisine "Catalan"; :ingredient "2 g garlic", "3 large eggs" .
:b a :Recipe; rdfs:label "Stew"; :recipeCuisine "Irish"; :ingredient "9 g garlic", "1 kg chicken" .
:c a :Recipe; rdfs:label "Pie"; :recipeCuisine "Welsh"; :ingredient "2 kg chicken", "6 small eggs" .
:d a :Film; rdfs:label "Iona"; :genre :funny . :funny rdfs:label "comedy film" .
:e a :Officer; rdfs:label "Angelita" .
"""


def first(kb, keywords):
    return {each.label for each in kb.interpret(keywords)[0].answers}


def mentions(kb, keywords):
    mapper = Mapper(kb._index, Routes(kb._index), Features())
    return mapper.mentions(english.analyse(mapper.words(keywords)))


@pytest.fixture(scope="module")
def kitchen(kb_of):
    return kb_of(KITCHEN)


def test_no_name_is_guessed_across_and(kitchen):
    named = [each for each in mentions(kitchen, "chicken and eggs") if isinstance(each, SchemaMention)]
    assert {each.mask for each in named} <= {0b1, 0b100}
    assert first(kitchen, "recipes with chicken and eggs") == {"Pie"}


def test_a_category_outweighs_a_guessed_class(kitchen):
    found = sorted(mentions(kitchen, "comedies"), key=lambda each: each.cost)
    assert not isinstance(found[0], SchemaMention)
    assert [amount(each.parts, "held_category") for each in found if isinstance(each, SchemaMention)] == [1]


def test_initials_leave_out_the_request(kitchen):
    found = mentions(kitchen, "identify officers named Angelita")
    assert found and not any(amount(each.parts, "initials") for each in found)


def test_a_negation_rules_out_every_value_with_the_word(kitchen):
    assert any(amount(each.parts, "one_of_several") for each in mentions(kitchen, "recipes with garlic"))
    assert not any(
        amount(each.parts, "one_of_several") for each in mentions(kitchen, "recipes without garlic")
    )
    assert first(kitchen, "recipes without garlic") == {"Pie"}


@pytest.mark.parametrize(("f", "m"), [("female", "male"), ("F", "M")])
def test_a_noun_keeps_its_gender(kb_of, f, m):
    kb = kb_of(FAMILY.format(f=f, m=m))
    assert first(kb, "actresses") == {"Eve Reed"}
    assert first(kb, "daughters of Eve Reed") == {"Ivy Reed"}
    assert first(kb, "Eve Reed's sons") == {"Max Reed"}
    assert first(kb, "children of Eve Reed") == {"Ivy Reed", "Max Reed"}
    assert first(kb, "mother of Eve Reed") == {"Una Reed"}


@pytest.mark.parametrize("keywords", ["actresses", "women", "daughters of Eve Reed"])
def test_a_gender_that_the_graph_lacks_is_reported(kb_of, keywords):
    readings = kb_of(FAMILY.replace(":gender", ":shelf").format(f=1, m=1)).interpret(keywords)
    assert readings.verdict != "answered"
    assert keywords.split()[0] in " ".join(readings[0].notes)


@pytest.mark.parametrize(("fr", "de"), [('"fr"', '"de"'), ('"fr-CA"', '"de-AT"'), (":fre", ":ger")])
def test_a_language_is_found_by_its_code(kb_of, fr, de):
    assert first(kb_of(LIBRARY.format(fr=fr, de=de)), "books in French") == {"Tides"}


def test_a_name_in_another_language(kb_of, agrees_with_oxigraph):
    kb = kb_of(LIBRARY.format(fr=1, de=2))
    assert first(kb, "What is oak in French?") == {"chêne"}
    assert first(kb, "German word for oak") == {"Eiche"}
    agrees_with_oxigraph(kb)(kb.interpret("oak in French")[0])


def test_an_inverted_name_is_whole(kb_of):
    kb = kb_of(LIBRARY.format(fr=1, de=2))
    assert first(kb, "books by Astrid Lind") == {"Tides", "Shores"}
    assert first(kb, "Which books are about Astrid Lind?") == {"Astrid Lind"}
    assert not any(isinstance(each, SchemaMention) for each in mentions(kb, "tell me about Tides"))
    (holm,) = (each for each in mentions(kb, "Nils Holm") if each.mask == 0b11)
    assert [part[0] for part in holm.parts] == ["value"]
