"""Nouns that say a gender, such as "actress", where the graph has only their base noun."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from q2s.interpret import english
from q2s.interpret.keywords import Word, positions
from q2s.interpret.mapping.senses.finder import SenseFinder, name_words
from q2s.interpret.mentions import Mention, SchemaMention
from q2s.interpret.ranking.feature import GUESSES, amount
from q2s.interpret.ranking.features import Features
from q2s.interpret.sentence import Sentence
from q2s.semplore.text import TextIndex


def with_genders_apart(
    words: Sequence[Word], finder: SenseFinder, text: TextIndex, is_coded: Callable[[Word], bool]
) -> Iterator[Word]:
    """The words, with "actresses" there twice, as "female" and "actors", if that is how the graph says it."""

    def is_own(at: int) -> bool:
        """Whether the word is a name or a topic, or the graph has it as it stands."""
        word = words[at]
        before = [each for each in words[:at] if not each.is_filler][-1:]
        after = [each for each in words[at + 1 :] if not each.is_filler][:1]
        return (
            (at > 0 and not word.typed.islower())
            or (at > 0 and words[at - 1].plain in english.TOPIC_MARKERS)
            or finder.has(word.plain)
            or finder.is_value(word.plain)
            or any(len(text.holding_all(word.tokens + each.tokens)) for each in before + after)
        )

    def is_known(base: str) -> bool:
        return (
            any(not amount(parts, *GUESSES) for parts in finder.senses(base).values())
            or any(map(finder.has, english.converses(base)))
            or finder.is_value(base)
        )

    for at, word in enumerate(words):
        apart = () if word.gloss else english.gender_apart(word.plain)
        if apart and is_known(apart[1]) and not is_own(at):
            gender = replace(word, tokens=apart[:1], possessive=False)
            # "Male" alone may be the city.
            if is_coded(gender) or all(map(finder.is_value, (english.FEMALE, apart[0]))):
                yield gender
                word = replace(word, tokens=apart[1:])
        yield word


def minding_gender(mentions: Sequence[Mention], sentence: Sentence, features: Features) -> Iterator[Mention]:
    """The mentions, those that lose a word's gender marked as `vaguer`. A gender that was set apart is a value."""
    words = sentence.words
    apart = sentence.gendered & sum((a.start == b.start) << at for at, (a, b) in enumerate(pairwise(words)))
    for each in mentions:
        if not each.mask & sentence.gendered:
            yield each
        elif not (each.mask & apart and isinstance(each, SchemaMention) and not each.is_verbatim):
            yield _marked(each, words, features)


def _marked(mention: Mention, words: Sequence[Word], features: Features) -> Mention:
    said = {found for at in positions(mention.mask) if (found := english.gendered(words[at].plain))}
    if isinstance(mention, SchemaMention):
        kept = {english.gendered(word) for name in mention.element.names for word in name_words(name)}
        if said <= kept or mention.is_exact:
            return mention
        mention = replace(mention, corrected=min(said).base if mention.is_converse else mention.element.noun)
    elif not amount(mention.parts, "other_word"):
        return mention
    return replace(mention, parts=(*mention.parts, features.vaguer(not amount(mention.parts, "vaguer"))))
