"""Which runs of words are a Wikipedia name for something in the data.

A mention stands for the data's own labels or individuals, so no alias ever reaches a query.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from q2s.index.snapshot import Index
from q2s.index.wikipedia.alias_table import Alias, AliasTable
from q2s.interpret.keywords import Word, span
from q2s.interpret.mentions import ValueMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.ranking.features import Features
from q2s.semplore.model.query import OneOf
from q2s.view.routes import Routes
from summarizer.arrays import NO_IDS, Ids
from summarizer.rack import OWN_NAME
from summarizer.words import split_words

#: Things offered for one alias.
_OFFERED = 8
#: Aliases weighed for one completion. More would rank a one-letter prefix better, and take longer.
_WEIGHED = 200


class AliasMatcher:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self._index, self._routes, self._features = index, routes, features
        self._table = AliasTable(index.stored.arrays)

    def _resolve(self, alias: Alias) -> tuple[int, int, Ids]:
        """An alias's attribute, its target, and the individuals meant: none if an update has removed them."""
        core = self._index.core
        attribute = core.dictionary.find_key(alias.attribute) if alias.attribute else OWN_NAME
        target = core.dictionary.find_key(alias.target)
        if attribute is None or target is None:
            return OWN_NAME, 0, NO_IDS
        if attribute == OWN_NAME:
            owners = np.array([target], np.int32)
        else:
            owners = core.postings.of(attribute, inverse=True).targets_of(target)
        return attribute, target, owners[self._index.rack.kinds[owners] >= 0]

    def _parts(self, typed: Sequence[Word], alias: Alias) -> tuple[Part, ...] | None:
        """What it costs to take the words as an alias with the same letters; None if that is far-fetched."""
        features = self._features
        parts = [
            features.value(),
            features.wikipedia_anchor() if alias.is_anchor else features.wikipedia(),
        ]
        if [token for word in typed for token in word.tokens] != split_words(alias.text):
            if typed[0].is_filler or typed[-1].is_filler:
                return None
            parts.append(features.respaced())
        # "Korea, South" has its comma by right.
        parted = typed[-1].phrase - typed[0].phrase > alias.text.count(",") + alias.text.count(";")
        if parted or all(word.is_filler for word in typed):
            parts.append(features.strained())
        return tuple(parts)

    def _mentions(self, typed: Sequence[Word], mask: int, letters: str) -> Iterator[ValueMention]:
        priced = (
            (parts, alias) for alias in self._table.spelt(letters) if (parts := self._parts(typed, alias))
        )
        alike: dict[tuple[int, str], tuple[tuple[Part, ...], str, set[int], list[Ids]]] = {}
        for parts, alias in sorted(priced, key=lambda each: total(each[0])):
            attribute, target, owners = self._resolve(alias)
            if len(owners):
                group = alike.setdefault((attribute, alias.label), (parts, alias.text, set(), []))
                group[2].add(target)
                group[3].append(owners)
        for (attribute, _), (parts, text, targets, held) in islice(alike.items(), _OFFERED):
            ids = np.array(sorted(targets), np.int32)
            values = OneOf(tuple(map(self._index.core.dictionary.term, ids.tolist())))
            nodes = self._routes.place(np.concatenate(held)).nodes
            yield ValueMention(mask, parts, attribute, values, ids, nodes, True, alias=text)

    def mentions(self, words: Sequence[Word]) -> list[ValueMention]:
        """Every way to take a run of the words as a whole alias."""
        found: list[ValueMention] = []
        has_content = not all(word.is_filler for word in words)
        for first in range(len(words) if len(self._table) else 0):
            letters = ""
            for last in range(first, len(words)):
                bare = letters + "".join(words[last].tokens)
                # A closing "'s" is part of "People's Republic", but not of the name in "Persia's capital".
                letters += "".join(split_words(words[last].typed))
                if not words[last].tokens or not any(self._table.starting_with(bare)):
                    break
                typed = words[first : last + 1]
                # Among other words "in" is no name for India, though "IN" is.
                if not (has_content and first == last and typed[0].is_filler):
                    for spelt in dict.fromkeys((letters, bare)):
                        found += self._mentions(typed, span(first, last), spelt)
        return found

    def starting_with(self, tokens: tuple[str, ...], limit: int) -> list[tuple[str, str]]:
        """Aliases that begin with the tokens, of which the last may be unfinished, each with the true label.

        The most prominent things come first, each under its surest and shortest alias.
        """
        begun, ranked = " ".join(tokens), []
        for alias in islice(
            self._table.starting_with("".join(tokens)), max(_WEIGHED, limit) if tokens else 0
        ):
            if " ".join(split_words(alias.text)).startswith(begun) and len(owners := self._resolve(alias)[2]):
                prominence = float(self._index.core.dictionary.prominence(owners).max())
                ranked.append((-prominence, alias.is_anchor, len(alias.text), alias.text, alias.label))
        best: dict[str, str] = {}
        for *_, text, label in sorted(ranked):
            best.setdefault(label, text)
        return [(text, label) for label, text in islice(best.items(), limit)]
