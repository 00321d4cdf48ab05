"""Which ontologies the sources import and do not include. Their labels and classes would be missed silently."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath
from urllib.parse import unquote

import numpy as np
import pyarrow.compute as pc
from rdflib import OWL, RDF, RDFS, XSD

from q2s.rdf.blocks import Block
from q2s.rdf.files.compression import plain_name
from q2s.rdf.parse_run import ParseRun, excerpt

#: What these say is built in.
_BUILT_IN = (RDF, RDFS, OWL, XSD)
_MOST_NAMED = 5


def note_ontologies(block: Block, reading: ParseRun) -> None:
    """Record the ontologies that a block declares, and those that it imports."""
    of_owl = pc.indices_nonzero(pc.starts_with(block.keys, f"<{OWL}")).to_numpy()
    keys = np.array(block.keys.take(of_owl).to_pylist(), object)

    def iris(known: str, column: int, wanted: int) -> list[str]:
        if not len(codes := of_owl[keys == f"<{known}>"]):
            return []
        found = block.keys.take(block.cells[np.isin(block.cells[:, column], codes), wanted]).to_pylist()
        return [key[1:-1] for key in found if key[0] == "<"]

    reading.imports.update(iris(OWL.imports, 1, 2))
    reading.ontologies.update(iris(OWL.Ontology, 2, 0), iris(OWL.versionIRI, 1, 2))


def missing_imports(readings: Sequence[ParseRun]) -> list[str]:
    """One warning, or none. An import is given if a source declares it, or is a file of its name."""
    given = {
        *map(_plain, map(str, _BUILT_IN)),
        *(_plain(iri) for each in readings for iri in each.ontologies),
    }
    names = [_stem(each.name) for each in readings]
    missing = {
        iri: each.name
        for each, own in zip(readings, names, strict=True)
        for iri in sorted(each.imports)
        if _plain(iri) not in given and names.count(_stem(iri)) <= (_stem(iri) == own)
    }
    if not missing:
        return []
    what = "an ontology that was" if len(missing) == 1 else f"{len(missing):,} ontologies that were"
    return [
        f"owl:imports in {_listed(dict.fromkeys(missing.values()))} names {what} not given: {_listed(missing)}. "
        "q2s opens only what it is given, so index the files together to search by what they define."
    ]


def _plain(iri: str) -> str:
    """An ontology's IRI without the differences between the ways in which people write it."""
    return re.sub(r"^https?://|(?:\.(?:owl|rdf|ttl))?[#/]*$", "", iri)


def _stem(address: str) -> str:
    return PurePosixPath(plain_name(unquote(address).replace("\\", "/").rstrip("#"))).stem.lower()


def _listed(items: Iterable[str]) -> str:
    listed = [excerpt(item, 200) for item in items]
    more = f" and {len(listed) - _MOST_NAMED:,} more" if len(listed) > _MOST_NAMED else ""
    return ", ".join(listed[:_MOST_NAMED]) + more
