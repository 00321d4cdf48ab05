"""An index's individuals as Wikipedia is asked about them: their names, their classes and their own links."""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from q2s.index.snapshot import Index
from q2s.rdf.terms import language_of, text_of
from q2s.semplore.execution.operations import difference
from q2s.semplore.vocabulary import DOCUMENT
from summarizer.wikipedia.matching import Thing
from summarizer.wikipedia.quality import is_name_like
from summarizer.wikipedia.records import article_at, can_be_title, tidy
from summarizer.words import iri_name

#: Relations that lead from a thing to its own article, and the reverse. `seeAlso` promises too little.
_TO_ARTICLE = re.compile(
    r"[/#](sameAs|exactMatch|isPrimaryTopicOf|page|mainEntityOfPage|\w*(wikipedia|dbpedia)\w*)$",
    re.IGNORECASE,
)
_FROM_ARTICLE = re.compile(r"[/#](sameAs|exactMatch|primaryTopic|about|mainEntity)$")
#: Each name and each class multiplies the titles that are asked for.
_MOST_NAMES, _MOST_QUALIFIERS = 2, 2
#: Editions whose code is not their language's tag.
_LANGUAGES = {"simple": "en", "no": "nb"}


class Things:
    """The individuals as seen from one edition of Wikipedia, which is empty where it is unknown."""

    def __init__(self, index: Index, edition: str) -> None:
        self._index, self._edition = index, edition
        self._languages = {edition, _LANGUAGES.get(edition, edition)} if edition else {"en"}
        core = index.core
        iris = {each: core.dictionary.text(each) for each in core.postings.predicates.tolist()}
        self._linking = [
            core.postings.of(predicate, inverse)
            for inverse, pattern in ((False, _TO_ARTICLE), (True, _FROM_ARTICLE))
            for predicate, iri in iris.items()
            if pattern.search(iri)
        ]
        self._qualifiers = lru_cache(None)(self._qualifiers_of)

    def _qualifiers_of(self, kind: int) -> tuple[str, ...]:
        """The names of a kind's most specific classes."""
        rack = self._index.rack
        classes = [rack.schema.classes[each] for each in rack.kind_classes.row(kind).tolist()]
        general = {ancestor for each in classes for ancestor in each.ancestors}
        return tuple(each.noun for each in classes if each.id not in general)[:_MOST_QUALIFIERS]

    def _link(self, individual: int) -> str | None:
        ends = [individual, *(end for each in self._linking for end in each.targets_of(individual).tolist())]
        found = filter(None, (article_at(self._index.core.dictionary.text(end)) for end in ends))
        # A source of unknown edition is likeliest English, but may be any.
        for edition, title in sorted(found, key=lambda link: link[0] != "en"):
            if self._edition in ("", edition) and can_be_title(title):
                return title
        return None

    def labels(self, individual: int) -> list[tuple[int, int]]:
        """Attribute and value of each label in the edition's language or in none; failing that, of the others."""
        core = self._index.core
        labels = [
            (attribute, value)
            for attribute in self._index.rack.schema.labels
            for value in core.postings.of(attribute).targets_of(individual).tolist()
            if core.dictionary.key(value)[0] == '"'
        ]
        tags = [language_of(core.dictionary.key(value)).partition("-")[0] for _, value in labels]
        fitting = [
            label for label, tag in zip(labels, tags, strict=True) if not tag or tag in self._languages
        ]
        return (
            (fitting or labels)
            if self._edition
            else [*fitting, *(each for each in labels if each not in fitting)]
        )

    def names(self, individual: int) -> list[str]:
        """The labels' texts, or else the words in the IRI."""
        dictionary = self._index.core.dictionary
        if texts := [tidy(dictionary.text(value)) for _, value in self.labels(individual)]:
            return list(dict.fromkeys(texts))
        key = dictionary.key(individual)
        return [tidy(iri_name(text_of(key)))] if key[0] == "<" else []

    def by_prominence(self) -> Iterator[Thing]:
        """Every individual but a document with a name-like label or a link, those in the most triples first."""
        core, kinds = self._index.core, self._index.rack.kinds
        # A document titled like a thing is about it, and must not take the thing's names.
        individuals = difference(np.flatnonzero(kinds >= 0).astype(np.int32), core.members(DOCUMENT))
        is_far_end = np.zeros(len(kinds), bool)
        for links in self._linking:
            is_far_end[links.pairs()[1]] = True
        for each in map(
            int, individuals[np.argsort(-core.dictionary.prominence(individuals), kind="stable")]
        ):
            # The page that a thing is linked to is an individual too, but not what a user is looking for.
            if is_far_end[each] and not self.labels(each):
                continue
            names, link = tuple(filter(is_name_like, self.names(each)))[:_MOST_NAMES], self._link(each)
            if names or link:
                yield Thing(each, names, self._qualifiers(int(kinds[each])), link)
