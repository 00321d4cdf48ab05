"""What a caller hands to a query, checked and put in the one form that is stored."""

import math
import re
import reprlib
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from typing import Any, TypeVar

from rdflib import BNode, Literal, URIRef

from q2s.errors import QueryError
from q2s.rdf.terms import Term, from_key

T = TypeVar("T")

SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
#: Characters in a query's text, whether keywords, SPARQL or JSON.
LONGEST_QUERY = 1_000_000

_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 80


def refusal(wanted: str, given: object) -> QueryError:
    return QueryError(f"{wanted}, not {_brief.repr(given)}.")


def as_iri(given: object, role: str) -> URIRef:
    if isinstance(given, URIRef):
        return given
    if isinstance(given, str) and not isinstance(given, Literal | BNode) and SCHEME.match(given):
        return str.__new__(URIRef, given)
    raise refusal(f"{role} must be a full IRI such as 'http://example.org/Film'", given)


def as_term(given: object) -> Term:
    """An rdflib term as it is, and a plain string as an IRI."""
    if isinstance(given, URIRef | Literal | BNode):
        return given
    if isinstance(given, str) and SCHEME.match(given):
        return from_key(f"<{given}>")
    raise refusal("A term must be a full IRI, or a value wrapped in rdflib.Literal", given)


def as_tuple(given: Iterable[T], role: str) -> tuple[T, ...]:
    if isinstance(given, tuple):
        return given
    if isinstance(given, str | dict) or not isinstance(given, Iterable):
        raise refusal(f"{role} must be a list", given)
    return tuple(given)


def as_number(given: Any, role: str) -> float:
    try:
        if isinstance(given, Real) and not isinstance(given, bool) and math.isfinite(given):
            return float(given)
    except OverflowError:
        raise QueryError(f"{role} is too large a number.") from None
    raise refusal(f"{role} must be a finite number", given)


def as_count(given: Any, role: str) -> int:
    if not isinstance(given, Integral) or isinstance(given, bool) or int(given) < 0:
        raise refusal(f"{role} must be a whole number, 0 or more", given)
    return int(given)


def check_type(given: object, kind: type, wanted: str) -> None:
    if not isinstance(given, kind):
        raise refusal(wanted, given)


def check_flag(given: object, role: str) -> None:
    if given not in (True, False):
        raise refusal(f"{role} must be True or False", given)


def check_choice(given: object, choices: Collection[str], role: str) -> None:
    if not isinstance(given, str) or given not in choices:
        raise refusal(f"{role} must be one of {', '.join(choices)}", given)


def check_length(text: str) -> None:
    if len(text) > LONGEST_QUERY:
        raise QueryError(f"The query has {len(text):,} characters, and the limit is {LONGEST_QUERY:,}.")
