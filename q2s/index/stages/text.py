"""The words of a local build's values: first of the literals, and then of the names in unlabelled IRIs."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from q2s.index.stages.shares import SELF_NAMED, UNLABELLED
from q2s.rdf.table import keys_alone
from q2s.semplore.building.text_writer import Tokenised, batch_bytes, tokenise
from q2s.semplore.building.writer import Written, lexical_forms, own_names
from q2s.spill.arrays import ScratchArrays
from q2s.spill.strings import SortedStrings
from q2s.spill.threads import in_parallel


def literal_words(terms: SortedStrings, arrays: ScratchArrays) -> Iterator[Tokenised]:
    """It needs nothing but the terms. Writes the literals' part of `text.lengths` and `SELF_NAMED`."""

    def split(first: int, keys: pa.Array) -> tuple[Tokenised, Written]:
        ids = np.arange(first, first + len(keys), dtype=np.int32)
        found, lengths = tokenise(ids, lexical_forms(keys_alone(keys)), arrays.scratch)
        return found, {"text.lengths": lengths, SELF_NAMED: np.zeros(len(keys), bool)}

    batches = terms.batches(batch_bytes(arrays.scratch), span=range(terms.rank("<")))
    for found, written in in_parallel(lambda batch: split(*batch), batches):
        arrays.append(written)
        yield found


def own_name_words(terms: SortedStrings, arrays: ScratchArrays) -> Iterator[Tokenised]:
    """Writes the rest of those arrays."""

    def split(first: int, keys: pa.Array) -> tuple[Tokenised, Written]:
        unlabelled = np.flatnonzero(arrays[UNLABELLED][first : first + len(keys)]).astype(np.int32)
        named, names = own_names(keys_alone(keys), unlabelled)
        lengths, is_named = np.zeros(len(keys), np.uint16), np.zeros(len(keys), bool)
        found, lengths[named] = tokenise(first + named, names, arrays.scratch)
        is_named[named] = True
        return found, {"text.lengths": lengths, SELF_NAMED: is_named}

    # Most names are passed over, so larger batches would not repay the copying.
    batches = terms.batches(batch_bytes(arrays.scratch) // 3, span=range(terms.rank("<"), len(terms)))
    for found, written in in_parallel(lambda batch: split(*batch), batches):
        arrays.append(written)
        yield found
