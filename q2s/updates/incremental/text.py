"""The text postings of a delta: the values that the base lacks, and the words whose counts have changed."""

from collections import Counter

import numpy as np
import pyarrow as pa

from q2s.index.delta.layout import Rows
from q2s.semplore.building import writer
from q2s.semplore.strings import StringTable
from q2s.updates.incremental.revision import Revision
from summarizer.arrays import Arrays, Ids


def _strings(arrays: Arrays, name: str) -> list[str]:
    table = StringTable(arrays, name)
    return list(table.scan(range(len(table))))


def _number(base: Arrays, name: str, strings: list[str]) -> tuple[Ids, writer.Written]:
    """The lasting number of each of some ascending strings, and the table of those that the base lacks."""
    table, numbers = StringTable(base, name), []
    places: dict[str, int] = {}
    for string in strings:
        at = table.rank(string.encode())
        if at == len(table) or table[at] != string:
            places[string], at = at, len(table) + len(places)
        numbers.append(at)
    written = writer.write_strings(name, pa.array(list(places), pa.large_string()))
    return np.array(numbers, np.int32), written | {
        f"{name}.places": np.array(list(places.values()), np.int32)
    }


def revise_text(revision: Revision, rows: Rows) -> writer.Written:
    """`rows` are those of all terms that the delta has touched."""
    base, terms, ids = revision.base, revision.terms, rows["id"]
    had, has = (ids < terms.base_size) & (base["text.lengths"].take(ids, mode="clip") > 0), rows["words"] > 0
    values, gained = terms.index_text(ids[has & ~had])
    lost = terms.index_text(ids[had & ~has])[1]
    gained_words = _strings(gained, "words")
    counts = Counter(dict(zip(gained_words, gained["words.counts"].tolist(), strict=True)))
    counts.subtract(dict(zip(_strings(lost, "words"), lost["words.counts"].tolist(), strict=True)))
    words = sorted(counts)
    numbers, written = _number(base, "words", words)
    stems, added_stems = _number(base, "stems", _strings(gained, "stems"))
    changes, known = np.array([counts[word] for word in words], np.int32), numbers < len(base["words.counts"])
    stem_of = dict(zip(gained_words, stems[gained["words.stems"]].tolist(), strict=True))
    return {
        **written,
        **added_stems,
        "words.changed": numbers[known],
        "words.changed_counts": base["words.counts"][numbers[known]] + changes[known],
        "words.counts": changes[~known],
        "words.stems": np.array([stem_of[words[at]] for at in np.flatnonzero(~known).tolist()], np.int32),
        "text.lost": ids[had & ~has],
        "text.stems": stems,
        "text.starts": gained["text.starts"],
        "text.values": values[gained["text.values"]],
        "text.repeats": gained["text.repeats"],
    }
