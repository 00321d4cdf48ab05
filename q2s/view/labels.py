"""What to call a term when it is shown."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice

import numpy as np

from q2s.index.snapshot import Index
from q2s.rdf.terms import language_of, text_of
from summarizer.arrays import Ids, tally
from summarizer.schema import Element
from summarizer.words import iri_name

#: A nameless node is shown by at most this many of the things that it links.
_NEIGHBOURS = 3
#: Of more terms than this, the classes of an even sample are looked at.
_SAMPLE = 500


class Labels:
    def __init__(self, index: Index, language: str = "en") -> None:
        self._index, self._language = index, language.lower()
        self.label, self.of_kind = lru_cache(1 << 14)(self._label), lru_cache(1 << 12)(self._of_kind)
        self._size = lru_cache(1 << 12)(lambda concept: len(index.core.members(index.iri(concept))))

    def _preference(self, key: str) -> int:
        """0 for the language asked for, then its regional forms, no language, English, and any other."""
        tag, wanted = language_of(key), self._language
        main = tag.partition("-")[0]
        return [tag == wanted, main == wanted.partition("-")[0], not tag, main == "en", True].index(True)

    def _given(self, term: int) -> str | None:
        """A term's own name: a literal's text, a label, or the words in an unlabelled IRI."""
        core, rack = self._index.core, self._index.rack
        key = core.dictionary.key(term)
        if key[0] == '"':
            return text_of(key)
        own = (
            iri_name(text_of(key))
            if key[0] == "<" and (rack.kinds[term] < 0 or core.text.lengths(np.array([term]))[0])
            else None
        )
        if element := rack.schema.classes.get(term) or rack.schema.properties.get(term):
            return element.names[0]
        first, last = (self._value(term, attributes) for attributes in rack.schema.name_parts)
        if first and last:
            # A person's "title" is no label, and a single part of a name is a poor one.
            whole = self._value(term, rack.schema.labels)
            return (
                whole
                if whole and last.casefold() in whole.casefold() and whole != last
                else f"{first} {last}"
            )
        if own and not any(map(str.isdigit, own)):
            return own
        return self._value(term, rack.schema.labels) or own

    def _value(self, term: int, attributes: Iterable[int]) -> str | None:
        """The value in the best language, of the first attribute that has one in that language."""
        core = self._index.core
        values = (value for each in attributes for value in core.postings.of(each).targets_of(term).tolist())
        keys = [key for key in map(core.dictionary.key, values) if key[0] == '"']
        best = keys[0] if len(keys) == 1 else min(keys, key=self._preference, default=None)
        return best and text_of(best)

    def _label(self, term: int) -> str:
        """The given name; failing that, the node's class and the named things that it links."""
        if (given := self._given(term)) is not None:
            return given
        names, concept = self.neighbours(term), self.concept(np.array([term], np.int32))
        if not names:
            return self._index.core.dictionary.key(term).strip("<>")
        return (f"{concept.names[0]}: " if concept else "") + " – ".join(names)

    def neighbours(self, term: int) -> list[str]:
        """The names of a few things that an individual is related to, those that it points at first."""
        postings, rack = self._index.core.postings, self._index.rack
        nodes = rack.nodes_of((int(rack.kinds[term]),))
        ports = rack.ports[np.isin(rack.ports["node"], nodes) & (rack.ports["asserted"] > 0)]
        linked = (
            self._given(other)
            for inverse, predicate in sorted(set(ports[["inverse", "predicate"]].tolist()))
            for other in postings.of(predicate, inverse).targets_of(term)[:_NEIGHBOURS].tolist()
        )
        return list(islice(dict.fromkeys(filter(None, linked)), _NEIGHBOURS))

    def concept(self, ids: Ids, among: Ids | None = None) -> Element | None:
        """A class of all of `ids`: the most specific, or first the one most usual among some other terms."""
        # A class that so many have in common is as good as sure to hold the rest.
        return self._common(self._index.rack.kinds_of(ids[:: len(ids) // _SAMPLE + 1]), among)

    def _of_kind(self, kind: int) -> str:
        """The name of the most specific class of a kind's individuals; empty if they have none."""
        concept = self._common((kind,), None)
        return concept.names[0] if concept else ""

    def _common(self, kinds: tuple[int, ...], among: Ids | None) -> Element | None:
        rack = self._index.rack
        if not kinds or kinds[0] <= 0:
            return None
        common = set.intersection(*(set(rack.kind_classes.row(kind).tolist()) for kind in kinds))
        usual: Counter[int] = Counter()
        if among is not None and len(among):
            sample = rack.kinds[among[:: len(among) // _SAMPLE + 1]]
            found, counts = tally(rack.kind_classes.gather(sample[sample > 0])[0])
            usual.update(dict(zip(found.tolist(), counts.tolist(), strict=True)))
        classes = rack.schema.classes
        homes = set(rack.c_nodes["class"][rack.nodes_of(kinds)].tolist())

        def merit(each: int) -> tuple[int, bool, int, int]:
            return (
                usual[each],
                each in homes,
                len(classes[each].ancestors) * (each not in homes),
                -self._size(each),
            )

        return classes[max(sorted(common), key=merit)] if common else None
