"""A full rebuild from an index's own triples, which folds its delta into a new base."""

import numpy as np
import pyarrow as pa

from q2s.index.building import Progress, index_blocks
from q2s.index.delta.layout import ASSERTED
from q2s.index.storage import Stored
from q2s.rdf import pairs
from q2s.rdf.blocks import Block, KeptBlock, compacted
from q2s.semplore.building.writer import key_array
from q2s.spill.budget import budget_of
from q2s.spill.scratch import Scratch
from q2s.updates.incremental.overlay import Overlay
from q2s.updates.incremental.terms import Terms


def _asserted_block(graph: Overlay, terms: Terms) -> Block:
    postings, rows, parts = graph.base.postings, graph.rows(), []
    for predicate in postings.predicates.tolist():
        keys = pairs.pack(*postings.of(predicate).pairs())[postings.asserted(predicate)]
        keys = pairs.without(keys, graph.changed(predicate))
        columns = [pairs.high(keys), np.full(len(keys), predicate), pairs.low(keys)]
        parts.append(np.column_stack([column.astype(np.int32) for column in columns]))
    rows = rows[rows["now"] == ASSERTED]
    cells = np.concatenate(
        [*parts, np.column_stack([rows[end] for end in ("subject", "predicate", "object")])]
    )
    del parts
    added = pa.array(list(terms.places), pa.large_string())
    return compacted(pa.concat_arrays([key_array(terms.base), added]), cells)


def compact(stored: Stored, graph: Overlay, terms: Terms, progress: Progress) -> Stored:
    """The index of a graph's asserted triples, with what else `stored` holds: aliases, rejects and facts."""
    progress("Gathering triples", 0, 0)
    with Scratch(budget_of(None), stored.files[0].path.parent if stored.files else None) as scratch:
        blocks = [KeptBlock.of(_asserted_block(graph, terms), scratch)]
        built = index_blocks(blocks, scratch, stored.facts["infer"], progress)
    kept = {name: array for name, array in stored.arrays.items() if name.startswith(("aliases.", "rejects"))}
    return stored._replace(arrays={**built.arrays, **kept}, facts=stored.facts | built.facts)
