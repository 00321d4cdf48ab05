"""A node as a noun phrase."""

from dataclasses import replace

from q2s.interpret.description import (
    Against,
    Among,
    Clause,
    Either,
    Holds,
    Link,
    Measured,
    Meets,
    Node,
    Rank,
    Within,
)
from q2s.interpret.english.writing import inflection, measures
from q2s.interpret.english.writing.grammar import Phrase, Said, Style, Subject, coordinated, in_a_row, merged
from q2s.interpret.english.writing.links import HOLDING, acting, is_bare, link_clause, reverse
from q2s.interpret.english.writing.naming import Verb, end_noun, is_same, kind_of
from q2s.interpret.english.writing.paths import plain_noun
from q2s.interpret.english.writing.wording import bounded, called, listed, quoted, spaced

_SINGULAR = ("a", "any", "each")


def _is_plural(node: Node, style: Style) -> bool:
    if style.determiner and style.determiner not in _SINGULAR:
        return not style.determiner.endswith(" 1")
    return style.as_plural or not (style.determiner or node.is_one)


def _is_definite(node: Node, style: Style) -> bool:
    return node.is_one and not style.as_plural and style.determiner in ("", *_SINGULAR)


def _noun(node: Node, many: bool, fallback: str) -> str:
    noun = fallback or ("value" if node.are_values else "thing")
    return kind_of(node, many) or (inflection.plural(noun) if many else noun)


def _head(node: Node, style: Style, noun: str = "") -> str:
    """The noun with its determiner. Without `noun` it is the node's kind."""
    noun = _noun(Node() if noun else node, _is_plural(node, style), noun or style.noun)
    if _is_definite(node, style):
        return f"the {noun}"
    return inflection.indefinite(noun) if style.determiner == "a" else spaced(style.determiner, noun)


def say(node: Node, style: Style) -> Phrase:
    many = _is_plural(node, style)
    if node.refers_back:
        return Phrase("it" if node.is_one else "them", is_plural=not node.is_one, is_name=True)
    if node.rank:
        return _ranked(node, node.rank, style)
    if is_bare(node) and not kind_of(node) and not style.noun and style.determiner in ("", "a", "any"):
        return Phrase("anything")
    if not (node.names or style.noun) and (phrase := _by_role(node, style) or _alternatives(node, style)):
        return phrase
    if not node.names and not node.clauses:
        node = replace(node, is_one=False)
        many = _is_plural(node, style)
    head, is_name = _head(node, style), bool(node.names) and (_is_definite(node, style) or node.are_values)
    if is_name:
        head = spaced(head if kind_of(node) else style.determiner * many, called(node.names))
    elif node.names:
        head = f"{head} named {called(node.names)}"
    subject = Subject(kind_of(node) or style.noun, many)
    excluded = [each.node for each in node.clauses if _is_exception(each) and isinstance(each, Among)]
    tail = in_a_row(clauses_of(node, subject, with_exceptions=False))
    if excluded:
        others = coordinated([say(each, Style()) for each in excluded], "or")
        if style.is_main or not tail:
            tail = f"{tail}{', ' if tail else ''}other than {others.text}"
        else:
            head, is_name = f"{head} (other than {others.text})", False
    if is_name and not style.is_main:
        return Phrase(Phrase(head, tail).closed, is_plural=many, is_name=True)
    return Phrase(head, tail, many, is_name)


def _is_exception(clause: Clause) -> bool:
    """Whether a clause leaves out some terms by name."""
    return isinstance(clause, Among) and clause.negated and bool(clause.node.names or clause.node.rank)


def _lone_link(node: Node) -> Link | None:
    only = (
        node.clauses[0] if len(node.clauses) == 1 and not (node.classes or node.names or node.rank) else None
    )
    return only if isinstance(only, Link) else None


def _by_role(node: Node, style: Style) -> Phrase | None:
    """ "The capital of France" rather than "cities that are the capital of France", where no more is said."""
    if len(node.clauses) == 1 and isinstance(counted := node.clauses[0], Measured):
        return _shared(node, counted, style)
    links = [each for each in node.clauses if isinstance(each, Link)]
    denied = [_lone_link(each.node) for each in node.clauses if isinstance(each, Among) and each.negated]
    sides = [[_lone_link(side) for side in each.nodes] for each in node.clauses if isinstance(each, Either)]
    if len(links) + len(denied) + len(sides) < len(node.clauses) or bool(links) + len(sides) != 1:
        return None
    every = [*links, *denied, *(sides[0] if sides else ())]
    if not (first := every[0] if every else None) or len(node.classes) > 1:
        return None
    if not all(each and (each.property, each.inverse) == (first.property, first.inverse) for each in every):
        return None
    kind, owner = kind_of(node), first.to
    back = reverse(first, node)
    role = end_noun(back, kind_of(owner))
    if owner.refers_back and len(every) == 1 and (mine := plain_noun((replace(back, to=Node()),), "")):
        whose, many = "its" if owner.is_one else "their", _is_plural(node, style)
        if not node.classes and style.determiner in ("", "a"):
            is_several = back.property.has_several or back.inverse
            return Phrase(
                f"{whose} {inflection.plural(mine) if is_several else mine}", "", many and is_several
            )
    if not role or (node.classes and not is_same(role, kind) and not is_same(kind, role)):
        return None
    noun = kind if is_same(role, kind) and kind else role
    head = _head(node, style, inflection.singular(noun) if back.property.has_several else noun)
    if is_bare(owner) and not kind_of(owner) and len(every) == 1:
        return Phrase(head, is_plural=_is_plural(node, style))
    owners = coordinated(
        [say(each.to, Style()) for each in links or sides[0] if each], "and" if links else "or"
    )
    if denied:
        others = coordinated([say(each.to, Style()) for each in denied if each], "or")
        owners = others.after(f"{owners.closed} but not of")
    article = "the" if not (style.determiner or style.as_plural or node.is_one) else ""
    return owners.after(spaced(article, head, "of"))._replace(is_plural=_is_plural(node, style))


