"""Noun phrases and their clauses, put together so that it is clear what each clause is about.

A clause is about the nearest noun before it that is not a quoted name. So a phrase that has clauses of its own
comes last if it can, and anywhere else has them in brackets.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from q2s.interpret.description import Node
from q2s.interpret.english.writing.wording import listed, spaced


class Phrase(NamedTuple):
    head: str = ""
    #: The clauses of the last noun in `head`.
    tail: str = ""
    is_plural: bool = False
    #: Whether `head` ends in one thing's name, so that a clause after it goes back to an earlier noun.
    is_name: bool = False

    @property
    def text(self) -> str:
        return self.head + self.tail if self.tail.startswith(",") else spaced(self.head, self.tail)

    @property
    def closed(self) -> str:
        """The phrase where more follows."""
        return spaced(self.head, self.tail and f"({self.tail.removeprefix(', ')})")

    def after(self, words: str) -> "Phrase":
        return self._replace(head=spaced(words, self.head))


class Style(NamedTuple):
    """How a node is to be put."""

    #: "a", "any" or "each" for the singular, or a word like "the most". Without one it is "the" or a bare plural.
    determiner: str = ""
    #: Whether to use the plural even for one term, as a count does.
    as_plural: bool = False
    #: What to call terms that have no class.
    noun: str = ""
    #: Whether it is the phrase that the sentence is about.
    is_main: bool = False


#: The noun phrase for a node. It is handed down to the modules that word the node's clauses.
Say = Callable[[Node, Style], Phrase]


class Subject(NamedTuple):
    """What a clause is said of."""

    kind: str
    is_plural: bool
    is_value: bool = False

    def agreeing(self, one: str, many: str) -> str:
        return many if self.is_plural else one

    def be(self, negated: bool = False) -> str:
        return self.agreeing("is", "are") + " not" * negated


class Said(NamedTuple):
    """A relative clause. Those with one lead share it: "that border both X and Y"."""

    lead: str
    rest: Phrase = Phrase()
    #: A shorter way to say it straight after the noun: "won by X" for "that were won by X".
    short: "Said | None" = None
    #: The lead for several objects, if it is another.
    shared_lead: str = ""
    is_negated: bool = False
    #: Whether its objects are alternatives, which no other clause's may join.
    is_choice: bool = False
    #: Whether it has a subject of its own, or is a choice of clauses.
    is_oblique: bool = False

    @property
    def is_predicate(self) -> bool:
        """Whether it is a sentence's verb phrase once "that" is taken off."""
        return self.lead.startswith("that ") and not self.is_oblique

    @property
    def phrase(self) -> Phrase:
        return self.rest.after(self.lead)


def coordinated(phrases: Sequence[Phrase], joint: str) -> Phrase:
    *before, last = phrases
    head = listed([*(each.closed for each in before), last.head], joint)
    return last._replace(head=spaced("both" if len(phrases) == 2 and joint == "and" else "", head))


def merged(clauses: Sequence[Said], joint: str) -> Said:
    """Clauses with one lead as one."""
    first = clauses[0]
    if len(clauses) == 1:
        return first
    shorts = [each.short for each in clauses if each.short]
    has_short = len(shorts) == len(clauses) and len({each.lead for each in shorts}) == 1
    rests = sorted((each.rest for each in clauses), key=lambda rest: bool(rest.tail))
    lead = first.shared_lead if joint == "and" and first.shared_lead else first.lead
    return Said(lead, coordinated(rests, joint), merged(shorts, joint) if has_short else None)


def ordered(clauses: Sequence[Said]) -> list[Said]:
    """Merged where they can be, the short ones first and those with clauses of their own last."""
    groups: dict[object, list[Said]] = {}
    for at, clause in enumerate(clauses):
        groups.setdefault(clause.lead if clause.rest.head and not clause.is_choice else at, []).append(clause)
    return sorted(
        (merged(group, "or" if group[0].is_negated else "and") for group in groups.values()),
        key=lambda each: (
            bool(each.rest.tail),
            not each.short,
            not (each.short and each.short.lead == "of"),
            len(each.phrase.text),
        ),
    )


def in_a_row(clauses: Sequence[Said], shorten: bool = True) -> str:
    """All the clauses of one noun."""
    said, text = ordered(clauses), ""
    for at, clause in enumerate(said):
        # A second "of" would seem to be about the name before it.
        short = clause.short if shorten and clause.short and not (at and clause.short.lead == "of") else None
        phrase, shorten = (short or clause).phrase, bool(short and not clause.rest.tail)
        if at == len(said) - 1:
            return text + phrase.text
        text += phrase.closed + (" " if short and phrase.is_name and not phrase.tail else " and ")
    return text
