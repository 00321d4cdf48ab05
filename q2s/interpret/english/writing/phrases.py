"""A node as a noun phrase."""

from dataclasses import replace

from q2s.interpret.description import (
    Above,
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
from q2s.interpret.english.writing.links import link_clause
from q2s.interpret.english.writing.naming import (
    Noun,
    by_role,
    end_noun,
    form_of,
    is_same,
    kind_of,
    owner_word,
    trait_of,
    with_lower,
)
from q2s.interpret.english.writing.paths import plain_noun
from q2s.interpret.english.writing.verbs import HOLDING, acting, finite, having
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
    if node.refers_back:
        return Phrase("it" if node.is_one else "them", is_plural=not node.is_one, is_name=True)
    if node.rank:
        return _ranked(node, node.rank, style)
    if node.is_bare and not kind_of(node) and not style.noun and style.determiner in ("", "a", "any"):
        return Phrase("anything")
    for special in (
        () if node.names or style.noun else (_possessed, _by_role, _shared, _with_lower, _alternatives)
    ):
        if phrase := special(node, style):
            return phrase
    node = node if style.noun else by_role(node)
    if not node.names and not node.clauses and (style.is_main or not node.classes):
        node = replace(node, is_one=False)
    many = _is_plural(node, style)
    head, is_name = _head(node, style), bool(node.names) and (_is_definite(node, style) or node.are_values)
    if is_name:
        head = spaced(
            head if kind_of(node) or (node.clauses and style.is_main) else style.determiner * many,
            called(node.names),
        )
    elif node.names:
        head = f"{head} named {called(node.names)}"
    subject = Subject(kind_of(node) or style.noun * (not node.are_values), many, node.are_values)
    excluded = [each.node for each in node.clauses if _is_exception(each) and isinstance(each, Among)]
    tail = in_a_row(clauses_of(node, subject, with_exceptions=False), shorten=style.is_main or not is_name)
    if excluded:
        others = coordinated([say(each, Style()) for each in excluded], "or")
        if style.is_main or not tail:
            tail = f"{tail}{', ' if tail else ''}other than {others.text}"
        else:
            head, is_name = f"{head} (other than {others.text})", False
    if is_name and not style.is_main:
        return Phrase(Phrase(head, tail).closed, is_plural=many, is_name=not tail)
    return Phrase(head, tail, many, is_name)


def _is_exception(clause: Clause) -> bool:
    """Whether a clause leaves out some terms by name."""
    return isinstance(clause, Among) and clause.negated and bool(clause.node.names or clause.node.rank)


def _role_links(node: Node) -> tuple[list[Link], str, list[Link]] | None:
    """If all of a node's clauses are links of one kind: those that hold, "and" or "or", and those that do not."""
    held = [each for each in node.clauses if not (isinstance(each, Among) and each.negated)]
    denied = [each.node.only_clause for each in node.clauses if isinstance(each, Among) and each.negated]
    choice = held[0] if len(held) == 1 and isinstance(held[0], Either) else None
    wanted = [side.only_clause for side in choice.nodes] if choice else held
    links, unwanted = ([each for each in clauses if isinstance(each, Link)] for clauses in (wanted, denied))
    if not links or (len(links), len(unwanted)) != (len(wanted), len(denied)) or len(node.classes) > 1:
        return None
    is_one_kind = len({(each.by, each.inverse) for each in (*links, *unwanted)}) == 1
    return (links, "or" if choice else "and", unwanted) if is_one_kind else None


def _possessed(node: Node, style: Style) -> Phrase | None:
    """The phrase "its capital", or "their cities"."""
    link = node.only_clause
    if not isinstance(link, Link) or not link.to.refers_back or style.determiner not in ("", "a"):
        return None
    back = link.reversed(replace(node, clauses=()))
    if not (noun := plain_noun((back,), kind_of(link.to))):
        return None
    many = back.leads_to_several
    mine = f"{'its' if link.to.is_one else 'their'} {inflection.plural(noun) if many else noun}"
    return Phrase(f"one of {mine}") if many and style.determiner else Phrase(mine, is_plural=many)


def _by_role(node: Node, style: Style) -> Phrase | None:
    """The phrase "the capital of France" for cities that are the capital of France, where no more is said."""
    if not (found := _role_links(node)):
        return None
    links, joint, denied = found
    kind, owner, many = kind_of(node), links[0].to, _is_plural(node, style)
    role = end_noun(links[0].reversed(node), kind_of(owner))
    says_kind = role and (is_same(role, kind) or is_same(kind, role) or role.startswith(f"{kind} of "))
    if not role or owner.refers_back or (node.classes and not says_kind):
        return None
    head = _head(node, style, kind if is_same(role, kind) else role)
    if owner.is_bare and not kind_of(owner) and len(node.clauses) == len(links) == 1:
        return Phrase(head, is_plural=many)
    owners = coordinated([say(each.to, Style()) for each in links], joint)
    if denied:
        others = coordinated([say(each.to, Style()) for each in denied], "or")
        owners = others.after(f"{owners.closed} but not of")
    article = "" if style.determiner or style.as_plural or node.is_one else "the"
    return owners.after(spaced(article, head, owner_word(role)))._replace(is_plural=many)


def _shared(node: Node, style: Style) -> Phrase | None:
    """The phrase "residences shared by at least 2 players"."""
    counted = node.only_clause
    if not isinstance(counted, Measured) or not node.are_values:
        return None
    if not (found := measures.shared_value(counted.quantity)):
        return None
    is_shared = any(
        each.value + (each.operator == ">") > 1 for each in counted.bounds if "<" not in each.operator
    )
    owners = say(found[1], Style(bounded(counted.bounds, "count")))
    tail = f"{'shared by' if is_shared else 'of'} {owners.text}"
    return Phrase(_head(node, style, found[0]), tail, _is_plural(node, style))


def _with_lower(node: Node, style: Style) -> Phrase | None:
    """The phrase "the topping “Meat” or a kind of it"."""
    if not (found := with_lower(node)):
        return None
    top, up = found
    form, it = form_of(up.by), Node(refers_back=True, is_one=top.is_one)
    if isinstance(form, Noun) and form.names_subject:
        lower = f"{inflection.indefinite(form.word)} of {say(it, style).text}"
    else:
        lower = say(Node(clauses=(replace(up, to=it),)), Style("a")).text
    # A class needs no kind beside its name.
    top = replace(top, classes=(), usual=None) if top.is_one and isinstance(form, Noun) else top
    return Phrase(f"{say(top, style._replace(is_main=False)).closed} or {lower}")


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
    shared = None if rank.per else measures.shared_value(rank.quantity)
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
        node = by_role(node)
        best = measures.rank_clause(say, rank, subject._replace(kind=kind_of(node)))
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
    trait = trait_of(node) if node.classes and not node.is_one else None
    said = [having(subject, Phrase(inflection.indefinite(trait)))] if trait else []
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
        case Holds(text, "words") if subject.kind and not subject.is_value:
            contains = finite(HOLDING["words"], False, negated)
            return Said(f"whose name {contains}", Phrase(quoted(text), is_name=True), is_negated=negated)
        case Holds(text, where):
            return acting(HOLDING[where], subject, Phrase(quoted(text), is_name=True), negated)
        case Measured():
            return measures.measured_clause(say, clause, subject)
        case Against():
            return measures.against_clause(say, clause, subject)
        case Above():
            return measures.above_clause(say, clause, subject)
        case Meets():
            return measures.meets_clause(say, clause, subject)
        case Either(nodes):
            return _either(nodes, subject, is_alone)
    other = clause.node
    if isinstance(other.only_clause, Link | Within | Holds):
        return _clause(other.only_clause, subject, negated=clause.negated)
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
        return merged(firsts, "or")._replace(is_choice=True)
    texts = [
        side[0].phrase.closed if len(side) == 1 else f"({in_a_row(side, shorten=False)})" for side in sides
    ]
    return Said(listed(texts, "or") if is_alone else f"({listed(texts, 'or')})", is_oblique=True)
