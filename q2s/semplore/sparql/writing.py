"""A query as standard SPARQL 1.1 that gives the same answers over the asserted and inferred triples."""

from collections import Counter
from collections.abc import Callable

from rdflib import XSD, URIRef

from q2s.rdf.terms import to_key
from q2s.semplore.execution import keyword_concept
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.comparisons import Compared, Measuring, Ranked, TwoPaths
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import lists_pairs, members_of, pattern_of
from q2s.semplore.model.query import (
    And,
    Compare,
    Concept,
    Count,
    Extreme,
    Having,
    Like,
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
from q2s.semplore.model.select import Ask, Question, Select, subjects_of
from q2s.semplore.quantities import Quantities
from q2s.semplore.sparql.derived import pattern_lines
from q2s.semplore.sparql.measures import block, forms_of, number, picked, subquery
from q2s.semplore.sparql.quantities import Form, quantity
from q2s.semplore.sparql.tables import TableWriter
from q2s.semplore.sparql.terms import TermWriter, string
from q2s.semplore.sparql.unmerged import is_merged, simplest
from summarizer.arrays import distinct, locate
from summarizer.words import iri_name, split_words

LIKENESSES = {"start": "STRSTARTS", "end": "STRENDS", "anywhere": "CONTAINS"}


def to_sparql(
    query: Question, evaluator: Evaluator, noun: Callable[[Query], str | None] = lambda _: None
) -> str:
    """The SELECT query. Keywords appear in it as the values that they match in the evaluator's index.

    `noun` says what a node's answers are, to name its variable.
    """
    writer = PatternWriter(evaluator, noun)
    body = writer.question(query)
    return "\n".join([*writer.terms.declarations(), *body])


def variable_name(query: Query, noun: Callable[[Query], str | None], via: URIRef | None = None) -> str:
    """A node's variable is named after its class, or else after the relation that gives its value."""
    via = query.relation if isinstance(query, Related) and query.inverse else via
    words = split_words(noun(query) or iri_name(via or ""))
    return "_".join(word for word in words if word.isascii() and word.isalpha()) or "x"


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
        lines = block(f"VALUES {variable} {{", written)
        if sum(map(len, written)) < 70:
            lines = [" ".join(line.strip() for line in lines)]
        tests = [f"({self.terms.same(variable, key)})" for key, constant in constants if not constant]
        if not tests:
            return lines
        return [
            *block("{", lines),
            *block("UNION {", [*self._anywhere(variable), f"FILTER({' || '.join(tests)})"]),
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
            held = (
                (attribute, distinct(values[at[locate(owners, blank)[1]]]).tolist())
                for attribute, at, owners in keyword_concept.holdings(core, values)
            )
            ways = [
                Related(core.dictionary.term(attribute), OneOf(map(core.dictionary.term, some)))
                for attribute, some in held
                if some
            ]
            described += self.patterns(Or(ways) if ways[1:] else ways[0], variable)
        return [*block("{", lines), *block("UNION {", described)]

    def listed(self, query: Query, variable: str) -> list[str]:
        """Patterns that bind the variable to each answer."""
        if is_bounded(query):
            return self.patterns(query, variable)
        return [
            *self._anywhere(variable),
            f"FILTER(!isLiteral({variable}))",
            *self.patterns(query, variable),
        ]

    def patterns(self, query: Query, variable: str, outwards: bool = False) -> list[str]:
        """Patterns that hold for the answers. They bind only if the query is bounded.

        Many stores join in the order written. So the most selective come first, unless the variable is bound
        already: then they lead `outwards` from it.
        """
        lines: list[str] = []
        match query := simplest(query, self._evaluator):
            case Top():
                return lines
            case Not(part) if not outwards and is_merged(simplest(part, self._evaluator), self._evaluator):
                return block("MINUS {", self.patterns(part, variable))
            case And(parts):
                for part in sorted(parts, key=lambda part: (not is_bounded(part), isinstance(part, Concept))):
                    lines += self.patterns(part, variable, outwards)
                return lines
            case _ if not is_bounded(query):
                return [f"FILTER({self._test(query, variable)})"]
            case Concept(iri) if definition := members_of(self._evaluator.core.defined(iri)):
                return self.patterns(definition, variable, outwards)
            case Concept(iri):
                return [f"{variable} a {self._slot(iri, lines)} .", *lines]
            case OneOf() | Words():
                return self._values(self._keys(query), variable)
            case Text():
                return self._keyword_concept(query, variable)
            case Or(parts):
                for part in parts:
                    lines += block("UNION {" if lines else "{", self.patterns(part, variable))
                return lines or self._values([], variable)
            case Related(relation, to, inverse):
                keys = self._keys(to) if isinstance(to, OneOf | Words) else []
                is_one = len(keys) == 1 and not lists_pairs(Step(self._evaluator.core.defined(relation)))
                if is_one and (constant := self.terms.constant(keys[0])):
                    return self.edge(variable, relation, inverse, constant)
                target = self.variable(to, None if inverse else relation)
                edge = self.edge(variable, relation, inverse, target)
                rest = self.patterns(to, target, outwards)
                # Engines disagree on whether a group sees what was bound before it.
                leads_on = outwards and all(line.endswith(" .") for line in rest)
                return rest + edge if is_bounded(to) and not leads_on else edge + rest
            case Having() | Extreme() | Ranked() | Compared() | TwoPaths():
                return block("{", picked(self, query, variable))
        raise TypeError(f"not a query: {query!r}")

    def _test(self, query: Query, variable: str) -> str:
        """An expression that is true when the bound variable is an answer."""
        match query := simplest(query, self._evaluator):
            case Top():
                return f"BOUND({variable})"
            case Compare():
                tests = (
                    f"{self.quantity(variable, None, form)} {query.operator} {number(query.bound.value)}"
                    for form in forms_of(query.bound, query.scale)
                )
                return f"COALESCE({' && '.join(tests)}, false)"
            case Like(text, where):
                return f"(isLiteral({variable}) && {LIKENESSES[where]}(LCASE(STR({variable})), {string(text.lower())}))"
            case Not(part):
                return f"!({self._test(part, variable)})"
            case And(parts) | Or(parts):
                joint = " && " if isinstance(query, And) else " || "
                empty = "!" * isinstance(query, Or) + self._test(Top(), variable)
                return f"({joint.join(self._test(part, variable) for part in parts) or empty})"
            case Concept(iri) if definition := members_of(self._evaluator.core.defined(iri)):
                return self._test(definition, variable)
            case Concept() | Related():
                return f"EXISTS {{ {' '.join(map(str.strip, self.patterns(query, variable, True)))} }}"
        # Engines disagree on what an outer variable means in VALUES or a subquery under EXISTS.
        other = self.variable(query)
        lines = [*self.patterns(query, other), f"FILTER(sameTerm({other}, {variable}))"]
        return f"EXISTS {{ {' '.join(map(str.strip, lines))} }}"

    def members(self, query: Query, variable: str) -> list[str]:
        """`listed`, in a group of its own. What is joined to it would be joined once for each way to an answer."""
        before = self._used.total()
        lines = self.listed(query, variable)
        if self._used.total() > before and not any("SELECT" in line for line in lines):
            lines = block("{", subquery(f"DISTINCT {variable}", lines))
        return [f"{{ {lines[0]} }}"] if len(lines) == 1 else block("{", lines)

    def tested(self, query: Query, variable: str) -> list[str]:
        """One FILTER, unless there is nothing to test."""
        return [] if isinstance(query, Top) else [f"FILTER({self._test(query, variable)})"]

    def xsd(self, name: str) -> str:
        return self.terms.iri(XSD[name])

    def reader(self, attribute: URIRef | None) -> Quantities:
        return self._evaluator.core.quantities(attribute)

    def quantity(self, variable: str, attribute: URIRef | None, form: Form) -> str:
        return quantity(variable, self.reader(attribute), form, self.xsd("double"))

    def question(self, query: Question) -> list[str]:
        if isinstance(query, Select):
            return TableWriter(self, query).lines()
        inner = subjects_of(query)
        answer = self.variable(inner)
        head = f"DISTINCT {answer}"
        if isinstance(query, Count):
            head = f"(COUNT({head}) AS {self.fresh('count')})"
        elif isinstance(query, Ask):
            head = f"(COUNT({head}) {'=' if query.none else '>'} 0 AS {self.fresh('answer')})"
        lines = (
            picked(self, inner, answer)
            if isinstance(inner, Measuring | TwoPaths)
            else self.listed(inner, answer)
        )
        return block(f"SELECT {head} WHERE {{", lines)
