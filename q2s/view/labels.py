"""What to call a term when it is shown."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from q2s.index.snapshot import Index
from q2s.rdf.terms import language_of, text_of
from q2s.semplore.dictionary import NUMBER
from summarizer.arrays import Ids, tally
from summarizer.schema import RDF, RDFS, SKOS, Element
from summarizer.words import iri_name

#: A nameless node is shown by at most this many values and neighbours, each cut to this length.
_PARTS, _PART_LENGTH = 3, 60
#: Of more terms than this, the classes of an even sample are looked at.
_SAMPLE = 500
#: Numbers are written out up to so many places before or after the point.
_PLACES = 21

#: A typed number with a plus sign or an exponent.
_TYPED_NUMBER = re.compile(
    r'"(?=\+|[^"]*[eE])[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?"\^\^<.*#(double|float|decimal)>'
)
_TAG = re.compile(r"</?([a-zA-Z][a-zA-Z0-9]*)(?:\s[^<>]*)?/?>")
_INLINE_TAGS = frozenset("a abbr b cite code em font i small span strong sub sup u".split())
_BLOCK_TAGS = frozenset("blockquote br div h1 h2 h3 h4 h5 h6 li ol p table tbody td th tr ul".split())
_ENTITY = re.compile(r"&(?:[a-zA-Z][a-zA-Z0-9]+|#[0-9]{1,6}|#x[0-9a-fA-F]{1,5});")
#: A UUID or a hash in the last part of an IRI.
_OPAQUE = re.compile(
    r"(?i)([0-9a-f]{8}(-[0-9a-f]{4}){3}-|(?=[a-f]*[0-9])(?=[0-9]*[a-f])[0-9a-f]{16})[^/#]*/?$"
)
#: The W3C's direct mapping names a row by its key, as in "Farm_ID=7".
_ROW_KEY = re.compile(r"[^=;]+=([^=;]+)")
_CODE = re.compile(r"[A-Z]{1,4}[ _]?[0-9]+")


def readable(key: str) -> str:
    """A literal's text, with a number written out and without the HTML that only formats it.

    Text with any other tag may be about that tag, and is left as it is.

    >>> readable('"5.23665E1"^^<http://www.w3.org/2001/XMLSchema#double>'), readable('"<i>Ad</i> R&amp;D"')
    ('52.3665', 'Ad R&D')
    """
    text = text_of(key)
    if key[-1] == ">" and _TYPED_NUMBER.fullmatch(key):
        number = Decimal(text)
        if abs(power := number.adjusted()) < _PLACES or "e" not in text.lower():
            return f"{number:f}"
        return f"{number.scaleb(-power):f} \N{MULTIPLICATION SIGN} 10^{power}"
    if ("<" not in text and "&" not in text) or {*_TAG.findall(text.lower())} - _INLINE_TAGS - _BLOCK_TAGS:
        return text
    plain = _TAG.sub(lambda tag: " " * (tag[1].lower() in _BLOCK_TAGS), text)
    plain = _ENTITY.sub(lambda entity: html.unescape(entity[0]), plain)
    return text if plain == text else " ".join(plain.split())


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
    #: Whether they point at things that have about one of them each, which then say which one is meant.
    is_told_by_neighbour: bool = False


class Labels:
    def __init__(self, index: Index, language: str = "en") -> None:
        self._index, self._language = index, language.lower()
        self.label, self.of_kind = lru_cache(1 << 14)(self._label), lru_cache(1 << 12)(self._of_kind)
        self._size = lru_cache(1 << 12)(lambda concept: len(index.core.members(index.iri(concept))))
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
        if own and not any(map(str.isdigit, own)) and "=" not in own:
            return own
        label = self._value(term, rack.schema.labels if rack.kinds[term] >= 0 else self._standard_labels())
        if label or not own or "=" not in own:
            return label or own
        row = _ROW_KEY.fullmatch(own)
        kind = self.of_kind(int(rack.kinds[term]))
        return row and (row[1] if _has_letters(row[1]) else f"{kind} {row[1]}".strip())

    def _in_iri(self, term: int, key: str) -> str | None:
        if key[0] != "<" or _OPAQUE.search(iri := text_of(key)):
            return None
        is_named = self._index.rack.kinds[term] < 0 or self._index.core.text.lengths(np.array([term]))[0]
        return iri_name(iri) if is_named else None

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
        kind, parts = self.of_kind(int(self._index.rack.kinds[term])), self._description(term)
        if parts or kind:
            return ": ".join(filter(None, (kind, " – ".join(parts))))
        key = self._index.core.dictionary.key(term)
        # The second is how Turtle writes a node of which nothing is said.
        return text_of(key) if key[0] == "<" else "[]"

    def _description(self, term: int, depth: int = 2) -> list[str]:
        """What a node points at and holds; else the same of a nameless part of it; else what points at it."""
        telling = self._telling_of(term)
        forward = [each for each in telling.relations if not each[1]]
        names = self._names(term, forward)
        attributes = [] if names and telling.is_told_by_neighbour else telling.attributes
        values = (self._value(term, (each,)) for each in attributes)
        # Beside a name, a bare number says little.
        told = [each for each in values if each and not (names and re.match(NUMBER, each))]
        parts = list(dict.fromkeys([*told[: _PARTS - 1], *names]))[:_PARTS]
        inner = (self._description(each, depth - 1) for each in self._linked(term, forward if depth else []))
        parts = parts or next(filter(None, inner), [])
        if not parts and depth == 2:
            parts = self.neighbours(term)
        return [
            each if len(each) <= _PART_LENGTH else each[: _PART_LENGTH - 1].rstrip() + "…" for each in parts
        ]

    def _telling_of(self, term: int) -> _Telling:
        if (kind := int(self._index.rack.kinds[term])) >= 0:
            return self._telling(kind)
        # The summary knows nothing of the nodes of axioms.
        core = self._index.core
        typing = core.dictionary.find_key(f"<{RDF}type>")
        predicates = [each for each in core.postings.predicates.tolist() if each != typing]
        return _Telling([], [(each, False) for each in predicates if term in core.postings.of(each).sources])

    def _find_telling(self, kind: int) -> _Telling:
        rack, postings = self._index.rack, self._index.core.postings
        nodes = rack.nodes_of((kind,))
        ports = rack.ports[np.isin(rack.ports["node"], nodes) & (rack.ports["asserted"] > 0)]
        a_edges = rack.a_edges[np.isin(rack.a_edges["node"], nodes) & (rack.a_edges["predicate"] >= 0)]
        are_numbers = set(a_edges["predicate"][2 * a_edges["numbers"] > a_edges["count"]].tolist())
        are_long = set(a_edges["predicate"][a_edges["words"] * 5 > _PART_LENGTH * a_edges["count"]].tolist())

        def merit(each: int) -> tuple[bool, bool, int]:
            """Short texts first, and of those the ones with the most different values."""
            return each in are_long, each in are_numbers, -len(postings.of(each, True).sources)

        relations = sorted(set(ports[["inverse", "predicate"]].tolist()))
        attributes = sorted(np.unique(a_edges["predicate"]).tolist(), key=merit)
        edges = rack.r_edges[np.isin(rack.r_edges["source"], nodes)]
        sizes = rack.c_nodes["count"]
        is_sole = (edges["count"] <= sizes[edges["target"]]) & (2 * edges["count"] > sizes[edges["source"]])
        return _Telling(attributes, [(each, inverse) for inverse, each in relations], bool(is_sole.any()))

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
        return self._names(term, self._telling_of(term).relations)

    def concept(self, ids: Ids, among: Ids | None = None) -> Element | None:
        """A class of all of `ids`: the most specific, or first the one most usual among some other terms."""
        # A class that so many have in common is as good as sure to hold the rest.
        return self._common(self._index.rack.kinds_of(ids[:: len(ids) // _SAMPLE + 1]), among)

    def _of_kind(self, kind: int) -> str:
        """The name of the most specific class of a kind's individuals; empty if they have none."""
        concept = self._common((kind,), None)
        return self._of_element(concept) if concept else ""

    def _common(self, kinds: tuple[int, ...], among: Ids | None) -> Element | None:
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
