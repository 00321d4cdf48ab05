"""Words that most names of a class share, as "Nobel" is in those of the prizes. They mean the class."""

import numpy as np

from q2s.index.snapshot import Index
from summarizer.arrays import Ids, tally
from summarizer.schema import Element

#: The words must be in so many different names, and in those of this share of the class's members.
FEWEST_NAMES, _MOST = 4, 0.6


def classes_named(index: Index, owners: Ids) -> list[tuple[Element, float]]:
    """The widest classes that some individuals make up most of, each with the share of it that is not among them."""
    rack, classes = index.rack, index.rack.schema.classes
    kinds, sizes = tally(rack.kinds.take(owners))
    counts: dict[int, int] = {}
    for kind, size in zip(kinds.tolist(), sizes.tolist(), strict=True):
        for each in rack.kind_classes.row(kind).tolist() if kind > 0 else ():
            counts[each] = counts.get(each, 0) + size
    # A class that holds few of those with the word is not what the word says.
    large = (each for each, count in counts.items() if count >= max(FEWEST_NAMES, _MOST * len(owners)))
    shares = {each: counts[each] / len(index.core.members(index.iri(each))) for each in large}
    named = {each for each, share in shares.items() if share >= _MOST}
    widest = (each for each in sorted(named) if named.isdisjoint(classes[each].ancestors))
    return [(classes[each], float(np.clip(1 - shares[each], 0, 1))) for each in widest]
