"""What a reading made of each word, in terms that hold in another search and after an update.

| aspect | the words |
| --- | --- |
| names, stands for | meant a class or a property, and are in its name, or are not |
| asks for | matched nothing, and the reading used this property unasked |
| role, way | were a column, say, or a relation; and in which direction that was followed |
| value, value of, kind | meant a value; its attribute; and the classes of the things that it named |
| measures | were a superlative or a comparison, and no other word said of what |
| other | were left out, or did something else. This only counts against the word's other lessons |
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from q2s.index.lessons import Choice
from q2s.interpret import english
from q2s.interpret.keywords import Word, as_typed, first_of, last_of, positions, span
from q2s.interpret.mentions import Marker, Mention, Modifier, SchemaMention, ValueMention
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished
from q2s.semplore.model.query import OneOf
from summarizer.words import split_words, stem

#: The start of the name of each part of a cost that is due to lessons.
TAUGHT = "taught"
#: A name for things of more classes than this has not been narrowed to one kind.
_FEW_KINDS = 4


def said(words: Iterable[Word]) -> str:
    """Some words without case or accents, and without the small ones if there are others."""
    listed = list(words)
    telling = [word for word in listed if not word.is_filler] or listed
    return " ".join(token for word in telling for token in word.tokens)


@lru_cache(1 << 14)
def stemmed(words: str) -> str:
    """The same for all forms of the words."""
    return " ".join(stem(english.singular(each)) for each in words.split())


def keywords_of(words: Sequence[Word]) -> str:
    """A search as it was typed, but for spacing and stops."""
    text, words = "", as_typed(words)
    for at, word in enumerate(words):
        joint = "" if not at else " " if word.phrase == words[at - 1].phrase else ", "
        text += joint + (f'"{word.typed}"' if word.quoted else word.typed)
    return text


def _nodes(cursor: Cursor) -> Iterator[Cursor]:
    yield cursor
    for _, below in cursor.below:
        yield from _nodes(below)


class Chooser:
    """The choices of one search's readings."""

    def __init__(self, context: Context) -> None:
        self._context, self._key = context, lru_cache(None)(context.index.core.dictionary.key)
        self._said = lru_cache(None)(lambda mask: said(context.sentence.words[at] for at in positions(mask)))

    def of(self, reading: Finished) -> set[Choice]:
        nodes = list(_nodes(reading.cursor))
        uses = [use for node in nodes for use in node.uses]
        uses += ((each.mention, each.role) for each in reading.outputs)
        found = {choice for mention, role in uses for choice in self._of_use(mention, role)}
        for node in nodes:
            found.update(self._of_node(node))
        asking = set(self._asked_for(reading, nodes, [mention for mention, _ in uses]))
        left = reading.left & self._context.sentence.content
        found.update(Choice(self._said(1 << at), "other", "") for at in positions(left) if not asking)
        return {each for each in found | asking if each.words}

    def _of_use(self, mention: Mention, role: str) -> Iterator[Choice]:
        words = self._said(mention.mask)
        if isinstance(mention, SchemaMention):
            key, name = self._key(mention.element.id), stemmed(" ".join(split_words(mention.element.noun)))
            for word in words.split():
                yield Choice(word, "names" if stemmed(word) in name.split() else "stands for", key)
            # By name, so that it holds for each of several properties that are called the same.
            yield Choice(words, "role", f"{role}: {name}")
        elif isinstance(mention, ValueMention):
            attribute = self._key(mention.attribute) if mention.attribute >= 0 else ""
            yield Choice(words, "value of", attribute)
            value = self._key(int(mention.ids[0])) if isinstance(mention.values, OneOf) else ""
            yield Choice(words, "value", f"{attribute} {value}")
        elif isinstance(mention, Marker):
            yield Choice(words, "other", "")

    def _relation(self, port: int) -> str:
        return self._key(self._context.routes.relations[port >> 1][0])

    def _way(self, words: int, port: int) -> Choice:
        return Choice(self._said(words), "way", "^" * (port & 1) + self._relation(port))

    def _of_node(self, node: Cursor) -> Iterator[Choice]:
        """The kind of thing that a name meant, which way a named relation was followed, and what "largest" measured."""
        if node.name and node.place and len(node.place.nodes) <= _FEW_KINDS:
            kinds = sorted(map(self._context.index.rack.node_name, node.place.nodes.tolist()))
            yield Choice(self._said(node.name), "kind", " ".join(f"<{each}>" for each in kinds))
        for port, _ in node.below:
            for mention, _ in node.uses:
                if mention in self._context.named_ports.get(port, ()):
                    yield self._way(mention.mask, port)
        if node.measured and node.measured.named is None:
            modifier, measure, *_ = node.measured
            if words := self._without_numbers(modifier):
                yield Choice(words, "measures", " ".join(f"<{step.relation}>" for step in measure.path))

    def _without_numbers(self, modifier: Modifier) -> str:
        return " ".join(each for each in self._said(modifier.mask).split() if not each.isdigit())

    def _asked_for(self, reading: Finished, nodes: list[Cursor], used: list[Mention]) -> Iterator[Choice]:
        """The property that a word which matched nothing must have stood for, where there is only one of each."""
        context, sentence, root = self._context, self._context.sentence, reading.cursor
        omissions = context.omissions
        words = reading.left & omissions.reported & sentence.content & ~omissions.solid
        words &= ~(sentence.proper | sentence.light | sentence.negations)
        if not words or words != span(first_of(words), last_of(words)):
            return
        named = {each.element.id for each in used if isinstance(each, SchemaMention)}
        unnamed = [
            port
            for node in nodes
            for port, _ in node.below
            if port >= 0 and named.isdisjoint(context.routes.relations[port >> 1])
        ]
        if root.aimless and root.port in unnamed and not root.uses:
            unnamed = [root.port]
        beside = [
            each.attribute
            for each in used
            if isinstance(each, ValueMention) and not each.is_name and each.attribute not in named
            if not context.order.gap(each.mask, words)
        ]
        if len(unnamed) == 1:
            yield self._way(words, unnamed[0])
            yield Choice(self._said(words), "asks for", self._relation(unnamed[0]))
        elif not unnamed and len(beside) == 1:
            yield Choice(self._said(words), "asks for", self._key(beside[0]))
