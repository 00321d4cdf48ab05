"""From SPARQL to a question. Our own shapes become aliases, and `parsing` reads the tree that is left."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Any, TypeVar

from rdflib import RDF

from q2s.errors import QueryError
from q2s.rdf.terms import from_key
from q2s.semplore import times
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.arguments import check_length
from q2s.semplore.model.query import (
    OPERATORS,
    And,
    Compare,
    Concept,
    Count,
    Like,
    Not,
    OneOf,
    Or,
    Query,
    Related,
    Top,
    is_bounded,
)
from q2s.semplore.model.select import Ask, Question
from q2s.semplore.sparql.measures import picked
from q2s.semplore.sparql.parsing import from_sparql
from q2s.semplore.sparql.writing import LIKENESSES
from q2s.semplore.sparql.written import guesses
from q2s.semplore.sparql.written.likeness import Aliases, ShapeWriter, likeness, written
from q2s.semplore.sparql.written.relations import with_single_triples
from q2s.semplore.sparql.written.tokens import (
    NotOurs,
    Tokens,
    closing,
    select_in,
    string_in,
    text_of,
    tokens_of,
    variables_in,
)

T = TypeVar("T")

#: What picking a strange shape apart may raise.
_STRANGE = (
    NotOurs,
    QueryError,
    LookupError,
    ValueError,
    TypeError,
    StopIteration,
    RuntimeError,
    OverflowError,
)
_ANYWHERE = "{ ?x ?p ?other } UNION { ?other ?p ?x } FILTER("
_INDIVIDUAL, _LISTED = tokens_of(f"{_ANYWHERE} !isLiteral(?x))"), tokens_of(_ANYWHERE)
_SAME_TERM = tokens_of("FILTER(sameTerm(?other, ?x)) }")
_HEADS: dict[Tokens, Callable[[Query], Question]] = {
    tokens_of("DISTINCT ?x"): lambda query: query,
    tokens_of("(COUNT(DISTINCT ?x) AS ?name)"): Count,
    tokens_of("(COUNT(DISTINCT ?x) > 0 AS ?name)"): Ask,
    tokens_of("(COUNT(DISTINCT ?x) = 0 AS ?name)"): lambda query: Ask(query, none=True),
}


def read_sparql(text: str, evaluator: Evaluator) -> tuple[Question, str]:
    """The question, and the name of its answer variable. What is neither a tree nor ours is refused by name."""
    check_length(text)
    # No tree has a BIND, and rdflib would be slow to say so.
    if "BIND(" not in text:
        with suppress(QueryError):
            return from_sparql(text)
    with suppress(*_STRANGE):
        if "urn:q2s:alias:" not in text_of(tokens := tokens_of(text)):
            return _Reader(evaluator).question(tokens)
    return from_sparql(text)


class _Reader:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self.aliases = evaluator, Aliases()
        self.members, self.test = lru_cache(None)(self._members), lru_cache(None)(self._test)

    def question(self, tokens: Tokens) -> tuple[Question, str]:
        tokens = with_single_triples(tokens, self._evaluator, self.aliases)
        query = select_in(tokens)
        for head, made in _HEADS.items() if tokens[0] == "SELECT" and not query.tail else ():
            if (found := likeness(head, query.head)) and found.end == len(query.head):
                with suppress(*_STRANGE):
                    return made(self.members(query.body, found.names["?x"])), variables_in(query.head)[-1][1:]
        table = self._confirmed(
            guesses.tables(self, query), lambda writer, each: writer.question(each), tokens
        )
        return table, variables_in(query.head)[0][1:]

    def _confirmed(
        self,
        guessed: Iterable[T],
        write: Callable[[ShapeWriter, T], list[str]],
        tokens: Tokens,
        root: str = "",
    ) -> T:
        """The first guess that is written as the tokens are. The writer calls `root` ?_root."""
        for guess in guessed:
            writer = ShapeWriter(self._evaluator, self.aliases)
            found = likeness(written(write(writer, guess)), tokens)
            if not found or found.end < len(tokens) or found.names.get("?_root", "") != root:
                continue
            # A hole keeps its other variables to itself.
            taken, seen = set(found.names.values()), set[Tokens]()
            for number, filling in found.fillings:
                query, variable, is_test = writer.holes[number]
                name = found.names[variable]
                own = set(variables_in(filling)) - {name}
                if (own & taken and filling not in seen) or (self.test if is_test else self.members)(
                    filling, name
                ) != query:
                    break
                taken, seen = taken | own, seen | {filling}
            else:
                return guess
        raise NotOurs

    def _picked(self, tokens: Tokens, variable: str) -> Query:
        guessed = guesses.picking(self, tokens, variable)
        return self._confirmed(guessed, lambda writer, each: picked(writer, each, "?_root"), tokens, variable)

    def _members(self, tokens: Tokens, variable: str) -> Query:
        """What a group's patterns bind a variable to."""
        once = ("{", "{", "SELECT", "DISTINCT", variable, "WHERE", "{")
        if tokens[: len(once)] == once and closing(tokens, len(once) - 1) == len(tokens) - 3:
            return self.members(tokens[len(once) : -3], variable)
        with suppress(*_STRANGE):
            return self._picked(tokens, variable)
        found = likeness(_INDIVIDUAL, tokens)
        if not found:
            return self._tree(self._plain(tokens, variable), variable)
        rest = tokens[found.end :]
        query = self._tree([*self._is(variable, Top()), *self._plain(rest, variable)], variable)
        if (
            is_bounded(query)
            or set(found.names.values()) & set(rest) - {variable}
            or found.names["?x"] != variable
        ):
            raise NotOurs
        return query

    def _test(self, tokens: Tokens, variable: str) -> Query:
        """The terms for which an expression is true."""
        query = self._tree(
            [*self._is(variable, Top()), *self._plain(("FILTER", "(", *tokens, ")"), variable)], variable
        )
        return And([query]) if isinstance(query, Top) else query

    def _is(self, variable: str, query: Query) -> list[str]:
        return [variable, f"<{RDF.type}>", self.aliases.of(query), "."]

    def _tree(self, tokens: list[str], variable: str) -> Query:
        query = from_sparql(f"SELECT {variable} {{ {text_of(tokens)} }}")[0]
        assert isinstance(query, Query)
        return self._restored(query)

    def _restored(self, query: Query) -> Query:
        match query:
            case Concept(iri):
                meaning = self.aliases.get(f"<{iri}>", iri)
                return meaning if isinstance(meaning, Query) else Concept(meaning)
            case Related(relation, to, inverse):
                return Related(
                    self.aliases.iri(f"<{relation}>"), self._restored(to), inverse, name=query.name
                )
            case And(parts):
                kept = [each for each in map(self._restored, parts) if not isinstance(each, Top)]
                return kept[0] if len(kept) == 1 else And(kept)
            case Or(parts):
                return Or(map(self._restored, parts))
            case Not(part):
                return Not(self._restored(part))
        return query

    def _plain(self, tokens: Tokens, root: str) -> list[str]:
        """The tokens with an alias for each of our shapes."""
        plain, at, uses = list[str](), 0, Counter([root, *tokens])
        while at < len(tokens):
            said, end = [tokens[at]], at + 1
            with suppress(*_STRANGE):
                said, end = self._shape(tokens, at, uses) or (said, end)
            plain += said
            at = end
        return plain

    def _shape(self, tokens: Tokens, at: int, uses: Counter[str]) -> tuple[list[str], int] | None:
        """What to say instead of the shape that starts at a position, and where it ends."""
        word = tokens[at]
        if word in ("BOUND", "COALESCE") or tokens[at : at + 2] == ("(", "isLiteral"):
            end = closing(tokens, at + (word != "(")) + 1
            span = tokens[at:end]
            (variable,) = variables_in(span)
            test = self._confirmed(
                _tests(span), lambda writer, each: [writer._test(each, "?_root")], span, variable
            )
            return ["EXISTS", "{", *self._is(variable, test), "}"], end
        if word != "{":
            return None
        end = closing(tokens, at) + 1
        if listed := likeness(_LISTED, tokens, at):
            end = closing(tokens, listed.end - 1) + 1
        # A shape shares one variable with what is around it.
        inside = Counter(tokens[at:end])
        (variable,) = (each for each in variables_in(tokens[at:end]) if uses[each] > inside[each])
        if listed and listed.names["?x"] == variable:
            return self._is(variable, self._odd_terms(tokens[listed.end : end - 1], variable)), end
        last = end - len(_SAME_TERM)
        if tokens[at - 1] == "EXISTS" and last > at and (same := likeness(_SAME_TERM, tokens, last)):
            if same.names["?x"] != variable or variable in tokens[at:last]:
                return None
            return [
                "{",
                *self._is(variable, self.members(tokens[at + 1 : last], same.names["?other"])),
                "}",
            ], end
        return ["{", *self._is(variable, self._picked(tokens[at + 1 : end - 1], variable)), "}"], end

    def _odd_terms(self, tokens: Tokens, variable: str) -> Query:
        """The terms that SPARQL has no constants for, from the tests of their texts."""
        texts, keys = iter([string_in(each) for each in tokens if each[0] == '"']), []
        for first in (
            after for each, after in zip(("||", *tokens), tokens[1:], strict=False) if each == "||"
        ):
            keys.append(f"<{next(texts)}>" if first == "isIRI" else f'"{next(texts)}"^^<{next(texts)}>')

        def write(writer: ShapeWriter, keys: list[str]) -> list[str]:
            return [" || ".join(f"({writer.terms.same('?_root', key)})" for key in keys)]

        return OneOf(map(from_key, self._confirmed([keys], write, tokens, variable)))


def _tests(tokens: Tokens) -> Iterator[Query]:
    """Guesses at the test that an expression is."""
    if tokens[0] == "BOUND":
        yield Top()
    elif tokens[0] == "COALESCE":
        operator: Any = next(each for each in tokens if each in OPERATORS)
        yield Compare(operator, value := float(tokens[-4]))
        yield Compare(operator, date(*times.unpacked(value)))
    else:
        wheres: Any = LIKENESSES
        yield from (Like(string_in(tokens[-3]), where) for where in wheres)