def _shared(node: Node, counted: Measured, style: Style) -> Phrase | None:
    """ "Residences shared by at least 2 players"."""
    found = measures.shared_value(counted.quantity)
    if not found or node.classes or not node.are_values:
        return None
    several = any(
        bound.operator != "<" and bound.value + (bound.operator == ">") > 1 for bound in counted.bounds
    )
    owners = say(found[1], Style(bounded(counted.bounds, "count")))
    joint = "shared by" if several and counted.bounds[0].operator[0] != "<" else "of"
    return Phrase(_head(node, style, found[0]), f"{joint} {owners.text}", _is_plural(node, style))


def _alternatives(node: Node, style: Style) -> Phrase | None:
    """A node that is only a choice between nodes of their own kinds."""
    only = node.clauses[0] if len(node.clauses) == 1 and not node.classes else None
    if not isinstance(only, Either) or not all(
        each.classes or each.names or each.rank for each in only.nodes
    ):
        return None
    sides = [say(each, style._replace(is_main=False)) for each in only.nodes]
    return coordinated(sides, "or") if sides else Phrase("nothing")


def _ranked(node: Node, rank: Rank, style: Style) -> Phrase:
    count, skip, proviso = measures.places(rank)
    many = bool(count) or not node.is_one or style.as_plural
    among, subject = replace(node, rank=None, is_one=False), Subject(kind_of(node), many)
    is_all = not (among.names or among.clauses or len(among.classes) > 1)
    shared = measures.shared_value(rank.quantity)
    if (
        shared
        and is_all
        and not node.classes
        and (rank.largest or rank.quantity.omits_zero or node.are_values)
    ):
        common = measures.degree(rank.largest, False, skip, ("least common", "most common"))
        noun = inflection.plural(shared[0]) if many else shared[0]
        words = spaced("the", count, common.removeprefix("the "), noun, proviso)
        phrase = say(shared[1], Style(as_plural=True)).after(f"{words} of")
        phrase = Phrase(words) if phrase.head.endswith(" of anything") else phrase
    else:
        best = measures.rank_clause(say, rank, subject)
        head = spaced("the", count, _noun(node, many, style.noun), proviso)
        said = (best.short or best).phrase
        if is_all:
            phrase = Phrase(head, said.text) if said.tail or not best.short else said.after(head)
        else:
            others = say(among, Style(as_plural=True))
            phrase = Phrase(head, spaced(said.closed, "among", others.text))
    if style.determiner and many:
        phrase = phrase.after(f"{'one' if style.determiner == 'a' else style.determiner} of")
    return phrase._replace(is_plural=many and style.determiner not in _SINGULAR, is_name=False)


def clauses_of(node: Node, subject: Subject, with_exceptions: bool = True) -> list[Said]:
    """All that is said of a node beyond its noun and its names."""
    also = [Among(Node((choice,))) for choice in node.classes[1:]]
    said = []
    for each in (*also, *node.clauses):
        if with_exceptions or not _is_exception(each):
            said.append(_clause(each, subject, len(also) + len(node.clauses) == 1))
    return said


def _being(subject: Subject, other: Phrase, negated: bool = False) -> Said:
    return Said(f"that {subject.be(negated)}", other, is_negated=negated)


def _clause(clause: Clause, subject: Subject, is_alone: bool = True, negated: bool = False) -> Said:
    match clause:
        case Link():
            return link_clause(say, clause, subject, negated)
        case Within(bounds, scale):
            return Said(f"that {subject.be(negated)} {bounded(bounds, scale)}")
        case Holds(text, where):
            verb = Verb("present", *HOLDING[where])
            return acting(verb, subject, Phrase(quoted(text), is_name=True), negated)
        case Measured():
            return measures.measured_clause(say, clause, subject)
        case Against():
            return measures.against_clause(say, clause, subject)
        case Meets():
            return measures.meets_clause(say, clause, subject)
        case Either(nodes):
            return _either(nodes, subject, is_alone)
    other = clause.node
    is_plain = len(other.clauses) == 1 and not (other.classes or other.names or other.rank)
    if is_plain and isinstance(other.clauses[0], Link | Within | Holds):
        return _clause(other.clauses[0], subject, negated=clause.negated)
    return _being(subject, _complement(other, subject), clause.negated)


def _complement(node: Node, subject: Subject) -> Phrase:
    """What follows "is" or "are"."""
    phrase = say(node, Style("" if subject.is_plural else "a"))
    return phrase.after("among") if phrase.is_plural and phrase.head.startswith("the ") else phrase


def _either(nodes: tuple[Node, ...], subject: Subject, is_alone: bool) -> Said:
    if not nodes:
        return _being(subject, Phrase("nothing"))
    sides = [
        [_being(subject, _complement(each, subject))]
        if each.classes or each.names or each.rank
        else clauses_of(each, subject)
        for each in nodes
    ]
    firsts = [side[0] for side in sides if len(side) == 1 and side[0].rest.head and not side[0].is_negated]
    if len(firsts) == len(sides) and len({each.lead for each in firsts}) == 1:
        return merged(firsts, "or")._replace(shared_lead="")
    texts = [
        side[0].phrase.closed if len(side) == 1 else f"({in_a_row(side, shorten=False)})" for side in sides
    ]
    return Said(listed(texts, "or") if is_alone else f"({listed(texts, 'or')})", is_oblique=True)
