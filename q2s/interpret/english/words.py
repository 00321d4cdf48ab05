"""What q2s knows of English: small words and word forms."""

import re
from functools import lru_cache

from summarizer.words import stem


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ARTICLES = _words("a an the")
PREPOSITIONS = _words(
    "about across along among around as at between by during for from in inside into near of on onto out per through"
    " throughout to under up via with within"
)
QUESTION_WORDS = _words("what whats which who whos whom whose where wheres when how")
AUXILIARIES = _words(
    "am are be been being can could did do does had has have having is may might must shall should was were"
    " will would"
)
#: Words that cost nothing to leave out.
FILLERS = (
    ARTICLES
    | PREPOSITIONS
    | QUESTION_WORDS
    | AUXILIARIES
    | _words(
        "all also and any both each ever every he her him his i it its me my or other our please she some such"
        " than that their them there these they this those together us we you your but either whether so if"
    )
)
#: Words that often only carry a question, but may name something in the schema.
LIGHT = _words(
    "appear based belong call came come contain cross display exist feature find flow found get give go goes"
    " got include know known lie list live locate located look made make many much name named need one pass"
    " run search see show situated stay tell thing term concept want went"
)
#: Light words that say nothing of the answers even where they are nouns.
HOLLOW = _words(
    "name named called titled entitled detail information info record entry exist listed recorded involved"
    " associated related linked connected made make many much one mention mentioning mentioned containing"
)
#: Words of comparisons and totals, which say more of their neighbours than their part of speech does.
OPERATORS = _words(
    "most least more less fewer number count total average maximum minimum highest lowest largest different"
    " distinct order ordered sorted name names named called same before after over above below but only many"
)
#: Words that say that the next ones are a topic, to be looked for in running text.
TOPIC_MARKERS = _words(
    "about mention mentions mentioning mentioned concerning regarding describing containing"
)
#: The surest of those, and what schemas call the property that it stands for.
ABOUT, TOPIC_NOUNS = "about", ("subject", "topic", "theme")
NEGATIONS = _words(
    "not no neither without except excluding never lacking dont doesnt didnt isnt arent wasnt werent hasnt havent"
    " cannot cant"
)
#: Words that people add to a name that lacks them, or has "&" instead.
SKIPPABLE = _words("and the of")
#: The small words that names of organisations and places have.
IN_NAMES = SKIPPABLE | _words("for in on to at")
NAMING = _words("named called titled entitled")


_IRREGULAR_VERBS = """
bear born borne, begin began begun, build built, buy bought, choose chose chosen, die died dying,
draw drew drawn, drive drove driven, eat ate eaten, fight fought, fly flew flown, give gave given,
grow grew grown, hold held, keep kept, know knew known, lead led, lose lost, make made, mean meant, meet met,
pay paid, run ran, sell sold, send sent, shoot shot, sing sang sung, speak spoke spoken, spend spent,
take took taken, teach taught, throw threw thrown, wear wore worn, win won, write wrote written
"""
_IRREGULAR = {form: forms[0] for forms in map(str.split, _IRREGULAR_VERBS.split(",")) for form in forms[1:]}
#: Past forms that are never passive, or seldom in a relation's name: "wrote in", "died in".
ACTIVE_PAST = _words(
    "wrote sang spoke took drove flew grew ran began died lived worked played studied served starred"
)
_PLURALS = {
    "person": "people",
    "child": "children",
    "grandchild": "grandchildren",
    "man": "men",
    "woman": "women",
    "alumnus": "alumni",
}
IRREGULAR_PLURALS = {plural: singular for singular, plural in _PLURALS.items()}
_VERBS = frozenset(_IRREGULAR.values()) | _words(
    "act adjoin affect appear attend belong border cause cite connect contain cover create cross depend"
    " describe direct employ flow follow govern import include influence inhibit interact lie like live love"
    " manage mention merge offer operate orbit own participate pass perform play precede produce provide"
    " publish refer regulate replace report require serve share study supervise supply support treat use"
    " visit work"
)
_AGENT_ENDING = re.compile(r"(?<=...)(?:er|or|e)$")


@lru_cache(1 << 14)
def root(word: str) -> str:
    """A key shared by a verb's forms and its agent noun.

    >>> {root(word) for word in ("wrote", "written", "writes", "writer", "writers")}
    {'writ'}
    """
    short = _AGENT_ENDING.sub("", stem(_IRREGULAR.get(word) or IRREGULAR_PLURALS.get(word) or word))
    return short[:-1] if len(short) > 3 and short[-1] == short[-2] else short


def is_plural(word: str) -> bool:
    return word in IRREGULAR_PLURALS or (
        len(word) > 3 and word.endswith("s") and not word.endswith(("ss", "us", "is"))
    )


@lru_cache(1 << 14)
def singular(word: str) -> str:
    """The singular of a noun, or the plain form of a verb in -s."""
    if word in IRREGULAR_PLURALS or not is_plural(word):
        return IRREGULAR_PLURALS.get(word, word)
    if word.endswith("ies") and len(word) > 4:
        return word[:-3] + "y"
    return word[:-2] if word.endswith(("sses", "ches", "shes", "xes")) else word[:-1]


def plural(noun: str) -> str:
    """
    >>> plural("capital city"), plural("person"), plural("politics")
    ('capital cities', 'people', 'politics')
    >>> plural("lake, sea or river")
    'lakes, seas or rivers'
    """
    if len(choices := re.split("(, | or )", noun)) > 1:
        return "".join(each if at % 2 else plural(each) for at, each in enumerate(choices))
    before, _, last = noun.rpartition(" ")
    if last in _PLURALS or is_plural(last):
        last = _PLURALS.get(last, last)
    elif re.search("[^aeiou]y$", last):
        last = last[:-1] + "ies"
    else:
        last += "es" if last.endswith(("s", "x", "ch", "sh")) else "s"
    return f"{before} {last}".strip()


def is_participle(word: str) -> bool:
    """Whether a word looks like a past or -ing form of a verb."""
    return word in _IRREGULAR or (len(word) > 4 and word.endswith(("ed", "ing")) and not word.endswith("eed"))


def is_verb(word: str) -> bool:
    """Whether a word is likely a verb, where it stands before an object."""
    return is_participle(word) or singular(word) in _VERBS


def mutual(word: str) -> str:
    """The word that one such as "coauthors" is made from, or nothing."""
    return word[2:] if word.startswith("co") and len(word) > 5 else ""


def is_light(word: str) -> bool:
    return word in LIGHT or singular(word) in HOLLOW or word in TOPIC_MARKERS or stem(word) in LIGHT
