"""Phrase mapping: which values a run of words matches, and how well."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import chain
from operator import or_
from typing import NamedTuple

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word, positions
from q2s.interpret.mapping.class_words import FEWEST_NAMES, classes_named
from q2s.interpret.mapping.codes import CodeMatcher
from q2s.interpret.mapping.identifiers import IdentifierMatcher
from q2s.interpret.mapping.runs import Run, RunFinder
from q2s.interpret.mapping.singles import WEIGHED, Single, best_singles
from q2s.interpret.mapping.written import Writing
from q2s.interpret.mentions import SchemaMention, ValueMention, is_whole
from q2s.interpret.ranking.feature import Part, amount
from q2s.interpret.ranking.features import Features
from q2s.semplore.execution.keyword_concept import attributes_with, parted
from q2s.semplore.model.query import OneOf, Query, Words
from q2s.view.routes import Routes
from summarizer.arrays import Ids, distinct, intersect, without_repeats
from summarizer.rack import OWN_NAME
from summarizer.schema import Element

#: Attributes offered for one run of words, those with names and exact values first.
_ATTRIBUTES = 8
#: Single values that are offered in part for one run; fewer if it is all of another. More cost search time.
_PARTIAL, _BESIDE_WHOLE = 10, 4
#: Words that reach a value in these ways are too far from it to stand for a part of it.
_WHOLE_ONLY = ("other_name", "other_word", "initials")
#: The most names whose owners are counted to see whether they make up a class.
_COUNTED = 50_000


def prominence_of(index: Index, terms: Ids, together: bool) -> float:
    """The logarithm of some terms' triples: of all, for namesakes, or else of the one with the most."""
    each = index.core.dictionary.prominence(terms)
    return float(np.log2(np.exp2(each).sum()) if together else each.max())


def _thinned(mentions: Iterable[ValueMention]) -> list[ValueMention]:
    """One run's mentions, less the poorest of those that take a single value in part. Each attribute keeps one."""
    found = list(mentions)
    partial = [each for each in found if isinstance(each.values, OneOf) and not each.is_whole]
    partial.sort(key=lambda each: each.least)
    most = _BESIDE_WHOLE if any(each.is_whole for each in found) else _PARTIAL
    best = {each.attribute: each for each in reversed(partial)}
    spare = {each for each in partial[most:] if best[each.attribute] is not each}
    return [each for each in found if each not in spare]


class _Held(NamedTuple):
    run: Run
    holders: list[tuple[int, Ids]]
    #: By attribute, the classes most of whose names have the run's words, each with the share that lack them.
    classes: dict[int, list[tuple[Element, float]]]


