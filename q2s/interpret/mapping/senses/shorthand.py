"""How schemas shorten words and run them together: "dept", "qty", "clubname", "stuid"."""

import re
from collections.abc import Sequence

from q2s.interpret import english

#: On the Zipf scale: a half of a glued name is at least this common, unless the schema has it by itself.
_HALF = 3.6
#: A real word as common as this is taken as it stands, not as the start of a longer one: "car" is no career.
_NO_ABBREVIATION = 4.7
#: The most letters that stand before a word as an abbreviation, as in "custid".
_STUB = 4
_SHORTEST, _LONGEST = 3, 24


def unglued(vocabulary: Sequence[str]) -> dict[str, tuple[str, str]]:
    """The words that are two run together, each with its halves.

    >>> unglued(["clubname", "stuid", "fname", "message"])
    {'fname': ('first', 'name'), 'clubname': ('club', 'name'), 'stuid': ('stu', 'id')}
    """
    own, real = set(vocabulary), set(english.known(vocabulary, in_dictionary=True))
    found = {word: english.SHORT_NAMES[word] for word in vocabulary if word in english.SHORT_NAMES}
    odd = [
        word
        for word in vocabulary
        if _SHORTEST <= len(word) <= _LONGEST and word.isascii() and word not in real and word not in found
    ]
    ends = list({word[cut:] for word in odd for cut in range(1, len(word) - 2)})
    heads = {*english.known(ends, _HALF, in_dictionary=True), *english.SHORT_HEADS}
    heads.update(end for end in ends if end in own)
    for word in odd:
        cuts = [(word[:cut], word[cut:]) for cut in range(1, len(word) - 1) if word[cut:] in heads]
        whole = [
            (left, right)
            for left, right in cuts
            if len(left) >= _SHORTEST and (left in own or english.commonness(left) >= _HALF)
        ]
        stubs = [
            (left, right)
            for left, right in cuts
            if len(left) <= _STUB and (len(right) > _SHORTEST or right in english.SHORT_HEADS)
        ]
        if whole:
            found[word] = max(whole, key=lambda halves: min(map(english.commonness, halves)))
        elif stubs:
            found[word] = stubs[0]
    return found


def abbreviates(short: str, word: str) -> bool:
    """Whether one is the start of the other, or its first letter and some of its consonants.

    >>> [abbreviates(*each.split()) for each in ("enr enrollment", "mgr manager", "car career", "rate rotate")]
    [True, True, False, False]
    """
    if not 2 <= len(short) < len(word) or short[0] != word[0] or short[-1] not in word:
        return False
    if len(short) == len(word) - 1 and english.parts_of_speech(short):
        return False
    if word.startswith(short):
        real = bool(english.parts_of_speech(short)) and english.commonness(short) >= _NO_ABBREVIATION
        return len(short) >= _SHORTEST and not real
    shared = next(at for at, (a, b) in enumerate(zip(short, word, strict=False)) if a != b)
    letters = iter(word[shared:])
    return (
        len(short) <= min(_STUB + 1, len(word) - 2)
        and not re.search("[aeiou]", short[shared:])
        and all(letter in letters for letter in short[shared:])
        # Few letters are in many words, so they must then end as the word does.
        and (short[-1] == word[-1] or (len(short) >= _SHORTEST and not english.parts_of_speech(short)))
        and (shared == 1 or short[0] in "aeiou" or not english.parts_of_speech(short))
    )
