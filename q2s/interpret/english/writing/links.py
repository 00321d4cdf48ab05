"""A link to another node as a relative clause."""

from q2s.interpret.description import Holds, Link, Node, Within
from q2s.interpret.english.writing import inflection, naming
from q2s.interpret.english.writing.grammar import Phrase, Said, Say, Style, Subject
from q2s.interpret.english.writing.naming import Noun, Verb, end_noun, form_of, is_same, kind_of
from q2s.interpret.english.writing.verbs import HOLDING, acting, finite, having, verb_clause
from q2s.interpret.english.writing.wording import bounded, called, quoted, spaced

_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def link_clause(say: Say, link: Link, subject: Subject, negated: bool = False, quantifier: str = "") -> Said:
    """With a `quantifier` such as "the most", the clause says how many terms the link leads to."""
    form, style = form_of(link.by), Style(quantifier or "any" * negated)
    if isinstance(form, Noun) and link.by.values == "things" and not form.names_subject:
        object_kind = subject.kind if link.inverse else kind_of(link.to)
        # With a place that is only described, "whose birth country borders..." is clearer than "born in".
        if link.to.names or link.inverse or link.to.refers_back or " in " in form.word:
            form = naming.spoken_verb(form.word, object_kind) or form
    if isinstance(form, Verb):
        return verb_clause(say, link, form, subject, style, negated)
    word = end_noun(link, subject.kind)
    if word is None:
        return _near_noun_clause(link, subject, say(link.to, style), bool(quantifier), negated)
    if quantifier:
        return _counted(say, link, word, subject, quantifier)
    return (
        _value_clause(link, word, subject, negated)
        or _shared_with(say, link, word, subject, negated)
        or _far_noun_clause(say, link, word, subject, negated)
    )


def _whose(link: Link, word: str, other: Phrase, negated: bool) -> Said:
    include = f"whose {inflection.plural(word)} {'do not ' * negated}include"
    if link.leads_to_several:
        return Said(include, other, is_negated=negated)
    be = Subject("", inflection.is_plural(word)).be(negated)
    return Said(f"whose {word} {be}", other, shared_lead=include, is_negated=negated)


def _value_clause(link: Link, word: str, subject: Subject, negated: bool) -> Said | None:
    """What is said of an attribute's value, where that is one simple thing."""
    to, test, event = link.to, link.to.only_clause, naming.event_of(link.by)
    if isinstance(test, Within):
        measured = naming.measured_as(link.by, test.scale)
        limits = bounded(test.bounds, measured)
        if event and measured != "number" and test.bounds:
            when = f"in {limits}" if limits[0].isdigit() else limits
            return acting(event._replace(rest=event.object_noun), subject, Phrase(when), negated)
        be = Subject("", inflection.is_plural(word)).be(negated)
        return Said(
            f"whose {word} {be}",
            Phrase(limits if " or " in limits else limits.removeprefix("on ")),
            is_negated=negated,
        )
    if isinstance(test, Holds) and (to.are_values or link.by.values != "things"):
        holds = finite(HOLDING[test.where], inflection.is_plural(word), negated)
        return Said(f"whose {word} {holds}", Phrase(quoted(test.text), is_name=True), is_negated=negated)
    if not (to.names and to.are_values) or to.clauses or to.classes or to.rank:
        return None
    values = Phrase(called(to.names), is_name=True)
    truths = {_TRUTHS.get(choice.lower()) for name in to.names for choice in name.choices}
    if truths in ({True}, {False}):
        name = link.by.element.noun
        mark = "having " + name[4:] if name.startswith("has ") else name.removeprefix("is ")
        marked = spaced("not" * negated, "marked as", "not" * (truths == {False}), mark)
        return Said(f"that {subject.be()} {marked}", short=Said(marked))
    if event and event.rest:
        return acting(event, subject, values, negated)
    return _whose(link, word, values, negated)


