"""What an index holds, in figures."""

from dataclasses import dataclass

from q2s.index.snapshot import Index
from q2s.semplore.vocabulary import DOCUMENT


@dataclass(frozen=True)
class Info:
    """What an index holds."""

    #: Distinct asserted triples, and those that inference added.
    triples: int
    inferred: int
    individuals: int
    #: The size of the clustered RACK graph. There are as many K-Nodes as A-Edges.
    c_nodes: int
    r_edges: int
    a_edges: int
    bytes: int
    #: The files that it was built from.
    files: tuple[str, ...]
    #: What the build had to say about them.
    warnings: tuple[str, ...]
    #: How many of the individuals are documents.
    documents: int = 0
    #: How many updates have changed it since it was built from those files.
    updates: int = 0


def info_of(index: Index) -> Info:
    stored, rack = index.stored, index.plain.rack
    return Info(
        **{name: stored.facts[name] for name in ("triples", "inferred", "individuals")},
        c_nodes=len(rack.c_nodes),
        r_edges=len(rack.r_edges),
        a_edges=int((rack.a_edges["asserted"] > 0).sum()),
        bytes=sum(array.nbytes for array in stored.arrays.values()),
        files=tuple(stored.facts["files"]),
        warnings=tuple(stored.facts["warnings"]),
        documents=len(index.plain.core.members(DOCUMENT)),
        updates=stored.facts.get("updates", 0),
    )
