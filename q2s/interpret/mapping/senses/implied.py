"""The attributes that "when", "how long" and "heaviest" are about, although no word names them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.mapping.senses.finder import SenseFinder, name_words
from q2s.interpret.mentions import SchemaMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.sentence import Sentence
from q2s.view.routes import Routes
from q2s.view.vocabulary import vocabulary
from summarizer.words import split_words

#: Features under which a word is still the same word.
_FORMS = ("derived", "abbreviated")
#: A category has at most so many groups, of so many things on average, and a thing is in about one of them.
_MOST_GROUPS, _LEAST_SIZE, _ABOUT_ONE = 20, 3, 1.1
#: Properties that are tested for that. In a wider schema, "category" could mean too many to guess.
_LOOKED_AT = 200


class ImpliedAttributes:
    def __init__(self, index: Index, routes: Routes, finder: SenseFinder) -> None:
        self._index, self._routes, self._finder, self._features = index, routes, finder, finder.features
        self.measuring = lru_cache(256)(self._measuring)

    def _measuring(self, dimension: tuple[str, ...]) -> dict[int, tuple[Part, ...]]:
        """The properties that a dimension's words name, each with the charge for taking it for the dimension."""
        features, named = self._features, self._index.phrases.named
        found: list[tuple[int, tuple[Part, ...]]] = []
        for rank, wanted in enumerate(dimension):
            forms = (
                word
                for word, parts in self._finder.senses(wanted).items()
                if all(each[0] in _FORMS for each in parts)
            )
            for word in forms:
                for element in (element for element, is_class in named(word) if not is_class):
                    if english.is_code(element):
                        continue
                    is_last = any(name_words(name)[-1:] == (word,) for name in element.names)
                    found.append(
                        (element.id, (features.less_apt(rank), features.inexact_measure(not is_last)))
                    )
        # An attribute may be called after its unit alone: "milliseconds".
        units = (
            name for name, unit in english.UNITS.items() if unit.dimension[0] in dimension and len(name) > 3
        )
        for word in (word for unit in units for word in self._finder.forms(unit)):
            found += (
                (each.id, (features.inexact_measure(),)) for each, is_class in named(word) if not is_class
            )
        return dict(sorted(found, key=lambda each: -total(each[1])))

    @cached_property
    def _categories(self) -> list[int]:
        """The stored properties that put each of many things into one of a few groups."""
        postings, stored = self._index.core.postings, len(self._index.core.dictionary)
        properties = [each for each in self._index.rack.schema.properties if 0 <= each < stored]

        def sorts(each: int) -> bool:
            things, groups = (len(postings.of(each, inverse).sources) for inverse in (False, True))
            is_single = postings.of(each).size < _ABOUT_ONE * things
            return is_single and 1 < groups <= min(_MOST_GROUPS, things / _LEAST_SIZE)

        return [
            each
            for each in properties[:_LOOKED_AT]
            if sorts(each) and not self._routes.values_of(each).is_number
        ]

    def _parts_of_name(self, words: int) -> Iterator[SchemaMention]:
        """Where names are kept in two parts, each word of "full name" stands for one of them."""
        properties, sounds_like = self._index.rack.schema.properties.values(), vocabulary().sounds_like
        given, family = (
            [each for each in properties if sounds_like(role, "".join(split_words(each.names[0])))]
            for role in ("given", "family")
        )
        for mask, elements in (
            ((words & -words, given), (words & words - 1, family)) if given and family else ()
        ):
            yield from (SchemaMention(mask, (self._features.name(),), each, False) for each in elements)

    def asked(self, sentence: Sentence, named: Sequence[SchemaMention]) -> Iterator[SchemaMention]:
        """The attributes that "when", "how long" and "size" ask for, alone or with a verb: "when was she born"."""
        properties, features = self._index.rack.schema.properties, self._features
        for marker in sentence.markers:
            meant: dict[int, tuple[Part, ...]] = {}
            if marker.kind == "full name":
                yield from self._parts_of_name(marker.mask)
            elif marker.kind == "category" and not any(
                each.mask & marker.mask and each.is_verbatim for each in named
            ):
                meant = dict.fromkeys(self._categories, (features.any_category(),))
            elif marker.kind == "attribute":
                meant = self.measuring(marker.dimension)
            elif marker.kind == "time":
                meant = {each: (features.less_apt(not dates),) for each, dates in self._routes.timed.items()}
            verbs = [each for each in named if each.element.id in meant and not each.mask & marker.mask]
            # "Date" alone stands for any date only where nothing is called so.
            is_named = not marker.sure and any(
                each.mask == marker.mask and each.is_verbatim for each in named
            )
            for each, parts in () if is_named and marker.kind == "time" else meant.items():
                yield SchemaMention(marker.mask, (features.implied(), *parts), properties[each], False)
            for verb in verbs:
                parts = tuple(part for part in verb.parts if not part[0].startswith("unsaid"))
                yield replace(verb, mask=verb.mask | marker.mask, parts=(*parts, features.scattered()))
