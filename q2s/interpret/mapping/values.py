"""Phrase mapping: which values a run of words matches, and how well."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word, positions
from q2s.interpret.mapping.fit import QUALIFIER, fit_of
from q2s.interpret.mapping.runs import Run, RunFinder
from q2s.interpret.mentions import SchemaMention, ValueMention, is_whole
from q2s.interpret.ranking.feature import Part, amount, total
from q2s.interpret.ranking.features import Features
from q2s.semplore.execution.keyword_concept import attributes_with, parted
from q2s.semplore.model.query import OneOf, Query, Words
from q2s.view.routes import Routes
from summarizer.arrays import Ids, distinct, intersect, without_repeats
from summarizer.rack import OWN_NAME
from summarizer.words import iri_name, split_words

#: Of one attribute's matching values, the shortest so many are weighed, and the best few of those read.
_WEIGHED, _READ, _READ_PER_KIND = 500, 30, 3
#: Single values offered for one run of words. The rest are reached through "any value with these words".
_OFFERED = 8
#: Attributes offered for one run of words, those with names and exact values first.
_ATTRIBUTES = 8


def prominence_of(index: Index, terms: Ids, together: bool) -> float:
    """The logarithm of some terms' triples: of all, for namesakes, or else of the one with the most."""
    each = index.core.dictionary.prominence(terms)
    return float(np.log2(np.exp2(each).sum()) if together else each.max())


