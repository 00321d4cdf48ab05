"""A query as standard SPARQL 1.1 that gives the same answers over the asserted and inferred triples."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
from rdflib import XSD, URIRef

from q2s.rdf.terms import to_key
from q2s.semplore.dictionary import DATE, NUMBER
from q2s.semplore.execution import keyword_concept
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import members_of, pattern_of
from q2s.semplore.model.query import (
    And,
    Bound,
    Compare,
    Concept,
    Count,
    Extreme,
    Having,
    Not,
    OneOf,
    Or,
    Query,
    Related,
    Text,
    Top,
    Words,
    is_bounded,
)
from q2s.semplore.sparql.derived import pattern_lines
from q2s.semplore.sparql.terms import TermWriter, string
from summarizer.arrays import NO_IDS, distinct, locate
from summarizer.words import iri_name, split_words


def to_sparql(
    query: Query | Count, evaluator: Evaluator, noun: Callable[[Query], str | None] = lambda _: None
) -> str:
    """The SELECT query. Keywords appear in it as the values that they match in the evaluator's index.

    `noun` says what a node's answers are, to name its variable.
    """
    writer = PatternWriter(evaluator, noun)
    inner = query.of if isinstance(query, Count) else query
    answer = writer.variable(inner)
    head = f"DISTINCT {answer}"
    if isinstance(query, Count):
        head = f"(COUNT({head}) AS {writer.fresh('count')})"
    body = _block(f"SELECT {head} WHERE {{", writer.listed(inner, answer))
    return "\n".join([*(f"PREFIX {name}: <{iri}>" for iri, name in writer.terms.prefixes.items()), *body])


def variable_name(query: Query, noun: Callable[[Query], str | None], via: URIRef | None = None) -> str:
    """A node's variable is named after its class, or else after the relation that gives its value."""
    via = query.relation if isinstance(query, Related) and query.inverse else via
    words = split_words(noun(query) or iri_name(via or ""))
    return "_".join(word for word in words if word.isascii() and word.isalpha()) or "x"


def _block(opening: str, lines: Iterable[str], closing: str = "}") -> list[str]:
    return [opening, *(f"  {line}" for line in lines), closing]


def _limit(bound: Bound, scale: str) -> str:
    if scale == "date":
        digits = f"{int(bound.value):08d}"
        return f'"{digits[:-4]}-{digits[-4:-2]}-{digits[-2:]}"'
    value = float(bound.value)
    if value.is_integer() and abs(value) < 2**53:
        return repr(int(value))
    # Written as a decimal, 0.1 is not the double 0.1 in every engine.
    return repr(value) if "e" in repr(value) else f"{value!r}e0"


