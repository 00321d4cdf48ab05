"""Everything that one search knows before it starts: the graph, the words, and all ways to take them."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from q2s.index.snapshot import Index
from q2s.interpret.english.sentence import Sentence
from q2s.interpret.english.words import is_plural
from q2s.interpret.keywords import last_of
from q2s.interpret.mapping.schema_names import NameMatcher, name_words
from q2s.interpret.mentions import Mention, Modifier, SchemaMention, ValueMention
from q2s.interpret.ranking.features import Features
from q2s.interpret.search.reached import Reached
from q2s.view.places import Place
from q2s.view.routes import Routes
from summarizer.arrays import Ids

#: A relation that reaches this share of a class is an ordinary way to it.
_USUAL = 0.5


class Context:
    def __init__(
        self,
        index: Index,
        routes: Routes,
        names: NameMatcher,
        features: Features,
        sentence: Sentence,
        mentions: Sequence[Mention],
    ) -> None:
        self.index, self.routes, self.names = index, routes, names
        self.features, self.sentence, self.mentions = features, sentence, mentions
        self.evaluator = index.evaluator()
        self.reached = Reached(self.evaluator, routes)
        self.values = [each for each in mentions if isinstance(each, ValueMention)]
        self.modifiers = [each for each in mentions if isinstance(each, Modifier)]
        self.schema = [each for each in mentions if isinstance(each, SchemaMention)]
        self.classes = [each for each in self.schema if each.is_class]
        self.properties = [each for each in self.schema if not each.is_class]
        #: The words that may be nouns for a class or a property.
        self.nouns = reduce(or_, map(self.noun, self.schema), 0) & sentence.solid
        #: Whether the words may ask for something that none of them names, as "where" does.
        self.may_wander = bool(
            sentence.question
            or sentence.count
            or sentence.unmatched
            or any(each.is_common for each in self.values)
        )
        #: For each port, the mentions of its relation.
        self.named_ports: dict[int, list[SchemaMention]] = {}
        for each in self.properties:
            for port in routes.ports_of.get(each.element.id, ()):
                self.named_ports.setdefault(port, []).append(each)

    def namesakes(self, mention: SchemaMention) -> list[SchemaMention]:
        """The classes that a property's words name just as well."""
        return [each for each in self.classes if each.mask == mention.mask and each.cost <= mention.cost]

    def rarity(self, origin: Place, port: int, concept: SchemaMention) -> float:
        """The charge for reaching a class word's individuals through a port, where many of them are expected."""
        many = is_plural(self.sentence.plain(last_of(concept.mask))) or any(
            each.largest is not None for each in self.modifiers
        )
        if not many or origin.is_link:
            return 0.0
        share = self.routes.reach(origin, port, self.routes.of_class(concept.element.id))
        return max(1 - share / _USUAL, 0)

    def is_among(self, ids: Ids, words: frozenset[str]) -> bool:
        """Whether some individuals are of a class whose name ends in one of the words."""
        rack = self.index.rack
        classes = {
            each
            for kind in rack.kinds_of(ids[:8])
            if kind > 0
            for each in rack.kind_classes.row(kind).tolist()
        }
        return any(
            words.intersection(name_words(rack.schema.classes[each].names[0])[-1:]) for each in classes
        )

    def noun(self, mention: SchemaMention) -> int:
        """A mention's words if they were typed as a noun, else none."""
        return mention.mask if self.sentence.is_noun(mention) else 0
