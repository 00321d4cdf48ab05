"""Completion: what the last few typed words may be the start of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word
from q2s.interpret.mapping.aliases import AliasMatcher
from q2s.interpret.mapping.runs import Run
from q2s.interpret.mapping.values import ValueMatcher
from q2s.interpret.mapping.written import symbols_in
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.matching import Unaffordable
from q2s.semplore.execution.operations import mass_union
from q2s.semplore.model.query import OneOf
from q2s.view.labels import Labels
from q2s.view.routes import Routes
from summarizer.arrays import NO_IDS, Ids, distinct, intersect, locate
from summarizer.rack import OWN_NAME
from summarizer.words import iri_name, split_words

#: A phrase being completed has at most this many typed words.
_LONGEST = 5
#: The commonest words with a prefix that are looked up, and the shortest values that are weighed.
_WORDS, _WEIGHED = 40, 3000
#: Up to this many values that hold the finished words are simply read, to see if they hold the last one.
_READ_ALL = 100
#: Longer values are text to search in, not phrases to offer.
_MOST_WORDS = 12
#: The neighbourhood of what is already typed stops growing at this size.
_NEIGHBOURS = 20_000

# What a suggestion gains: for each further typed word that it covers, for being connected with the rest,
# for starting as typed, for naming the schema, and for each doubling of its triples.
_COVERS, _CONNECTED, _STARTS, _SCHEMA, _PROMINENT = 4.0, 2.0, 1.0, 1.5, 0.15
#: What it loses for each of its words.
_LONG = 0.2


@dataclass(frozen=True)
class Suggestion:
    #: All the keywords, with their end completed.
    text: str
    #: The completed end alone.
    phrase: str
    kind: Literal["value", "class", "relation", "attribute", "alias", "word"]
    #: For a name, the class of what it names; for another value, its attribute; for an alias, the true label.
    detail: str = ""


class _Near(NamedTuple):
    """What the words before the phrase speak of."""

    #: Individuals within two relations of those named, and C-Nodes within one, as a bit mask.
    ids: Ids
    bits: int


#: A merit, a phrase, its kind, and its detail or the individual whose class that is. Few are chosen, so it waits.
_Scored = tuple[float, str, Literal["value", "class", "relation", "attribute", "alias", "word"], str | int]


def _continues(text: str, tokens: Sequence[str]) -> bool:
    """Whether a text has the tokens in their order, the last of them perhaps unfinished."""
    words = iter(split_words(text))
    return all(token in words for token in tokens[:-1]) and any(word.startswith(tokens[-1]) for word in words)


def _starts(text: str, tokens: Sequence[str]) -> float:
    """1 if a text begins as typed, and a little more if it is just that."""
    own, typed = " ".join(split_words(text)), " ".join(tokens)
    return own.startswith(typed) + (own == typed) / 2


class Completer:
    def __init__(
        self, index: Index, routes: Routes, values: ValueMatcher, aliases: AliasMatcher, labels: Labels
    ) -> None:
        self._index, self._routes, self._values, self._aliases, self._labels = (
            index,
            routes,
            values,
            aliases,
            labels,
        )
        self._text, self._schema = index.core.text, index.rack.schema

    def complete(self, keywords: str, k: int) -> list[Suggestion]:
        if isinstance(keywords, str) and not split_words(keywords):
            return []
        words = english.read_keywords(keywords)
        if not words[-1].tokens:
            return []
        # After a space the last word is finished, so only a longer phrase completes it.
        unfinished = ("",) if keywords[-1].isspace() else ()
        found: list[tuple[float, str, _Scored]] = []
        for first in reversed(range(max(len(words) - _LONGEST, 0), len(words))):
            tokens = tuple(token for word in words[first:] for token in word.tokens) + unfinished
            if words[first].phrase != words[-1].phrase or not words[first].tokens:
                break
            if unfinished and all(word.is_filler for word in words[first:]):
                continue
            values = self._holding(tokens)
            names = list(self._schema_names(tokens))
            aliases = self._aliases.starting_with(tokens, k)
            if len(tokens) > 1 and not (len(values) or names or aliases):
                continue
            near, before = self._near(words[:first]), keywords[: words[first].start]
            covered = _COVERS * sum(0.25 if word.is_filler else 1 for word in words[first:-1])
            scored: list[_Scored] = [
                *self._named(values, tokens, near, k),
                *self._elements(names, tokens, near),
            ]
            scored += [(_STARTS + 0.1, alias, "alias", label) for alias, label in aliases]
            scored += [(0.0, word, "word", "") for word in self._words(tokens[0])[:k] if len(tokens) == 1]
            found += [(each[0] + covered, before, each) for each in scored]
        # A phrase that several starts lead to is offered once, from the best of them.
        best: dict[tuple[str, ...], Suggestion] = {}
        for _, before, (_, phrase, kind, detail) in sorted(found, key=lambda each: -each[0]):
            if len(best) < k and (key := (*split_words(phrase), *symbols_in(phrase).values())) not in best:
                best[key] = Suggestion(before + phrase, phrase, kind, self._detail(detail))
        return list(best.values())

    def _detail(self, detail: str | int) -> str:
        return (
            detail if isinstance(detail, str) else self._labels.of_kind(int(self._index.rack.kinds[detail]))
        )

    def _words(self, prefix: str) -> list[str]:
        """The commonest words of the data with a prefix, after the prefix itself if it is one."""
        span = self._text.words.starting_with(prefix)
        common = (-self._text.word_counts[span.start : span.stop]).argsort(kind="stable")[:_WORDS]
        words = [self._text.words[span.start + at] for at in common.tolist()]
        return list(dict.fromkeys([prefix] * (self._text.words.find(prefix) is not None) + words))

    def _holding(self, tokens: tuple[str, ...]) -> Ids:
        """Short values that may continue the tokens."""
        held = self._text.holding_all(tokens[:-1])
        if len(tokens) == 1 or (tokens[-1] and len(held) > _READ_ALL):
            lists = map(self._text.holding, self._words(tokens[-1]))
            parts = (intersect(held, each) if len(tokens) > 1 else each[: 10 * _WEIGHED] for each in lists)
            held = distinct(np.concatenate([NO_IDS, *parts]))
        lengths = self._text.lengths(held)
        shortest = np.sort(lengths.astype(np.uint16).argsort(kind="stable")[:_WEIGHED])
        return held[shortest[lengths[shortest] <= _MOST_WORDS]]

    def _near(self, words: Sequence[Word]) -> _Near:
        """The neighbourhood of the last thing that the words name."""
        postings, routes = self._index.core.postings, self._routes
        runs = [run for run in self._values.runs(words[-_LONGEST:], guess=False) if not run.parts]
        runs = [run for run in runs if not english.FILLERS.issuperset(run.tokens)]
        ids = NO_IDS
        for run in sorted(runs, key=lambda run: (-run.last, run.first))[:3]:
            for attribute, values in self._values.holders(run):
                exact = values[self._text.lengths(values) <= len(run.tokens) + 1][:100]
                ids = np.append(
                    ids, exact if attribute == OWN_NAME else mass_union(exact, postings.of(attribute, True))
                )
            if len(ids):
                break
        ids, bits, evaluator = distinct(ids), 0, self._index.evaluator()
        for hop in range(2 if len(ids) else 0):
            place = routes.place(ids)
            reached = [ids]
            for port in routes.exits(ids, place)[:_WORDS].tolist():
                if sum(map(len, reached)) < _NEIGHBOURS:
                    reached.append(self._beyond(evaluator, ids[:1000], port))
            ids = distinct(np.concatenate(reached))
            bits = bits if hop else routes.place(ids).bits
        return _Near(ids, bits)

    def _beyond(self, evaluator: Evaluator, ids: Ids, port: int) -> Ids:
        """What a port leads to; nothing, if a store would keep the user waiting for it."""

        def source() -> OneOf:
            return OneOf(map(evaluator.core.dictionary.term, ids.tolist()))

        hop = partial(evaluator.reach, ids, self._routes.relations[port >> 1][0], bool(port & 1), source)
        try:
            return evaluator.attempt(hop, "others")
        except Unaffordable:
            return NO_IDS

    def _named(self, values: Ids, tokens: tuple[str, ...], near: _Near, k: int) -> Iterator[_Scored]:
        core, kinds = self._index.core, self._index.rack.kinds
        for attribute, mine in (
            self._values.holders(Run(0, 0, tokens[:-1], (), (), values)) if len(values) else ()
        ):
            at, owners = (
                (np.arange(len(mine)), mine)
                if attribute == OWN_NAME
                else core.postings.of(attribute, True).follow(mine)
            )
            is_name = self._values.is_name(attribute)
            merits = (
                _PROMINENT * core.dictionary.prominence(owners) * is_name
                + _CONNECTED * locate(owners, near.ids)[1]
            )
            merits += 0.5 * is_name - _LONG * self._text.lengths(mine)[at]
            merits[kinds[owners] < 0] = -np.inf
            order = (-merits).argsort(kind="stable")
            order = order[np.sort(np.unique(at[order], return_index=True)[1])]
            offered = 0
            for best in order[: _READ_ALL if len(tokens) > 1 else 3 * k].tolist():
                text = core.dictionary.text(int(mine[at[best]]))
                text = " ".join((iri_name(text) if attribute == OWN_NAME else text).split())
                if offered < 2 * k and merits[best] > -np.inf and _continues(text, tokens):
                    offered += 1
                    detail = int(owners[best]) if is_name else self._schema.properties[attribute].noun
                    yield float(merits[best]) + _STARTS * _starts(text, tokens), text, "value", detail

    def _schema_names(self, tokens: tuple[str, ...]) -> Iterator[tuple[int, str, bool]]:
        phrases = self._index.phrases
        words = (
            tokens[:1]
            if len(tokens) > 1
            else [word for word in phrases.name_words if word.startswith(tokens[0])]
        )
        for word in words[:_WORDS]:
            for element, is_class in phrases.named(word)[:_WORDS]:
                names = (name for name in element.names if _continues(name, tokens))
                if (name := next(names, None)) and element.id not in self._schema.labels:
                    yield element.id, name.lower(), is_class

    def _elements(
        self, names: list[tuple[int, str, bool]], tokens: tuple[str, ...], near: _Near
    ) -> Iterator[_Scored]:
        routes = self._routes
        for element, name, is_class in names:
            merit = _SCHEMA + _STARTS * _starts(name, tokens) - _LONG * len(name.split())
            if is_class:
                yield (
                    merit + _CONNECTED * bool(near.bits and routes.of_class(element).bits & near.bits),
                    name,
                    "class",
                    "",
                )
            elif ports := routes.ports_of.get(element):
                connected = near.bits and any(routes.beyond(port).bits & near.bits for port in ports)
                yield merit - 0.2 + _CONNECTED * bool(connected), name, "relation", ""
            else:
                connected = bool(routes.of_attribute(element).bits & near.bits)
                yield merit - 0.2 + _CONNECTED * bool(connected), name, "attribute", ""
