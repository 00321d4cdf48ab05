"""What the analysis of the typed words found, in no language's own terms. Each `int` is a set of words.

Keywords have no grammar, so nothing here is a decision: modifiers and markers overlap, and the search pays a
feature where it goes against the rest.
"""

from dataclasses import dataclass
from typing import Literal

from q2s.interpret.keywords import Word
from q2s.interpret.mentions import Marker, Modifier, Pattern
from q2s.lazy import lazy


@dataclass(frozen=True, kw_only=True)
class Sentence:
    words: tuple[Word, ...]
    modifiers: tuple[Modifier, ...]
    markers: tuple[Marker, ...]
    patterns: tuple[Pattern, ...]

    #: What kind of answer the question word wants.
    wants: Literal["", "agent", "place", "time", "yes or no"]
    #: Whether there is a question word or a request at all.
    is_question: bool
    #: The phrases that are asked for, in order; and the words of others that may be.
    asked: tuple[int, ...]
    maybe_asked: int
    #: Whether the first of those was pointed at, by "which" or "how many", rather than merely coming first.
    is_pointed: bool
    #: Whether it asks if there is any such thing, rather than about one that it names.
    is_existential: bool

    #: Words that only carry the request ("can you list"), and those that mean something of their own.
    request: int
    content: int
    #: Content words that often mean nothing ("located"), and those that were typed before.
    light: int
    repeated: int
    #: Light words that never mean anything on their own ("called", "details"), so nobody misses them.
    hollow: int
    #: Words written as names are: in quotes, or with a capital inside a sentence.
    proper: int

    negations: int
    #: "All" where it makes a claim, as in "are all of them red".
    universals: int
    ors: int
    ands: int
    #: Words that say that an "and" is no "or": "both", "in common".
    boths: int
    distinct: int
    #: Articles, and with them the words that say as little, such as "all".
    articles: int
    determiners: int
    prepositions: int
    #: "of"; "by"; "from"; "to"; "is" and "are"; "with" and "has"; "named" and "called".
    ofs: int
    bys: int
    froms: int
    tos: int
    copulas: int
    havings: int
    namings: int
    possessives: int
    plurals: int
    participles: int
    verbs: int
    #: Words that say a gender: "women", "actress".
    gendered: int

    #: For each word, itself if it is a small word and else its kind. Fitted features are keyed by these.
    cues: tuple[str, ...]

    @lazy
    def all_asked(self) -> int:
        return sum(self.asked)

    def phrase_from(self, start: int) -> int:
        """The words of the noun phrase at or after `start`: up to a small word, a comma or a participle."""
        at, mask, words = start, 0, self.words
        while at < len(words) and not self.content >> at & 1:
            at += 1
        while self.content >> at & 1:
            if mask and (self.participles >> at & 1 or words[at].phrase != words[at - 1].phrase):
                break
            mask |= 1 << at
            at += 1
        return mask