class ValueMatcher:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self._index, self._routes, self._features = index, routes, features
        self._text, self._schema = index.core.text, index.rack.schema
        finder = RunFinder(index.core, features)
        self.runs, self.languages = finder.runs, finder.languages
        self._identifiers, self._codes = (
            IdentifierMatcher(index, routes, features),
            CodeMatcher(index, routes, features),
        )
        self.truths = self._codes.truths
        # Values and classes are asked for one after the other.
        self._held = lru_cache(8)(self._find_held)

    def holders(self, run: Run) -> Iterator[tuple[int, Ids]]:
        """Each attribute that has some of a run's values, with those values."""
        core, rack = self._index.core, self._index.rack
        stems = (self._text.stem_id(token) for token in run.tokens)
        k_nodes = self._index.phrases.k_nodes(self._text.stems[at] for at in stems if at is not None)
        literals, named = parted(core, run.ids)
        attributes = distinct(rack.a_edges["predicate"].compress(k_nodes)).tolist()
        if OWN_NAME in attributes:
            attributes.remove(OWN_NAME)
            yield from [(OWN_NAME, named)] if len(named) else []
        for attribute in attributes_with(core, literals, attributes):
            # K-Nodes hold only individuals' values. An open one must not let in the label of a class.
            at, owners = core.postings.of(attribute, inverse=True).follow(literals)
            if len(values := literals[without_repeats(at[rack.kinds[owners] >= 0])]):
                yield attribute, values

    def _owners(self, attribute: int, values: Ids) -> Ids:
        return (
            values if attribute == OWN_NAME else self._index.core.postings.of(attribute, True).reached(values)
        )

    def _nodes(self, attribute: int, values: Ids) -> Ids:
        many = len(values) > WEIGHED
        return (
            self._routes.of_attribute(attribute)
            if many
            else self._routes.place(self._owners(attribute, values))
        ).nodes

    def _prominence(self, attribute: int, values: Ids, together: bool = True) -> float:
        """That of the things with some names, together or at best; or how widely other values are shared."""
        terms = self._owners(attribute, values) if self.is_name(attribute) else values
        return prominence_of(self._index, terms, together)

    def is_name(self, attribute: int) -> bool:
        return attribute == OWN_NAME or attribute in self._schema.labels or attribute in self._schema.aliases

    def _in_text(self, words: Sequence[Word], run: Run, writing: Writing, share: float) -> tuple[Part, ...]:
        features = self._features
        before = [word.plain for word in words[: run.first] if word.plain not in english.ARTICLES]
        further = sum(not word.is_filler for word in words[run.first + 1 : run.last + 1])
        if before and before[-1] in english.TOPIC_MARKERS:
            return (features.topic(1 + further),)
        usual = features.everyday_text(writing.everyday), features.widespread(share)
        return features.long_text(), features.more_text(further), *usual

    def _matches(
        self, words: Sequence[Word], run: Run, writing: Writing, attribute: int, values: Ids
    ) -> Iterator[tuple[tuple[Part, ...], Query, Ids]]:
        features, typed, every = self._features, words[run.first : run.last + 1], Words(" ".join(run.tokens))
        is_name = self.is_name(attribute)
        # A small word at either end is worth taking only to complete a value.
        whole_only = typed[0].is_filler or typed[-1].is_filler or amount(run.parts, *_WHOLE_ONLY)
        role: tuple[Part, ...] = (features.alias(),) if attribute in self._schema.aliases else ()
        if not is_name:
            if (alike := self._routes.values_of(attribute)).is_long_text:
                parts = self._in_text(words, run, writing, (len(values) - 1) / alike.total)
                yield from [] if whole_only else [(parts, every, values)]
                return
            role = (features.not_a_name(),)
        singles = best_singles(self._index, features, run, writing, attribute, values)
        if all(word.is_filler for word in typed):
            role += (features.strained(),)
            singles = [
                each for each in singles if all(why == "partial" and raw <= 0.1 for why, raw, _ in each.fit)
            ]
        elif whole_only:
            singles = [each for each in singles if is_whole(each.fit)]
        several = bool(singles) and len(values) > len(singles[0].ids) and not whole_only
        # Words describe a thing whatever else its value says, whereas part of a name is a guess.
        describes = several and not is_name and bool(singles[0].fit) and not any(run.glued)

        def costs(single: Single) -> tuple[Part, ...]:
            return *role, *single.fit, *single.differences, *writing.doubts(single.fit, single.text, is_name)

        for single in singles:
            rivals = features.rivals(0 if is_whole(single.fit) else math.log2(len(values)))
            terms = OneOf(tuple(map(self._index.core.dictionary.term, single.ids.tolist())))
            yield (*costs(single), rivals, features.one_of_several(describes)), terms, single.ids
        if several:
            # This reading is for the values other than the best, so it fits only as well as a poorer one.
            single = singles[0 if describes else -1 if is_whole(singles[0].fit) else len(singles) // 2]
            yield (*costs(single), features.any_value(not describes)), every, values

    def _mentions(self, words: Sequence[Word], held: _Held) -> Iterator[ValueMention]:
        run, writing = held.run, Writing(words, held.run, self._features)
        corrected = " ".join(run.tokens) if amount(run.parts, "typo", "prefix", "compound") else None
        mask, base = run.mask, (self._features.value(), *run.parts)
        last = words[run.last].plain
        is_noun = english.is_plural(last) or english.plural(last) in english.IRREGULAR_PLURALS
        found = [
            (
                attribute,
                self._nodes(attribute, values),
                list(self._matches(words, run, writing, attribute, values)),
            )
            for attribute, values in held.holders
        ]
        # Where a value was typed whole, values that only hold the words must be better known to compete.
        wholes = (
            (attribute, ids)
            for attribute, _, each in found
            for parts, query, ids in each
            if is_whole(parts) and isinstance(query, OneOf)
        )
        bar = max((self._prominence(*each) for each in wholes), default=0)
        for attribute, nodes, matches in found:
            is_name = self.is_name(attribute)
            for parts, query, ids in matches:
                if attribute in held.classes and not is_whole(parts):
                    continue
                if isinstance(query, Words) and attribute != OWN_NAME:
                    # An attribute may lead to things as well, and the query takes those with the words in their IRIs.
                    ids = intersect(run.ids, self._index.core.postings.of(attribute, inverse=True).sources)
                prominence = (
                    self._prominence(attribute, ids, isinstance(query, OneOf))
                    if len(ids) <= WEIGHED
                    else np.inf
                )
                is_sliver = amount(parts, "partial") > 0.6
                if bar and not is_whole(parts) and (prominence <= bar or prominence == np.inf or is_sliver):
                    parts += (self._features.needless(),)
                is_common = is_noun and amount(base + parts, "inflected", "synonym", "other_word") > 0
                yield ValueMention(
                    mask,
                    base + parts,
                    attribute,
                    query,
                    ids,
                    nodes,
                    is_name,
                    corrected=corrected,
                    is_common=is_common,
                    obscurity=self._features.obscurity(prominence if is_name else None)[2],
                )

    def _hold(self, words: Sequence[Word], run: Run) -> _Held:
        holders = list(self.holders(run))
        if len(holders) > _ATTRIBUTES:
            holders.sort(key=lambda each: (not self.is_name(each[0]), self._text.lengths(each[1]).min()))
        plain = not (run.parts or words[run.first].is_filler or words[run.last].is_filler)
        classes = {
            attribute: classes_named(self._index, distinct(self._owners(attribute, values)))
            for attribute, values in holders[: _ATTRIBUTES * plain]
            if self.is_name(attribute)
            and FEWEST_NAMES <= len(values) <= _COUNTED
            and self._text.lengths(values).min() > len(run.tokens)
            and all(map(str.isalpha, run.tokens))
        }
        return _Held(run, holders[:_ATTRIBUTES], {each: found for each, found in classes.items() if found})

    def _find_held(self, words: tuple[Word, ...]) -> list[_Held]:
        has_content = not all(word.is_filler for word in words)
        runs = self.runs(words)
        # A word that fits a value together with its neighbour is spelt as it was meant.
        plain = (run.mask for run in runs if not run.parts)
        sure = reduce(
            or_, (each for each in plain if sum(not words[at].is_filler for at in positions(each)) > 1), 0
        )
        return [
            self._hold(words, run)
            for run in runs
            if not (run.mask & sure == run.mask and amount(run.parts, "needless"))
            if not (has_content and run.first == run.last and words[run.first].is_filler)
        ]

    def mentions(self, words: Sequence[Word]) -> list[ValueMention]:
        """Every way to take a run of the words as a value."""
        found = [
            mention for held in self._held(tuple(words)) for mention in _thinned(self._mentions(words, held))
        ]
        named = {each.mask for each in found if each.is_name and each.is_whole and not each.corrected}
        return [*found, *self._identifiers.individuals(words, named), *self._codes.mentions(words)]

    def elements(self, words: Sequence[Word]) -> list[SchemaMention]:
        """The classes that words in their members' names stand for, and what is typed by its IRI."""
        features, least = self._features, dict[tuple[int, Element], float]()
        for held in self._held(tuple(words)):
            for concept, lacking in chain.from_iterable(held.classes.values()):
                least[held.run.mask, concept] = min(lacking, least.get((held.run.mask, concept), 1))
        shared = (
            SchemaMention(
                mask, (features.name(), features.shared_word(), features.unshared(lacking)), concept, True
            )
            for (mask, concept), lacking in least.items()
        )
        return [*shared, *self._identifiers.elements(words)]
