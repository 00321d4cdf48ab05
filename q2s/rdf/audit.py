"""Terms that we keep although they break a specification: off-spec IRIs and ill-typed literals."""

from collections.abc import Iterable
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph as ox
from rdflib import XSD

from q2s.errors import SourceError
from q2s.rdf.parse_run import excerpt, were
from q2s.rdf.syntax import grammar
from q2s.rdf.table import TripleTable

_DECIMAL = r"[+-]?(?:\d+\.?\d*|\.\d+)"
_YEAR = r"-?(?:[1-9]\d{4,}|\d{4})"
_DAY = r"(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d)|(?:0[13-9]|1[0-2])-30|(?:0[13578]|1[02])-31)"
_TIME = r"(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?|24:00:00(?:\.0+)?)"
_ZONE = r"(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)?"

#: XSD datatypes and their lexical forms. Leap years and the bounds of fixed-size integers are not checked.
_FORMS = {
    "integer|long|int|short|byte": r"[+-]?\d+",
    "nonNegativeInteger|unsigned(?:Long|Int|Short|Byte)": r"\+?\d+|-0+",
    "positiveInteger": r"\+?0*[1-9]\d*",
    "nonPositiveInteger": r"-\d+|\+?0+",
    "negativeInteger": r"-0*[1-9]\d*",
    "decimal": _DECIMAL,
    "double|float": rf"{_DECIMAL}(?:[eE][+-]?\d+)?|[+-]?INF|NaN",
    "boolean": "true|false|0|1",
    "date": f"{_YEAR}-{_DAY}{_ZONE}",
    "dateTime|dateTimeStamp": f"{_YEAR}-{_DAY}T{_TIME}{_ZONE}",
    "time": _TIME + _ZONE,
    "gYear": _YEAR + _ZONE,
    "gYearMonth": f"{_YEAR}-(?:0[1-9]|1[0-2]){_ZONE}",
}
_CHECKED = rf'"\^\^<{XSD}(?:{"|".join(_FORMS)})>$'
_WELL_TYPED = "|".join(rf'"(?:{form})"\^\^<{XSD}(?:{names})>' for names, form in _FORMS.items())


class Finding(NamedTuple):
    """How many terms of a kind break their specification, and the first one's key."""

    kind: str
    terms: int
    example: str


def audit(table: TripleTable, strict: bool) -> list[Finding]:
    """Of some sorted keys: the IRIs that RFC 3987 does not allow, and the values that do not fit their datatype."""
    doubtful = _without(table.keys[table.literal_count : table.rank("_")], grammar.VALID_IRI)
    iris = [key for key in doubtful.to_pylist() if not is_valid_iri(key[1:-1])]
    # The parser has checked the IRIs of files, but nothing has checked those of a graph.
    if strict and iris:
        raise SourceError(f"{excerpt(iris[0])} is not a valid IRI, which --strict requires.")
    found = [Finding("off-spec IRI", len(iris), iris[0])] if iris else []
    if len(literals := table.keys[: table.literal_count]):
        literals = _without(literals.filter(pc.match_substring_regex(literals, _CHECKED)), _WELL_TYPED)
    return found + (
        [Finding("ill-typed literal", len(literals), literals[0].as_py())] if len(literals) else []
    )


def audit_warnings(audits: Iterable[list[Finding]]) -> list[str]:
    """One warning that sums up the audits of all keys in order, or none."""
    found, told = [each for some in audits for each in some], []
    for kind in sorted({each.kind for each in found}, reverse=True):
        mine = [each for each in found if each.kind == kind]
        count = were(sum(each.terms for each in mine), kind)
        told.append(f"{count} kept as written, such as {excerpt(mine[0].example)}")
    return ["; ".join(told) + "."] if told else []


def is_valid_iri(iri: str) -> bool:
    """Whether this is an absolute IRI by RFC 3987."""
    try:
        ox.NamedNode(iri)
    except ValueError:
        return False
    return True


def _without(keys: pa.Array, pattern: str) -> pa.Array:
    if not len(keys):
        return keys
    return keys.filter(pc.invert(pc.match_substring_regex(keys, f"^(?:{pattern})$")))
