"""Things that are typed by their IRI: whole, with a prefix, by the id at its end, or by the words there."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from urllib.parse import quote, unquote

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word, span
from q2s.interpret.mentions import SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Part
from q2s.interpret.ranking.features import Features
from q2s.semplore.model.query import OneOf
from q2s.view.routes import Routes
from summarizer.rack import OWN_NAME

#: No index lists the namespaces, so they are read off this many IRIs. More find rarer ones, and take longer.
_SAMPLE = 200
#: The namespaces that are tried for an id, for one that is a name as well, and for words; and the most words.
_FOR_IDS, _FOR_NAMES, _FOR_WORDS, _LONGEST = 64, 6, 3, 5
_SPLIT = re.compile(r"(.*[/#:])([^/#:]+)")
_IRI = re.compile(r"<?([A-Za-z][\w+.-]*:[^\s<>]+)>?")
_CURIE = re.compile(r"([A-Za-z][\w.-]*)?:([^\s/:]+)")
#: Letters with digits or underscores, many digits, or capitals: no word, and no ordinary number.
_ID = re.compile(r"(?=.*[\d_])(?=.*[^\W\d_])[\w.=-]+|\d{5,}|[A-Z]{3,}")
_WORDY = re.compile(r"[^\W\d]{3,}(?:-[^\W\d]+)*")


class IdentifierMatcher:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self._index, self._routes, self._features = index, routes, features
        self._dictionary = index.core.dictionary

    @cached_property
    def _sample(self) -> list[tuple[int, str, str]]:
        """Some IRIs, each with its namespace and the rest."""
        first, last = self._dictionary.first_iri, self._dictionary.first_blank
        ids = range(first, last, (last - first) // _SAMPLE + 1)
        found = ((at, _SPLIT.fullmatch(self._dictionary.text(at))) for at in ids)
        return [(at, each[1], each[2]) for at, each in found if each]

    @cached_property
    def _namespaces(self) -> list[str]:
        schema = self._index.rack.schema
        elements = (
            _SPLIT.fullmatch(each.iri) for each in (*schema.classes.values(), *schema.properties.values())
        )
        counts = Counter(
            [namespace for _, namespace, _ in self._sample] + [each[1] for each in elements if each]
        )
        return [namespace for namespace, _ in counts.most_common(_FOR_IDS)]

    @cached_property
    def _element_ends(self) -> set[str]:
        schema = self._index.rack.schema
        elements = (*schema.classes.values(), *schema.properties.values())
        return {each.iri.replace("#", "/").rpartition("/")[2].lower() for each in elements}

    @cached_property
    def _wordy(self) -> list[str]:
        """The namespaces whose IRIs end in words that the text postings lack, as those with a label do."""
        ids = np.array([at for at, _, _ in self._sample], np.int32)
        labelled = (self._index.rack.kinds[ids] >= 0) & (self._index.core.text.lengths(ids) == 0)
        pairs = zip(self._sample, labelled.tolist(), strict=True)
        counts = Counter(namespace for (_, namespace, rest), kept in pairs if kept and _WORDY.fullmatch(rest))
        return [namespace for namespace, _ in counts.most_common(_FOR_WORDS)]

    def _found(self, iris: Sequence[str]) -> list[int]:
        keys = (f"<{iri}>" for iri in dict.fromkeys(iris))
        return [at for at in map(self._dictionary.find_key, keys) if at is not None]

    def _whole(self, iri: str) -> list[int]:
        """An IRI as pasted, or as a browser would have changed it."""
        other = (
            iri.replace("https:", "http:", 1)
            if iri.startswith("https:")
            else iri.replace("http:", "https:", 1)
        )
        ways = (way for each in (iri, other) for way in (each, each.rstrip("/"), each + "/"))
        escaped = (quote(iri, "%/:#?=&()',+;@!$*~", errors="replace"), unquote(iri))
        return self._found([iri]) or self._found([*ways, *escaped])

    def _by_id(self, typed: str, namespaces: Sequence[str]) -> list[int]:
        prefix, ends = "", [typed] if _ID.fullmatch(typed) else []
        if curie := _CURIE.fullmatch(typed):
            # OBO's GO:0008150 is .../GO_0008150.
            prefix, ends = (curie[1] or "").lower(), [typed.replace(":", "_"), typed, curie[2]]
        for end in ends:
            if found := self._found([each + way for each in namespaces for way in (end, end.upper())]):
                # Prefixes are not stored, but are often a part of their namespace.
                return [at for at in found if prefix in self._dictionary.text(at).lower()] or found
        return []

    def _begun(self, start: str) -> bool:
        at = self._dictionary.rank(f"<{start}".encode(errors="replace").decode())
        return at < len(self._dictionary) and self._dictionary.key(at).startswith(f"<{start}")

    def _by_words(self, words: Sequence[Word], first: int) -> Iterator[tuple[int, list[int]]]:
        """The last word of each run from `first` that ends some IRIs, with those."""
        begun = self._wordy
        for last in range(first, min(first + _LONGEST, len(words))):
            typed = words[last].typed.replace(" ", "_")
            forms = (typed, english.singular(typed)) if last > first else (typed,)
            cases = dict.fromkeys(
                way for each in forms for way in (each, each.lower(), each[:1].upper() + each[1:])
            )
            joints = ("", "_", "-") if last > first else ("",)
            longer = (start + joint + each for start in begun for joint in joints for each in cases)
            if not (begun := list(filter(self._begun, longer))) or words[last].phrase != words[first].phrase:
                break
            ids = np.array(self._found(begun), np.int32)
            yield last, ids[self._index.core.text.lengths(ids) == 0].tolist()

    def _things(self, mask: int, terms: list[int], part: Part) -> Iterator[ValueMention]:
        ids = np.array(sorted(terms), np.int32)
        if len(ids := ids[self._index.rack.kinds[ids] >= 0]):
            values = OneOf(tuple(map(self._dictionary.term, ids.tolist())))
            nodes = self._routes.place(ids).nodes
            yield ValueMention(mask, (self._features.value(), part), OWN_NAME, values, ids, nodes, True)

    def _typed(self, word: Word, tried: int = _FOR_IDS) -> list[int]:
        iri = _IRI.fullmatch(word.typed)
        return (self._whole(iri[1]) if iri else []) or self._by_id(word.typed, self._namespaces[:tried])

    def individuals(self, words: Sequence[Word], named: set[int]) -> Iterator[ValueMention]:
        """`named` has the masks of the runs that are a whole name already, and so need no IRI's words."""
        for at, word in enumerate(words):
            is_name = 1 << at in named and ":" not in word.typed
            pasted = self._typed(word, _FOR_NAMES if is_name else _FOR_IDS)
            yield from self._things(1 << at, pasted, self._features.by_id(not _IRI.fullmatch(word.typed)))
            for last, terms in () if word.is_filler or pasted else self._by_words(words, at):
                if span(at, last) not in named:
                    yield from self._things(span(at, last), terms, self._features.iri_name())

    def elements(self, words: Sequence[Word]) -> Iterator[SchemaMention]:
        schema = self._index.rack.schema
        for at, word in enumerate(words):
            may_be = ":" in word.typed or word.typed.lower() in self._element_ends
            for term in self._typed(word) if may_be else ():
                if element := schema.classes.get(term) or schema.properties.get(term):
                    yield SchemaMention(1 << at, (self._features.name(),), element, term in schema.classes)
