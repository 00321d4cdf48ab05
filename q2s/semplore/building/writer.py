"""Sorted terms to the dictionary, whole or a batch at a time."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import zstandard
from numpy.typing import NDArray

from q2s.rdf.table import TripleTable, keys_alone
from q2s.semplore.dictionary import DATE, NUMBER, Dictionary
from q2s.semplore.strings import BLOCK, END
from q2s.spill.arrays import ScratchArrays
from summarizer.arrays import Ids
from summarizer.words import LOCAL_NAME, spell_out

Written = dict[str, NDArray[Any]]

_BATCH = 1 << 18


def write_strings(name: str, strings: pa.Array) -> Written:
    """The arrays of a `StringTable`, from sorted distinct strings."""
    compressor = zstandard.ZstdCompressor(level=1, write_checksum=True)
    end, nothing = pa.scalar(END, pa.large_binary()), pa.scalar(b"", pa.large_binary())
    blocks: list[bytes] = []
    for first in range(0, len(strings), _BATCH):
        ended = pc.binary_join_element_wise(
            strings.slice(first, _BATCH).cast(pa.large_binary()), nothing, end
        )
        starts = np.frombuffer(ended.buffers()[1], np.int64)[: len(ended) + 1]
        cuts = [*starts[:-1:BLOCK].tolist(), int(starts[-1])]
        data = memoryview(ended.buffers()[2])
        blocks += (compressor.compress(data[a:b]) for a, b in pairwise(cuts))
    return {
        f"{name}.blocks": np.frombuffer(b"".join(blocks), np.uint8),
        f"{name}.starts": np.cumsum([0, *map(len, blocks)], dtype=np.int64),
        f"{name}.size": np.array([len(strings)], np.int64),
    }


def append_strings(name: str, batches: Iterable[pa.Array], arrays: ScratchArrays) -> Iterator[None]:
    """The same in a step for each batch. All but the last must be whole blocks."""
    size = 0
    arrays.append({f"{name}.blocks": np.empty(0, np.uint8), f"{name}.starts": np.zeros(1, np.int64)})
    for batch in batches:
        part, size = write_strings(name, batch), size + len(batch)
        starts = part[f"{name}.starts"][1:] + arrays.length(f"{name}.blocks")
        arrays.append({f"{name}.blocks": part[f"{name}.blocks"], f"{name}.starts": starts})
        yield
    arrays.append({f"{name}.size": np.array([size], np.int64)})


def key_array(dictionary: Dictionary) -> pa.Array:
    """A dictionary's keys as a `TripleTable` holds them."""
    return pa.array(dictionary.keys(), pa.large_string(), size=len(dictionary))


def lexical_forms(table: TripleTable) -> pa.Array:
    """The text of every literal, by id."""
    keys = table.keys.slice(0, table.literal_count)
    quoted = pc.list_element(pc.split_pattern(keys, '"', max_splits=1, reverse=True), 0)
    return pc.utf8_slice_codeunits(quoted, 1)


def write_dictionary(table: TripleTable, texts: pa.Array) -> Written:
    literals = {"terms.literals": np.array([len(texts)], np.int64)}
    return write_strings("terms", table.keys) | literals | _ordinals(texts, 0)


def append_dictionary(batches: Iterable[pa.Array], arrays: ScratchArrays) -> Iterator[None]:
    """The same in a step for each of one or more batches of keys. All but the last must be whole blocks."""

    def with_ordinals() -> Iterator[pa.Array]:
        literals = 0
        for batch in batches:
            table = keys_alone(batch)
            # Every number and date starts with a sign, a point or a digit, and those sort together.
            first, last = table.rank('"+'), table.rank('":')
            if first < last or not literals:
                arrays.append(_ordinals(lexical_forms(keys_alone(batch[first:last])), literals + first))
            literals += table.literal_count
            yield batch
        arrays.append({"terms.literals": np.array([literals], np.int64)})

    return append_strings("terms", with_ordinals(), arrays)


def _ordinals(texts: pa.Array, first: int) -> Written:
    """The numbers and the dates among the texts of the literals from the id `first` on."""
    written = {}
    for scale, pattern in (("number", NUMBER), ("date", DATE)):
        fits = pc.match_substring_regex(texts, pattern)
        forms = texts.filter(fits)
        if scale == "date":
            forms = pc.replace_substring(pc.utf8_slice_codeunits(forms, 0, 10), "-", "")
        written[f"{scale}.ids"] = pc.indices_nonzero(fits).to_numpy().astype(np.int32) + first
        written[f"{scale}.values"] = forms.cast(pa.float64()).to_numpy()
    return written


def own_names(table: TripleTable, ids: Ids) -> tuple[Ids, pa.Array]:
    """Those of the terms that are IRIs with a word in their local name, and those names."""
    ids = ids[ids < table.rank("_")]
    iris = pc.utf8_slice_codeunits(table.keys.take(ids), 1, -1)
    names = pc.struct_field(pc.extract_regex(iris, LOCAL_NAME), "name")
    wordy = pc.and_not(
        pc.match_substring_regex(names, r"\pL"), pc.match_substring_regex(names, "[0-9a-f-]{24}")
    )
    wordy = wordy.fill_null(False)
    coded = names.filter(wordy).dictionary_encode()
    spelt = pa.array(map(spell_out, coded.dictionary.to_pylist()), pa.large_string())
    return ids[wordy.to_numpy(zero_copy_only=False)], spelt.take(coded.indices)
