"""Everything that one search knows before it starts: the graph, the words, and all ways to take them."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import last_of
from q2s.interpret.mapping.schema_names import NameMatcher
from q2s.interpret.mentions import Marker, MarkerKind, Mention, Modifier, Pattern, SchemaMention, ValueMention
from q2s.interpret.ranking.features import Features
from q2s.interpret.search.omissions import Omissions
from q2s.interpret.search.reached import Reached
from q2s.interpret.search.word_order import WordOrder
from q2s.interpret.sentence import Sentence
from q2s.semplore.model.query import Words
from q2s.view.places import Place
from q2s.view.routes import Routes
from summarizer.arrays import Ids

#: A relation that reaches this share of a class is an ordinary way to it.
_USUAL = 0.5
#: A word in more values than this may say what kind they are.
_KIND = 10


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
        self.omissions = Omissions(sentence, mentions, features, routes.ports_of)
        self.order = WordOrder(sentence, self.omissions.solid, features)
        self.values = [each for each in mentions if isinstance(each, ValueMention)]
        self.whole_names = {
            each.mask for each in self.values if each.is_name and each.is_whole and not each.is_guess
        }
        #: Single words that many values of an attribute hold, so that they may name a kind of value: "ISSN".
        self.kinds_of_value = [
            each
            for each in self.values
            if isinstance(each.values, Words)
            and each.mask.bit_count() == 1
            and not each.is_name
            and not each.is_guess
            if len(each.ids) > _KIND and not each.mask & ~(sentence.all_asked | sentence.maybe_asked)
        ]
        self.modifiers = [each for each in mentions if isinstance(each, Modifier)]
        self.patterns = [each for each in mentions if isinstance(each, Pattern)]
        self.schema = [each for each in mentions if isinstance(each, SchemaMention)]
        self.classes = [each for each in self.schema if each.is_class]
        self.exact_classes = {each.mask for each in self.classes if each.is_exact}
        self.properties = [each for each in self.schema if not each.is_class]
        #: The words that may well name a relation.
        self.relation_words = reduce(
            or_,
            (
                each.mask
                for each in self.properties
                if each.element.id in routes.ports_of and not each.is_guess
            ),
            0,
        )
        self.counts = self.markers("count")
        #: The words that may be nouns for a class or a property.
        self.nouns = reduce(or_, map(self.noun, self.schema), 0) & self.omissions.solid
        #: Whether the words may ask for something that none of them names, as "where" does.
        self.may_wander = bool(
            sentence.is_question
            or self.counts
            or self.omissions.unmatched
            or any(each.is_common for each in self.values)
        )
        #: For each port, the mentions of its relation.
        self.named_ports: dict[int, list[SchemaMention]] = {}
        for each in self.properties:
            for port in routes.ports_of.get(each.element.id, ()):
                self.named_ports.setdefault(port, []).append(each)

    def markers(self, *kinds: MarkerKind) -> list[Marker]:
        return [each for each in self.mentions if isinstance(each, Marker) and each.kind in kinds]

    @staticmethod
    def subject_acts(mention: SchemaMention) -> bool:
        """Whether the words describe the subjects of their relation, rather than its objects."""
        return english.voice(mention.element).subject_acts != mention.is_converse

    def namesakes(self, mention: SchemaMention) -> list[SchemaMention]:
        """The classes that a property's words name just as well."""
        return [
            each
            for each in self.classes
            if each.mask == mention.mask and (each.is_exact or not mention.is_exact) and each.is_verbatim
        ]

    def rarity(self, origin: Place, port: int, concept: SchemaMention) -> float:
        """How seldom a port reaches a class word's individuals, where many of them are expected."""
        many = self.sentence.plurals >> last_of(concept.mask) & 1 or any(
            each.largest is not None for each in self.modifiers
        )
        if not many or origin.is_link:
            return 0.0
        share = self.routes.reach(origin, port, self.routes.of_class(concept.element.id))
        return max(1 - share / _USUAL, 0)

    def are_of_kind(self, ids: Ids, kind: str) -> bool:
        """Whether some individuals are of the kind "agent" or "place"."""
        rack = self.index.rack
        rows = (rack.kind_classes.row(each).tolist() for each in rack.kinds_of(ids[:8]) if each > 0)
        return any(english.is_kind(rack.schema.classes[each], kind) for row in rows for each in row)

    def noun(self, mention: SchemaMention) -> int:
        """A mention's words if they were typed as a noun, else none."""
        return mention.mask if self.order.is_noun(mention) else 0
