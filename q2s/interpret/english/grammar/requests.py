"""Which words only carry the request, and which phrases are asked for."""

from typing import Literal, NamedTuple

from q2s.interpret.english.grammar.phrases import START, WORD, Line
from q2s.interpret.english.lexicon import parts_of_speech, usual_part
from q2s.interpret.english.words import FILLERS, PREPOSITIONS, is_participle, is_verb
from q2s.interpret.keywords import first_of, last_of, span

_POLITE = (
    "(?:can|could|would|will) (?:you|i)(?: share| help me(?: to)?)?|do you know|let me (?:know|see)"
    "|(?:i (?:want|need|would like)|i ?d like)(?: to(?: know| see)?)?|i (?:wonder|was wondering)"
    "|(?:i am |i ?m |i_m )?(?:looking|searching) for|i_d like(?: to(?: know| see)?)?"
)
_COMMANDS = (
    "find|give|tell|identify|provide|retrieve|fetch|compute|calculate|determine|enumerate|specify|search for"
    "|look up|(?:show|list|return|display|get|select|output|print)(?! of| [,.])"
    "|(?:name|state|report|indicate|check)(?= the | all | each | every | an? )"
)
_REQUEST = (
    f"(?:{START}|(?<=and )|(?<=also ))(?:please )?(?:(?:{_POLITE})(?: please)?(?: (?:{_COMMANDS}|name))?|{_COMMANDS})"
    "(?: out| me| us)*(?: (?:with )?(?:a|the) list of)?"
)
_IDLE = (
    "please|in (?:the|this|our) (?:world|database|data|dataset|graph|system|records?|tables?)(?= [,.])"
    "|on record|respectively|corresponding|altogether|in total|in all(?= [,.])"
    "|(?:stands?|short) for(?= \\.)|(?<=is it )true(?= that )|(?<=what )else|(?<=who )else|(?<=a )list of"
)
_AUXILIARY = "is|are|was|were|do|does|did|has|have|had|can|will"
_QUESTION = "what|whats|which|how many|how much|who|whos|whom|whose|where|wheres|when|how|why"
_FURTHER = (
    f"(?:and|with|plus) (?:also )?(?:their|its|his|her|the corresponding|corresponding)|(?:along|together) with"
    f"|as well as|and (?:also )?(?:{_QUESTION}|{_COMMANDS})"
)
_PASSED = (
    rf"(?:(?:{_AUXILIARY}|the|a|an|all|of|each|every|any|some|both"
    r"|those|these|their|its|his|her|me|they|it|he|she) ?)+"
)

Wanted = Literal["", "agent", "place", "time", "yes or no"]
_WANTED: dict[str, Wanted] = {
    "who": "agent", "whos": "agent", "whom": "agent", "where": "place", "wheres": "place", "when": "time",
}  # fmt: skip


class Request(NamedTuple):
    words: int
    is_question: bool
    wants: Wanted
    asked: tuple[int, ...]
    maybe_asked: int
    is_pointed: bool


def request_words(line: Line) -> int:
    """None, if that would leave nothing to search for."""
    found = line.where(_REQUEST) | line.where(_IDLE)
    return found if any(not (word.is_filler or found >> at & 1) for at, word in enumerate(line.words)) else 0


class _Finder:
    def __init__(self, line: Line, nouns: int, passed: int) -> None:
        self._line, self._words, self._nouns, self._passed = line, line.words, nouns, passed

    def phrase(self, at: int) -> int:
        """The run of content words at a position, past articles, "is" and words such as "average"."""
        line, words = self._line, self._words
        while step := 1 if self._passed >> at & 1 else line.mask(line.at(at, _PASSED)).bit_count():
            at += step
            # "The minimum and maximum age" is one phrase.
            at += bool(self._passed >> at - 1 & 1 and self._passed >> at + 1 & 1 and line.at(at, "and"))
        mask = 0
        while self._nouns >> at & 1:
            ends = is_participle(words[at].plain) and not self._nouns >> at + 1 & 1
            if mask and (ends or words[at].phrase != words[at - 1].phrase):
                break
            mask, at = mask | 1 << at, at + 1
        return mask

    def listed(self, at: int) -> tuple[list[int], int]:
        """The phrases of a list that starts at a position; and those that may go on with it after an "of"."""
        line, words = self._line, self._words
        sure: list[int] = []
        maybe, is_sure = 0, True
        while phrase := self.phrase(at):
            sure, maybe = ([*sure, phrase], maybe) if is_sure else (sure, maybe | phrase)
            at = last_of(phrase) + 1
            while line.at(at, "of|for|in") and (owner := self.phrase(at + 1)):
                at, is_sure = last_of(owner) + 1, False
            if at >= len(words) or words[at].sentence != words[at - 1].sentence:
                break
            if line.at(at, "and"):
                at += 1
            elif words[at].phrase == words[at - 1].phrase:
                break
        return sure, maybe