class ValueMatcher:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self._index, self._routes, self._features = index, routes, features
        self._text, self._schema = index.core.text, index.rack.schema
        self.runs = RunFinder(self._text, features).runs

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
        many = len(values) > _WEIGHED
        return (
            self._routes.of_attribute(attribute)
            if many
            else self._routes.place(self._owners(attribute, values))
        ).nodes

    def _prominence(self, attribute: int, values: Ids, together: bool = True) -> float:
        """That of the things with some names, together or at best; or how widely other values are shared."""
        terms = self._owners(attribute, values) if self.is_name(attribute) else values
        return prominence_of(self._index, terms, together)

    def _shortlist(self, attribute: int, values: Ids, typed: int) -> list[int]:
        """The values most likely meant, judged without reading them: short, and on prominent individuals."""
        if len(values) <= _READ_PER_KIND:
            return list(values.tolist())
        core, features = self._index.core, self._features
        if len(values) > _WEIGHED:
            values = values[
                np.sort(self._text.lengths(values).astype(np.uint16).argsort(kind="stable")[:_WEIGHED])
            ]
        owners = values
        if attribute != OWN_NAME:
            postings = core.postings.of(attribute, inverse=True)
            owners = postings.targets.values[postings.targets.starts[postings.sources.searchsorted(values)]]
        merit = features.partial.weight * np.minimum(typed / self._text.lengths(values), 1)
        merit += features.obscure.weight * core.dictionary.prominence(owners)
        order = (-merit).argsort(kind="stable")[: 8 * _READ]
        kinds = self._index.rack.kinds[owners[order]]
        taken: Counter[int] = Counter()
        chosen: list[int] = []
        for value, kind in zip(values[order].tolist(), kinds.tolist(), strict=True):
            taken[kind] += 1
            if taken[kind] <= _READ_PER_KIND or len(chosen) < _READ // 2:
                chosen.append(value)
        return chosen[:_READ]

    def _singles(self, run: Run, attribute: int, values: Ids) -> list[tuple[tuple[Part, ...], Ids]]:
        """The best values, best first. Those that differ only in case, accents or language count as one."""
        alike: dict[tuple[str, ...], tuple[tuple[Part, ...], list[int]]] = {}
        texts = {}
        for value in self._shortlist(attribute, values, len(run.tokens)):
            text = self._index.core.dictionary.text(value)
            texts[value] = iri_name(text) if attribute == OWN_NAME else text
        for value, text in texts.items():
            if (fit := fit_of(run, text, self._features)) is not None:
                # Of two things with one name, the better known is the one that needs no qualifier.
                if (bare := QUALIFIER.sub("", text)) != text and bare in texts.values():
                    fit += (self._features.qualifier(),)
                alike.setdefault(tuple(split_words(text)), (fit, []))[1].append(value)
        singles = [(fit, np.array(sorted(same), np.int32)) for fit, same in alike.values()]
        return sorted(singles, key=lambda each: total(each[0]))[:_OFFERED]

    def is_name(self, attribute: int) -> bool:
        return attribute == OWN_NAME or attribute in self._schema.labels or attribute in self._schema.aliases

    def _in_text(self, words: Sequence[Word], run: Run) -> tuple[Part, ...]:
        before = [word.plain for word in words[: run.first] if word.plain not in english.ARTICLES]
        further = sum(not word.is_filler for word in words[run.first + 1 : run.last + 1])
        if before and before[-1] in english.TOPIC_MARKERS:
            return (self._features.topic(1 + further),)
        return self._features.long_text(), self._features.more_text(further)

    def _matches(
        self, words: Sequence[Word], run: Run, attribute: int, values: Ids
    ) -> Iterator[tuple[tuple[Part, ...], Query, Ids]]:
        features, typed, every = self._features, words[run.first : run.last + 1], Words(" ".join(run.tokens))
        edged = typed[0].is_filler or typed[-1].is_filler
        role: tuple[Part, ...] = (features.alias(),) if attribute in self._schema.aliases else ()
        if not self.is_name(attribute):
            if self._routes.values_of(attribute).is_long_text:
                yield from [] if edged else [(self._in_text(words, run), every, values)]
                return
            role = (features.not_a_name(),)
        singles = self._singles(run, attribute, values)
        if all(word.is_filler for word in typed):
            role += (features.strained(),)
            singles = [
                each for each in singles if all(why == "partial" and raw <= 0.1 for why, raw, _ in each[0])
            ]
        several = bool(singles) and len(values) > len(singles[0][1]) and not edged
        # Words describe a thing whatever else its value says, whereas part of a name is a guess.
        describes = several and not self.is_name(attribute) and bool(singles[0][0]) and not any(run.glued)
        for fit, ids in singles:
            yield (
                (*role, *fit, features.one_of_several(describes)),
                OneOf(tuple(map(self._index.core.dictionary.term, ids.tolist()))),
                ids,
            )
        if several:
            # This reading is for the values other than the best, so it fits only as well as a poorer one.
            fit = singles[-1 if is_whole(singles[0][0]) else len(singles) // 2][0]
            yield (
                (*role, *(singles[0][0] if describes else fit), features.any_value(not describes)),
                every,
                values,
            )

    def _mentions(self, words: Sequence[Word], run: Run) -> Iterator[ValueMention]:
        corrected = " ".join(run.tokens) if amount(run.parts, "typo", "prefix") else None
        mask, base = run.mask, (self._features.value(), *run.parts)
        last = words[run.last].plain
        is_noun = english.is_plural(last) or english.plural(last) in english.IRREGULAR_PLURALS
        holders = list(self.holders(run))
        if len(holders) > _ATTRIBUTES:
            holders.sort(key=lambda each: (not self.is_name(each[0]), self._text.lengths(each[1]).min()))
        found = [
            (attribute, self._nodes(attribute, values), list(self._matches(words, run, attribute, values)))
            for attribute, values in holders[:_ATTRIBUTES]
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
                if isinstance(query, Words) and attribute != OWN_NAME:
                    # An attribute may lead to things as well, and the query takes those with the words in their IRIs.
                    ids = intersect(run.ids, self._index.core.postings.of(attribute, inverse=True).sources)
                prominence = (
                    self._prominence(attribute, ids, isinstance(query, OneOf))
                    if len(ids) <= _WEIGHED
                    else np.inf
                )
                is_sliver = amount(parts, "partial") > 0.6
                if bar and not is_whole(parts) and (prominence <= bar or prominence == np.inf or is_sliver):
                    parts += (self._features.needless(),)
                is_common = is_noun and amount(base + parts, "inflected", "synonym") > 0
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

    def truths(self, named: Sequence[SchemaMention]) -> Iterator[ValueMention]:
        """A word for a yes-or-no attribute, as in "discontinued products", also stands for its being so."""
        for each in named:
            attribute = each.element.id
            if not each.is_class and len(ids := self._routes.truths(attribute)):
                yes = OneOf(tuple(map(self._index.core.dictionary.term, ids.tolist())))
                yield ValueMention(
                    each.mask,
                    each.parts,
                    attribute,
                    yes,
                    ids,
                    self._nodes(attribute, ids),
                    False,
                    corrected=each.corrected,
                )

    def mentions(self, words: Sequence[Word]) -> list[ValueMention]:
        """Every way to take a run of the words as a value."""
        has_content = not all(word.is_filler for word in words)
        runs = self.runs(words)
        # A word that fits a value together with its neighbour is spelt as it was meant.
        sure = reduce(
            or_,
            (
                run.mask
                for run in runs
                if not run.parts and sum(not words[at].is_filler for at in positions(run.mask)) > 1
            ),
            0,
        )
        return [
            mention
            for run in runs
            if not (run.mask & sure == run.mask and amount(run.parts, "needless"))
            if not (has_content and run.first == run.last and words[run.first].is_filler)
            for mention in self._mentions(words, run)
        ]
