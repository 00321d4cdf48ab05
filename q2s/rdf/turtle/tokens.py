"""A piece of Turtle as a row of terms and marks.

The text is cut at the gaps that quotes show to be outside strings. That is a guess, but each distinct token is then
matched whole, so from a true start the cuts are right up to the first token that is `ODD`.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from q2s.rdf.syntax import grammar
from q2s.rdf.syntax.columnar import Mask, matches, strings_between
from summarizer.arrays import Ids, Integers, Ragged, run_starts

#: The kinds of atom. Five are terms: a `STRING` is a literal that ends with its quote, and `VERB` the keyword `a`.
#: Five are marks, and `ODD` is whatever else there may be.
IRI, BLANK, LITERAL, STRING, VERB, COMMA, SEMICOLON, DOT, OPEN, CLOSE, ODD = range(11)

_PREFIXED = r"(?:[A-Za-z][A-Za-z0-9_-]*)?:(?:[A-Za-z0-9_](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?)?"
# Terms whose ends are clear, though only the real parser can tell what they stand for.
_NAME_PART = r"(?:[A-Za-z0-9_:%\x{80}-\x{10FFFF}-]|\\[^\s\[\],;.])"
_NAME = rf"(?:[A-Za-z][A-Za-z0-9_-]*)?:(?:(?:{_NAME_PART}|\.|\\[,;.])*{_NAME_PART})?"
_REFERENCE = r'<[^<>"\x00-\x20]*>'
_ANY_STRING = r'''"""(?:"{0,2}(?:[^"\\]|\\.))*"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*\''''
_HARD = rf"{_REFERENCE}|{_NAME}|(?:{_ANY_STRING})(?:@{grammar.LANGUAGE}|\^\^(?:{_REFERENCE}|{_NAME}))?"
_NUMBER = r"[+-]?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
_GAPS = " \t\n"


class Atoms(NamedTuple):
    kinds: NDArray[np.int8]
    #: For a term, its place in `terms`.
    values: Ids
    #: Terms as they are written, and whether only the real parser can read each.
    terms: pa.Array
    are_hard: Mask
    #: For each token, where it starts in the text, and how many atoms it has.
    starts: Integers
    counts: Integers
    #: Whether each token is the last of its line. It is worked out only if some may be odd.
    end_lines: Mask


def _token(term: str) -> str:
    return rf"^\[?(?:{term})?\]?[,;.]?[ \t\n]+$"


@cache
def _plain_token(strict: bool) -> str:
    nodes = f"{grammar.iri(strict)}|{grammar.BLANK_NODE}|{_PREFIXED}|a"
    return _token(rf"{nodes}|{grammar.literal(strict)}|{grammar.STRING}\^\^{_PREFIXED}|{_NUMBER}|true|false")


_KIND_BY_START = np.full(256, IRI, np.int8)
_KIND_BY_START[list(b"\"'+-0123456789")], _KIND_BY_START[ord("_")] = LITERAL, BLANK
_MARK_BY_END = np.zeros(256, np.int8)
_MARK_BY_END[list(b",;.")] = COMMA, SEMICOLON, DOT