def _is_verb(word: str) -> bool:
    """Whether a word is a verb with a meaning of its own, which "is" is not."""
    is_usually = usual_part(word) == "verb" and "noun" not in parts_of_speech(word)
    return word not in FILLERS and (is_verb(word) or is_usually)


def _leaves_a_gap(line: Line, at: int) -> bool:
    """Whether the words after "what" end in the place of the answer: "is the colon part of", "was she awarded"."""
    found = line.at(at, rf"(?:is|are|was|were) (?:(?:the|an?) )?((?:{WORD} ){{1,4}})({WORD}) \.")
    if not found or not FILLERS.isdisjoint(found[1].split()):
        return False
    return found[2] in PREPOSITIONS or (is_participle(found[2]) and not line.at(at + 1, "the"))


def _ends_by_asking(line: Line, at: int) -> bool:
    """Whether a question word near the end asks: "she was born where", "he plays for which club"."""
    if line.at(at, r"(?:who|whom|where|when) \."):
        return True
    found = line.at(at, rf"which ({WORD})(?: {WORD})? \.")
    return bool(
        found and found[1] not in FILLERS and usual_part(found[1]) != "verb" and not is_verb(found[1])
    )


def _opening(line: Line, sentence: int) -> tuple[int, str]:
    """Where a sentence says what it asks for, and with which question word: "For each X, *which* ..."."""
    own = [at for at, word in enumerate(line.words) if word.sentence == sentence]
    commands = line.where(_REQUEST)
    for at in own:
        starts = at == own[0] or line.words[at].phrase != line.words[at - 1].phrase
        asking = line.at(at, _QUESTION)
        led = starts or commands >> at - 1 & 1 or (at == own[0] + 1 and line.words[own[0]].is_filler)
        if asking and (led or line.at(at, "how many|what") or _ends_by_asking(line, at)):
            return at + line.mask(asking).bit_count(), asking[0]
        if commands >> at & 1 and not commands >> at + 1 & 1 and not line.at(at + 1, _QUESTION):
            return at + 1, "show"
    return own[0], ""


def find_request(line: Line, request: int, nouns: int, passed: int) -> Request:
    """`nouns` are the words that can be in a phrase, and `passed` those that can stand before one."""
    finder, words = _Finder(line, nouns, passed), line.words
    # The German "was" asks for no yes or no, and the small words after it tell the two apart.
    is_english = all(word.plain in FILLERS for word in words if word.is_filler and word.tokens)
    if line.at(0, _AUXILIARY) and not request & 1 and len(words) > 2 and is_english:
        # "Is it red or blue" asks which.
        choice = next(line.find(rf"({WORD}) or (?:an? )?({WORD}) \."), None) if line.at(0, "is|was") else None
        if choice and words[first_of(line.mask(choice)) - 1].plain not in PREPOSITIONS:
            return Request(request, True, "", (line.mask(choice, 1) | line.mask(choice, 2),), 0, True)
        return Request(request, True, "yes or no", (), 0, False)
    asked: list[int] = []
    maybe, question, pointed = 0, "", False
    for sentence in sorted({word.sentence for word in words}):
        at, word = _opening(line, sentence)
        # "Who wrote X" and "where is X" name nothing that they ask for, but "who is the author" does.
        nameless = word in _WANTED and not (
            _WANTED[word] == "agent" and line.at(at, "(?:is|are|was|were) the")
        )
        nameless |= (
            word in ("what", "how")
            and at < len(words)
            and _is_verb(words[at].plain)
            and not line.at(at + 1, "is|are|do|does|has|have")
        )
        nameless |= word == "why" or (word == "what" and _leaves_a_gap(line, at))
        nameless |= word in ("what", "how", "how much") and bool(line.at(at, "do|does|did|has|have"))
        sure, further = ([], 0) if nameless else finder.listed(at)
        if sure and (word or not question):
            # A later sentence says which columns to show of what an earlier one picked.
            asked, maybe = sure, maybe | sum(asked) | further
            pointed = word in ("which", "what", "how many") and first_of(sure[0]) == at
        question = question or word
    for found in line.find(_FURTHER):
        sure, further = finder.listed(last_of(line.mask(found)) + 1)
        # In "who was born here, and what did they win" the question word is the first thing asked for.
        asked = asked or [1] * bool(question and sure)
        asked, maybe = [*asked, *(each for each in sure if each not in asked)], maybe | further
    for found in line.find("with|and"):
        last = finder.phrase(last_of(line.mask(found)) + 1)
        maybe |= last if last_of(last) == len(words) - 1 else 0
    maybe &= span(0, len(words) - 1) & ~sum(asked)
    return Request(request, bool(question), _WANTED.get(question, ""), tuple(asked), maybe, pointed)
