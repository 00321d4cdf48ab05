"""What the English name of a class or a property says of it."""

from q2s.interpret.english.quantities import UNITS
from q2s.interpret.english.words import singular
from summarizer.schema import Element
from summarizer.words import split_words

#: What a class may be called if it answers "who" or "where".
_KINDS = {
    "agent": "person people human agent organization organisation company artist author band team user".split(),
    "place": "place location country state province region city town continent county district venue".split(),
}
_LIFE = frozenset(("birth", "born", "death", "died"))
_CODES = frozenset(("id", "key", "code", "zip", "phone", "fax", "isbn"))
#: Words for the attributes that say when something began and when it ended, the likeliest first.
BEGINNING = ("birth", "start", "begin", "from", "founded", "opened", "arrival")
ENDING = ("death", "end", "finish", "to", "dissolved", "closed", "departure")


def _words(element: Element) -> list[str]:
    return split_words(element.names[0])


def is_kind(concept: Element, kind: str) -> bool:
    """Whether a class's members are of the kind "agent" or "place"."""
    return any(singular(word) in _KINDS[kind] for word in _words(concept)[-1:])


def is_life_event(attribute: Element) -> bool:
    return not _LIFE.isdisjoint(_words(attribute))


def is_code(attribute: Element) -> bool:
    """Whether an attribute's numbers identify things, and measure nothing."""
    return not _CODES.isdisjoint(_words(attribute)[-1:])


def unit_size(attribute: Element, like: str) -> float | None:
    """The size of the unit that an attribute's name or comment gives, if it measures what the unit `like` does."""
    words = map(singular, split_words(" ".join((*attribute.names, attribute.note))))
    units = (UNITS[word] for word in words if word in UNITS)
    return next((unit.size for unit in units if unit.dimension == UNITS[like].dimension), None)
