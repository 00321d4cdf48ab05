"""Which runs of words name classes, relations and attributes."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.english.quantities import ADJECTIVES, DIMENSIONS, UNITS
from q2s.interpret.english.words import QUESTION_WORDS
from q2s.interpret.keywords import Word, first_of, span
from q2s.interpret.mapping.senses import SenseFinder, Senses, rewordings
from q2s.interpret.mentions import SchemaMention
from q2s.interpret.ranking.feature import Part, amount, present, total
from q2s.interpret.ranking.features import Features
from q2s.view.routes import Routes
from summarizer.words import split_words

#: Elements offered for one run of words, and how much worse than the best they may match.
_OFFERED, _WORSE = 12, 1.5
_LONGEST_NAME = 5


class _Token(NamedTuple):
    text: str
    senses: Senses


@lru_cache(1 << 14)
def name_words(name: str) -> tuple[str, ...]:
    """The words of a name that carry its meaning."""
    words = split_words(name)
    return tuple(word for word in words if word not in english.FILLERS and not word.isdigit()) or tuple(words)


class NameMatcher:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self._index, self._routes, self._features = index, routes, features
        self._finder = SenseFinder(index, features)
        classes = index.rack.schema.classes.values()
        self._class_words = {word for each in classes for word in name_words(each.names[0])}
        self.measuring = lru_cache(256)(self._measuring)
        self.senses = self._finder.senses

    def _tokens(self, word: Word) -> list[_Token]:
        return [_Token(each, self.senses(each)) for each in word.tokens if each not in english.FILLERS]

    def _fit(
        self, tokens: Sequence[_Token], name: str, is_class: bool
    ) -> tuple[tuple[Part, ...], list[str]] | None:
        """The cost of taking the tokens for a name, and the words of it that they stand for."""
        features, unsaid = self._features, list(name_words(name))
        head, parts, said = unsaid[-1] if unsaid else "", [features.name()], []
        for token in tokens:
            options = [word for word in unsaid if word in token.senses]
            if not options:
                return None
            said.append(min(options, key=lambda word: total(token.senses[word])))
            unsaid.remove(said[-1])
            parts += token.senses[said[-1]]
        if not is_class and head in unsaid and self._class_words.issuperset(said):
            # "City" names the class, not cityPopulation.
            return None
        for word in unsaid:
            # A property often repeats its class, as in cityPopulation; a name's last word says what it is.
            share = 0.3 if word in self._class_words and not is_class else 2 if word == head else 1
            parts.append(features.unsaid(share))
        return present(parts), said

    def _named(self, tokens: Sequence[_Token], mask: int, both_ways: bool = False) -> list[SchemaMention]:
        phrases = self._index.phrases
        candidates = {
            (each.id, is_class): each for word in tokens[0].senses for each, is_class in phrases.named(word)
        }
        found = []
        for (_, is_class), element in sorted(candidates.items()):
            fits = [fit for name in element.names if (fit := self._fit(tokens, name, is_class))]
            if fits and not (both_ways and is_class):
                parts, said = min(fits, key=lambda fit: total(fit[0]))
                corrected = " ".join(said) if amount(parts, "typo") else None
                found.append(SchemaMention(mask, parts, element, is_class, both_ways, corrected=corrected))
        if (
            len(tokens) == 1
            and len(tokens[0].text) > 3
            and not both_ways
            and not english.is_light(tokens[0].text)
        ):
            named = {each.element.id for each in found}
            for element, is_class in phrases.noted(tokens[0].text):
                if element.id not in named and english.singular(tokens[0].text) not in self._class_words:
                    found.append(SchemaMention(mask, (self._features.noted(),), element, is_class))
        found.sort(key=lambda each: each.cost)
        if any(each.is_class and len(each.parts) == 1 and each.parts[0][0] == "name" for each in found):
            # A class's own name stands for no other class.
            found = [each for each in found if not (each.is_class and amount(each.parts, "synonym"))]
        return [each for each in found[:_OFFERED] if each.cost <= found[0].cost + _WORSE]

    def _measuring(self, dimension: tuple[str, ...]) -> dict[int, float]:
        """The properties that a dimension's words name, each with the cost of taking it for the dimension."""
        costs: dict[int, float] = {}
        for rank, wanted in enumerate(dimension):
            for word, parts in self.senses(wanted).items():
                for element, is_class in (
                    self._index.phrases.named(word) if len(parts) == amount(parts, "derived") else ()
                ):
                    if not is_class:
                        last = any(name_words(name)[-1:] == (word,) for name in element.names)
                        cost = rank * self._features.less_apt.weight + (
                            0 if last else self._features.unsaid.weight
                        )
                        costs[element.id] = min(cost, costs.get(element.id, cost))
        units = (
            name
            for name, unit in UNITS.items()
            if dimension and unit.dimension[0] in dimension and len(name) > 3
        )
        for word in (word for unit in units for word in self._finder.forms(unit)):
            # An attribute may be called after its unit alone: "milliseconds".
            for element, is_class in self._index.phrases.named(word):
                if not is_class:
                    costs.setdefault(element.id, self._features.unsaid.weight)
        return costs

    def _asked(self, words: Sequence[Word], at: int) -> Iterator[SchemaMention]:
        """The attributes that "when", "how long" and "size" ask for."""
        properties, features = self._index.rack.schema.properties, self._features
        following = words[at + 1].plain if at + 1 < len(words) else ""
        adjective = ADJECTIVES.get("expensive" if following == "much" else following)
        if words[at].plain == "how" and adjective:
            dimension = ("age",) * (following == "old") + adjective.dimension
            for each, cost in self.measuring(dimension).items():
                yield SchemaMention(
                    span(at, at + 1), (features.implied(), features.inapt(cost)), properties[each], False
                )
        elif words[at].plain in DIMENSIONS:
            for each, cost in self.measuring(DIMENSIONS[words[at].plain]).items():
                yield SchemaMention(
                    1 << at, (features.synonym(), features.inapt(cost)), properties[each], False
                )
        elif words[at].plain == "when" and at == 0:
            for each, dates in self._routes.timed.items():
                yield SchemaMention(
                    1, (features.implied(), features.less_apt(not dates)), properties[each], False
                )

    def mentions(self, words: Sequence[Word]) -> list[SchemaMention]:
        """Every way to take a run of the words as a class or a property."""
        tokens = [[] if word.is_filler else self._tokens(word) for word in words]
        found: list[SchemaMention] = []
        for first, word in enumerate(words):
            found += self._asked(words, first)
            run: list[_Token] = []
            for last in range(first, min(first + _LONGEST_NAME, len(words)) if tokens[first] else first):
                if words[last].phrase != word.phrase or (
                    not all(token.senses for token in tokens[last]) and last > first
                ):
                    break
                run += tokens[last]
                if tokens[last]:
                    found += self._named(run, span(first, last))
            joined = "".join(word.tokens)
            if joined.startswith("co") and not self._finder.forms(joined) and len(joined) > 5:
                senses = {
                    each: part
                    for each, part in self.senses(joined[2:]).items()
                    if not amount(part, "typo", "prefix")
                }
                found += (
                    self._named([_Token(joined[2:], senses)], 1 << first, both_ways=True) if senses else []
                )
        for mask, slots in rewordings(self._finder, words):
            found += self._named([_Token("", each) for each in slots], mask)
        # After "how", an adjective that asks for an attribute is not the start of a name.
        asked = sum({each.mask for each in found if words[first_of(each.mask)].plain == "how"})
        found = [
            each
            for each in found
            if not each.mask & asked or (each.mask & asked == each.mask and each.mask.bit_count() == 2)
        ]
        return found + list(self._when_which(found, words))

    def _when_which(self, found: list[SchemaMention], words: Sequence[Word]) -> Iterator[SchemaMention]:
        """One attribute named in two places: "when was she born", "what year did it open"."""
        for asked in found:
            if not asked.is_class and asked.mask < 4 and words[0].plain in QUESTION_WORDS:
                for verb in found:
                    if verb.element is asked.element and verb.mask >= 4:
                        parts = (*asked.parts, *verb.parts)
                        said = tuple(part for part in parts if part[0] != "unsaid")
                        yield SchemaMention(
                            asked.mask | verb.mask, said, asked.element, False, corrected=verb.corrected
                        )
