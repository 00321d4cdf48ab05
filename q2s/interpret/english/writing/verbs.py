"""Clauses with a verb: in agreement with their subject, negated, and seen from either end."""

import re

from q2s.interpret.description import Link
from q2s.interpret.english.words import PREPOSITIONS
from q2s.interpret.english.writing import inflection
from q2s.interpret.english.writing.grammar import Phrase, Said, Say, Style, Subject
from q2s.interpret.english.writing.naming import Verb, is_vague, kind_of
from q2s.interpret.english.writing.wording import quoted, spaced

#: The verb for each way of having a text.
HOLDING = {
    "words": Verb("present", "contain"),
    "attributes": Verb("present", "match"),
    "start": Verb("present", "start", "with"),
    "end": Verb("present", "end", "with"),
    "anywhere": Verb("present", "contain", "the text"),
}


def finite(verb: Verb, is_plural: bool, negated: bool = False) -> str:
    """
    >>> finite(Verb("present", "run", "through"), False), finite(Verb("past", "wrote"), True, negated=True)
    ('runs through', 'have not written')
    """
    subject = Subject("", is_plural)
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
    """The clause "that border X", or "that are located in X" with its short form."""
    can_be_short = verb.tense == "be" and (verb.word or verb.rest.partition(" ")[0] in PREPOSITIONS)
    short = Said(spaced("not" * negated, verb.word, verb.rest), other) if can_be_short else None
    return Said(f"that {finite(verb, subject.is_plural, negated)}", other, short, is_negated=negated)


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
        now = spaced("that", subject.be(negated), done.word, done.rest)
        return said._replace(lead=now) if verb.tense == "present" else said
    doer = {"them": "they", "anything": "nothing" if negated else "something"}.get(other.head, other.closed)
    if negated and doer.startswith(("any ", "nothing")):
        doer, negated = re.sub("^any ", "no ", doer), False
    return Said(f"that {doer} {finite(verb, other.is_plural, negated)}", is_oblique=True)


def verb_clause(say: Say, link: Link, verb: Verb, subject: Subject, style: Style, negated: bool) -> Said:
    """A link whose property is a verb."""
    kind = kind_of(link.to)
    object_kind = subject.kind if link.inverse else kind
    if object_kind and not verb.rest and not is_vague(verb.object_noun, object_kind):
        # The name is no plain verb after all, like "knows phone" between people.
        verb = Verb("be", "linked", f"by {quoted(link.by.element.noun)} to")
    other = say(link.to, style if link.inverse else style._replace(noun=verb.object_noun))
    if verb.word == "linked" and verb.rest.endswith(" to") and link.inverse:
        # The direction of a bare link matters only between things of one kind.
        joint = "to" if kind and subject.kind and kind != subject.kind else "from"
        return acting(verb._replace(rest=verb.rest.removesuffix("to") + joint), subject, other, negated)
    if link.inverse:
        return _acted_on(verb, subject, other, link.to.refers_back, negated)
    if other.head == "anything" and verb.word and verb.rest in ("in", "at"):
        return acting(
            verb._replace(rest=""), subject, Phrase("anywhere" if negated else "somewhere"), negated
        )
    return acting(verb, subject, other, negated)
