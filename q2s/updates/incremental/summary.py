"""The RACK graph after a change: the counts of what it touched are taken away, and added as they are now."""

from dataclasses import dataclass

import numpy as np

from q2s.index.delta.layout import ABSENT, ASSERTED, Rows
from q2s.rdf import pairs
from q2s.rdf.pairs import Values
from q2s.semplore.building import writer
from q2s.semplore.dictionary import Scale
from q2s.updates.incremental.overlay import Overlay, Relations, gathered
from q2s.updates.incremental.revision import Revision
from q2s.updates.incremental.terms import Terms
from q2s.updates.incremental.touched_terms import Kinds, TouchedTerms, kinds_in, word_counts
from summarizer.arrays import Flags, Floats, Ids, locate, run_starts
from summarizer.clustering import rack_tables
from summarizer.counting import EDGE_KEYS, Edges, count_edges, place_kinds
from summarizer.graph import Pairs

#: The columns by which each of `Edges` is sorted. The others are counts.
_NODES = {"source", "target", "node"}


@dataclass(frozen=True)
class _Part:
    """Those of some triples that a graph holds, with each term numbered by its position in `ids`."""

    graph: Overlay
    triples: Relations
    terms: Terms
    ids: Ids

    def pairs(self, predicate: int | None) -> Pairs:
        assert predicate is not None
        states = self.graph.states(predicate, self.triples[predicate])
        keys = self.triples[predicate][states != ABSENT]
        subjects, objects = (
            self.ids.searchsorted(end(keys)).astype(np.int32) for end in (pairs.high, pairs.low)
        )
        return Pairs(subjects, objects, states[states != ABSENT] == ASSERTED)

    def are_literals(self, ids: Ids) -> Flags:
        return self.terms.are_literals(self.ids[ids])

    def ordinals(self, ids: Ids, scale: Scale) -> Floats:
        return self.terms.ordinals(self.ids[ids], scale)


def _renumbered(edges: Edges, old_classes: list[int], new_classes: list[int]) -> Edges:
    """The same edges between the C-Nodes of another list of classes."""
    numbers = np.searchsorted(new_classes, old_classes)
    moved = Edges(*(table.copy() for table in edges))
    for table, keys in zip(moved, EDGE_KEYS, strict=True):
        for column in _NODES.intersection(keys):
            table[column] = numbers[table[column]]
    return moved


def _adjusted(table: Rows, lost: Rows, gained: Rows, keys: tuple[str, ...]) -> Rows:
    counts = [name for name in table.dtype.names or () if name not in keys]
    rows = np.concatenate([table, gained, lost])
    for name in counts:
        rows[name][len(rows) - len(lost) :] *= -1
    # Ids have 31 bits, so three keys do not always fit one integer.
    rows = rows[np.lexsort([rows[name] for name in reversed(keys)])]
    starts = pairs.union([run_starts(rows[name]).astype(np.int64) for name in keys])
    summed = rows[starts]
    for name in counts:
        summed[name] = np.add.reduceat(rows[name], starts)
    present: Rows = summed[summed["count"] > 0]
    return present


def _k_nodes(a_edges: Rows) -> Values:
    return pairs.pack(a_edges["node"], a_edges["predicate"] + 1)


def revise_summary(
    revision: Revision, touched: TouchedTerms, kinds: Kinds, old_rows: Rows, new_rows: Rows
) -> writer.Written:
    """The small tables of the `Rack`, and the K-Node of each document of the phrase index."""
    homes = [kind.homes for kind in kinds.all]
    moved = [
        term
        for term, old, new in zip(
            revision.touched.tolist(), touched.before["kind"], touched.after["kind"], strict=True
        )
        if min(old, new) >= 0 and homes[old] != homes[new]
    ]
    changed = [(predicate, each.keys) for predicate, each in revision.differences.items()]
    triples = gathered([*changed, *revision.new.around(np.array(moved, np.int64))])
    ids = pairs.union([end(keys) for keys in triples.values() for end in (pairs.high, pairs.low)])
    named = pairs.contains(pairs.union([touched.named_before, touched.named_after]), ids)
    asked, lengths = revision.terms.are_literals(ids.astype(np.int32)) | named, np.zeros(len(ids), np.int64)
    lengths[asked] = word_counts(revision, ids[asked])[1]
    lost, gained = (
        count_edges(
            _Part(graph, triples, revision.terms, ids.astype(np.int32)),
            [each for each in triples if each in revision.schema.properties],
            kinds_in(revision, rows, ids),
            homes,
            ids.searchsorted(self_named).astype(np.int32),
            lengths,
        )
        for graph, rows, self_named in (
            (revision.old, old_rows, touched.named_before),
            (revision.new, new_rows, touched.named_after),
        )
    )

    tables, classes = revision.delta or revision.base, place_kinds(homes)[0]
    old = Edges(*(tables[f"rack.{name}"] for name in Edges._fields))
    old = _renumbered(old, tables["rack.c_nodes"]["class"].tolist(), classes)
    new = Edges(*map(_adjusted, old, lost, gained, EDGE_KEYS))
    # A K-Node that may have gained a value is no longer listed, which leaves it open to every word.
    listed = np.append(_k_nodes(old.a_edges), -1)[tables["phrases.k_nodes"]]
    at, found = locate(listed, _k_nodes(new.a_edges))
    listed = np.where(found & ~pairs.contains(_k_nodes(gained.a_edges), listed), at, -1)

    living = kinds.living()
    homes = [homes[at] if kinds.members[at] else [] for at in living]
    new = _renumbered(new, classes, place_kinds(homes)[0])
    written = rack_tables([kinds.all[at].classes for at in living], homes, kinds.members[living], new)
    return written | {"phrases.k_nodes": listed.astype(np.int32)}
