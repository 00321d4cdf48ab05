"""A link to another node as a relative clause."""

from q2s.interpret.description import Holds, Link, Node, Within
from q2s.interpret.english.writing import inflection, naming
from q2s.interpret.english.writing.grammar import Phrase, Said, Say, Style, Subject
from q2s.interpret.english.writing.naming import Noun, Verb, end_noun, form_of, is_same, kind_of
from q2s.interpret.english.writing.wording import bounded, called, quoted, spaced

#: How a text is held, as the verb's plain form and what follows it.
HOLDING = {
    "words": ("contain", ""),
    "attributes": ("match", ""),
    "start": ("start", "with"),
    "end": ("end", "with"),
    "anywhere": ("contain", "the text"),
}
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}
#: Relations that are nouns in a schema and verbs in speech.
_EVENTS = {"birth": Verb("be", "born", "in"), "death": Verb("past", "died", "in")}


def reverse(link: Link, to: Node) -> Link:
    return Link(link.property, not link.inverse, to)


def is_bare(node: Node) -> bool:
    """Whether the query says nothing at all of a node."""
    return not (node.classes or node.names or node.clauses or node.rank or node.refers_back)


def _only_clause(node: Node) -> object:
    is_plain = not (node.classes or node.names or node.rank)
    return node.clauses[0] if is_plain and len(node.clauses) == 1 else None


def finite(verb: Verb, subject: Subject, negated: bool = False) -> str:
    """A verb with what follows it, in agreement with its subject."""
    if verb.tense == "be":
        is_over = inflection.is_past(verb.word) and not inflection.lasting_base(verb.word)
        be = subject.agreeing("was", "were") + " not" * negated if is_over else subject.be(negated)
        return spaced(be, verb.word, verb.rest)
    if verb.tense == "past":
        done = f"{subject.agreeing('has', 'have')} not {inflection.participle(verb.word)}"
        return spaced(done if negated else inflection.past_tense(verb.word), verb.rest)
    if negated:
        return spaced(subject.agreeing("does", "do"), "not", verb.word, verb.rest)
    return spaced(subject.agreeing(inflection.third_person(verb.word), verb.word), verb.rest)


def acting(verb: Verb, subject: Subject, other: Phrase, negated: bool = False) -> Said:
    """ "That border X", or "that are located in X" with its short form."""
    short = Said(spaced("not" * negated, verb.word, verb.rest), other) if verb.tense == "be" else None
    return Said(f"that {finite(verb, subject, negated)}", other, short, is_negated=negated)


def having(subject: Subject, what: Phrase, negated: bool = False) -> Said:
    short = Said("without" if negated else "with", what)
    return acting(Verb("present", "have"), subject, what, negated)._replace(short=short)


def _acted_on(verb: Verb, subject: Subject, other: Phrase, is_pronoun: bool, negated: bool) -> Said:
    """A verb seen from its object: turned round if English allows, so that the other phrase comes last."""
    if verb.tense == "be" and verb.word and f" {verb.rest}".endswith(" by"):
        base = inflection.lasting_base(verb.word)
        active = Verb("present" if base else "past", base or verb.word, verb.rest.removesuffix("by").strip())
        return acting(active, subject, other, negated)
    if verb.tense != "be" and verb.rest.partition(" ")[0] in ("", "as") and not is_pronoun:
        done = Verb("be", inflection.participle(verb.word), spaced(verb.rest, "by"))
        said = acting(done, subject, other, negated)
        return (
            said
            if verb.tense == "past"
            else said._replace(lead=spaced("that", subject.be(negated), *done[1:3]))
        )
    doer = {"them": "they"}.get(other.head, other.closed)
    if negated and doer.startswith("any "):
        doer, negated = "no" + doer.removeprefix("any"), False
    return Said(f"that {doer} {finite(verb, Subject('', other.is_plural), negated)}", is_oblique=True)


def _verb_clause(say: Say, link: Link, verb: Verb, subject: Subject, style: Style, negated: bool) -> Said:
    object_kind = subject.kind if link.inverse else kind_of(link.to)
    other = say(link.to, style if link.inverse else style._replace(noun=verb.object_noun))
    if object_kind and not verb.rest and not naming.is_vague(verb.object_noun, object_kind):
        # The name is no plain verb after all, like "knows phone" between people.
        by = f"by {quoted(link.property.element.noun)} {'from' if link.inverse else 'to'}"
        return acting(Verb("be", "linked", by), subject, other, negated)
    if link.inverse:
        return _acted_on(verb, subject, other, link.to.refers_back, negated)
    return acting(verb, subject, other, negated)


def _event(noun: str, kind: str) -> Verb | None:
    """ "Born in" for a birth place, and for a birth city where the object is said to be a city."""
    words = noun.split()
    event, place = (
        (words[2], words[0]) if words[1:2] == ["of"] and len(words) == 3 else noun.partition(" ")[::2]
    )
    return _EVENTS.get(event) if place in ("place", kind) and place else None


