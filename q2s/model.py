"""The query model: immutable trees that stand for sets of terms. `docs/queries.md` defines each node.

>>> import q2s
>>> from q2s.model import Concept, Related, Text
>>> nobel = "https://example.org/nobel/"
>>> query = Text("curie") & Related(nobel + "birthCity", Text("warsaw"))
>>> q2s.open("demo").query(query)[0].label
'Marie Curie'
"""

from q2s.semplore.model.comparisons import Compared, Exceeds, Ranked, Same
from q2s.semplore.model.json_form import from_json, to_json
from q2s.semplore.model.query import (
    And,
    Bottom,
    Bound,
    Compare,
    Concept,
    Count,
    Extreme,
    Having,
    Like,
    Measure,
    Not,
    OneOf,
    Or,
    Query,
    Related,
    Step,
    Text,
    Top,
    Words,
)
from q2s.semplore.model.select import Ask, Elapsed, Field, Order, Select, Total
from q2s.semplore.vocabulary import CONTENT, DOCUMENT, MENTIONS, TITLE

__all__ = [
    "CONTENT",
    "DOCUMENT",
    "MENTIONS",
    "TITLE",
    "And",
    "Ask",
    "Bottom",
    "Bound",
    "Compare",
    "Compared",
    "Concept",
    "Count",
    "Elapsed",
    "Exceeds",
    "Extreme",
    "Field",
    "Having",
    "Like",
    "Measure",
    "Not",
    "OneOf",
    "Or",
    "Order",
    "Query",
    "Ranked",
    "Related",
    "Same",
    "Select",
    "Step",
    "Text",
    "Top",
    "Total",
    "Words",
    "from_json",
    "to_json",
]
