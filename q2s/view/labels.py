"""What to call a term when it is shown."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from q2s.index.snapshot import Index
from q2s.rdf.terms import language_of, text_of
from q2s.semplore.dictionary import NUMBER
from q2s.semplore.notation import IRI_TIME
from q2s.view.literals import readable
from summarizer.arrays import Ids, distinct, position, tally
from summarizer.schema import RDF, RDFS, SKOS, Element
from summarizer.words import iri_name

#: A nameless node is shown by at most this many values and neighbours, each cut to this length.
_PARTS, _PART_LENGTH = 3, 60
#: Its nameless parts are looked into this deep.
_DEPTH = 2
#: Of more terms than this, the classes of an even sample are looked at.
_SAMPLE = 500

#: A UUID or a hash in the last part of an IRI.
_OPAQUE = re.compile(
    r"(?i)([0-9a-f]{8}(-[0-9a-f]{4}){3}-|(?=[a-f]*[0-9])(?=[0-9]*[a-f])[0-9a-f]{16})[^/#]*/?$"
)
#: The W3C's direct mapping names a row by its key, as in "Farm_ID=7".
_ROW_KEYS = re.compile(r"[\w ]+=[^=;]+(;[\w ]+=[^=;]+)*")
_CODE = re.compile(r"[A-Z]{1,4}[ _]?[0-9]+")


def is_code(element: Element) -> bool:
    """Whether a class or a property has only a code like P102 for a name, which tells a reader nothing."""
    return bool(_CODE.fullmatch(element.names[0]))


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


class _Telling(NamedTuple):
    """The properties that tell the individuals of one kind apart, the most telling first."""

    attributes: list[int]
    #: Each with whether it is followed backwards.
    relations: list[tuple[int, bool]]
    #: So many of the things that one points at say which it is, without its values.
    enough_names: int = _PARTS + 1


class Labels:
    def __init__(self, index: Index, language: str = "en") -> None:
        self._index, self._language = index, language.lower()
        self.label, self.of_kind = lru_cache(1 << 14)(self._label), lru_cache(1 << 12)(self._of_kind)
        self._size = lru_cache(1 << 12)(lambda concept: len(index.core.members(index.iri(concept))))
        self._common = lru_cache(1 << 12)(self._find_common)
        self._telling = lru_cache(1 << 12)(self._find_telling)

    def _preference(self, key: str) -> int:
        """0 for the language asked for, then its regional forms, all languages or none, English, and any other."""
        tag, wanted = language_of(key), self._language
        main = tag.partition("-")[0]
        ranks = [tag == wanted, main == wanted.partition("-")[0], tag in ("", "mul"), main == "en", True]
        return ranks.index(True)

    def _given(self, term: int) -> str | None:
        """A term's own name: a literal's text, a label, or the words in an unlabelled IRI."""
        core, rack = self._index.core, self._index.rack
        key = core.dictionary.key(term)
        if key[0] == '"':
            return readable(key)
        if element := rack.schema.classes.get(term) or rack.schema.properties.get(term):
            return self._of_element(element)
        first, last = (self._value(term, attributes) for attributes in rack.schema.name_parts)
        if first and last:
            # A person's "title" is no label, and a single part of a name is a poor one.
            whole = self._value(term, rack.schema.labels)
            return (
                whole
                if whole and last.casefold() in whole.casefold() and whole != last
                else f"{first} {last}"
            )
        own = self._in_iri(term, key)
        # The words of an IRI are searchable where no attribute surely names its thing.
        is_unlabelled = own and (rack.kinds[term] < 0 or core.text.lengths(np.array([term]))[0])
        if own and is_unlabelled and not any(map(str.isdigit, own)) and "=" not in own:
            return own
        label = self._value(term, rack.schema.labels if rack.kinds[term] >= 0 else self._standard_labels())
        if not label and own and (time := re.match(IRI_TIME.pattern, text_of(key))) and self._is_time(term):
            return time[1]
        if label or not own or not (is_unlabelled or _has_letters(own)):
            return label
        if not _ROW_KEYS.fullmatch(own):
            return own
        column, _, value = own.partition("=")
        if ";" in value or column == "rowid":
            return None
        return value if _has_letters(value) else f"{self.of_kind(int(rack.kinds[term]))} {value}".strip()

    def _is_time(self, term: int) -> bool:
        """Whether the view reads an IRI as the time that it ends in. Elsewhere such a number may be any code."""
        postings = self._index.core.postings
        return any(position(term, postings.of(each, True).sources) is not None for each in self._index.timely)

    def _in_iri(self, term: int, key: str) -> str | None:
        if key[0] != "<" or _OPAQUE.search(iri := text_of(key)):
            return None
        return iri_name(iri) if self._index.rack.kinds[term] >= 0 else Element(term, iri, (), "").names[0]

    def _standard_labels(self) -> list[int]:
        found = map(self._index.core.dictionary.find_key, (f"<{SKOS}prefLabel>", f"<{RDFS}label>"))
        return [each for each in found if each is not None]

    def _of_element(self, element: Element) -> str:
        """The schema keeps its names in English. A label in another language that was asked for comes first."""
        if self._language.partition("-")[0] != "en":
            best = min(self._keys(element.id, self._standard_labels()), key=self._preference, default=None)
            if best and self._preference(best) < 2:
                return readable(best)
        return element.names[0]

    def _keys(self, term: int, attributes: Iterable[int]) -> list[str]:
        core = self._index.core
        values = (value for each in attributes for value in core.postings.of(each).targets_of(term).tolist())
        return [key for key in map(core.dictionary.key, values) if key[0] == '"']

    def _value(self, term: int, attributes: Iterable[int]) -> str | None:
        """The value in the best language, of the first attribute that has one in that language."""
        keys = self._keys(term, attributes)
        best = keys[0] if len(keys) == 1 else min(keys, key=self._preference, default=None)
        return best and readable(best)

    def _label(self, term: int) -> str:
        """The given name; failing that, the node's class with its most telling values and neighbours."""
        if (given := self._given(term)) is not None:
            return given
        index = self._index
        # The view passes over some nodes, which a query may still ask for.
        parts = self._description(index, term) or self._description(index.plain, term)
        parts = parts or self._names(term, self._telling_of(index.plain, term).relations)
        short = (
            each[: _PART_LENGTH - 1].rstrip() + "…" if len(each) > _PART_LENGTH else each for each in parts
        )
        if label := ": ".join(filter(None, (self.of_kind(int(index.rack.kinds[term])), " – ".join(short)))):
            return label
        key = index.core.dictionary.key(term)
        # The second is how Turtle writes a node of which nothing is said.
        return text_of(key) if key[0] == "<" else "[]"

    def _description(self, index: Index, term: int, depth: int = _DEPTH) -> list[str]:
        """What a node holds and points at, or else the same of a nameless part of it."""
        telling = self._telling_of(index, term)
        forward = [each for each in telling.relations if not each[1]]
        names = self._names(term, forward)
        attributes = telling.attributes if len(names) < telling.enough_names else []
        values = (self._value(term, (each,)) for each in attributes)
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
        return _Telling(attributes, [(each, inverse) for inverse, each in relations], enough)

    def _linked(self, term: int, relations: list[tuple[int, bool]]) -> Iterator[int]:
        for predicate, inverse in relations:
            yield from self._index.core.postings.of(predicate, inverse).targets_of(term)[:_PARTS].tolist()

    def _names(self, term: int, relations: list[tuple[int, bool]]) -> list[str]:
        names = (
            name for name in map(self._given, self._linked(term, relations)) if name and _has_letters(name)
        )
        return list(islice(dict.fromkeys(names), _PARTS))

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
        return self._of_element(concept) if concept else ""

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
