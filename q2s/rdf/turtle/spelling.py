"""Terms as Turtle writes them to keys: prefixed names are spelt out, and numbers get their datatypes."""

from collections.abc import Callable, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from rdflib import RDF, XSD

from q2s.rdf.syntax import grammar
from q2s.rdf.syntax.columnar import Mask, keys_of, matches
from q2s.rdf.syntax.quads import Fault
from q2s.rdf.turtle.tokens import bytes_of
from summarizer.arrays import Ids

_KEYWORDS = {"a": f"<{RDF.type}>", **{each: f'"{each}"^^<{XSD.boolean}>' for each in ("true", "false")}}
_AS_IS, _LITERAL, _NAME, _NUMBER, _KEYWORD, _HARD = range(6)
_WAY_BY_START = np.full(256, _NAME, np.int8)
_WAY_BY_START[list(b"<_")], _WAY_BY_START[ord('"')] = _AS_IS, _LITERAL
_WAY_BY_START[list(b"+-0123456789")] = _NUMBER


def _strings(*texts: str) -> pa.Array:
    return pa.array(texts, pa.large_string())


def _joined(*parts: pa.Array | str) -> pa.Array:
    given = (pa.scalar(each, pa.large_string()) if isinstance(each, str) else each for each in (*parts, ""))
    return pc.binary_join_element_wise(*given)


def _halves(strings: pa.Array, between: str, reverse: bool = False) -> tuple[pa.Array, pa.Array]:
    both = pc.split_pattern(strings, between, max_splits=1, reverse=reverse).flatten()
    firsts = np.arange(0, len(both), 2)
    return both.take(firsts), both.take(firsts + 1)


def _iris(names: pa.Array, prefixes: Mapping[str, str], strict: bool) -> pa.Array:
    """Raises Fault for a prefix that is unknown or that makes doubtful IRIs."""
    used, local = _halves(names, ":")
    used = used.dictionary_encode()
    spaces = [prefixes.get(each, "") for each in used.dictionary.to_pylist()]
    iris = _joined("<", _strings(*spaces).take(used.indices), local, ">")
    checked = iris if strict else _joined("<", _strings(*spaces), ">")
    if any("\\" in each for each in spaces) or not matches(checked, f"^{grammar.iri(strict)}$").all():
        raise Fault("A prefixed name needs the real parser")
    return iris


def _numbers(numbers: pa.Array) -> pa.Array:
    datatypes = _strings(*(f'"^^<{each}>' for each in (XSD.integer, XSD.decimal, XSD.double)))
    return _joined(
        '"', numbers, datatypes.take(np.maximum(matches(numbers, r"\."), 2 * matches(numbers, "[eE]")))
    )


def spelt_out(
    terms: pa.Array,
    are_hard: Mask,
    prefixes: Mapping[str, str],
    strict: bool,
    parse: Callable[[pa.Array], pa.Array],
) -> tuple[pa.Array, Ids]:
    """The keys of one or more terms, and each term's place among them. `parse` reads the hard ones. Raises Fault."""
    data, bounds = bytes_of(terms)
    ways, escapes = _WAY_BY_START.take(data.take(bounds[:-1])), bool((data == ord("\\")).any())
    keywords = _strings(*_KEYWORDS)
    ways[pc.is_in(terms, keywords).to_numpy(zero_copy_only=False)] = _KEYWORD
    ways[are_hard] = _HARD

    def literals(some: pa.Array) -> pa.Array:
        if (named := pa.array(matches(some, r'"\^\^[^<"]+$'))).true_count:
            texts, datatypes = _halves(some.filter(named), "^^", reverse=True)
            some = pc.replace_with_mask(some, named, _joined(texts, "^^", _iris(datatypes, prefixes, strict)))
        if pc.ends_with(some, "angString>").true_count:
            raise Fault("The real parser knows which datatypes need a language")
        return keys_of(some, escapes, False)

    spell: dict[int, Callable[[pa.Array], pa.Array]] = {
        _AS_IS: lambda some: keys_of(some, True, False) if escapes else some,
        _LITERAL: literals,
        _NAME: lambda some: _iris(some, prefixes, strict),
        _NUMBER: _numbers,
        _KEYWORD: lambda some: _strings(*_KEYWORDS.values()).take(pc.index_in(some, keywords)),
        _HARD: parse,
    }
    places, done, parts = np.empty(len(terms), np.int32), 0, []
    for way, change in spell.items():
        if len(chosen := np.flatnonzero(ways == way)):
            parts.append(change(terms.take(chosen)))
            places[chosen] = np.arange(done, done := done + len(chosen))
    return pa.concat_arrays(parts), places
