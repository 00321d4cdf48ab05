"""Counts, totals, ranks and comparisons as clauses."""

from q2s.interpret.description import Above, Against, Measured, Meets, Node, Path, Quantity, Rank
from q2s.interpret.english.writing import inflection
from q2s.interpret.english.writing.grammar import Phrase, Said, Say, Style, Subject
from q2s.interpret.english.writing.links import link_clause
from q2s.interpret.english.writing.naming import end_noun, kind_of, measured_as
from q2s.interpret.english.writing.paths import (
    end_node,
    for_which,
    is_single,
    plain_noun,
    possessive,
    pronoun,
    reached,
)
from q2s.interpret.english.writing.verbs import having
from q2s.interpret.english.writing.wording import COMPARED, bounded, ordinal, spaced

#: The adjective for a total of numbers, and for one of times.
TOTALS = {
    "sum": ("total", "total"),
    "average": ("average", "average"),
    "minimum": ("minimum", "earliest"),
    "maximum": ("maximum", "latest"),
}
_TIMED = {
    ">": "later than",
    ">=": "no earlier than",
    "<": "earlier than",
    "<=": "no later than",
    "=": "exactly",
}


def _is_time(quantity: Quantity) -> bool:
    return measured_as(quantity.path[-1].by, quantity.scale) in ("year", "date")


def _provisos(say: Say, said: Said, quantity: Quantity, zero_matters: bool = True) -> Said:
    notes = ["but at least one"] * (quantity.omits_zero and zero_matters)
    notes += [f"counted only for {say(quantity.condition, Style()).text}"] if quantity.condition else []
    if not notes:
        return said
    rest = Phrase(spaced(said.rest.closed, f"({'; '.join(notes)})"))
    return said._replace(rest=rest, short=said.short and said.short._replace(rest=rest))


def _named(say: Say, quantity: Quantity, subject: Subject) -> tuple[Phrase, bool]:
    """A quantity without an article, and whether that is a plain noun."""
    plain = plain_noun(quantity.path, subject.kind)
    if quantity.scale == "count":
        counted = Phrase(inflection.plural(plain)) if plain else _counted(say, quantity.path, subject)
        return counted.after("number of"), bool(plain)
    what = Phrase(plain) if plain else reached(say, quantity.path, subject)
    return what.after(TOTALS[quantity.total][0] if quantity.total else ""), bool(plain)


def _counted(say: Say, path: Path, subject: Subject) -> Phrase:
    return say(end_node(path, pronoun(subject)), Style(as_plural=True))


def _whose(subject: Subject, what: Phrase, is_plain: bool) -> str:
    return f"whose {what.text} is" if is_plain else f"{for_which(subject)} the {what.text} is"


def _counting(say: Say, quantity: Quantity, subject: Subject, quantifier: str) -> Said:
    if len(quantity.path) == 1:
        return link_clause(say, quantity.path[0], subject, quantifier=quantifier)
    return having(subject, say(end_node(quantity.path, pronoun(subject)), Style(quantifier)))


def measured_clause(say: Say, clause: Measured, subject: Subject) -> Said:
    quantity = clause.quantity
    if quantity.scale == "count":
        said = _counting(say, quantity, subject, bounded(clause.bounds, "count"))
    else:
        said = Said(
            spaced(_whose(subject, *_named(say, quantity, subject)), bounded(clause.bounds, "number"))
        )
    return _provisos(say, said, quantity)


def degree(largest: bool, is_time: bool, skip: int = 0, words: tuple[str, str] | None = None) -> str:
    """A superlative such as "the largest" or "the second earliest"."""
    words = words or (("earliest", "latest") if is_time else ("smallest", "largest"))
    return spaced("the", ordinal(skip + 1) if skip else "", words[largest])


def places(rank: Rank) -> tuple[str, int, str]:
    """What a rank's places add before the noun, to the superlative, and after it."""
    if rank.count == 1:
        return "", rank.skip, ""
    return str(rank.count), 0, f"(after the first {rank.skip})" if rank.skip else ""


def rank_clause(say: Say, rank: Rank, subject: Subject) -> Said:
    quantity, skip = rank.quantity, places(rank)[1]
    if quantity.scale == "count":
        said = _counting(say, quantity, subject, degree(rank.largest, False, skip, ("fewest", "most")))
    else:
        what = _named(say, quantity, subject)[0]
        said = having(subject, what.after(degree(rank.largest, _is_time(quantity), skip)))
    if rank.per:
        key = _named(say, Quantity(rank.per, "number"), subject)[0]
        rest = Phrase(spaced(said.rest.closed, "for each", key.closed))
        said = said._replace(rest=rest, short=said.short and said.short._replace(rest=rest))
    return _provisos(say, said, quantity, not rank.largest)


def shared_value(quantity: Quantity) -> tuple[str, Node] | None:
    """Where a value's owners are counted: the noun for the value, and the owners."""
    link = quantity.path[0]
    if quantity.scale != "count" or len(quantity.path) > 1 or quantity.condition or not link.inverse:
        return None
    noun = end_noun(link.reversed(link.to), kind_of(link.to))
    return (noun, link.to) if noun else None


def against_clause(say: Say, clause: Against, subject: Subject) -> Said:
    quantity, is_time = clause.quantity, _is_time(clause.quantity)
    what, is_plain = _named(say, quantity, subject)
    operator = (_TIMED if is_time else COMPARED)[clause.operator]
    total = TOTALS[clause.total][is_time]
    if clause.other.is_one and (quantity.scale == "count" or is_single(quantity.path)):
        limit = say(clause.other, Style()).after("that of")
    else:
        limit = say(clause.other, Style(as_plural=not clause.other.is_one)).after(f"the {total} for")
    return _provisos(say, Said(spaced(_whose(subject, what, is_plain), operator), limit), quantity)


def above_clause(say: Say, clause: Above, subject: Subject) -> Said:
    operator = (_TIMED if _is_time(clause.quantity) else COMPARED)[clause.operator]
    other, is_plain = _named(say, clause.other, subject)
    whose = _whose(subject, *_named(say, clause.quantity, subject))
    return Said(spaced(whose, operator), other.after(possessive(subject) if is_plain else "the"))


def meets_clause(say: Say, clause: Meets, subject: Subject) -> Said:
    one, other = (plain_noun(path, subject.kind) for path in (clause.path, clause.other_path))
    if one and other:
        return Said(f"whose {one} is also {possessive(subject)} {other}")
    first, second = (
        say(end_node(path, pronoun(subject)), Style("a")) for path in (clause.path, clause.other_path)
    )
    return Said(f"{for_which(subject)} {first.closed} is also", second)
