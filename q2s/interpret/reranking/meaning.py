"""Observations on what no word names: whether the relations and classes that a tree passes fit the words anyway."""

from collections.abc import Iterator, Sequence

from q2s.interpret.keywords import positions
from q2s.interpret.mentions import SchemaMention, ValueMention
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished
from q2s.lazy import remembered
from q2s.view.places import Place
from summarizer.schema import Element

#: Cosines of word vectors, and what a word from there up is called.
_BANDS = ((0.9, "the same as"), (0.45, "close to"), (0.3, "near"), (0.18, "a little like"), (-1.0, "unlike"))
#: A relation leads to about one thing below this many triples a source.
_TO_ONE = 1.3
#: A relation is rare below this share of the largest like it, among so many that are looked at.
_RARE, _RIVALS = 0.2, 200


def _band(cosine: float) -> str:
    return next(name for least, name in _BANDS if cosine >= least)


class Meanings:
    def __init__(self, context: Context) -> None:
        self._context, self._schema = context, context.index.rack.schema
        sentence = context.sentence
        self._words = sentence.content & ~(sentence.proper | sentence.hollow | sentence.negations)

    @remembered
    def _closest(self, words: int, element: Element) -> float:
        typed, closeness = self._context.sentence.words, self._context.names.closeness
        return max((closeness(typed[at].plain, element) for at in positions(words)), default=0.0)

    def _classes(self, cursor: Cursor) -> list[Element]:
        homes = self._context.index.rack.c_nodes["class"][cursor.at.nodes[:2]].tolist()
        return list(filter(None, map(self._schema.classes.get, homes)))

    @remembered
    def _way(self, origin: Place, port: int, target: Place) -> str:
        """How a relation compares in size with the others between the same kinds of thing."""
        routes = self._context.routes
        ports = origin.exits[:_RIVALS].tolist()
        sizes = [
            routes.fan_out(each)[1]
            for each in ports
            if each != port and routes.beyond(each).bits & target.bits
        ]
        share = routes.fan_out(port)[1] / max(*sizes, 1, 1)
        kind = (
            "only" if not sizes else "commonest" if share >= 1 else "less common" if share > _RARE else "rare"
        )
        return f"the {kind} way between two kinds"

    def observe(self, reading: Finished, cursors: Sequence[Cursor]) -> Iterator[str]:
        context, routes, properties = self._context, self._context.routes, self._schema.properties
        named = {each.element.id for each in reading.cursor.mentions if isinstance(each, SchemaMention)}
        hops = [port for cursor in cursors for port, _ in cursor.below if port >= 0]
        hops += {port for each in reading.outputs for port in each.ports}
        silent: list[Element] = []
        for port in hops:
            if (relation := routes.relations[port >> 1][0]) not in named and relation in properties:
                silent.append(properties[relation])
                yield f"an unnamed relation {_band(self._closest(self._words, silent[-1]))} a typed word"
                way = "backwards" if port & 1 else "forwards"
                yield f"an unnamed hop {way} to {'one' if routes.fan_out(port)[0] < _TO_ONE else 'many'}"
        for cursor in cursors:
            yield from (self._way(below.at, port, cursor.at) for port, below in cursor.below if port >= 0)
        for port in {each.ports[0] for each in reading.outputs if each.ports}:
            yield self._way(reading.cursor.at, port, routes.beyond(port))
        for value in (each for each in reading.cursor.mentions if isinstance(each, ValueMention)):
            if value.attribute not in named and not value.is_name and value.attribute in properties:
                silent.append(properties[value.attribute])
                yield f"an unnamed attribute {_band(self._closest(self._words & ~value.mask, silent[-1]))} a typed word"
        silent += (each for cursor in cursors if not cursor.head for each in self._classes(cursor))
        for at in positions(
            (reading.left | context.omissions.unmatched) & self._words & ~context.sentence.repeated
        ):
            kind = "verb" if context.sentence.verbs >> at & 1 else "word"
            closest = max((self._closest(1 << at, each) for each in silent), default=-1.0)
            yield (
                f"an unused {kind} {_band(closest)} what no word names"
                if silent
                else f"an unused {kind}, and nothing unnamed"
            )
        if context.sentence.asked and (
            asked := context.sentence.asked[0] & self._words & ~reading.cursor.head
        ):
            root = reading.cursor
            own = [properties[root.attribute]] if root.attribute in properties else self._classes(root)
            closest = max((self._closest(asked, each) for each in own), default=-1.0)
            yield f"{reading.form} {_band(closest)} the rest of the phrase asked for"
