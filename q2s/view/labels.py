"""What to call a term when it is shown."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from q2s.index.snapshot import Index
from q2s.rdf.terms import text_of
from q2s.semplore.dictionary import NUMBER
from q2s.view.given_names import GivenNames, has_letters
from q2s.view.vocabulary import vocabulary
from summarizer.arrays import Ids, distinct, position, tally
from summarizer.schema import RDF, Element

#: A nameless node is shown by at most this many values and neighbours, each cut to this length.
_PARTS, _PART_LENGTH = 3, 60
#: A cell of a cube is shown by at most so many dimensions, and its measure.
_DIMENSIONS = 5
#: Its nameless parts are looked into this deep.
_DEPTH = 2
#: Of more terms than this, the classes of an even sample are looked at.
_SAMPLE = 500

_CODE_AT = re.compile(
    r"<https?://(?:www\.)?(?P<host>[^/]+)/(?:.*/)?(?:(?P<name>\w*)[^/]*#)?(?P<code>[A-Z]{1,2}[0-9]{3,})>"
)
_CODE = re.compile(r"[A-Z]{1,4}[ _]?[0-9]+")


def is_code(element: Element) -> bool:
    """Whether a class or a property has only a code like P102 for a name, which tells a reader nothing."""
    return bool(_CODE.fullmatch(element.names[0]))


class _Telling(NamedTuple):
    """The properties that tell the individuals of one kind apart, the most telling first."""

    attributes: list[int]
    #: Each with whether it is followed backwards.
    relations: list[tuple[int, bool]]
    #: So many of the things that one points at say which it is, without its values.
    enough_names: int = _PARTS + 1
    #: Whether they are link nodes; and whether the cells of a cube, which all their dimensions tell apart.
    is_tie: bool = False
    is_cell: bool = False


class Labels:
    def __init__(self, index: Index, language: str = "en") -> None:
        self._index = index
        self.label, self.of_kind = lru_cache(1 << 14)(self._label), lru_cache(1 << 12)(self._of_kind)
        self._given = GivenNames(index, language, self.of_kind)
        self._size = lru_cache(1 << 12)(lambda concept: len(index.core.members(index.iri(concept))))
        self._common = lru_cache(1 << 12)(self._find_common)
        self._telling = lru_cache(1 << 12)(self._find_telling)

    def _label(self, term: int) -> str:
        """The given name; failing that, the node's class with its most telling values and neighbours."""
        index, key = self._index, self._index.core.dictionary.key(term)
        if (given := self._given.of(term)) is not None:
            site = _CODE_AT.fullmatch(key)
            is_bare = site and given == site["code"] and not self._description(index, term, 0)
            # Of a code like Q186285, of which nothing is said, at least tell where to look it up.
            return f"{given} ({site['name'] or site['host']})" if site and is_bare else given
        # The view passes over some nodes, which a query may still ask for.
        parts = self._description(index, term) or self._description(index.plain, term)
        parts = parts or self._names(term, self._telling_of(index.plain, term).relations)
        short = (
            each[: _PART_LENGTH - 1].rstrip() + "…" if len(each) > _PART_LENGTH else each for each in parts
        )
        if label := ": ".join(filter(None, (self._given.one_of(term), " – ".join(short)))):
            return label
        # The second is how Turtle writes a node of which nothing is said.
        return text_of(key) if key[0] == "<" else "[]"

    def _description(self, index: Index, term: int, depth: int = _DEPTH) -> list[str]:
        """What a node holds and points at, or else the same of a nameless part of it."""
        telling = self._telling_of(index, term)
        forward = [each for each in telling.relations if not each[1]]
        if telling.is_cell:
            measures = (self._given.value(term, (each,)) for each in telling.attributes[::-1])
            return [*self._names(term, forward, _DIMENSIONS), *islice(filter(None, measures), 1)]
        # A tie is told by its owner too.
        names = self._names(
            term,
            telling.relations[::-1] if telling.is_tie and len(forward) < len(telling.relations) else forward,
        )
        attributes = telling.attributes if len(names) < telling.enough_names else []
        values = (self._given.value(term, (each,)) for each in attributes)
        told = list(islice(filter(None, values), _PARTS - 1))
        # A bare number says little: each name takes the place of one.
        told = [
            each for at, each in enumerate(told, 1) if at + len(names) < _PARTS or not re.match(NUMBER, each)
        ]
        parts = list(dict.fromkeys([*told, *names]))[:_PARTS]
        inner = (self._description(index, each, depth - 1) for each in self._linked(term, forward))
        return parts if parts or not depth else next(filter(None, inner), [])

    def _telling_of(self, index: Index, term: int) -> _Telling:
        if term >= len(index.rack.kinds):
            return _Telling([], [])
        if (kind := int(index.rack.kinds[term])) >= 0:
            return self._telling(index, kind)
        # The summary knows nothing of the nodes of axioms.
        postings, typing = index.core.postings, index.core.dictionary.find_key(f"<{RDF}type>")
        used = (
            each
            for each in postings.predicates.tolist()
            if position(term, postings.of(each).sources) is not None
        )
        return _Telling([], [(each, False) for each in used if each != typing])

    @staticmethod
    def _find_telling(index: Index, kind: int) -> _Telling:
        rack, postings = index.rack, index.core.postings
        nodes = rack.nodes_of((kind,))
        ports = rack.ports[np.isin(rack.ports["node"], nodes) & (rack.ports["asserted"] > 0)]
        a_edges = rack.a_edges[np.isin(rack.a_edges["node"], nodes) & (rack.a_edges["predicate"] >= 0)]
        amounts = a_edges["numbers"] - a_edges["years"]
        are_numbers = set(a_edges["predicate"][2 * amounts > a_edges["count"]].tolist())
        are_long = set(a_edges["predicate"][a_edges["words"] * 5 > _PART_LENGTH * a_edges["count"]].tolist())

        def merit(each: int) -> tuple[bool, bool, int]:
            """Short texts first, and of those the ones with the most different values."""
            variety = 0 if each in are_numbers else len(postings.of(each, True).sources)
            return each in are_long, each in are_numbers, -variety

        relations = sorted(set(ports[["inverse", "predicate"]].tolist()))
        attributes = sorted(distinct(a_edges["predicate"]).tolist(), key=merit)
        edges = rack.r_edges[np.isin(rack.r_edges["source"], nodes)]
        sizes = rack.c_nodes["count"]
        pointed_at = [len(postings.of(each, True).sources) for each in edges["predicate"].tolist()]
        most = np.minimum(sizes[edges["target"]], pointed_at)
        is_sole = (edges["count"] <= most) & (2 * edges["count"] > sizes[edges["source"]])
        # A neighbour that has about one of them is enough, and so are the two ends of a mere link.
        enough = 1 if is_sole.any() else 2 if rack.c_nodes["link"][nodes].any() else _PARTS + 1
        classes = (rack.schema.classes[each].iri for each in rack.kind_classes.row(kind).tolist())
        is_cell = any(vocabulary().has("cells", each) for each in classes)
        # What all the cells have, such as their data set, tells none apart.
        ways = [
            (each, inverse)
            for inverse, each in relations
            if not is_cell or len(postings.of(each, True).sources) > 1
        ]
        return _Telling(attributes, ways, enough, bool(rack.c_nodes["link"][nodes].any()), is_cell)

    def _linked(self, term: int, relations: list[tuple[int, bool]]) -> Iterator[int]:
        for predicate, inverse in relations:
            yield from self._index.core.postings.of(predicate, inverse).targets_of(term)[:_PARTS].tolist()

    def _names(self, term: int, relations: list[tuple[int, bool]], most: int = _PARTS) -> list[str]:
        names = (
            name
            for name in map(self._given.of, self._linked(term, relations))
            if name and (has_letters(name) or most > _PARTS)
        )
        return list(islice(dict.fromkeys(names), most))

    def neighbours(self, term: int) -> list[str]:
        """The names of a few things that an individual is related to, those that it points at first."""
        return self._names(term, self._telling_of(self._index, term).relations)

    def concept(self, ids: Ids, among: Ids | None = None) -> Element | None:
        """A class of all of `ids`: the most specific, or first the one most usual among some other terms."""
        rack = self._index.rack
        # A class that so many have in common is as good as sure to hold the rest.
        kinds = rack.kinds_of(ids[:: len(ids) // _SAMPLE + 1])
        if among is None or not kinds or kinds[0] <= 0:
            return self._common(kinds, ())
        found, counts = tally(rack.kinds.take(among[:: len(among) // _SAMPLE + 1]).astype(np.int32) + 1)
        return self._common(kinds, tuple(zip((found - 1).tolist(), counts.tolist(), strict=True)))

    def _of_kind(self, kind: int) -> str:
        """The name of the most specific class of a kind's individuals; empty if they have none."""
        concept = self._common((kind,), ())
        return self._given.of_element(concept) if concept else ""

    def _find_common(self, kinds: tuple[int, ...], among: tuple[tuple[int, int], ...]) -> Element | None:
        """`among` has the kinds of the other terms, each with how many are of it."""
        rack = self._index.rack
        if not kinds or kinds[0] <= 0:
            return None
        common = set.intersection(*(set(rack.kind_classes.row(kind).tolist()) for kind in kinds))
        common = {each for each in common if not is_code(rack.schema.classes[each])}
        # Of several classes that the view made, such as a person's occupations, none is the thing's own.
        made = {each for each in common if each >= len(self._index.core.dictionary)}
        widest = {above for each in made for above in rack.schema.classes[each].ancestors}
        if len(made - widest) > 1 and common - made:
            common -= made - widest
        usual: Counter[int] = Counter()
        for kind, count in among:
            usual.update(dict.fromkeys(rack.kind_classes.row(kind).tolist() if kind > 0 else (), count))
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