def _shared_with(say: Say, link: Link, word: str, subject: Subject, negated: bool) -> Said | None:
    """There and back by one property: "with the same author as X"."""
    to = link.to
    back = to.clauses[0] if len(to.clauses) == 1 and not (to.names or to.rank) else None
    if not isinstance(back, Link) or (back.by, back.inverse) != (link.by, not link.inverse):
        return None
    if to.classes and not (len(to.classes) == 1 and is_same(word, kind_of(to))):
        return None
    other = say(back.to, Style("any" if negated else "a"))
    same = f"{inflection.indefinite(word)} in common with" if link.leads_to_several else f"the same {word} as"
    return having(subject, other.after(same), negated)


def _as_noun(node: Node, word: str) -> Node | None:
    """A node that the property's noun can stand for, so that it needs no class of its own."""
    if (
        node.refers_back
        or node.names
        or node.rank
        or (node.is_one and not node.is_bare)
        or naming.with_lower(node)
    ):
        return None
    if is_same(word, kind_of(node)):
        return node
    return None if node.classes else Node(clauses=node.clauses, are_values=node.are_values)


def _counted(say: Say, link: Link, word: str, subject: Subject, quantifier: str) -> Said:
    """The clause "with at least 2 authors", or "with the most articles as parts"."""
    if node := _as_noun(link.to, word):
        return having(subject, say(node, Style(quantifier, noun=word)))
    return having(subject, Phrase(f"{say(link.to, Style(quantifier)).closed} as {inflection.plural(word)}"))


def _far_noun_clause(say: Say, link: Link, word: str, subject: Subject, negated: bool) -> Said:
    """A link whose noun stands for the other node: "whose capital is X"."""
    to, kind = link.to, kind_of(link.to)
    # The class of the other node says all that the property does: "cities of the country X".
    belongs = word == kind and not is_same(word, subject.kind) and (link.inverse or not link.leads_to_several)
    if belongs and link.by.element.noun.startswith("has ") and not to.rank:
        # A person who has a phone is not the phone's.
        belongs = False
        if not to.names and not to.refers_back:
            return having(subject, say(to, Style("any" if negated else "a")), negated)
    if to.refers_back:
        return Said(f"whose {word} {'it is' if to.is_one else 'they are'}{' not' * negated}")
    if word.startswith("kind of ") and (to.names or to.rank):
        wider = say(to, Style("a")).after("a kind of")
        return _whose(link, word.removeprefix("kind of "), wider, negated)
    if (to.is_bare or not belongs) and (node := _as_noun(to, word)):
        determiner = "any" if negated and to.is_bare else "a"
        return having(subject, say(node, Style(determiner, noun=word)), negated)
    is_one_name = to.is_one and to.names and not to.clauses and not to.rank and is_same(kind or "-", word)
    whose = _whose(link, word, Phrase(called(to.names), is_name=True), negated) if is_one_name else None
    if not belongs:
        return whose or _whose(link, word, say(to, Style("a")), negated)
    other = say(to, Style("any" * negated))
    said = whose or acting(Verb("present", "belong", "to"), subject, other, negated)
    return said._replace(short=None if negated else Said("of", other))


def _near_noun_clause(link: Link, subject: Subject, other: Phrase, is_count: bool, negated: bool) -> Said:
    """A link whose noun stands for the subject: "that is the capital of X"."""
    kind, back = kind_of(link.to), link.reversed(link.to)
    role = str(end_noun(back, kind))
    is_own_kind = is_same(role, subject.kind) and not is_same(role, kind)
    if is_own_kind and (is_count or negated):
        return having(subject, other, negated)
    be, one, many = subject.be(negated), inflection.indefinite(role), inflection.plural(role)
    if link.to.is_bare and not kind and not is_count:
        return Said(f"that {be} {subject.agreeing(one, many)}")
    one = one if back.leads_to_several else f"the {role}"
    lead = f"that {be} {role if role == 'part' else subject.agreeing(one, many)} of"
    return Said(lead, other, Said("of", other) if is_own_kind else None, is_negated=negated)
