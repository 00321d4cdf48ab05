"""The sentences and headings for the queries of one search."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass, replace

from rdflib import URIRef

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.explain.nodes import Describer
from q2s.interpret.explain.statements import statement
from q2s.lazy import remembered
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.comparisons import Ranked
from q2s.semplore.model.query import Extreme, OneOf, Query
from q2s.semplore.model.select import Question, Select, subjects_of
from q2s.view.labels import Labels


def _iris(part: object) -> Iterator[URIRef]:
    """The classes and properties of a query."""
    if isinstance(part, URIRef):
        yield part
    elif isinstance(part, tuple):
        for each in part:
            yield from _iris(each)
    elif is_dataclass(part) and not isinstance(part, OneOf):
        yield from _iris(tuple(getattr(part, field.name) for field in fields(part)))


class Explainer:
    def __init__(self, index: Index, evaluator: Evaluator, labels: Labels) -> None:
        self._describer = describer = Describer(index, evaluator, labels)
        self._index = index
        #: Whether a part of a query only says what a thing is called.
        self.is_name = describer.is_name

    @remembered
    def _plain(self, question: Question) -> str:
        inherited, find = self._index.inherited, self._index.core.dictionary.find
        inherits = bool(inherited) and any(find(each) in inherited for each in _iris(question))
        return english.explanation(replace(statement(self._describer, question), inherits=inherits))

    def sentence(self, question: Question, others: Sequence[Question] = ()) -> str:
        """A query's meaning, unlike that of any of the `others`, which were said before it in this order.

        A sentence leaves out little, but two properties may have one name, and so may two things.
        """
        text = self._plain(question)
        alike = [other for other in others if other != question and self._plain(other) == text]
        if not alike:
            return text
        own = set(_iris(question)).difference(*map(_iris, alike))
        return english.told_apart(text, min(own, default=None), len(alike) + 1)

    def denial(self, question: Question) -> str:
        """A whole sentence which says that the graph has no answer to a query."""
        of = subjects_of(question)
        # There may be things to rank or to list, and only nothing known of them.
        candidates = of.of if isinstance(of, Extreme | Ranked) else of
        lacks_values = (candidates is not of or isinstance(question, Select)) and bool(
            len(self._describer.terms(candidates))
        )
        return english.denial(statement(self._describer, question), lacks_values)

    def headings(self, table: Select) -> list[str]:
        """A short heading for each of the columns `table.shown`, no two alike."""
        return english.headings(statement(self._describer, table))

    @remembered
    def noun(self, query: Query) -> str | None:
        """What a query's answers are, in the singular, or None. It names their variable in SPARQL."""
        return english.class_name(self._describer.head(query))
