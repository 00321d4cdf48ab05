"""The parts of a query that only say which terms, by a name or outright, and the names to show for them."""

from q2s.index.snapshot import Index
from q2s.interpret.description import Name
from q2s.interpret.explain.vocabulary import Vocabulary
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import OneOf, Or, Query, Related
from q2s.view.labels import Labels
from summarizer.arrays import Ids
from summarizer.naming import label_rank
from summarizer.words import split_words

#: So many namesakes are looked at to find a neighbour that only one of them has.
_NAMESAKES = 8


class Names:
    def __init__(self, index: Index, evaluator: Evaluator, labels: Labels, vocabulary: Vocabulary) -> None:
        self._schema, self._dictionary = index.rack.schema, index.core.dictionary
        self._evaluator, self._labels, self._vocabulary = evaluator, labels, vocabulary

    def is_name(self, part: Query) -> bool:
        """An attribute that merely serves as a label, like a postcode, names a term only if it singles it out."""
        if isinstance(part, Or):
            return bool(part.parts) and all(map(self.is_name, part.parts))
        if not isinstance(part, Related) or part.inverse or not isinstance(part.to, OneOf):
            return isinstance(part, OneOf)
        element = self._vocabulary.element(part.relation)
        return element.id in self._schema.labels + self._schema.aliases and (
            label_rank(element)[0] < 2 or len(self._evaluator.ids(part)) == 1
        )

    def _texts(self, part: Query) -> list[str]:
        match part:
            case Related(_, to):
                return self._texts(to)
            case Or(parts):
                return [text for each in parts for text in self._texts(each)]
        assert isinstance(part, OneOf)
        found = ((term, self._dictionary.find(term)) for term in part.terms)
        return [str(term) if at is None else self._labels.label(at) for term, at in found]

    def _choices(self, part: Query) -> tuple[str, ...]:
        """The names or values that a part lists, each spelling once."""
        spelt: dict[object, str] = {}
        for text in self._texts(part):
            spelt.setdefault(tuple(split_words(text)) if text[:1].isalpha() else text, text)
        return tuple(spelt.values())

    def of(self, parts: list[Query], ids: Ids | None) -> tuple[Name, ...]:
        """What to call the terms `ids` that the naming parts leave."""
        choices = self._whole_name(parts) or list(dict.fromkeys(map(self._choices, parts)))
        if not parts or ids is None or len(ids) != 1:
            return tuple(map(Name, choices))
        term = int(ids[0])
        label = self._labels.label(term)
        rivals = [part for part in parts if not isinstance(part, OneOf)]
        if rivals and len(rivals) < len(parts):
            return (Name((label,), self._detail(term, self._evaluator.ids(rivals[0]))),)
        # A variant of the label gives way to it. A name that is quite another shows why the term was found.
        words = set(split_words(label))
        if all(any(words.intersection(split_words(text)) for text in each) for each in choices):
            return (Name((label,)),)
        return tuple(map(Name, choices))

    def _whole_name(self, parts: list[Query]) -> list[tuple[str, ...]]:
        """One first name and one last name, as one."""
        given = {
            self._vocabulary.element(part.relation).id: self._choices(part)
            for part in parts
            if isinstance(part, Related)
        }
        first, last = (
            [text for each in attributes for text in given.get(each, ())]
            for attributes in self._schema.name_parts
        )
        return [(f"{first[0]} {last[0]}",)] if (len(parts), len(first), len(last)) == (2, 1, 1) else []

    def _detail(self, term: int, namesakes: Ids) -> str:
        others = [each for each in namesakes[:_NAMESAKES].tolist() if each != term]
        shared = {name for each in others for name in self._labels.neighbours(each)}
        return min(self._labels.neighbours(term), key=shared.__contains__, default="")