def _value_clause(link: Link, word: str, subject: Subject, negated: bool) -> Said | None:
    """What is said of an attribute's value, where that is one simple thing."""
    to, test, event = link.to, _only_clause(link.to), naming.event_of(link.property)
    be = Subject("", inflection.is_plural(word)).be(negated)
    if isinstance(test, Within):
        measured = naming.measured_as(link.property, test.scale)
        limits = bounded(test.bounds, measured)
        if event and measured != "number" and test.bounds:
            when = f"in {limits}" if limits[0].isdigit() else limits
            return acting(event._replace(rest=""), subject, Phrase(when), negated)
        return Said(
            f"whose {word} {be} {limits.removeprefix('on ') if test.bounds and test.bounds[0].operator == '=' else limits}"
        )
    if isinstance(test, Holds) and (to.are_values or link.property.values != "things"):
        holds = finite(
            Verb("present", *HOLDING[test.where]), Subject("", inflection.is_plural(word)), negated
        )
        return Said(f"whose {word} {holds}", Phrase(quoted(test.text), is_name=True), is_negated=negated)
    if not (to.names and to.are_values) or to.clauses or to.classes or to.rank:
        return None
    values = Phrase(called(to.names), is_name=True)
    truths = {_TRUTHS.get(choice.lower()) for name in to.names for choice in name.choices}
    if truths in ({True}, {False}):
        name = link.property.element.noun
        mark = "having " + name[4:] if name.startswith("has ") else name.removeprefix("is ")
        marked = spaced("not" * negated, "marked as", "not" * (truths == {False}), mark)
        return Said(f"that {subject.be()} {marked}", short=Said(marked))
    if event and event.rest:
        return acting(event, subject, values, negated)
    return _whose(link, word, values, negated)


def _whose(link: Link, word: str, other: Phrase, negated: bool) -> Said:
    include = f"whose {inflection.plural(word)} {'do not ' * negated}include"
    if link.property.has_several and not link.inverse:
        return Said(include, other, is_negated=negated)
    be = Subject("", inflection.is_plural(word)).be(negated)
    return Said(f"whose {word} {be}", other, shared_lead=include, is_negated=negated)


def _far_noun_clause(say: Say, link: Link, word: str, subject: Subject, style: Style, negated: bool) -> Said:
    """A link whose noun stands for the other node: "whose capital is X"."""
    to, kind = link.to, kind_of(link.to)
    if not style.determiner and (said := _value_clause(link, word, subject, negated)):
        return said
    is_that_kind = is_same(word, kind)
    is_definite = to.refers_back or bool(to.names or to.rank) or (to.is_one and not is_bare(to))
    if not is_definite and (is_that_kind or not to.classes):
        # The noun can head the other phrase: "with an address whose...", "with at least 2 authors".
        determiner = style.determiner or ("any" if negated and is_bare(to) else "a")
        nameless = to if is_that_kind else Node(clauses=to.clauses, are_values=to.are_values)
        counted = inflection.singular(word) if link.property.has_several else word
        if style.determiner or word != kind or link.inverse or link.property.has_several or is_bare(to):
            return having(subject, say(nameless, Style(determiner, noun=counted)), negated)
    if style.determiner:
        return having(subject, Phrase(f"{say(to, style).closed} as {inflection.plural(word)}"), negated)
    if to.refers_back:
        be = "are" if (other := say(to, style)).is_plural else "is"
        return Said(f"whose {word} {'they' if other.is_plural else 'it'} {be}")
    if word == kind and not is_same(word, subject.kind) and (link.inverse or not link.property.has_several):
        other = say(to, Style("any") if negated else style)
        belong = acting(Verb("present", "belong", "to"), subject, other, negated)
        if to.is_one and to.names and not to.clauses:
            belong = _whose(link, word, Phrase(called(to.names), is_name=True), negated)
        return belong._replace(short=None if negated else Said("of", other))
    if to.is_one and to.names and not to.clauses and not to.rank and kind and is_same(kind, word):
        return _whose(link, word, Phrase(called(to.names), is_name=True), negated)
    return _whose(link, word, say(to, Style("a")), negated)


def link_clause(say: Say, link: Link, subject: Subject, negated: bool = False, quantifier: str = "") -> Said:
    """With a `quantifier` such as "the most", the clause says how many terms the link leads to."""
    form, style = form_of(link.property), Style(quantifier or "any" * negated)
    if isinstance(form, Noun) and link.property.values == "things":
        is_open = link.to.names or link.inverse or link.to.refers_back
        form = (is_open and _event(form.word, subject.kind if link.inverse else kind_of(link.to))) or form
    if isinstance(form, Verb):
        return _verb_clause(say, link, form, subject, style, negated)
    if word := end_noun(link, subject.kind):
        return _far_noun_clause(say, link, word, subject, Style(quantifier), negated)
    return _near_noun_clause(link, subject, say(link.to, style), bool(quantifier), negated)


def _near_noun_clause(link: Link, subject: Subject, other: Phrase, is_count: bool, negated: bool) -> Said:
    """A link whose noun stands for the subject: "that is the capital of X"."""
    kind = kind_of(link.to)
    role = str(end_noun(reverse(link, link.to), kind))
    is_own_kind = is_same(role, subject.kind) and not is_same(role, kind)
    if is_own_kind and (is_count or negated):
        return having(subject, other, negated)
    be, one, many = (
        subject.be(negated),
        inflection.indefinite(inflection.singular(role)),
        inflection.plural(role),
    )
    if is_bare(link.to) and not kind and not is_count:
        return Said(f"that {be} {subject.agreeing(one, many)}")
    one = f"the {role}" if link.inverse and not link.property.has_several else one
    lead = f"that {be} {role if role == 'part' else subject.agreeing(one, many)} of"
    return Said(lead, other, Said("of", other) if is_own_kind else None, is_negated=negated)
