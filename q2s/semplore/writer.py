"""A table's terms to the dictionary and the text postings. The only part of the core that needs Arrow."""

from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import zstandard
from numpy.typing import NDArray

from q2s.rdf.blocks import in_parallel
from q2s.rdf.table import TripleTable
from q2s.semplore.dictionary import DATE, NUMBER, Dictionary
from q2s.semplore.strings import BLOCK, END
from summarizer.arrays import NO_IDS, Ids, Ragged, pack, tally, unpack
from summarizer.words import LOCAL_NAME, SEPARATORS, spell_out, split_words, stems_of

Written = dict[str, NDArray[Any]]

#: Longer runs of letters are checksums or encoded data, which nobody types.
LONGEST_WORD = 64
_BATCH = 1 << 18
_SPACES = np.frombuffer(bytes.maketrans(SEPARATORS.encode(), b" " * len(SEPARATORS)), np.uint8)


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


def key_array(dictionary: Dictionary) -> pa.Array:
    """A dictionary's keys as a `TripleTable` holds them."""
    return pa.array(dictionary.keys(), pa.large_string(), size=len(dictionary))


def lexical_forms(table: TripleTable) -> pa.Array:
    """The text of every literal, by id."""
    keys = table.keys.slice(0, table.literal_count)
    quoted = pc.list_element(pc.split_pattern(keys, '"', max_splits=1, reverse=True), 0)
    return pc.utf8_slice_codeunits(quoted, 1)


def write_dictionary(table: TripleTable, texts: pa.Array) -> Written:
    written = write_strings("terms", table.keys)
    written["terms.literals"] = np.array([len(texts)], np.int64)
    for scale, pattern in (("number", NUMBER), ("date", DATE)):
        fits = pc.match_substring_regex(texts, pattern)
        forms = texts.filter(fits)
        if scale == "date":
            forms = pc.replace_substring(pc.utf8_slice_codeunits(forms, 0, 10), "-", "")
        written[f"{scale}.ids"] = pc.indices_nonzero(fits).to_numpy().astype(np.int32)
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


def _chunks(texts: pa.Array) -> tuple[Ids, pa.Array]:
    """The runs between separators, each with the position of its text."""
    texts = pa.concat_arrays([texts])
    _, starts, data = texts.buffers()
    spaced = pa.py_buffer(_SPACES[np.frombuffer(data or b"", np.uint8)])
    lists = pc.ascii_split_whitespace(
        pa.Array.from_buffers(pa.large_string(), len(texts), [None, starts, spaced])
    )
    return pc.list_parent_indices(lists).to_numpy().astype(np.int32), lists.flatten()


def _words_of(chunks: pa.Array) -> tuple[pa.Array, Ragged]:
    """The words of some chunks, and for each chunk the positions of its own among them.

    Most chunks are one word already, but for their case. Python splits the others.
    """
    is_plain = pc.or_(pc.ascii_is_alpha(chunks), pc.ascii_is_decimal(chunks))
    is_plain = pc.and_(is_plain, pc.less_equal(pc.binary_length(chunks), LONGEST_WORD))
    plain, others = pc.ascii_lower(chunks.filter(is_plain)), chunks.filter(pc.invert(is_plain)).to_pylist()
    split = [[word for word in split_words(chunk) if len(word) <= LONGEST_WORD] for chunk in others]
    flags = is_plain.to_numpy(zero_copy_only=False)
    lengths = np.ones(len(chunks), np.int64)
    lengths[~flags] = list(map(len, split))
    positions = np.empty(int(lengths.sum()), np.int32)
    positions[(~flags).repeat(lengths).argsort(kind="stable")] = np.arange(len(positions))
    words = pa.concat_arrays([plain, pa.array(chain.from_iterable(split), pa.large_string())])
    return words, Ragged(np.append(0, lengths.cumsum()), positions)


def _occurrences(ids: Ids, texts: pa.Array) -> tuple[pa.Array, Ids, Ids]:
    """Some words, and every word of every text as its position among those and the text's id."""
    owners, chunks = _chunks(texts)
    coded = chunks.dictionary_encode()
    words, rows = _words_of(coded.dictionary)
    positions, lengths = rows.gather(coded.indices.to_numpy())
    return words, positions, ids[owners].repeat(lengths)


def _numbered(strings: pa.Array) -> tuple[pa.Array, Ids]:
    """The distinct strings in order, and the position there of each given one."""
    coded = strings.dictionary_encode()
    order = pc.sort_indices(coded.dictionary).to_numpy()
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    return coded.dictionary.take(order), ranks[coded.indices.to_numpy()]


class Tokenised(NamedTuple):
    """The distinct words in order; for every word of every value, its place there and the value's id."""

    words: pa.Array
    word_ids: Ids
    values: Ids
    #: For each term, the number of its words.
    lengths: NDArray[np.uint16]


def find_words(ids: Ids, texts: pa.Array, terms: int) -> Tokenised:
    batches = (slice(first, first + _BATCH) for first in range(0, len(ids), _BATCH))
    found = [each for _, each in in_parallel(lambda part: _occurrences(ids[part], texts[part]), batches)]
    words, numbers = _numbered(
        pa.concat_arrays([pa.array([], pa.large_string()), *(each[0] for each in found)])
    )
    firsts = np.cumsum([0, *(len(each[0]) for each in found)])
    word_ids = np.concatenate(
        [NO_IDS, *(numbers[at:][each[1]] for at, each in zip(firsts, found, strict=False))]
    )
    values = np.concatenate([NO_IDS, *(each[2] for each in found)])
    return Tokenised(
        words, word_ids, values, np.minimum(np.bincount(values, minlength=terms), 65535).astype(np.uint16)
    )


def write_text(ids: Ids, texts: pa.Array, terms: int) -> Written:
    """The arrays of a `TextIndex` over the given values."""
    return invert(find_words(ids, texts, terms))


def invert(found: Tokenised) -> Written:
    words, word_ids, values, lengths = found
    stems, stem_ids = _numbered(pa.array(stems_of(words.to_pylist()), pa.large_string()))
    keys, repeats = tally(pack(stem_ids[word_ids], values))
    postings = Ragged.from_sorted(*unpack(keys), len(stems))
    return {
        **write_strings("words", words),
        **write_strings("stems", stems),
        "words.stems": stem_ids,
        "words.counts": np.bincount(word_ids, minlength=len(words)).astype(np.int32),
        "text.starts": postings.starts,
        "text.values": postings.values,
        "text.repeats": np.minimum(repeats, 255).astype(np.uint8),
        "text.lengths": lengths,
    }
