"""Whether some tokens are what the writer gives for a guess."""

from collections.abc import Iterable
from typing import NamedTuple

from rdflib import URIRef

from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import Query, Top
from q2s.semplore.sparql.writing import PatternWriter
from q2s.semplore.sparql.written.tokens import Tokens, closing, is_variable, tokens_of

#: Stands for a set of terms or a test. The hole's number follows it.
HOLE = "@"


class Hole(NamedTuple):
    query: Query
    variable: str
    is_test: bool


class Aliases(dict[str, Query | URIRef]):
    """Made-up IRIs, as tokens, for what has been read already or has no IRI that SPARQL can write."""

    def of(self, meaning: Query | URIRef) -> str:
        known = (name for name, each in self.items() if isinstance(meaning, URIRef) and each == meaning)
        name = next(known, f"<urn:q2s:alias:{len(self)}>")
        self[name] = meaning
        return name

    def iri(self, token: str) -> URIRef:
        known = self.get(token)
        return known if isinstance(known, URIRef) else str.__new__(URIRef, token[1:-1])


class ShapeWriter(PatternWriter):
    """Writes one node, with holes for the queries that it holds, and each relation as a single triple."""

    def __init__(self, evaluator: Evaluator, aliases: Aliases) -> None:
        super().__init__(evaluator, abbreviate=False)
        self._names = {each: name for name, each in aliases.items() if isinstance(each, URIRef)}
        self.holes: list[Hole] = []

    def edge(self, source: str, relation: URIRef, inverse: bool, target: str) -> list[str]:
        subject, object_ = (target, source) if inverse else (source, target)
        return [f"{subject} {self._names.get(relation, f'<{relation}>')} {object_} ."]

    def _hole(self, hole: Hole) -> str:
        self.holes.append(hole)
        return f"{HOLE} {len(self.holes) - 1}"

    def members(self, query: Query, variable: str) -> list[str]:
        return [f"{{ {self._hole(Hole(query, variable, False))} }}"]

    def tested(self, query: Query, variable: str) -> list[str]:
        return [] if isinstance(query, Top) else [f"FILTER({self._hole(Hole(query, variable, True))})"]


class Likeness(NamedTuple):
    #: The position after the last token that was matched.
    end: int
    #: What each of the writer's variables is called in the text.
    names: dict[str, str]
    #: The number of each hole, and the tokens that fill it.
    fillings: list[tuple[int, Tokens]]


def written(lines: Iterable[str]) -> Tokens:
    return tokens_of(" ".join(lines))


def likeness(expected: Tokens, tokens: Tokens, at: int = 0, ends: Iterable[str] = ()) -> Likeness | None:
    """How the tokens from a position on are those expected, if they are. A constant may stand for one of `ends`."""
    names: dict[str, str] = {}
    fillings: list[tuple[int, Tokens]] = []
    wanted = iter(expected)
    for token in wanted:
        if at >= len(tokens):
            return None
        end = at + 1
        if token == HOLE:
            end = closing(tokens, at - 1)
            fillings.append((int(next(wanted)), tokens[at:end]))
        elif is_variable(token):
            end += 2 * (tokens[end : end + 1] == ("^^",))
            given = "".join(tokens[at:end])
            fits = is_variable(given) or (token in ends and given[0] in '<"')
            if not fits or names.setdefault(token, given) != given:
                return None
        elif token != tokens[at]:
            return None
        at = end
    return Likeness(at, names, fillings) if len(set(names.values())) == len(names) else None
