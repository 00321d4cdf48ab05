"""What word order says: which words belong together, and which noun is asked for."""

from q2s.interpret import english
from q2s.interpret.keywords import first_of, last_of, span
from q2s.interpret.mentions import SchemaMention
from q2s.interpret.ranking.feature import Part
from q2s.interpret.ranking.features import Features
from q2s.interpret.sentence import Sentence
from q2s.lazy import remembered

#: Parts further apart than this many words are no less likely to belong together.
_FAR = 2


def inside(low: int, high: int) -> int:
    """The words strictly between two positions."""
    return span(low + 1, high - 1) if high > low + 1 else 0


class WordOrder:
    def __init__(self, sentence: Sentence, solid: int, features: Features) -> None:
        self._sentence, self._solid, self._features = sentence, solid, features

    def before(self, mask: int) -> int:
        """The word before some others, but for articles."""
        earlier = (1 << first_of(mask)) - 1 & ~self._sentence.articles
        return 1 << last_of(earlier) if earlier else 0

    def follows(self, mask: int, earlier: int) -> bool:
        """Whether some words come after others, with none between that matters."""
        low, high = last_of(earlier), first_of(mask)
        return low < high and not inside(low, high) & self._solid

    def nearest(self, one: int, other: int) -> tuple[int, int]:
        """The closest pair of a word of each."""
        if other & -other > one:
            return last_of(one), first_of(other)
        if one & -one > other:
            return first_of(one), last_of(other)
        for way in range(max(one, other).bit_length()):
            if near := one & (other << way | other >> way):
                at = first_of(near)
                return at, at - way if at >= way and other >> at - way & 1 else at + way
        raise ValueError("Both must have words.")

    @remembered
    def between(self, one: int, other: int) -> int:
        return inside(*sorted(self.nearest(one, other)))

    @remembered
    def gap(self, one: int, other: int) -> int:
        """How many words that matter stand between two parts."""
        return min((self.between(one, other) & self._solid).bit_count(), _FAR) if one and other else 0

    @remembered
    def is_noun(self, mention: SchemaMention) -> bool:
        """Whether a schema word was typed as a noun, so that it could be what is asked for."""
        sentence, at = self._sentence, last_of(mention.mask)
        typed, form = sentence.words[at].plain, english.voice(mention.element)
        if mention.is_class or (typed in form.words[-1:] and not form.is_verb):
            return not sentence.participles >> at & 1 or typed in mention.element.names[0].lower()
        return not (sentence.verbs | sentence.light & ~sentence.all_asked) >> at & 1

    def apart(self, noun: int, name: int, other_noun: int) -> tuple[Part, ...]:
        """The charge for taking a noun to describe the same node as a name, or as another noun.

        Both stand side by side, as in "Nile river" and "capital cities", or nearly so: "the city of Paris".
        """
        sentence, features = self._sentence, self._features
        if not noun or not (name or other_noun):
            return ()
        if sentence.is_pointed and noun & sentence.asked[0] and name & sentence.ors << 1:
            # "Which city is larger, Oslo or Bern".
            return ()
        between = self.between(noun, name or other_noun)
        if self._relates(between):
            return features.apart() if name else features.nouns_apart(), features.related_as_one()
        if sentence.words[min(self.nearest(noun, name or other_noun))].possessive:
            return (features.owner_as_owned(),)
        if not name:
            return (features.nouns_apart(),) if between & ~sentence.content else ()
        if between & (sentence.namings | sentence.copulas):
            return ()
        before = first_of(noun) < first_of(name) and not between & ~(sentence.articles | sentence.ofs)
        if sentence.plurals >> last_of(noun) & 1 or (between and not before):
            return (features.apart(),)
        return (features.of_name(),) if between & sentence.ofs else ()

    def _relates(self, between: int) -> bool:
        """Whether the words between two phrases end in a relation to the second, as "who live with a" does."""
        sentence = self._sentence
        words = between & ~sentence.articles
        last = 1 << last_of(words) if words else 0
        relating = (sentence.verbs | sentence.prepositions) & ~(
            sentence.namings | sentence.ofs | sentence.copulas
        )
        return bool(last & relating and words & sentence.verbs & ~sentence.namings)

    def owner(self, mask: int) -> int:
        """The noun phrase after some words and "of"."""
        after = last_of(mask) + 1
        return self._sentence.phrase_from(after) if self._sentence.ofs >> after & 1 else 0

    def asks_of(self, attribute: int, value: int) -> bool:
        """Whether an attribute's word is followed by "of" and then the value."""
        sentence = self._sentence
        is_of = sentence.ofs >> last_of(attribute) + 1 & 1
        return bool(is_of) and value > attribute and not sentence.words[first_of(value)].plain.isdigit()

    def source_acts(self, mention: SchemaMention, source: int) -> bool:
        """Whether the words `source` are put as the doer of a relation, or as what its noun stands for."""
        sentence = self._sentence
        at, other = self.nearest(mention.mask, source)
        after = 1 << last_of(mention.mask) + 1
        if not self.is_noun(mention):
            return (other > at) == bool(after & sentence.bys)
        if other < at:
            return bool(inside(other, at) & sentence.copulas)
        had = self.before(mention.mask) & sentence.havings
        return bool((after | self.before(source)) & sentence.copulas or (had and not after & sentence.ofs))

    @remembered
    def focus(self, nouns: int) -> int:
        """Which of the words taken as nouns is asked for.

        It is in the first phrase asked for that has one: after "which" the first plural, and else the last noun.
        """
        sentence = self._sentence
        if not nouns or (sentence.is_question and not sentence.asked):
            return 0
        if asked := next((phrase & nouns for phrase in sentence.asked if phrase & nouns), 0):
            plurals = asked & sentence.plurals if sentence.is_pointed else 0
            return 1 << (first_of(plurals) if plurals else last_of(asked))
        if sentence.is_pointed and not sentence.ofs >> last_of(sentence.asked[0]) + 1 & 1:
            # In "which films did the writer make" the writer is not asked for, whatever becomes of "films".
            return 0
        return 1 << last_of(sentence.phrase_from(first_of(nouns)) & nouns or nouns)
