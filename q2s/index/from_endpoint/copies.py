"""The few triples of relations that an endpoint's index has a copy of, because its view joins them."""

from collections.abc import Iterable

import numpy as np

from q2s.endpoint.postings import COPIED
from q2s.index.snapshot import Index
from q2s.index.storage import Stored
from q2s.rdf.table import NO_TRIPLES, Triples
from q2s.semplore.building.postings_writer import write_postings
from q2s.semplore.model.paths import Step
from summarizer.arrays import Ids


def with_copies(index: Index, wanted: Iterable[tuple[Ids, Step]]) -> Stored:
    """The index with the triples of each step from its terms, which the store is now asked for."""
    core, stored, parts = index.core, index.stored, []
    for ids, step in wanted:
        at, ends = core.relation(*step).follow(ids)
        subjects, objects = (ends, ids[at]) if step.inverse else (ids[at], ends)
        parts.append((subjects, np.full(len(ends), core.dictionary.find(step.relation), np.int32), objects))
    if not parts:
        return stored
    triples = Triples(*map(np.concatenate, zip(*parts, strict=True)))
    written = write_postings(triples, NO_TRIPLES, len(core.dictionary))
    del written["terms.degrees"]
    return stored._replace(arrays={**stored.arrays, **{COPIED + name: written[name] for name in written}})
