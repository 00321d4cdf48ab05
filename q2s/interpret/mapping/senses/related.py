"""Which of the schema's words are close in meaning to a typed one, by word vectors, WordNet and a short list.

*Closeness* is the cosine of two words plus a bonus for a link between them. It only chooses the few words to
offer; what it was made of goes to the ranking as features.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np

from q2s.interpret import english
from q2s.interpret.english import Kind, Link
from q2s.interpret.ranking.feature import Part
from q2s.interpret.ranking.features import Features
from summarizer.arrays import Floats

#: What a link adds to closeness, falling to nothing at a rarity of `_RAREST` bits.
_BONUS = {
    Kind.SYNONYM: 0.5,
    Kind.SAME_NAME: 0.4,
    Kind.PERTAINS: 0.4,
    Kind.ATTRIBUTE: 0.4,
    Kind.DERIVED: 0.35,
    Kind.NARROWER: 0.3,
    Kind.BROADER: 0.3,
    Kind.DEFINING: 0.08,
    Kind.OPPOSITE: -1.0,
}
_RAREST = 9.0
_LISTED = 0.6
#: Closeness from which a word is offered, and from which it is more than a guess. Each lower costs search time.
_OFFERED, _SURE = 0.28, 0.55
#: Among more words some are close by chance, so the first bar rises by this for each doubling above `_FEW`.
_BY_CHANCE, _FEW = 0.03, 32
#: How many words are offered, and how much less close than the closest they may be.
_MOST, _BEHIND = 3, 0.25
#: Two typed words stand for one if they are this close to it together, and each that close alone.
_TOGETHER, _EACH = 0.45, 0.2
_VAGUER = (Kind.BROADER, Kind.DEFINING)
_LOOSE = (*_VAGUER, Kind.NARROWER)


def _bonus(link: Link) -> float:
    return _BONUS[link.kind] * max(1 - link.rarity / _RAREST, 0)


class RelatedWords:
    def __init__(self, vocabulary: Sequence[str], features: Features) -> None:
        self._features = features
        self._words = english.known(vocabulary)
        self._least = _OFFERED + _BY_CHANCE * np.log2(max(len(self._words) / _FEW, 1))
        self._cosines = lru_cache(64)(self._find_cosines)

    @cached_property
    def _vectors(self) -> english.Vectors:
        return english.vectors(self._words)

    def _find_cosines(self, typed: str) -> Floats:
        return np.minimum(np.maximum(english.cosines(self._vectors, english.vector(typed)), 0), 1)

    @cached_property
    def _places(self) -> dict[str, list[int]]:
        """For each dictionary form, where its forms are among the words."""
        places: dict[str, list[int]] = {}
        for at, word in enumerate(self._words):
            for lemma in {word, *english.lemmas(word)}:
                places.setdefault(lemma, []).append(at)
        return places

    def _links(self, typed: str) -> dict[int, Link]:
        """The most telling link to each word that has one."""
        found = [link for link in english.links(typed) if link.word in self._places]
        found.sort(key=lambda link: abs(_bonus(link)))
        return {at: link for link in found for at in self._places[link.word]}

    def of(
        self, typed: str, own: Sequence[str], is_head: bool = False
    ) -> Iterator[tuple[str, tuple[Part, ...]]]:
        """The words that a typed word or phrase may mean, beside its `own` forms among them.

        `is_head` says that some name ends in one of those.
        """
        kinds = (Kind.SYNONYM,) if is_head else (Kind.SYNONYM, Kind.DERIVED)
        typed = english.coined_from(typed)
        features, links = self._features, {} if english.is_grammar(typed) else self._links(typed)
        listed = {at for word in english.synonyms(typed) for at in self._places.get(word, ())}
        # A name is close to what it is an example of, and a word of the question to what it is asked about.
        free = not (english.is_proper(typed) or english.is_grammar(typed))
        if not ((free and not own) or links or listed):
            return
        cosines = self._cosines(typed)
        closeness = cosines * free
        for at, link in links.items():
            closeness[at] += _bonus(link)
        for at in listed:
            closeness[at] = max(closeness[at], _LISTED + cosines[at] / 2)
        candidates = [
            at
            for at in (closeness >= (_SURE if own else self._least)).nonzero()[0].tolist()
            # A word that the schema has stands for another only if a dictionary says so.
            if self._words[at] not in own
            and (not own or at in listed or (at in links and links[at].kind in kinds))
        ]
        levels = sorted({closeness[at] for at in candidates}, reverse=True)[:_MOST]
        for at in candidates:
            if at not in listed and closeness[at] < max(levels[-1], levels[0] - _BEHIND):
                continue
            if closeness[at] < min(levels[0], self._least + _BEHIND / 2):
                continue
            word, given = self._words[at], links.get(at)
            parts = (
                features.synonym(),
                features.distance(1 - max(float(cosines[at]), _LISTED * (at in listed or " " in typed))),
                features.not_nearest(float(levels[0] - closeness[at])),
                features.far_fetched(bool(closeness[at] < _SURE) and (given is None or " " not in typed)),
            )
            if at in listed:
                yield word, parts
                continue
            unlisted = (
                features.unlinked(given is None),
                features.loose_link(given is not None and given.kind in _LOOSE),
                features.vaguer(given is not None and given.kind in _VAGUER and bool(cosines[at] < _SURE)),
                features.rare_sense(min(given.rarity / _RAREST, 1) if given else 0),
                features.other_part(english.parts_of_speech(typed).isdisjoint(english.parts_of_speech(word))),
            )
            yield word, (*parts, *unlisted)

    def of_pair(self, first: str, second: str) -> Iterator[tuple[str, tuple[Part, ...]]]:
        """The word that two mean together better than either does alone: "sick people" for patients."""
        if not self._words or any(
            english.is_proper(each) or english.is_grammar(each) for each in (first, second)
        ):
            return
        one, other = self._cosines(first), self._cosines(second)
        if not np.count_nonzero(near := np.minimum(one, other) >= _EACH):
            return
        together = (one + other) / np.sqrt(
            2 + 2 * english.cosines(english.vector(first), english.vector(second))
        )
        together *= near & (together > np.maximum(one, other))
        features, best = self._features, float(together.max())
        for at in np.flatnonzero(together == best).tolist() if best >= _TOGETHER else ():
            parts = features.synonym(), features.distance(1 - best), features.two_for_one()
            yield self._words[at], (*parts, features.far_fetched(best < _SURE))
