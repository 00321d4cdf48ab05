import pytest

from q2s.evaluation.cases import oxigraph_of
from q2s.model import Concept, OneOf, Related, from_json, to_json
from q2s.view.additions import VIEW

PREFIXES = {
    "schema": "https://schema.org/",
    "crm": "http://www.cidoc-crm.org/cidoc-crm/",
    "dct": "http://purl.org/dc/terms/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "qudt": "http://qudt.org/schema/qudt/",
    "sosa": "http://www.w3.org/ns/sosa/",
    "qb": "http://purl.org/linked-data/cube#",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
    "sh": "http://www.w3.org/ns/shacl#",
}


class Viewed:
    """A knowledge base, with short ways to read its view."""

    def __init__(self, kb):
        self.kb = kb
        self.keys = [each["key"] for each in kb.overview()["shortcuts"]]

    def of(self, key, name):
        """The labels of what a shortcut leads to from one thing, in the order shown."""
        query = Related(VIEW + key, OneOf([f"http://example.org/{name}"]), inverse=True)
        return [each.label for each in self.kb.query(query)]

    def first(self, keywords):
        return sorted(each.label for each in self.kb.interpret(keywords)[0].answers)

    def check(self):
        """Each shortcut, from each of its ends, and each kind has the answers that Oxigraph gives its SPARQL."""
        view, select = self.kb._index, oxigraph_of(self.kb)
        queries = [Concept(view.iri(at)) for at in view.draft.kinds]
        for at in view.draft.shortcuts:
            for inverse in (False, True):
                queries.append(Related(view.iri(at), inverse=inverse))
                ends = view.core.postings.of(at, not inverse).sources
                named = ends[ends < view.core.dictionary.first_blank][:3].tolist()
                queries += [
                    Related(view.iri(at), OneOf([view.core.dictionary.term(each)]), inverse) for each in named
                ]
        for query in queries:
            answers = self.kb.query(from_json(to_json(query)))
            theirs = {each.value for each in select(answers.sparql)}
            assert {str(each.term) for each in answers} == theirs, answers.sparql
            assert VIEW not in answers.sparql


@pytest.fixture(scope="session")
def viewed(kb_of):
    """From Turtle to a `Viewed` whose shortcuts have all been held to Oxigraph."""

    def build(turtle, **options):
        found = Viewed(
            kb_of("".join(f"@prefix {name}: <{iri}> ." for name, iri in PREFIXES.items()) + turtle, **options)
        )
        found.check()
        return found

    return build
