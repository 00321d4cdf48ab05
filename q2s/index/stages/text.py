"""The words of a local build's values: first of the literals, and then of the names in unlabelled IRIs."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from q2s.index.stages.shares import SELF_NAMED, UNLABELLED
from q2s.rdf.table import keys_alone
from q2s.semplore.building.text_writer import Tokenised, batch_bytes, tokenise
from q2s.semplore.building.writer import Written, lexical_forms, own_names
from q2s.spill.arrays import ScratchArrays
from q2s.spill.strings import SortedStrings, joined
from q2s.spill.threads import batched, in_parallel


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

    def unlabelled() -> Iterator[tuple[range, pa.Array]]:
        span = range(terms.rank("<"), terms.rank("<"))
        for keys in terms.pages(range(span.start, len(terms))):
            span = range(span.stop, span.stop + len(keys))
            yield span, keys.filter(arrays[UNLABELLED][span.start : span.stop])

    def split(batch: list[tuple[range, pa.Array]]) -> tuple[Tokenised, Written]:
        first, last, keys = batch[0][0].start, batch[-1][0].stop, joined([keys for _, keys in batch])
        places, names = own_names(keys_alone(keys), np.arange(len(keys), dtype=np.int32))
        named = np.flatnonzero(arrays[UNLABELLED][first:last]).astype(np.int32)[places]
        lengths, is_named = np.zeros(last - first, np.uint16), np.zeros(last - first, bool)
        found, lengths[named] = tokenise(first + named, names, arrays.scratch)
        is_named[named] = True
        return found, {"text.lengths": lengths, SELF_NAMED: is_named}

    batches = batched(unlabelled(), lambda each: len(each[0]) + each[1].nbytes, batch_bytes(arrays.scratch))
    for found, written in in_parallel(split, batches):
        arrays.append(written)
        yield found