def bytes_of(strings: pa.Array) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The bytes of some strings, and where each starts and the last one ends."""
    _, offsets, data = strings.buffers()
    starts = np.frombuffer(offsets, np.int64)[strings.offset :][: len(strings) + 1]
    return np.frombuffer(data, np.uint8) if data else np.zeros(1, np.uint8), starts


def _quotes(text: bytes, data: NDArray[np.uint8]) -> tuple[Integers, Integers]:
    """Where short strings open or close, and where long ones do."""
    quotes = np.flatnonzero(data == ord('"'))
    if b"\\" in text:
        slashes = np.flatnonzero(data == ord("\\"))
        places = np.arange(len(slashes))
        firsts = run_starts(slashes - places)
        escaping = (places - firsts.repeat(np.diff(firsts, append=len(slashes)))) % 2 == 0
        quotes = quotes[~np.isin(quotes, slashes[escaping] + 1, assume_unique=True)]
    if not (quotes[2:] - quotes[:-2] == 2).any():
        return quotes, quotes[:0]
    firsts = run_starts(quotes - np.arange(len(quotes)))
    lengths = np.diff(firsts, append=len(quotes))
    long, short = quotes[firsts].repeat(lengths // 3), quotes[(lengths < 3).repeat(lengths)]
    return short[long.searchsorted(short) % 2 == 0], long


def _starts(text: bytes) -> tuple[Integers, Mask | None] | None:
    """Where the tokens start, and which of them are no part of a comment if there is one."""
    data = np.frombuffer(text, np.uint8)
    is_gap = data <= ord(" ")
    opens = np.empty(len(data), bool)
    opens[0] = not is_gap[0]
    np.greater(is_gap[:-1], is_gap[1:], out=opens[1:])
    starts, (short, long) = opens.nonzero()[0], _quotes(text, data)
    if not len(starts) or text[: starts[0]].strip(_GAPS.encode()):
        return None
    if len(long):
        starts = starts[long.searchsorted(starts) % 2 == 0]
    has_comment = (data.take(starts) == ord("#")).any()
    # Quotes are counted line by line, so that a stray one in a comment does no harm.
    ends = np.flatnonzero(data == ord("\n")) if has_comment or len(short) % 2 else np.array([len(data)])
    before = np.bincount(starts.searchsorted(short, "right"), minlength=len(starts) + 1)[:-1].cumsum()
    if len(ends) > 1:
        before -= np.append(0, short.searchsorted(ends[:-1])).repeat(
            np.diff(starts.searchsorted(ends), prepend=0)
        )
    starts = starts[before & 1 == 0]
    if not has_comment or not len(comments := starts[data.take(starts) == ord("#")]):
        return starts, None
    stops = ends[ends.searchsorted(comments)]
    has_controls = ((data < ord(" ")) & (data != ord("\n")) & (data != ord("\t"))).any()
    if has_controls or (long.searchsorted(comments) != long.searchsorted(stops)).any():
        return None
    return starts, starts > np.append(-1, stops)[comments.searchsorted(starts, "right")]


def atoms_of(text: bytes, strict: bool) -> Atoms | None:
    """Of a text that ends with a newline. None if it is all for the real parser."""
    if not text or b"\r" in text or (found := _starts(text)) is None:
        return None
    starts, is_code = found
    encoded = strings_between(text, np.append(starts, len(text))).dictionary_encode()
    tokens, codes = encoded.dictionary, encoded.indices.to_numpy()
    is_known = matches(tokens, _plain_token(strict))
    are_hard, end_lines = ~is_known, np.zeros(0, bool)
    is_known[are_hard] = matches(tokens.filter(are_hard), _token(_HARD))
    if is_code is not None or not is_known.all():
        end_lines = matches(tokens, r"\n[ \t]*$").take(codes)
    if is_code is not None:
        end_lines[:-1] |= ~is_code[1:]
        starts, codes, end_lines = starts[is_code], codes[is_code], end_lines[is_code]

    # No term starts or ends with a mark, so a known token's first and last bytes tell which marks it has.
    tokens = pc.ascii_rtrim(tokens, _GAPS)
    data, bounds = bytes_of(tokens)
    marks = _MARK_BY_END.take(data.take(bounds[1:] - 1))
    last = bounds[1:] - 1 - (marks > 0)
    opens, closes = data.take(bounds[:-1]) == ord("["), (data.take(last) == ord("]")) & (last >= bounds[:-1])
    terms = pc.ascii_trim(tokens, "[],;.")
    kinds = _KIND_BY_START.take(data.take(bounds[:-1] + opens, mode="clip"))
    final = data.take(last - closes, mode="clip")
    kinds[(kinds == LITERAL) & ((final == ord('"')) | (final == ord("'")))] = STRING
    keywords = pc.index_in(terms, pa.array(["", "a", "true", "false"], pa.large_string()))
    keywords = keywords.fill_null(-1).to_numpy()
    kinds[keywords > 0] = np.where(keywords[keywords > 0] == 1, VERB, LITERAL)

    slots = np.full((len(tokens), 4), -1, np.int8)
    slots[opens, 0], slots[closes, 2] = OPEN, CLOSE
    slots[:, 1], slots[:, 3] = np.where(keywords == 0, -1, kinds), np.where(marks > 0, marks, -1)
    slots[~is_known] = (ODD, -1, -1, -1)
    filled = np.flatnonzero(slots.ravel() >= 0).astype(np.int32)
    places, counts = Ragged.from_sorted(filled >> 2, filled, len(tokens)).gather(codes)
    return Atoms(slots.ravel().take(places), places >> 2, terms, are_hard, starts, counts, end_lines)
