"""The graph's classes and properties: as stored, and which resources are schema rather than data."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from summarizer.arrays import NO_IDS, Flags, Ids, contains, distinct
from summarizer.graph import IdGraph
from summarizer.words import iri_name, spell_out, split_words

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
SHACL = "http://www.w3.org/ns/shacl#"
WIKIBASE = "http://wikiba.se/ontology#"

#: Classes that say nothing of their members.
TRIVIAL = (f"{OWL}Thing", f"{OWL}NamedIndividual", f"{RDFS}Resource", f"{WIKIBASE}Item")
#: A graph with so many unused classes and properties, in all and for each described individual, is a vocabulary.
FEWEST_IDLE, IDLE_AN_INDIVIDUAL = 50, 3
CLASS_KINDS = (f"{OWL}Class", f"{RDFS}Class")
_NAME_PARTS = (("firstname", "givenname", "forename"), ("lastname", "familyname", "surname"))
#: The number that some vocabularies put before each name, as in "E22 Man-Made Object" and "P67i is referred to by".
_CODE_PREFIX = re.compile(r"^(?:[EPFR]|[A-Z]{1,3}[EP])[0-9]{1,3}[a-z]?[ .]+(?=[^\W\d]{2})")
#: Capitals that can be spoken as a word.
_SPOKEN = re.compile(r"(?=.*[AEIOU])\w{5,}|[^AEIOU][AEIOUY]\w{2}")
#: A graph with more declared classes than this for each described individual is an ontology.
CLASSES_AN_INDIVIDUAL = 4
_TERMS_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class Element:
    """A class or a property."""

    id: int
    iri: str
    #: Its labels, English first.
    labels: tuple[str, ...]
    note: str
    #: For a class, its proper superclasses.
    ancestors: tuple[int, ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Everything that it is called, as words, the most readable first. Codes like P31 come last.

        >>> Element(0, "http://example.org/P102_has_title", (), "").names
        ('has title', 'P102 has title')
        """
        # The W3C's direct mapping calls the relation for a foreign key "ref-GenreId".
        own = iri_name(re.sub(r"#ref-(\w+?)(_?I[dD]|_id)?(;.*)?$", r"#\1", self.iri))
        labels = [label if " " in label else spell_out(label) for label in self.labels]
        coded = not any(len(word) > 2 and word.isalpha() for word in split_words(own)) or own[-2:].isdigit()
        given = [*labels, own] if coded else [own, *labels]
        # Only words are taken off, so a stored phrase index finds every name, whenever it was built.
        return tuple(dict.fromkeys([*(_CODE_PREFIX.sub("", name) for name in given), *given]))

    @cached_property
    def noun(self) -> str:
        """Its name for use in a sentence."""
        return in_lower_case(self.names[0])


def in_lower_case(name: str) -> str:
    """A name in lower case, but for abbreviations. Where all of it is in capitals, those are told by their shape.

    >>> [in_lower_case(name) for name in ("FDIC Number", "CURRENT ADDRESS", "ISBN", "USER ID")]
    ['FDIC number', 'current address', 'ISBN', 'user ID']
    """
    words = name.split()
    shouted = name.isupper()

    def is_abbreviation(word: str) -> bool:
        if not word.isupper() or len(word) < 2:
            return False
        is_word = _SPOKEN.fullmatch(word) or (len(words) > 1 and word != "ID" and re.search("[AEIOUY]", word))
        return not (shouted and is_word)

    return " ".join(word if is_abbreviation(word) else word.lower() for word in words)


@dataclass(frozen=True)
class Schema:
    classes: dict[int, Element]
    properties: dict[int, Element]
    #: Attributes that give an individual its label, the most trusted first.
    labels: tuple[int, ...]
    #: Attributes that give it further names.
    aliases: tuple[int, ...]

    @cached_property
    def name_parts(self) -> tuple[list[int], list[int]]:
        """The attributes that give people's first names, and their last."""
        names = {
            each: "".join(split_words(self.properties[each].names[0])) for each in self.labels + self.aliases
        }
        first, last = ([each for each, name in names.items() if name in parts] for parts in _NAME_PARTS)
        return first, last

    def to_array(self) -> NDArray[np.uint8]:
        stored = [each.name for each in fields(Element)]
        elements = {
            part: [{name: getattr(each, name) for name in stored} for each in getattr(self, part).values()]
            for part in ("classes", "properties")
        }
        return np.frombuffer(
            json.dumps({**elements, "labels": self.labels, "aliases": self.aliases}).encode(), np.uint8
        )

    @classmethod
    def from_array(cls, array: NDArray[np.uint8]) -> "Schema":
        stored = json.loads(array.tobytes())
        classes, properties = (
            {
                each["id"]: Element(
                    each["id"], each["iri"], tuple(each["labels"]), each["note"], tuple(each["ancestors"])
                )
                for each in stored[part]
            }
            for part in ("classes", "properties")
        )
        return cls(classes, properties, tuple(stored["labels"]), tuple(stored["aliases"]))


def is_built_in(iri: str) -> bool:
    return iri.startswith((RDF, RDFS, OWL, WIKIBASE))


