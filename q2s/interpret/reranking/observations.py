"""The features of a whole reading. Each is a short phrase made from a template, such as "column after “of”".

They speak of roles and of small words, never of a graph's own words, so what is fitted on some graphs holds on
others. Their weights may be negative. To add a template, yield it from one of the functions here and fit again.
"""

from collections.abc import Iterator
from itertools import pairwise

from q2s.interpret import english
from q2s.interpret.keywords import first_of, last_of, positions
from q2s.interpret.mentions import Marker, Mention, Modifier, SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Part, present
from q2s.interpret.reranking.doubts import doubts
from q2s.interpret.reranking.meaning import Meanings
from q2s.interpret.reranking.tree import Placed, kinship, nodes_of, placed_in
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished
from q2s.interpret.search.omissions import NEVER_IDLE
from q2s.interpret.search.word_order import inside
from q2s.lazy import remembered
from summarizer.schema import Element

#: Shares of the size of a word's commonest meaning, above which another is as common, or is not rare.
_NEARLY, _RARE = 0.8, 0.15


class Observer:
    def __init__(self, context: Context) -> None:
        self._context, self._sentence = context, context.sentence
        self._meanings = Meanings(context)

    def observe(self, reading: Finished) -> tuple[tuple[Part, ...], list[str]]:
        """A reading's doubts, and what else is seen in it."""
        nodes = list(nodes_of(reading.cursor, ()))
        cursors, placed = [cursor for cursor, _ in nodes], placed_in(reading, nodes)
        found = [*self._of_answers(reading, placed), *self._of_omissions(reading, placed, nodes)]
        found += self._meanings.observe(reading, cursors)
        for mention, role, node in placed:
            found += self._of_mention(mention, role, not node)
        for one, other in pairwise(placed):
            kin, joint = kinship(one.node, other.node), self._joint(one.mention.mask, other.mention.mask)
            found += (
                f"{one.role}, {other.role}: {kin}",
                f"{one.role} {joint} {other.role}: {kin}",
                f"{joint}: {kin}",
            )
        for cursor, node in nodes:
            if node and not cursor.uses:
                found.append(
                    "a link node that no word names" if cursor.at.is_link else "a node that no word names"
                )
            if cursor.measured:
                modifier, measure, named, _ = cursor.measured
                how = (
                    f"{measure.total or measure.scale} {'nearby' if len(measure.path) > 1 else 'of its own'}"
                )
                found.append(f"“{self._sentence.cues[first_of(modifier.mask)]}” measures a {how}")
                found.append(
                    f"{'a named' if named else 'an unnamed'} {how} of {'values' if cursor.attribute else 'things'}"
                )
                if measure.scale == "count":
                    found.append(f"a count {'backwards' if measure.path[-1].inverse else 'forwards'}")
                found += ["a superlative with many ties"] * (
                    cursor.sealed and len(cursor.ids) > modifier.count + 2
                )
            for _, role in cursor.uses if len(cursor.below) > 1 else ():
                found.append(f"{role} where branches meet")
        used = [each.mention.element.id for each in placed if isinstance(each.mention, SchemaMention)]
        found += ["a class or property used again"] * (len(used) - len(set(used)))
        return present(doubts(self._context, reading, cursors, placed)), found

    @remembered
    def _cue(self, at: int, step: int) -> str:
        """The nearest word to one side of a position, but for articles."""
        sentence, start = self._sentence, at
        at += step
        while 0 <= at < len(sentence.words) and sentence.determiners >> at & 1:
            at += step
        if not 0 <= at < len(sentence.words) or sentence.words[at].sentence != sentence.words[start].sentence:
            return "nothing"
        return (
            "a comma"
            if sentence.words[at].phrase != sentence.words[start].phrase
            else f"“{sentence.cues[at]}”"
        )

    @remembered
    def _joint(self, one: int, other: int) -> str:
        """The last two words between two mentions."""
        sentence = self._sentence
        low, high = sorted((last_of(one), first_of(other)))
        cues = [sentence.cues[at] for at in positions(inside(low, high) & ~sentence.determiners)]
        marks = ["'s"] * sentence.words[low].possessive + [","] * (
            sentence.words[low].phrase != sentence.words[high].phrase
        )
        return f"“{' '.join([*marks, *cues][-2:])}”"

    @remembered
    def _zone(self, words: int) -> str:
        sentence = self._sentence
        style = "" if sentence.is_question else " in keywords"
        for at, phrase in enumerate(sentence.asked):
            if phrase & words:
                end = "end" if words >> last_of(phrase) & 1 else "part"
                return f"the {end} of {'a later' if at else 'the first'} phrase asked for{style}"
        return f"perhaps asked for{style}" if words & sentence.maybe_asked else f"not asked for{style}"

    @remembered
    def _of_mention(self, mention: Mention, role: str, is_root: bool) -> list[str]:
        sentence, first, last = self._sentence, first_of(mention.mask), last_of(mention.mask)
        placed = f"{role} at the root" if is_root else f"{role} off the root"
        found = [
            placed,
            f"{placed}, {self._zone(mention.mask)}",
            f"{role} after {self._cue(first, -1)}",
            f"{role} before {self._cue(last, 1)}",
            f"{role} typed as “{sentence.cues[last]}”",
            f"{placed} after {self._cue(first, -1)}",
        ]
        if isinstance(mention, Marker | Modifier):
            found.append(f"{role} that starts with “{sentence.cues[first]}”")
        else:
            found += (
                f"{role} with {name}" for name in {part[0] for part in mention.parts} - {"name", "value"}
            )
            found += [f"{role} of several words"] * (mention.mask.bit_count() > 1)
            found += [f"{role} in quotes"] * sentence.words[first].quoted
        if isinstance(mention, SchemaMention):
            rivals = {
                each.is_class for each in self._context.schema if each.mask == mention.mask and each.is_exact
            }
            if not mention.is_exact and rivals:
                found.append(
                    f"{role} for words that are just a {'class' if True in rivals else 'property'}'s name"
                )
            sizes = [
                self._size(each)
                for each in self._context.schema
                if each.mask == mention.mask and each.is_class == mention.is_class
            ]
            if len(sizes) > 1:
                share = self._size(mention) / max(*sizes, 1)
                rank = "commonest" if share > _NEARLY else "less common" if share > _RARE else "rare"
                found.append(f"the {rank} of several meanings")
            found += [f"{role} that gives labels"] * (
                mention.element.id in self._context.index.rack.schema.labels
            )
            values = self._context.routes.values_of(mention.element.id) if not mention.is_class else None
            if values and values.total:
                kind = (
                    "codes"
                    if english.is_code(mention.element)
                    else "dates"
                    if values.is_date
                    else "numbers"
                    if values.is_number
                    else "texts"
                )
                is_flag = len(self._context.routes.truths(mention.element.id))
                found.append(f"{role} of {'yes or no' if is_flag else kind}")
        elif isinstance(mention, ValueMention):
            is_schema = any(each.mask & mention.mask and each.is_verbatim for each in self._context.schema)
            found += [f"{role} for a word of the schema"] * is_schema
        return found

    @remembered
    def _size(self, mention: SchemaMention) -> int:
        """How many members a class has, or how many triples a property."""
        index = self._context.index
        if mention.is_class:
            return len(index.core.members(index.iri(mention.element.id)))
        return index.core.postings.of(mention.element.id).size

    def _of_answers(self, reading: Finished, placed: list[Placed]) -> Iterator[str]:
        sentence, cursor, form = self._sentence, reading.cursor, reading.form
        size = len(cursor.ids)
        many = "none" if not size else "one" if size == 1 else "several"
        noun = sentence.asked[0] if sentence.asked else 0
        number = "nothing" if not noun else "a plural" if sentence.plurals & noun else "a singular"
        style = "a question" if sentence.is_question else "keywords"
        yield f"{form} for {style}"
        yield f"{form} where “{sentence.cues[0]}” opens"
        yield f"{form} where {sentence.wants or 'no kind'} is wanted"
        yield f"{form} of {many} for {number}"
        yield f"{form} for {min(len(sentence.asked), 3)} phrases"
        yield from [f"{form} of a name that was typed, in {style}"] * bool(cursor.name)
        yield from [f"{form} where distinct ones are asked for"] * bool(sentence.distinct)
        yield from [f"{form} with no word for the root"] * (not cursor.head and not cursor.name)
        columns = sum(each.role in ("column", "totalled", "count", "group key") for each in placed)
        if columns and form != "count":
            roles = {each.role for each in reading.outputs} - {"owner", "stored", "totalled"}
            yield f"{form} with {', '.join(sorted(roles))}"
            yield f"{max(min(columns - len(sentence.asked), 2), -2):+} columns to the phrases asked for"
            yield from ["every column off the root"] * all(
                each.node for each in placed if each.role == "column"
            )

    @remembered
    def _accounted(self, element: Element) -> int:
        """The typed words that may stand for a word of an element's name."""
        return self._context.names.words_for(self._sentence.words, element)

    def _of_omissions(
        self, reading: Finished, placed: list[Placed], nodes: list[tuple[Cursor, tuple[int, ...]]]
    ) -> Iterator[str]:
        context = self._context
        if not (left := reading.left & ~context.omissions.unmatched):
            return
        accounted = self.accounted(reading, nodes)
        used = sum({1 << at for each in placed for at in positions(each.mention.mask)})
        for at in positions(left):
            kind = context.omissions.parts[at][0].replace("_", " ")
            yield f"{kind}, {'in the name of something used' if accounted >> at & 1 else 'in no name used'}"
            if context.omissions.parts[at][0] in NEVER_IDLE:
                continue
            yield f"{kind}, {self._zone(1 << at)}"
            yield f"{kind}, typed as “{self._sentence.cues[at]}”"
            yield f"dropped after {self._cue(at, -1)}"
            yield f"dropped before {self._cue(at, 1)}"
            yield from [f"{kind}, just before a word used"] * (used >> at + 1 & 1)

    def accounted(self, reading: Finished, nodes: list[tuple[Cursor, tuple[int, ...]]] | None = None) -> int:
        """The words that a reading need not take up, as they are in the name of a class or property that it uses."""
        context, words = self._context, 0
        schema = context.index.rack.schema
        for cursor, _ in nodes or nodes_of(reading.cursor, ()):
            for each in context.classes:
                words |= each.mask * (not cursor.at.bits & ~context.routes.of_class(each.element.id).bits)
            ids = [
                each for port, _ in cursor.below if port >= 0 for each in context.routes.relations[port >> 1]
            ]
            ids += (each.attribute for each, _ in cursor.uses if isinstance(each, ValueMention))
            for element in filter(None, map(schema.properties.get, ids)):
                words |= self._accounted(element)
        for mention in (*reading.cursor.mentions, *(each.mention for each in reading.outputs)):
            words |= self._accounted(mention.element) if isinstance(mention, SchemaMention) else 0
        return words
