"""The entities of an XML document, restated for an RDF parser that knows only the plainest declarations."""

import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

#: The longest text of one entity once it is expanded. Real ones abbreviate a namespace.
MAX_ENTITY_CHARS = 1 << 20

REFERENCE = re.compile(r"&([^#;&\s]+);")

_BUILT_IN = {"amp", "lt", "gt", "quot", "apos"}
_ESCAPES = {ord(char): f"&#{ord(char)};" for char in '"<>\n'}
_SUBSET = re.compile(rb"<!DOCTYPE\s[^\[>]*\[")


def restated(entities: Mapping[str, str]) -> bytes:
    """Declarations on one line, each after those that it uses. Raises ValueError with the reason.

    An entity that uses an undeclared one is left out, since XML allows that as long as nothing uses it.
    """
    uses = {
        name: [each for each in REFERENCE.findall(value) if each not in _BUILT_IN]
        for name, value in entities.items()
    }
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        raise ValueError(f"The entity {error.args[1][0]} refers to itself") from None
    lengths: dict[str, int] = {}
    for name in order:
        if name in entities and all(each in lengths for each in uses[name]):
            lengths[name] = len(entities[name]) + sum(lengths[each] for each in uses[name])
            if lengths[name] > MAX_ENTITY_CHARS:
                raise ValueError(
                    f"The entity {name} expands to more than {MAX_ENTITY_CHARS:,} characters, the limit"
                )
    return _declarations({name: entities[name] for name in lengths})


def with_entities(head: bytes, entities: Mapping[str, str]) -> bytes:
    """The start of a document that has no XML declaration, with those of some entities that it lacks."""
    lacking = {
        name: value
        for name, value in entities.items()
        if not re.search(rf"<!ENTITY\s+{name}\s".encode(), head)
    }
    if lacking and (subset := _SUBSET.search(head)):
        return head[: subset.end()] + _declarations(lacking) + head[subset.end() :]
    if lacking and b"<!DOCTYPE" not in head:
        return b"<!DOCTYPE RDF [" + _declarations(lacking) + b"]>" + head
    return head


def _declarations(entities: Mapping[str, str]) -> bytes:
    return "".join(
        f'<!ENTITY {name} "{value.translate(_ESCAPES)}">' for name, value in entities.items()
    ).encode()