def schema_ends(iri: str) -> int:
    """How many ends of a predicate's triples are schema: none, the subject, or the object as well."""
    name = iri[iri.rfind("#") + 1 :]
    if (
        iri.startswith((RDFS, OWL)) and name.startswith(("sub", "equivalent", "domain", "range", "inverse"))
    ) or (
        iri.startswith(OWL) and name.startswith(("on", "some", "all", "union", "intersection", "disjoint"))
    ):
        return 2
    return int(iri == f"{WIKIBASE}directClaim")


def has_schema_members(iri: str) -> bool:
    """Whether the members of a class are themselves classes, properties or parts of axioms."""
    return is_built_in(iri) and iri not in TRIVIAL and not iri.endswith("#Statement")


def typing_predicates(graph: IdGraph) -> set[int | None]:
    """rdf:type, and the properties that only restate it or rdfs:subClassOf."""
    lower, upper, _ = graph.pairs(graph.find(f"{RDFS}subPropertyOf"))
    standard = {graph.find(f"{RDF}type"), graph.find(f"{RDFS}subClassOf")}
    restating = {
        below for below, above in zip(lower.tolist(), upper.tolist(), strict=True) if above in standard
    }
    return {graph.find(f"{RDF}type"), *restating}


def find_individuals(graph: IdGraph, parts: Sequence[IdGraph] = ()) -> Flags:
    """Which terms are data. Classes, properties and the parts of axioms are not, with two exceptions.

    A class or property that the data's own relations link to an individual is one too. And where declared
    classes outnumber the individuals other than SHACL shapes, the graph is an ontology, and they are what people
    search for. So are the properties too where most of a vocabulary is unused.

    Given `parts` that share out the graph's triples, it holds only one's at a time, and a few bytes a term.
    """
    present, schema, declared, described, linked, shapes = (np.zeros(graph.terms, bool) for _ in range(6))
    schema[graph.predicates] = True
    own, typing, parts = set(), typing_predicates(graph), parts or [graph]
    for part in parts:
        for predicate in part.predicates:
            iri, (subjects, objects, _) = graph.text(predicate), part.pairs(predicate)
            present[subjects] = present[objects] = True
            if not is_built_in(iri) and predicate not in typing:
                own.add(predicate)
            for end in (subjects, objects)[: schema_ends(iri)]:
                schema[end] = True
        members, classes, _ = part.pairs(graph.find(f"{RDF}type"))
        described[members] = True
        for kind in distinct(classes).tolist():
            schema[kind], iri = True, graph.text(kind)
            if has_schema_members(iri):
                (declared if iri in CLASS_KINDS else schema)[members[classes == kind]] = True
    schema |= declared
    lists = (part.pairs(graph.find(f"{RDF}first")) for part in parts)
    schema[np.concatenate([cells[schema[items]] for cells, items, _ in lists])] = True
    for first in range(0, graph.terms, _TERMS_AT_ONCE):
        some = slice(first, min(first + _TERMS_AT_ONCE, graph.terms))
        ids = np.arange(some.start, some.stop, dtype=np.int32)
        present[some] &= ~graph.are_literals(ids)
        declared[some] &= ~graph.are_blank(ids)
    if (nil := graph.find(f"{RDF}nil")) is not None:
        present[nil] = False
    data = present & ~schema
    for part in parts:
        for predicate in own.intersection(part.predicates):
            subjects, objects, _ = part.pairs(predicate)
            (shapes if graph.text(predicate).startswith(SHACL) else described)[subjects] = True
            linked[objects[data[subjects]]] = True
    if declared.sum() > CLASSES_AN_INDIVIDUAL * (data & described & ~shapes).sum():
        linked |= declared
    linked[_searched_terms(graph, parts, declared, int((data & described & ~shapes).sum()))] = True
    return present & (data | linked)


def _searched_terms(graph: IdGraph, parts: Sequence[IdGraph], classes: Flags, individuals: int) -> Ids:
    """The terms of a vocabulary that the data hardly uses, and ontologies that are also something of its own."""

    def union(some: Iterable[Ids]) -> Ids:
        return distinct(np.concatenate([NO_IDS, *some]))

    def ends(predicate: str) -> Iterator[tuple[Ids, Ids]]:
        return (part.pairs(graph.find(predicate))[:2] for part in parts)

    kinds = union(distinct(objects) for _, objects in ends(f"{RDF}type"))

    def members(wanted: Callable[[str], bool], among: Ids | None = None) -> Ids:
        some = kinds[[wanted(graph.text(each)) for each in kinds.tolist()]]
        found = (subjects[contains(some, objects)] for subjects, objects in ends(f"{RDF}type") if len(some))
        return union(each if among is None else each[contains(among, each)] for each in found)

    found = members(lambda iri: iri == f"{OWL}Ontology")
    found = members(lambda iri: not is_built_in(iri), found) if len(found) else found
    used = union([np.array(graph.predicates, np.int32), *(each for _, each in ends(f"{OWL}onProperty"))])
    properties = members(lambda iri: is_built_in(iri) and iri.endswith("Property"))
    unused = properties[~contains(used, properties)]
    idle = len(unused) + int(classes.sum()) - int(classes[kinds].sum())
    is_vocabulary = idle >= max(FEWEST_IDLE, IDLE_AN_INDIVIDUAL * individuals)
    return union([found, unused, np.flatnonzero(classes).astype(np.int32)]) if is_vocabulary else found
