"""A SPARQL FILTER expression as a test of its one variable."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from rdflib import XSD, Literal, URIRef, Variable

from q2s.errors import QueryError
from q2s.semplore.model.query import And, Compare, Not, OneOf, Or, Query
from q2s.semplore.sparql.syntax import Node, unsupported

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
_NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "=", "IN": "NOT IN", "NOT IN": "IN"}
_NUMERIC = {XSD[name] for name in "integer decimal double float int long short nonNegativeInteger".split()}
_TEXT_FUNCTIONS = ("REGEX", "CONTAINS", "STRSTARTS", "STRENDS")


def conjuncts(expression: Any) -> Iterator[Any]:
    """The operands of a top-level `&&`, which may each test another variable."""
    if isinstance(expression, Node) and expression.kind == "ConditionalAndExpression":
        for each in (expression["expr"], *expression["other"]):
            yield from conjuncts(each)
    else:
        yield expression


def read(
    expression: Any, variable: Variable, exists: Callable[[Node], Query], negated: bool = False
) -> Query:
    """The terms for which the expression is true, or false if `negated`. `exists` reads a nested group.

    Negation is pushed down to the comparisons: a value that is no number is neither above 5 nor not above it.
    """
    if not isinstance(expression, Node):
        raise unsupported("A FILTER of a bare variable or constant", "Compare a variable with a constant.")
    match expression.kind:
        case "ConditionalAndExpression" | "ConditionalOrExpression":
            parts = [
                read(each, variable, exists, negated) for each in (expression["expr"], *expression["other"])
            ]
            return And(parts) if (expression.kind == "ConditionalAndExpression") != negated else Or(parts)
        case "UnaryNot":
            return read(expression["expr"], variable, exists, not negated)
        case "Builtin_EXISTS" | "Builtin_NOTEXISTS":
            found = exists(expression["graph"])
            return found if (expression.kind == "Builtin_EXISTS") != negated else Not(found)
        case "RelationalExpression":
            return _comparison(expression, variable, negated)
    raise _refusal(expression)


def _refusal(expression: Node) -> QueryError:
    if not expression.kind.startswith(("Builtin_", "Aggregate_", "Function")):
        return unsupported(
            "Arithmetic or a nested test in a comparison", "Compare a variable with a constant."
        )
    name = expression.kind.partition("_")[2].upper() or f"<{expression['iri']}>"
    advice = 'Search text with ?x q2s:text "words".' if name in _TEXT_FUNCTIONS else ""
    return unsupported(f"The function {name}", advice)


def _constant(operand: Any) -> URIRef | Literal:
    if isinstance(operand, Node) and operand.kind in ("UnaryMinus", "UnaryPlus"):
        number = operand["expr"]
        if isinstance(number, Literal) and number.datatype in _NUMERIC:
            return Literal(f"{'-' if operand.kind == 'UnaryMinus' else ''}{number}", datatype=number.datatype)
    if isinstance(operand, Node):
        raise _refusal(operand)
    if not isinstance(operand, URIRef | Literal):
        raise unsupported("A comparison of two variables")
    return operand


def _comparison(expression: Node, variable: Variable, negated: bool) -> Query:
    left, operator, right = expression["expr"], expression["op"].upper(), expression.get("other", [])
    if isinstance(right, Variable) and operator in _MIRRORED:
        left, operator, right = right, _MIRRORED[operator], left
    if not isinstance(left, Variable):
        raise (
            _refusal(left)
            if isinstance(left, Node)
            else unsupported("A comparison that starts with a constant")
        )
    if left != variable:
        raise QueryError(f"No pattern binds ?{left} in the braces of the FILTER that tests it.")
    operator = _NEGATED[operator] if negated else operator
    if operator in _MIRRORED:
        return _compared(operator, _constant(right))
    listed = map(_constant, right if isinstance(right, list) else [])
    return (
        Or(_compared("=", each) for each in listed)
        if operator == "IN"
        else And(_compared("!=", each) for each in listed)
    )


def _compared(operator: Any, constant: URIRef | Literal) -> Query:
    datatype = constant.datatype if isinstance(constant, Literal) else None
    if datatype == XSD.dateTime:
        raise unsupported("A comparison with an xsd:dateTime", "Dates are compared by the day: use xsd:date.")
    if datatype != XSD.date and datatype not in _NUMERIC:
        if operator not in ("=", "!="):
            raise unsupported(f"{operator} with anything but a number or an xsd:date")
        return OneOf([constant]) if operator == "=" else Not(OneOf([constant]))
    try:
        value = date.fromisoformat(constant) if datatype == XSD.date else float(constant)
    except ValueError:
        raise QueryError(
            f"{str(constant)[:40]!r} is not a valid {'date' if datatype == XSD.date else 'number'}."
        ) from None
    return Compare("<", value) | Compare(">", value) if operator == "!=" else Compare(operator, value)
