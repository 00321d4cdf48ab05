"""A base and its delta, read as the index that a fresh build would give.

Ids stay positions among the sorted terms, so nothing that reads an index knows about updates. The price is
that each posting list is renumbered, in one pass, when it is first used.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from q2s.index.delta.layout import PREFIX, Rows, under
from q2s.index.delta.merged_postings import MergedPostings
from q2s.index.delta.merged_text import MergedText
from q2s.index.delta.renumbering import MergedStrings, Renumbering
from q2s.semplore.core import Core
from q2s.semplore.dictionary import Dictionary, stored_degrees
from q2s.semplore.strings import StringTable
from q2s.semplore.text import TextIndex
from summarizer.arrays import Arrays, locate
from summarizer.rack import Rack
from summarizer.schema import Element, Schema


class Merged:
    def __init__(self, arrays: Arrays) -> None:
        self.base, self.delta = arrays, under(PREFIX, arrays)
        terms = self.delta["terms"]
        dropped = terms["id"][~terms["used"]]
        self.ids = Renumbering(int(arrays["terms.size"][0]), self.delta["added.places"], dropped)
        self.terms: Rows = terms[terms["used"]]

    def column(self, base: NDArray[Any], touched: NDArray[Any]) -> NDArray[Any]:
        """A value for each term, from those of the base's terms and those of `terms`."""
        merged = self.ids.column(base, 0)
        merged[self.ids(self.terms["id"])] = touched
        return merged


def _dictionary(merged: Merged) -> Dictionary:
    base, added, ids = merged.base, under("added.", merged.delta), merged.ids
    arrays = {
        "terms.literals": np.array([ids.boundary(base["terms.literals"][0], added["terms.literals"][0])]),
        "terms.degrees": merged.column(base["terms.degrees"], stored_degrees(merged.terms["degree"])),
    }
    for scale in ("number", "date"):
        kept = ~locate(base[f"{scale}.ids"], ids.dropped)[1]
        old, new = ids(base[f"{scale}.ids"][kept]), ids.added[added[f"{scale}.ids"]]
        at = old.searchsorted(new)
        arrays[f"{scale}.ids"] = np.insert(old, at, new)
        arrays[f"{scale}.values"] = np.insert(base[f"{scale}.values"][kept], at, added[f"{scale}.values"])
    return Dictionary(arrays, MergedStrings(StringTable(base, "terms"), StringTable(added, "terms"), ids))


class MergedCore(Core):
    def __init__(self, merged: Merged) -> None:
        self._merged = merged
        self.dictionary, self.postings = (
            _dictionary(merged),
            MergedPostings(merged.base, merged.delta["triples"], merged.ids),
        )

    @cached_property
    def text(self) -> TextIndex:
        merged = self._merged
        lengths = merged.column(merged.base["text.lengths"], merged.terms["words"])
        return MergedText(merged.base, merged.delta, merged.ids, lengths)


class MergedRack(Rack):
    def __init__(self, merged: Merged) -> None:
        self._merged = merged
        arrays = {name: array for name, array in merged.delta.items() if name.startswith("rack.")}
        for name in ("rack.c_nodes", "rack.r_edges", "rack.a_edges", "rack.ports"):
            arrays[name] = arrays[name].copy()
            column = arrays[name]["class" if name == "rack.c_nodes" else "predicate"]
            column[column >= 0] = merged.ids(column[column >= 0])
        arrays["rack.kind_classes.values"] = merged.ids(arrays["rack.kind_classes.values"])
        # The last entry keeps -1 for what is no individual.
        numbers = np.append(merged.delta["kinds.numbers"], np.int32(-1))
        arrays["rack.kinds"] = merged.column(
            numbers[merged.base["rack.kinds"]], numbers[merged.terms["kind"]]
        )
        super().__init__(arrays)

    @cached_property
    def schema(self) -> Schema:
        old = Schema.from_array(self._merged.base["schema"])
        lasting = [*old.classes, *old.properties]
        new = dict(zip(lasting, self._merged.ids(np.array(lasting, np.int32)).tolist(), strict=True))

        def moved(elements: dict[int, Element]) -> dict[int, Element]:
            return {
                new[at]: replace(each, id=new[at], ancestors=tuple(new[above] for above in each.ancestors))
                for at, each in elements.items()
            }

        labels, aliases = (tuple(new[at] for at in each) for each in (old.labels, old.aliases))
        return Schema(moved(old.classes), moved(old.properties), labels, aliases)
