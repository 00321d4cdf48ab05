"""Terms that we keep although they break a specification: off-spec IRIs and ill-typed literals."""

import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph as ox
from rdflib import XSD

from q2s.rdf.blocks import in_parallel
from q2s.rdf.parse_run import excerpt, were
from q2s.rdf.syntax import grammar
from q2s.rdf.table import TripleTable

_PART_IRIS = 100_000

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


def off_spec_iris(table: TripleTable) -> list[str]:
    """The keys of the IRIs that RFC 3987 does not allow."""
    iris = table.keys[table.literal_count : table.rank("_")]
    parts = (iris[start : start + _PART_IRIS] for start in range(0, len(iris), _PART_IRIS))
    doubtful = in_parallel(lambda part: _without(part, grammar.VALID_IRI), parts)
    return [key for _, keys in doubtful for key in keys.to_pylist() if not is_valid_iri(key[1:-1])]


def ill_typed_literals(table: TripleTable) -> pa.Array:
    """The keys of the numbers, dates and booleans whose text does not fit their datatype."""
    literals = table.keys[: table.literal_count]
    return _without(literals.filter(pc.match_substring_regex(literals, _CHECKED)), _WELL_TYPED)


def audit(table: TripleTable) -> list[str]:
    """One warning that sums up all such terms, or none."""
    iris, literals = off_spec_iris(table), ill_typed_literals(table)
    found = []
    if iris:
        found.append(f"{were(len(iris), 'off-spec IRI')} kept as written, such as {excerpt(iris[0])}")
    if len(literals):
        example = excerpt(literals[0].as_py())
        found.append(f"{were(len(literals), 'ill-typed literal')} kept as written, such as {example}")
    return ["; ".join(found) + "."] if found else []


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
