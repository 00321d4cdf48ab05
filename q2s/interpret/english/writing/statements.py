"""The sentence for a whole query, and the one for its having no answer."""

from dataclasses import replace

from q2s.interpret.description import Among, Layout, Link, Node, Statement
from q2s.interpret.english.writing import columns, tables
from q2s.interpret.english.writing.grammar import Style, Subject, ordered
from q2s.interpret.english.writing.naming import end_noun, kind_of
from q2s.interpret.english.writing.paths import short_noun
from q2s.interpret.english.writing.phrases import clauses_of, say
from q2s.interpret.english.writing.wording import capitalised, ordinal


def explanation(statement: Statement) -> str:
    """What a query's answers are, without a full stop."""
    node, asks = statement.node, statement.asks
    if statement.inherits:
        return f"{explanation(replace(statement, inherits=False))}, counting what is inherited"
    if isinstance(asks, Layout):
        return capitalised(tables.table_phrase(asks, node))
    if asks == "count":
        counted = say(node, Style(as_plural=True, noun="thing" * node.is_bare, is_main=True))
        return f"The number of {'different ' * node.are_values}{counted.text.removeprefix('the ')}"
    if asks == "whether none":
        return f"Whether {_universal(node)}"
    if asks == "whether":
        any_one = say(replace(node, is_one=False), Style("any", is_main=True))
        return f"Whether {_claim(node) or f'there is {any_one.text}'}"
    return capitalised(say(node, Style(is_main=True)).text)


def told_apart(text: str, iri: str | None, place: int) -> str:
    """A sentence that has been said before, with an IRI that only this query has, or else with its place."""
    return f"{text} (using <{iri}>)" if iri else f"{text} (in a {ordinal(place)} sense)"


def _universal(node: Node) -> str:
    """That a node has no terms: "all pilots are ones who fly", if it is of the pilots who do not."""

    def plural(each: Node, noun: str = "") -> str:
        text = say(replace(each, is_one=False), Style(as_plural=True, noun=noun, is_main=True)).text
        return text.removeprefix("the ")

    last = node.clauses[-1] if node.clauses else None
    if not (isinstance(last, Among) and last.negated) or node.rank:
        return f"there are no {plural(node)}"
    noun = "" if last.node.classes or last.node.names or last.node.rank else "one"
    return f"all {plural(replace(node, clauses=node.clauses[:-1]))} are {plural(last.node, noun)}"


def _claim(node: Node) -> str | None:
    """The clauses of a named thing as a statement about it: "Spain borders France"."""
    if not (node.names and node.is_one) or node.rank:
        return None
    clauses = ordered(clauses_of(node, Subject(kind_of(node), False)))
    name = say(replace(node, classes=node.classes[:1], clauses=()), Style()).text
    said = [each.phrase.closed for each in clauses[:-1]] + [each.phrase.text for each in clauses[-1:]]
    if said and all(each.is_predicate for each in clauses):
        return f"{name} {' and '.join(each.removeprefix('that ') for each in said)}"
    if len(said) == 1 and said[0].startswith("whose "):
        words = said[0].split(" ")[1:]
        verbs = (at for at, word in enumerate(words) if at and word in _AFTER_WHOSE)
        if (at := next(verbs, None)) and " or whose " not in said[0]:
            return " ".join(["the", *words[:at], "of", name, *words[at:]])
    return None


_AFTER_WHOSE = ("is", "are", "include", "contains", "starts", "ends", "do", "does")


def denial(statement: Statement, lacks_values: bool) -> str:
    """With `lacks_values` the node has terms, and only what is asked about them is missing."""
    node, asks = statement.node, statement.asks
    if lacks_values and node.rank:
        what = short_noun(node.rank.quantity.path, kind_of(node))
        return _gives_no(what, replace(node, rank=None))
    if lacks_values and isinstance(asks, Layout):
        return _gives_no(columns.missing(asks, node), node)
    node = replace(node, rank=None)
    only = node.clauses[0] if len(node.clauses) == 1 and not node.names else None
    is_of_one = isinstance(only, Link) and only.to.is_one and not node.classes
    if is_of_one and isinstance(only, Link) and (role := end_noun(only.reversed(node), kind_of(only.to))):
        return _gives_no(role, only.to)
    if claim := _claim(node):
        return f"The graph does not say that {claim}."
    clauses = ordered(clauses_of(node, Subject(kind_of(node), True)))
    things = kind_of(node, many=True)
    every = say(replace(node, is_one=False), Style(as_plural=True, noun="thing" * node.is_bare, is_main=True))
    if every.head == "things" and every.tail:
        return f"There is nothing {say(node, Style('any', is_main=True)).tail}."
    is_one_deed = len(clauses) == 1 and clauses[0].is_predicate and not clauses[0].is_negated
    if is_one_deed and every.head == things:
        return f"No {things} {clauses[0].phrase.text.removeprefix('that ')}."
    return f"There are no {every.text}."


def _gives_no(what: str, owner: Node) -> str:
    return f"The graph gives no {what} for {say(owner, Style('any')).text}."
