"""Typed words that stand for more or fewer of the schema's: "surname" for last name, "club name" for clubname."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from q2s.interpret import english
from q2s.interpret.english import Kind
from q2s.interpret.keywords import Word, span
from q2s.interpret.mapping.senses.finder import SenseFinder, Senses, cheapest
from q2s.interpret.ranking.feature import Part, amount, present

#: The most typed words that are reworded together, and the rarest link to a phrase that is followed, in bits.
_LONGEST, _RAREST = 4, 4.0
_SHORTEST_HALF = 3
#: The features of a sense that is not just the word, perhaps shortened.
_LOOSE = ("synonym", "typo", "prefix", "compound", "half", "half_head", "half_class")

_Slots = tuple[Senses, ...]


class Rewording(NamedTuple):
    mask: int
    #: What the words stand for: one word of a name from each.
    senses: _Slots


def _charged(slots: _Slots, *parts: Part) -> _Slots:
    return {word: present((*parts, *own)) for word, own in slots[0].items()}, *slots[1:]


def _glued(finder: SenseFinder, first: str, second: str) -> Iterator[_Slots]:
    """Two words where the schema runs them together, or cuts the first to a letter."""
    features, lefts, rights = finder.features, finder.pieces(first), finder.pieces(second)
    found: list[tuple[str, tuple[Part, ...]]] = [
        (word, (features.respaced(),)) for word in finder.forms(first + second)
    ]
    for right, parts in rights.items():
        for word in finder.wholes.get(right, ()):
            left, last = finder.halves[word]
            if last == right and left in lefts:
                found.append((word, (*lefts[left], *parts)))
            elif last == right and len(left) < _SHORTEST_HALF and first.startswith(left):
                found.append((word, (features.initial(), *parts)))
    yield (cheapest(found),)
    if first[0] in finder.words and len(first) > 1:
        yield {first[0]: (features.initial(),)}, finder.senses(second)


def _spelt(finder: SenseFinder, tokens: Sequence[str]) -> Iterator[_Slots]:
    """The schema's own ways to write some words, which are no typed ones and so have no further senses."""

    def plain(senses: Senses) -> Senses:
        return {word: parts for word, parts in senses.items() if not amount(parts, *_LOOSE)}

    tokens = [token for token in tokens if token not in english.FILLERS]
    if not (tokens and (finder.has(tokens[-1]) or finder.has("".join(tokens)))):
        return iter(())
    ways = [tuple(map(finder.senses, tokens)), *(_glued(finder, *tokens) if len(tokens) == 2 else ())]
    return (tuple(map(plain, slots)) for slots in ways)


def _expanded(finder: SenseFinder, token: str) -> Iterator[_Slots]:
    """One typed word for several."""
    features = finder.features
    if token in english.SHORT_NAMES:
        yield from _spelt(finder, english.SHORT_NAMES[token])
    if finder.forms(token):
        return
    for cut in range(_SHORTEST_HALF, len(token) - 1):
        if finder.forms(token[:cut]) and finder.forms(token[cut:]):
            yield _charged((finder.senses(token[:cut]), finder.senses(token[cut:])), features.respaced())
    if 1 < len(token) <= _LONGEST + 1 and token.isalpha() and not english.is_ordinary(token):
        for name in sorted(finder.by_initials.get(token, ())):
            if len(name) > 1:
                yield _charged(tuple({word: ()} for word in name), features.initials())


def _ways(finder: SenseFinder, tokens: tuple[str, ...]) -> Iterator[_Slots]:
    features, phrase = finder.features, " ".join(tokens)
    telling = [token for token in tokens if token not in english.FILLERS]
    if len(tokens) == 1:
        yield from _expanded(finder, phrase)
    elif len(telling) == 2:
        # "Name of the club" is the club's name.
        yield from _glued(finder, *(telling if len(tokens) == 2 else telling[::-1]))
        if not all(map(finder.forms, telling)):
            yield from _through(finder, finder.related.of_pair(*telling))
    for spelt in {"".join(token[0] for token in each) for each in (tokens, telling) if len(each) > 2}:
        if spelt in finder.words and not english.is_ordinary(spelt):
            yield ({spelt: (features.initials(),)},)
    base = " ".join((*tokens[:-1], english.singular(tokens[-1])))
    if not (english.parts_of_speech(base) or english.synonyms(base)):
        return
    if len(tokens) > 1 and (english.links(base) or english.synonyms(base)):
        yield from _through(finder, finder.related.of(base, ()))
    others = dict.fromkeys(english.synonyms(base), 0.0)
    for link in english.links(base, Kind.SYNONYM):
        if link.rarity <= _RAREST:
            others.setdefault(link.word, link.rarity / _RAREST)
    for other, rarity in others.items():
        # "Phone" needs no "phone number" to find that name.
        for slots in _spelt(finder, other.split()) if " " in other and base not in other.split() else ():
            if slots:
                yield _charged(slots, features.synonym(), features.rare_sense(rarity))


def _through(finder: SenseFinder, pieces: Iterator[tuple[str, tuple[Part, ...]]]) -> Iterator[_Slots]:
    yield (cheapest(each for each in pieces if each[0] in finder.words),)


def rewordings(finder: SenseFinder, words: Sequence[Word]) -> Iterator[Rewording]:
    """Every run of the words that the schema may put in more or fewer."""
    for first, word in enumerate(words):
        tokens: tuple[str, ...] = ()
        # Only a listed phrase may begin with a small word: "other names".
        pair = " ".join(each.plain for each in words[first : first + 2])
        opens = not word.is_filler or english.synonyms(pair)
        for last in range(first, min(first + _LONGEST, len(words)) if opens else first):
            if words[last].phrase != word.phrase or not words[last].tokens:
                break
            tokens += words[last].tokens
            for slots in () if words[last].is_filler else _ways(finder, tokens):
                if slots and all(slots):
                    yield Rewording(span(first, last), slots)
