"""Puts a single triple back wherever the writer had to spell a relation or an IRI out."""

from collections import Counter
from collections.abc import Iterator
from weakref import WeakKeyDictionary

from rdflib import URIRef

from q2s.errors import QueryError
from q2s.semplore.core import Core
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.patterns import Derived
from q2s.semplore.model.query import Concept, Query
from q2s.semplore.sparql.writing import PatternWriter
from q2s.semplore.sparql.written.likeness import Aliases, likeness, written
from q2s.semplore.sparql.written.tokens import Tokens, string_in, text_of, tokens_of

_ENDS = "?_source", "?_target"
_PINNED = tokens_of("FILTER(isIRI(?iri) && STR(?iri) =")
_written: WeakKeyDictionary[Core, list[tuple[Tokens, Derived, bool]]] = WeakKeyDictionary()


class _Recorder(PatternWriter):
    """Notes each derived relation that it writes, those inside the definitions of others too."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator)
        self.found: dict[Derived, None] = {}

    def edge(self, source: str, relation: URIRef, inverse: bool, target: str) -> list[str]:
        if isinstance(defined := self._evaluator.core.defined(relation), Derived):
            self.found[defined] = None
        return super().edge(source, relation, inverse, target)


def _shortcuts(evaluator: Evaluator) -> Iterator[tuple[Tokens, Derived, bool]]:
    """How each derived relation is written, in both directions."""
    recorder = _Recorder(evaluator)
    for term in evaluator.core.derived:
        try:
            if isinstance(term.definition, Query):
                recorder.patterns(Concept(term), _ENDS[0])
            else:
                recorder.edge(_ENDS[0], term, False, _ENDS[1])
        except QueryError:
            # What cannot be written is in no SPARQL of ours.
            recorder.found.pop(term, None)
    for term in list(recorder.found):
        for inverse in (False, True):
            lines = recorder.edge(_ENDS[0], term, inverse, _ENDS[1])
            yield written([*recorder.terms.declarations(), *lines]), term, inverse


def _with_shortcuts(tokens: Tokens, evaluator: Evaluator, aliases: Aliases) -> Tokens:
    iris = {each for each in tokens if each[0] == "<"}
    if evaluator.core not in _written:
        _written[evaluator.core] = list(_shortcuts(evaluator))
    ways = [way for way in _written[evaluator.core] if iris >= {each for each in way[0] if each[0] == "<"}]
    ways.sort(key=lambda way: -len(way[0]))
    uses, text, plain, at = Counter(tokens), text_of(tokens), list[str](), 0
    while at < len(tokens):
        for expected, term, inverse in ways if tokens[at - 1] in ("{", "}", ".", ")") else ():
            if not (found := likeness(expected, tokens, at, _ENDS)):
                continue
            # The variables on the way are used nowhere else, but where the same is said again.
            span = tokens[at : found.end]
            inner = (name for each, name in found.names.items() if each not in _ENDS)
            if all(uses[each] == span.count(each) * text.count(text_of(span)) for each in inner):
                subject, object_ = (found.names[each] for each in _ENDS[:: -1 if inverse else 1])
                plain += tokens_of(f"{subject} {aliases.of(term)} {object_} .")
                at = found.end
                break
        else:
            plain.append(tokens[at])
            at += 1
    return tuple(plain)


def _with_odd_iris(tokens: Tokens, aliases: Aliases) -> Tokens:
    """An IRI that no parser would take is a variable in a triple, and a FILTER straight after it."""
    plain, at = list[str](), 0
    while at < len(tokens):
        found = likeness(_PINNED, tokens, at) if tokens[at - 1] == "." else None
        if found and tokens[found.end][0] == tokens[found.end][-1] == '"' and tokens[found.end + 1] == ")":
            variable = found.names["?iri"]
            triple = next(back for back in range(2, 7) if plain[-back] == variable or back == 6)
            if plain[-triple] == variable and tokens.count(variable) == 3 * text_of(tokens).count(
                text_of(tokens[at - triple : found.end + 2])
            ):
                plain[-triple] = aliases.of(str.__new__(URIRef, string_in(tokens[found.end])))
                at = found.end + 2
                continue
        plain.append(tokens[at])
        at += 1
    return tuple(plain)


def with_single_triples(tokens: Tokens, evaluator: Evaluator, aliases: Aliases) -> Tokens:
    return _with_odd_iris(_with_shortcuts(tokens, evaluator, aliases), aliases)
