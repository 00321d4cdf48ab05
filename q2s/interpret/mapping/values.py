"""Phrase mapping: which values a run of words matches, and how well.

Each mention multiplies the search's work. So words that something else explains well, a longer value or a name of
the schema, are *taken*: they are offered only as whole values, and as values of an attribute that is named.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word
from q2s.interpret.mapping.class_words import class_mentions
from q2s.interpret.mapping.holders import Holders, prominence_of
from q2s.interpret.mapping.runs import Run, RunFinder
from q2s.interpret.mapping.singles import WEIGHED, Single, best_singles
from q2s.interpret.mapping.written import Writing, is_pointed_at
from q2s.interpret.mentions import WAIVED, Mention, SchemaMention, ValueMention, is_whole
from q2s.interpret.ranking.feature import Part, amount, total
from q2s.interpret.ranking.features import Features
from q2s.semplore.model.query import OneOf, Words
from q2s.view.routes import Routes
from summarizer.arrays import Ids, intersect
from summarizer.rack import OWN_NAME
from summarizer.words import split_words

#: Single values that are offered in part for one run, and how many if the run is all that was typed.
_PARTIAL, _PARTIAL_ALONE = 4, 10
#: A part of a value that costs this much more than the run's best match is not offered.
_WORSE = 2.25
#: Words that reach a value in these ways are too far from it to stand for a part of it.
_WHOLE_ONLY = ("other_name", "other_word", "initials")
#: The words that a value may have beside the typed ones and still be typed whole: an article, or a qualifier.
_SPARE = 2
#: A run takes the words inside it if it lacks no more than this share of some value,
#: and no more than so many doublings of values hold it.
_WELL_FITTING, _FEW_RIVALS = 0.35, 3
#: An attribute holds categories if its values have this many owners on average.
_SHARED = 3


class _Match(NamedTuple):
    attribute: int
    parts: tuple[Part, ...]
    ids: Ids
    #: Whether it is any value that holds the words, rather than a single one.
    is_any: bool
    is_whole: bool = False


class ValueMatcher:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self._index, self._routes, self._features = index, routes, features
        self._schema = index.rack.schema
        finder, self._holders = RunFinder(index.core, features), Holders(index)
        self.runs, self.languages = finder.runs, finder.languages
        self._sound = finder.sound
        self.holders, self.is_name = self._holders.of, self._holders.is_name

    def _in_text(self, words: Sequence[Word], run: Run, writing: Writing, share: float) -> tuple[Part, ...]:
        features = self._features
        further = sum(not word.is_filler for word in words[run.first + 1 : run.last + 1])
        if writing.is_topic:
            return (features.topic(1 + further),)
        usual = features.everyday_text(writing.everyday), features.widespread(share)
        return features.long_text(), features.more_text(further), *usual

    def _role(self, run: Run, attribute: int, triples: int) -> tuple[Part, ...]:
        """What speaks against a value that is no name."""
        features, postings = self._features, self._index.core.postings.of(attribute, inverse=True)
        if run.tokens[0].isdigit():
            name = split_words(self._schema.properties[attribute].names[0])
            return features.not_a_name(), features.special_number(len(name) - 1)
        is_shared = postings.is_at_hand and triples >= _SHARED * len(postings.sources)
        return (features.category() if is_shared else features.not_a_name(),)

    def _matches(
        self, words: Sequence[Word], run: Run, writing: Writing, attribute: int, values: Ids, whole_only: bool
    ) -> Iterator[_Match]:
        features, is_name = self._features, self.is_name(attribute)
        role: tuple[Part, ...] = (features.alias(),) if attribute in self._schema.aliases else ()
        if not is_name:
            if (alike := self._routes.values_of(attribute)).is_long_text:
                if not whole_only:
                    parts = self._in_text(words, run, writing, (len(values) - 1) / alike.total)
                    yield _Match(attribute, parts, values, True)
                return
            role = self._role(run, attribute, alike.total)
        singles = best_singles(self._index, features, run, writing, attribute, values)
        if writing.is_small:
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
            whole = is_whole(single.fit)
            rivals = features.rivals(0 if whole else math.log2(len(values)))
            parts = (*costs(single), rivals, features.one_of_several(describes))
            yield _Match(attribute, parts, single.ids, False, whole)
        if several:
            # This reading is for the values other than the best, so it fits only as well as a poorer one.
            single = singles[0 if describes else -1 if is_whole(singles[0].fit) else len(singles) // 2]
            yield _Match(attribute, (*costs(single), features.any_value(not describes)), values, True)

    def _prominence(self, match: _Match) -> float:
        """That of the things with some names, together or at best; or how widely other values are shared."""
        if len(match.ids) > WEIGHED:
            return math.inf
        terms = (
            self._holders.owners(match.attribute, match.ids) if self.is_name(match.attribute) else match.ids
        )
        return prominence_of(self._index, terms, not match.is_any)

    def _promising(
        self, matches: list[_Match], most: int, named: Collection[int]
    ) -> list[tuple[_Match, float]]:
        """The whole values and the best parts, each with its prominence."""

        def least(match: _Match) -> float:
            return total(match.parts) - total(
                part for part in match.parts if match.attribute in named and part[0] in WAIVED
            )

        kept = [(each, self._prominence(each)) for each in matches if each.is_whole]
        # Where a value was typed whole, values that only hold the words must be better known to compete.
        bar, needless = max((prominence for _, prominence in kept), default=0), self._features.needless()
        limit, seen = min(map(least, matches), default=0) + _WORSE, set[int]()
        for each in sorted((each for each in matches if not each.is_whole), key=least):
            if least(each) > limit and each.attribute not in named:
                continue
            if not each.is_any:
                # Each attribute keeps one.
                if (most := most - 1) < 0 and each.attribute in seen:
                    continue
                seen.add(each.attribute)
            prominence = self._prominence(each)
            is_sliver = amount(each.parts, "partial") > 0.6
            if bar and not is_whole(each.parts) and (not bar < prominence < math.inf or is_sliver):
                each = each._replace(parts=(*each.parts, needless))
            if least(each) <= limit or each.is_any or each.attribute in named:
                kept.append((each, prominence))
        return kept

    def _mention(self, run: Run, writing: Writing, match: _Match, prominence: float) -> ValueMention:
        core, features, attribute, ids = self._index.core, self._features, match.attribute, match.ids
        if len(ids) > WEIGHED:
            place = self._routes.of_attribute(attribute)
        else:
            place = self._routes.place(self._holders.owners(attribute, ids))
        if match.is_any and attribute != OWN_NAME:
            # An attribute may lead to things as well, and the query takes those with the words in their IRIs.
            ids = intersect(run.ids, core.postings.of(attribute, inverse=True).sources)
        parts, is_name = (features.value(), *run.parts, *match.parts), self.is_name(attribute)
        return ValueMention(
            run.mask,
            parts,
            attribute,
            Words(" ".join(run.tokens)) if match.is_any else OneOf(map(core.dictionary.term, ids.tolist())),
            ids,
            place.nodes,
            is_name,
            corrected=" ".join(run.tokens) if amount(run.parts, "typo", "prefix", "compound") else None,
            is_common=writing.is_noun
            and amount(parts, "inflected", "pluralised", "synonym", "other_word") > 0,
            obscurity=features.obscurity(prominence if is_name else None)[2],
        )

    def _of_run(
        self, words: Sequence[Word], run: Run, is_taken: bool, is_inside: bool, named: Collection[int]
    ) -> Iterator[Mention]:
        # A small word at either end is worth taking only to complete a value.
        if words[run.first].is_filler or words[run.last].is_filler or amount(run.parts, *_WHOLE_ONLY):
            is_taken, named = True, ()
        held = self._holders.likeliest(
            run, 0 if is_inside else _SPARE if is_taken else None, () if is_inside else named
        )
        if not held:
            return
        writing, matches = Writing(words, run, self._features), list[_Match]()
        for attribute, values, whole_only in held:
            classes = []
            if not (whole_only or run.parts):
                classes = class_mentions(self._index, self._features, self._holders, run, attribute, values)
            yield from classes
            matches += self._matches(words, run, writing, attribute, values, whole_only or bool(classes))
        for each in self._promising(matches, _PARTIAL_ALONE if writing.is_alone else _PARTIAL, named):
            yield self._mention(run, writing, *each)

    def mentions(self, words: Sequence[Word], schema: Sequence[SchemaMention] = ()) -> list[Mention]:
        """The ways to take a run of the words as a value, or as a class whose members' names share it."""
        exact = {each.mask for each in schema if each.is_exact}
        verbatim = reduce(or_, (each.mask for each in schema if each.is_verbatim), 0)
        # A word that may be the schema's does not bind its neighbour: "Queen albums" is not just "Queen (album)".
        binding = sum((not word.is_filler) << at for at, word in enumerate(words)) & ~verbatim
        attributes = [each for each in schema if not each.is_class and not each.is_guess]
        attributes = [each for each in attributes if self._holders.is_attribute(each.element.id)]
        found: list[Mention] = []
        fitting: set[int] = set()
        for run in self._sound(words, reduce(or_, exact, 0)):
            mask = run.mask
            is_inside = any(each & mask == mask and each & ~mask & binding for each in fitting)
            is_taken = any(each & mask == mask for each in exact) or _only_asks(words, run)
            is_taken &= not is_pointed_at(words, run)
            named = {each.element.id for each in attributes if not each.mask & mask}
            for each in self._of_run(words, run, is_taken, is_inside, named):
                found.append(each)
                if isinstance(each, ValueMention) and _fits_well(each):
                    fitting.add(mask)
        return sorted(_cheapest_classes(found), key=lambda each: (each.mask & -each.mask, each.mask))


def _only_asks(words: Sequence[Word], run: Run) -> bool:
    """Whether a run is one word such as "without" or "highest", among others."""
    word = words[run.first]
    is_lone = run.first == run.last and len(words) > 1 and word.typed.islower()
    return is_lone and english.is_grammar(word.plain) and english.usual_part(word.plain) != "noun"


def _fits_well(mention: ValueMention) -> bool:
    if (
        isinstance(mention.values, Words)
        or mention.is_guess
        or amount(mention.parts, "strained", "reordered")
    ):
        return False
    return (
        amount(mention.parts, "partial") <= _WELL_FITTING and amount(mention.parts, "rivals") <= _FEW_RIVALS
    )


def _cheapest_classes(found: Sequence[Mention]) -> list[Mention]:
    """The mentions, with each class once for the same words."""
    classes = sorted((each for each in found if isinstance(each, SchemaMention)), key=lambda each: -each.cost)
    once = {(each.mask, each.element.id): each for each in classes}
    return [*(each for each in found if not isinstance(each, SchemaMention)), *once.values()]
