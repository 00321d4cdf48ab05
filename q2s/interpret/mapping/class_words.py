"""Words that most names of a class share, as "Nobel" is in those of the prizes. They mean the class."""

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.mapping.holders import Holders
from q2s.interpret.mapping.runs import Run
from q2s.interpret.mentions import SchemaMention
from q2s.interpret.ranking.features import Features
from summarizer.arrays import Ids, distinct, tally
from summarizer.schema import Element

#: The words must be in so many different names, and in those of this share of the class's members.
_FEWEST_NAMES, _MOST = 4, 0.6
#: A value that is no name must be had by so many things, and by this share of the class.
_FEWEST_OWNERS, _NEARLY_ALL = 20, 0.95
#: The most names whose owners are counted to see whether they make up a class.
_COUNTED = 50_000


def _classes_named(index: Index, owners: Ids, least: float) -> list[tuple[Element, float]]:
    """The widest classes that some individuals make up most of, each with the share of it that is not among them."""
    rack, classes = index.rack, index.rack.schema.classes
    kinds, sizes = tally(rack.kinds.take(owners))
    counts: dict[int, int] = {}
    for kind, size in zip(kinds.tolist(), sizes.tolist(), strict=True):
        for each in rack.kind_classes.row(kind).tolist() if kind > 0 else ():
            counts[each] = counts.get(each, 0) + size
    # A class that holds few of those with the word is not what the word says.
    large = (each for each, count in counts.items() if count >= max(_FEWEST_NAMES, _MOST * len(owners)))
    shares = {each: counts[each] / len(index.core.members(index.iri(each))) for each in large}
    named = {each for each, share in shares.items() if share >= least}
    widest = (each for each in sorted(named) if named.isdisjoint(classes[each].ancestors))
    return [(classes[each], max(1 - shares[each], 0)) for each in widest]


def class_mentions(
    index: Index, features: Features, holders: Holders, run: Run, attribute: int, values: Ids
) -> list[SchemaMention]:
    """The classes that a run stands for, going by an attribute's values that hold it."""
    core, is_name = index.core, holders.is_name(attribute)
    if is_name:
        may_be = _FEWEST_NAMES <= len(values) <= _COUNTED and all(map(str.isalpha, run.tokens))
    else:
        # What all of a class have alike, such as a citation, says what they are, if a noun is taken from it.
        postings, last = core.postings.of(attribute, inverse=True), run.tokens[-1]
        may_be = len(values) == 1 and postings.is_at_hand and len(postings.sources) < _FEWEST_NAMES
        may_be &= english.is_ordinary(last) and english.usual_part(last) == "noun"
    if not may_be or core.text.lengths(values).min() <= len(run.tokens):
        return []
    owners = distinct(holders.owners(attribute, values))
    if not is_name and len(owners) < _FEWEST_OWNERS:
        return []
    everyday = min(map(english.everydayness, run.tokens))
    parts = features.name(), features.shared_word(), features.everyday_part(everyday)
    return [
        SchemaMention(run.mask, (*parts, features.unshared(lacking)), concept, True)
        for concept, lacking in _classes_named(index, owners, _MOST if is_name else _NEARLY_ALL)
    ]