class PatternWriter:
    """Names variables and prefixes while it writes the patterns of one query."""

    def __init__(
        self,
        evaluator: Evaluator,
        noun: Callable[[Query], str | None] = lambda _: None,
        abbreviate: bool = True,
    ) -> None:
        self._evaluator, self._noun = evaluator, noun
        self._used: Counter[str] = Counter()
        self.terms = TermWriter(abbreviate)

    def fresh(self, name: str) -> str:
        self._used[name] += 1
        return f"?{name}{self._used[name]}" if self._used[name] > 1 else f"?{name}"

    def variable(self, query: Query, via: URIRef | None = None) -> str:
        return self.fresh(variable_name(query, self._noun, via))

    def _slot(self, iri: URIRef, lines: list[str]) -> str:
        """An IRI in a triple pattern: itself, or a variable that a filter added to `lines` pins to it."""
        constant = self.terms.constant(to_key(iri))
        if constant is None:
            constant = self.fresh("iri")
            lines.append(f"FILTER({self.terms.same(constant, to_key(iri))})")
        return constant

    def edge(self, source: str, relation: URIRef, inverse: bool, target: str) -> list[str]:
        if pattern := pattern_of(Step(self._evaluator.core.defined(relation), inverse)):
            return pattern_lines(self, source, pattern, target)
        lines: list[str] = []
        subject, object_ = (target, source) if inverse else (source, target)
        return [f"{subject} {self._slot(relation, lines)} {object_} .", *lines]

    def _keys(self, query: OneOf | Words | Text) -> list[str]:
        return list(map(self._evaluator.core.dictionary.key, self._evaluator.ids(query).tolist()))

    def _anywhere(self, variable: str) -> list[str]:
        predicate, other = self.fresh("p"), self.fresh("other")
        return [f"{{ {variable} {predicate} {other} }} UNION {{ {other} {predicate} {variable} }}"]

    def _values(self, keys: list[str], variable: str) -> list[str]:
        constants = [(key, self.terms.constant(key)) for key in keys]
        written = [constant for _, constant in constants if constant]
        lines = _block(f"VALUES {variable} {{", written)
        if sum(map(len, written)) < 70:
            lines = [" ".join(line.strip() for line in lines)]
        tests = [f"({self.terms.same(variable, key)})" for key, constant in constants if not constant]
        if not tests:
            return lines
        return [
            *_block("{", lines),
            *_block("UNION {", [*self._anywhere(variable), f"FILTER({' || '.join(tests)})"]),
        ]

    def _keyword_concept(self, query: Text, variable: str) -> list[str]:
        """The members by name, since their texts may be whole documents; a blank node by its values."""
        core, keys = self._evaluator.core, self._keys(query)
        named = [key for key in keys if key[0] != "_"]
        lines = self._values(named, variable)
        if len(named) == len(keys):
            return lines
        blank, described = self._evaluator.ids(query)[len(named) :], []
        for _, values in keyword_concept.keywords_of(core, query.text):
            value = self.fresh("text")
            held = (
                values[at[locate(owners, blank)[1]]]
                for _, at, owners in keyword_concept.holdings(core, values)
            )
            texts = map(core.dictionary.key, distinct(np.concatenate([NO_IDS, *held])).tolist())
            described += [*self._values(list(texts), value), f"{variable} {self.fresh('p')} {value} ."]
        return [*_block("{", lines), *_block("UNION {", [*described, f"FILTER(isBlank({variable}))"])]

    def listed(self, query: Query, variable: str) -> list[str]:
        """Patterns that bind the variable to each answer."""
        if is_bounded(query):
            return self.patterns(query, variable)
        return [
            *self._anywhere(variable),
            f"FILTER(!isLiteral({variable}))",
            *self.patterns(query, variable),
        ]

    def patterns(self, query: Query, variable: str) -> list[str]:
        """Patterns that hold for the answers, most selective first. They bind only if the query is bounded."""
        lines: list[str] = []
        match query:
            case Top():
                return lines
            case And(parts):
                for part in sorted(parts, key=lambda part: (not is_bounded(part), isinstance(part, Concept))):
                    lines += self.patterns(part, variable)
                return lines
            case _ if not is_bounded(query):
                return [f"FILTER({self._test(query, variable)})"]
            case Concept(iri) if definition := members_of(self._evaluator.core.defined(iri)):
                return self.patterns(definition, variable)
            case Concept(iri):
                return [f"{variable} a {self._slot(iri, lines)} .", *lines]
            case OneOf() | Words():
                return self._values(self._keys(query), variable)
            case Text():
                return self._keyword_concept(query, variable)
            case Or(parts):
                for part in parts:
                    lines += _block("UNION {" if lines else "{", self.patterns(part, variable))
                return lines or self._values([], variable)
            case Related(relation, to, inverse):
                keys = self._keys(to) if isinstance(to, OneOf | Words) else []
                if len(keys) == 1 and (constant := self.terms.constant(keys[0])):
                    return self.edge(variable, relation, inverse, constant)
                target = self.variable(to, None if inverse else relation)
                edge, rest = self.edge(variable, relation, inverse, target), self.patterns(to, target)
                return rest + edge if is_bounded(to) else edge + rest
            case Having():
                lines, value = self._measured(query, variable)
                tests = [
                    f"{value} {bound.operator} {_limit(bound, query.measure.scale)}" for bound in query.bounds
                ]
                return [*lines, f"FILTER({' && '.join(tests) or f'{value} = {value}'})"]
            case Extreme():
                best = self.fresh("largest" if query.largest else "smallest")
                rivals, rival = self._measured(query, self.variable(query.of))
                head = f"{{ SELECT ({'MAX' if query.largest else 'MIN'}({rival}) AS {best}) WHERE {{"
                lines, value = self._measured(query, variable)
                return [*_block(head, rivals, "} }"), *lines, f"FILTER({value} = {best})"]
        raise TypeError(f"not a query: {query!r}")

    def _test(self, query: Query, variable: str) -> str:
        """An expression that is true when the bound variable is an answer."""
        match query:
            case Top():
                return "true"
            case Compare():
                known, value = self._ordinal(variable, query.scale)
                return (
                    f"COALESCE({known} && {value} {query.operator} {_limit(query.bound, query.scale)}, false)"
                )
            case Not(part):
                return f"!({self._test(part, variable)})"
            case And(parts) | Or(parts):
                joint, empty = (" && ", "true") if isinstance(query, And) else (" || ", "false")
                return f"({joint.join(self._test(part, variable) for part in parts) or empty})"
            case Concept(iri) if definition := members_of(self._evaluator.core.defined(iri)):
                return self._test(definition, variable)
            case Concept() | Related():
                return f"EXISTS {{ {' '.join(map(str.strip, self.patterns(query, variable)))} }}"
        # Engines disagree on what an outer variable means in VALUES or a subquery under EXISTS.
        other = self.variable(query)
        lines = [*self.patterns(query, other), f"FILTER(sameTerm({other}, {variable}))"]
        return f"EXISTS {{ {' '.join(map(str.strip, lines))} }}"

    def _measured(self, query: Having | Extreme, variable: str) -> tuple[list[str], str]:
        """Patterns that bind the variable to `query.of`, and the expression for its measure."""
        measure, path, end = query.measure, [], variable
        for step in measure.path:
            source, end = (
                end,
                self.variable(measure.end if step is measure.path[-1] else Top(), step.relation),
            )
            path += self.edge(source, *step, end)
        path += self.patterns(measure.end, end)
        lines = self.listed(query.of, variable)
        if measure.scale == "count":
            count = self.fresh("count")
            head = f"{{ SELECT {variable} (COUNT(DISTINCT {end}) AS {count}) WHERE {{"
            return _block(head, lines + _block("OPTIONAL {", path), f"}} GROUP BY {variable} }}"), count
        known, value = self._ordinal(end, measure.scale)
        return [*lines, *path, f"FILTER({known})"], value

    def _ordinal(self, variable: str, scale: str) -> tuple[str, str]:
        """A test that a value is spelt as a number or a date, and the expression to compare."""
        text = f"STR({variable})"
        if scale == "date":
            return f"REGEX({text}, {string(DATE)})", f"SUBSTR({text}, 1, 10)"
        return f"REGEX({text}, {string(NUMBER)})", f"{self.terms.iri(XSD.double)}({text})"
