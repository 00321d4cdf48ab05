"""What the English name of a class or a property says of it."""

from functools import lru_cache

from q2s.interpret.english.lexicon import links
from q2s.interpret.english.lexicon.table import Kind
from q2s.interpret.english.quantities import UNITS
from q2s.interpret.english.words import singular
from summarizer.schema import Element
from summarizer.words import split_words

#: What a class may be called if it answers "who" or "where".
_KINDS = {
    "agent": "person people human agent organization organisation company artist author band team user".split(),
    "place": "place location country state province region city town continent county district venue".split(),
}
#: WordNet is followed upwards so many steps, through senses that are no rarer than this, in bits.
_BROADER, _USUAL_SENSE = 3, 2.5
_LIFE = frozenset(("birth", "born", "death", "died"))
_CODES = frozenset(("id", "key", "code", "notation", "identifier", "zip", "phone", "fax", "isbn"))
_ENDS = {
    "source": frozenset("from origin source src sender caller start departure".split()),
    "goal": frozenset("to destination dest dst target recipient receiver called callee end arrival".split()),
}
#: Words for the attributes that say when something began and when it ended, the likeliest first.
BEGINNING = ("birth", "start", "begin", "from", "founded", "opened", "arrival")
#: Words for the attributes that say how old a person is.
AGE = ("age", "birth")
ENDING = ("death", "end", "finish", "to", "dissolved", "closed", "departure")


def _words(element: Element) -> list[str]:
    return split_words(element.names[0])


@lru_cache(1 << 12)
def _is_a(noun: str, kind: str, steps: int) -> bool:
    broader = (each.word for each in links(noun, Kind.BROADER) if each.rarity < _USUAL_SENSE) if steps else ()
    return noun in _KINDS[kind] or any(_is_a(each, kind, steps - 1) for each in broader)


def is_agent(noun: str) -> bool:
    return _is_a(singular(noun), "agent", _BROADER)


def is_kind(element: Element, kind: str) -> bool:
    """Whether what a class or a relation is called after is of the kind "agent" or "place"."""
    words = _words(element)
    head = words[: words.index("of")] if "of" in words[1:] else words
    return (kind == "agent" and words[-1:] == ["by"]) or any(
        _is_a(singular(word), kind, _BROADER) for word in head[-1:]
    )


def end_of(element: Element) -> str:
    """Whether a property leads to where something starts, its "source", or to where it ends, its "goal"."""
    words = _words(element)
    # The "to" of "belongs to" leads nowhere.
    said = set(words) - {"to"} | set(words[:1])
    return next((end for end, names in _ENDS.items() if said & names), "")


def is_kind_of(relation: Element) -> bool:
    """Whether a relation leads from a kind of thing to a broader one."""
    return any(name.lower() in ("kind", "kind of") for name in relation.names)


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
