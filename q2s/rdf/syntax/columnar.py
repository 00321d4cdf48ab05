"""Lines of N-Triples or N-Quads to a block, with no Python loop over lines.

Each line is cut at its first two gaps, into subject, predicate and tail. The pieces are dictionary-encoded,
so each distinct one is validated and turned into a key once. A line with any piece that the patterns do not
accept is *odd*, and the caller gives it to the real parser.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from rdflib import RDF, XSD

from q2s.rdf.blocks import Block, KeyTriple, block_of
from q2s.rdf.syntax import grammar
from q2s.rdf.table import Ids

Mask = NDArray[np.bool_]


class Split(NamedTuple):
    """The block of the ordinary lines, the line of each of its rows, and the odd lines, counted from 0."""

    block: Block
    rows: NDArray[np.intp]
    odd: NDArray[np.intp]

    def complete(self, parse: Callable[[int], list[KeyTriple]]) -> Block:
        """The block of all lines in their order, given a way to parse an odd one."""
        parsed = [(line, triple) for line in self.odd.tolist() for triple in parse(line)]
        if not parsed:
            return self.block
        extra = block_of(triple for _, triple in parsed)
        cells = np.concatenate([self.block.cells, extra.cells + len(self.block.keys)])
        order = np.argsort(np.concatenate([self.rows, [line for line, _ in parsed]]), kind="stable")
        return Block(pa.concat_arrays([self.block.keys, extra.keys]), cells[order])


def _cuts(text: bytes) -> NDArray[np.int64]:
    """Where each line's three pieces start, and last the text's end. A piece keeps the gap after it."""
    data = np.frombuffer(text, np.uint8)
    gaps = (data <= ord(" ")).nonzero()[0]
    is_end = data.take(gaps) == ord("\n")
    is_last = is_end | (data.take(gaps + 1, mode="clip") > ord(" "))
    if not is_last.all():
        gaps, is_end = gaps.compress(is_last), is_end.compress(is_last)
    ends = is_end.nonzero()[0]
    cuts = np.zeros(3 * len(ends) + 1, np.int64)
    cuts[3::3] = gaps.take(ends) + 1
    is_indented = data.take(cuts[:-1:3]) <= ord(" ")
    firsts = np.append(0, ends + 1)[:-1] + is_indented
    for at in (0, 1):
        cuts[at + 1 :: 3] = gaps.take(np.minimum(firsts + at, ends)) + 1
    return cuts


def strings_between(text: bytes, offsets: NDArray[np.int64]) -> pa.Array:
    """The text between offsets, not copied."""
    return pa.LargeStringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(text))


def split(text: bytes, *, strict: bool, graphs: bool) -> Split:
    """Read the ordinary lines of a text. With `graphs`, a line may name a graph, which is dropped."""
    cuts = _cuts(text)
    encoded = strings_between(text, cuts).dictionary_encode()
    distinct, cells = encoded.dictionary, encoded.indices.to_numpy().reshape(-1, 3)
    spelt = (distinct.buffers()[2] or pa.py_buffer(b"")).to_pybytes()

    iri = grammar.iri(strict)
    node = f"(?:{iri}|{grammar.BLANK_NODE})"
    object_, end = f"(?:{node}|{grammar.literal(strict)})", r"[ \t]*\.[ \t]*\n"
    are_nodes, are_tails = _plain_iris(distinct, b"" if strict else spelt)
    ordinary = _fitting(distinct, cells[:, 0], rf"[ \t]*{node}[ \t]+", are_nodes)
    ordinary &= _fitting(distinct, cells[:, 1], rf"{iri}[ \t]+", are_nodes)
    has_tail = _fitting(distinct, cells[:, 2], object_ + end, are_tails)
    # Most files that might name graphs name none, and are spared the search for them.
    if graphs := graphs and not has_tail.all():
        has_tail[~has_tail] = _fitting(
            distinct, cells[~has_tail, 2], rf"{object_}[ \t]+{node}{end}", are_tails
        )
    ordinary &= has_tail
    if b"^" in spelt and b"angString>" in spelt:
        # These datatypes need a language tag, and the parser words the complaint.
        ordinary &= ~matches(distinct, rf"\^\^<{RDF}(?:l|dirL)angString>")[cells[:, 2]]
    rows, odd = np.flatnonzero(ordinary), np.flatnonzero(~ordinary)
    if len(odd):
        used = _used(cells[rows], len(distinct))
        distinct, cells = distinct.filter(used), (np.cumsum(used, dtype=np.int32) - 1)[cells[rows]]
        odd = odd[~matches(strings_between(text, cuts[::3].copy()).take(odd), r"^[ \t]*(?:#.*)?\n$")]
    return Split(Block(keys_of(distinct, b"\\" in spelt, graphs), cells), rows, odd)


def _plain_iris(pieces: pa.Array, spelt: bytes) -> tuple[Mask, Mask]:
    """The pieces that are a web address and one space, and those that are one and end a line; none without `spelt`.

    Most pieces are, and counting their special characters takes a third of the time that a pattern does.
    """
    if not spelt:
        return np.zeros(len(pieces), np.bool_), np.zeros(len(pieces), np.bool_)
    data, starts = np.frombuffer(spelt, np.uint8), np.frombuffer(pieces.buffers()[1], np.int64)
    special = (data <= ord('"')) | (data | 2 == ord(">")) | (data == ord("\\"))
    counts = np.diff(special.nonzero()[0].searchsorted(starts[: len(pieces) + 1]))
    is_web = pc.or_(pc.starts_with(pieces, "<http:"), pc.starts_with(pieces, "<https:"))
    nodes, tails = (
        pc.and_(is_web, pc.ends_with(pieces, end)).to_numpy(zero_copy_only=False) & (counts == count)
        for end, count in (("> ", 3), ("> .\n", 4))
    )
    return nodes, tails


def _fitting(pieces: pa.Array, column: Ids, pattern: str, sure: Mask) -> Mask:
    """Whether the piece at each position is all of a pattern. Each distinct one is matched once, unless `sure`."""
    doubtful = _used(column, len(pieces)) & ~sure
    fits = matches(pieces.filter(doubtful), f"^{pattern}$")
    if fits.all():
        return np.ones(len(column), np.bool_)
    doubtful[doubtful] = ~fits
    return ~doubtful[column]


def matches(strings: pa.Array, pattern: str) -> Mask:
    if not len(strings):
        # Compiling the pattern is most of the cost of a small file.
        return np.zeros(0, np.bool_)
    found: Mask = pc.match_substring_regex(strings, pattern).to_numpy(zero_copy_only=False)
    return found


def _used(ids: Ids, count: int) -> Mask:
    """Which of `count` ids occur."""
    used = np.zeros(count, np.bool_)
    used[ids.astype(np.intp)] = True
    return used


def keys_of(pieces: pa.Array, escapes: bool, graphs: bool) -> pa.Array:
    """The key of each valid piece."""
    # No term starts or ends with one of these characters, so this takes gaps, a tail's final dot and nothing more.
    terms = pc.ascii_trim(pieces, ". \t\n")
    if graphs:
        terms = _rewrite(terms, _has_graph(terms), _drop_graph)
    typed = f"^^<{XSD.string}>"
    terms = _rewrite(
        terms,
        pc.ends_with(terms, typed),
        lambda some: pc.binary_slice(some.view(pa.large_binary()), 0, -len(typed)).view(pa.large_string()),
    )
    quoted = pc.starts_with(terms, '"')
    terms = _rewrite(terms, quoted, _lower_languages)
    if escapes:
        terms = _rewrite(terms, pc.match_substring_regex(terms, r"\\"), _unescape)
    return terms


def _rewrite(terms: pa.Array, mask: pa.Array, change: Callable[[pa.Array], pa.Array]) -> pa.Array:
    if not mask.true_count:
        return terms
    some = terms.filter(mask)
    return terms if (changed := change(some)) is some else pc.replace_with_mask(terms, mask, changed)


def _has_graph(terms: pa.Array) -> pa.Array:
    # Only a string can hold a gap, and a graph name holds no quote.
    return pc.match_substring_regex(terms, r'[ \t][^" \t]+$')


def _drop_graph(terms: pa.Array) -> pa.Array:
    return pc.list_element(pc.ascii_split_whitespace(terms, max_splits=1, reverse=True), 0)


def _lower_languages(literals: pa.Array) -> pa.Array:
    def lower(tagged: pa.Array) -> pa.Array:
        parts = pc.split_pattern(tagged, "@", max_splits=1, reverse=True)
        text, tag = pc.list_element(parts, 0), pc.ascii_lower(pc.list_element(parts, 1))
        return pc.binary_join_element_wise(text, tag, pa.scalar("@", pa.large_string()))

    return _rewrite(literals, pc.match_substring_regex(literals, r'"@[a-z0-9-]*[A-Z][A-Za-z0-9-]*$'), lower)


def _unescape(terms: pa.Array) -> pa.Array:
    return pa.array(map(grammar.unescape, terms.to_pylist()), pa.large_string())
