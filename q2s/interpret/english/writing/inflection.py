"""The forms of nouns and verbs that sentences need."""

import re
from functools import lru_cache

from q2s.interpret.english import lexicon, words

#: Nouns that end in -s in the singular too.
_SAME = re.compile(r"(series|species|news|ics|gas|alias|atlas|bias|lens|canvas)$")
_UNCOUNTED = ("data", "equipment", "evidence", "information", "metadata", "personnel", "software", "staff")
_LAST_HEADS = ("code", "date", "ID", "name", "number", "value")
_FOREIGN = {"criterion": "criteria", "medium": "media", "phenomenon": "phenomena", "radius": "radii"}
#: Initials whose name begins with a vowel's sound, and words whose spelling misleads.
_SAID_WITH_VOWEL = re.compile(
    r"[AEFHILMNORSX][A-Z0-9]{0,3}\b|[fhlmnrsx][^aeiouy\W]*\b|[aeio]|u(?!ni|[rst][aeil])|hour|honou?r|8"
)

_IRREGULAR = """
bear bore born, begin began begun, build built built, buy bought bought, choose chose chosen, draw drew drawn,
drive drove driven, eat ate eaten, fight fought fought, find found found, fly flew flown, give gave given,
grow grew grown, hold held held, keep kept kept, know knew known, lead led led, leave left left, lose lost lost,
make made made, mean meant meant, meet met met, pay paid paid, run ran run, see saw seen, sell sold sold,
send sent sent, shoot shot shot, show showed shown, sing sang sung, speak spoke spoken, spend spent spent,
take took taken, teach taught taught, throw threw thrown, wear wore worn, win won won, write wrote written
"""
_FORMS = {form: forms for forms in map(str.split, _IRREGULAR.split(",")) for form in forms}
#: Verbs for what stays so. "Regulated by" turns round to "regulates", where "founded by" turns to "founded".
_LASTING = frozenset(
    """
    accept adjoin administer affect allow associate base belong border cause characterize classify comprise concern
    connect consist constitute contain control cover cross define denote depend depict derive describe domicile
    employ enable encode encompass exemplify express feed flow follow form govern hold host identify imply
    include indicate inhibit involve know lie like link locate love maintain manage marry mention need observe
    occupy offer operate orbit overlap own play possess precede provide qualify refer reference regulate
    relate represent require reside serve situate specify speak supervise supply support surround teach touch treat
    underlie use
    """.split()
)
_DOUBLING = (
    "admit",
    "commit",
    "control",
    "emit",
    "occur",
    "overlap",
    "permit",
    "refer",
    "submit",
    "transmit",
)


@lru_cache(1 << 12)
def _head(noun: str) -> tuple[str, str, str]:
    """A noun phrase around the word that takes the plural: "place" in "place of birth" and "award received"."""
    parts = noun.split(" ")
    after = (
        at
        for at, word in enumerate(parts[1:], 1)
        if (word in words.PREPOSITIONS and parts[at - 1] != "how")
        or word.isdigit()
        or (is_past(word) and all(each in words.PREPOSITIONS for each in parts[at + 1 :]))
    )
    # In "type of thing code" all that goes before qualifies the last word.
    at = len(parts) if parts[-1] in _LAST_HEADS and len(parts) > 3 else next(after, len(parts))
    return " ".join([*parts[: at - 1], ""]), parts[at - 1], " ".join(["", *parts[at:]])


def is_plural(noun: str) -> bool:
    head = _head(noun)[1]
    return words.is_plural(head) and not _SAME.search(head)


@lru_cache(1 << 12)
def singular(noun: str) -> str:
    """
    >>> [singular(noun) for noun in ("campuses", "movies", "analyses", "places of birth", "news")]
    ['campus', 'movie', 'analysis', 'place of birth', 'news']
    """
    if not is_plural(noun):
        return noun
    before, head, after = _head(noun)
    regular = words.singular(head)
    known = [
        each for each in lexicon.lemmas(head) if each != head and "noun" in lexicon.parts_of_speech(each)
    ]
    return before + (known[0] if known and regular not in known else regular) + after


@lru_cache(1 << 12)
def plural(noun: str) -> str:
    """
    >>> [plural(noun) for noun in ("award received", "place of birth", "thesis", "user ID", "staff")]
    ['awards received', 'places of birth', 'theses', 'user IDs', 'staff']
    """
    before, head, after = _head(noun)
    if before.endswith(" and "):
        before = f"{plural(before.removesuffix(' and '))} and "
    if head in _UNCOUNTED or not head[-1:].isalpha() or head.endswith(("ics", "craft")):
        return noun
    if head.endswith(("sis", "xis")):
        return f"{before}{head[:-2]}es{after}"
    return before + (_FOREIGN.get(head) or words.plural(head)) + after


def indefinite(noun: str) -> str:
    """
    >>> [indefinite(noun) for noun in ("university", "address", "ISBN", "details")]
    ['a university', 'an address', 'an ISBN', 'details']
    """
    if is_plural(noun) or _head(noun)[1] in _UNCOUNTED:
        return noun
    return f"{'an' if _SAID_WITH_VOWEL.match(noun.lstrip('“')) else 'a'} {noun}"


def is_past(word: str) -> bool:
    """Whether a word is a verb's past tense or past participle."""
    if word in _FORMS:
        return word != _FORMS[word][0]
    return word.endswith("ed") and "verb" in lexicon.parts_of_speech(word) and lexicon.lemmas(word) != (word,)


def base_of_present(word: str) -> str | None:
    """The plain form of a verb in -s, if the word is one."""
    base = lexicon.lemmas(word)[0]
    is_verb = lexicon.usual_part(word) == "verb" or words.is_verb(word)
    return base if is_verb and word.endswith("s") and base != word else None


def lasting_base(past: str) -> str | None:
    """The plain form of a participle, if its verb tells of what stays so."""
    return next((each for each in lexicon.lemmas(past) if each in _LASTING), None)


def third_person(base: str) -> str:
    return "has" if base == "have" else words.plural(base)


def past_tense(participle: str) -> str:
    return _FORMS[participle][1] if participle in _FORMS else participle


def participle(verb: str) -> str:
    """
    >>> [participle(verb) for verb in ("wrote", "take", "cite", "supply", "refer", "produced")]
    ['written', 'taken', 'cited', 'supplied', 'referred', 'produced']
    """
    if verb in _FORMS or is_past(verb):
        return _FORMS[verb][2] if verb in _FORMS else verb
    stem = verb + verb[-1] if verb in _DOUBLING else re.sub("(?<=[^aeiou])y$", "i", verb).removesuffix("e")
    return stem + "ed"
