"""The individuals, the schema that they use, and each one's kind."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from q2s.errors import SourceError
from q2s.index.core_graph import CoreGraph
from q2s.index.stages.shares import INDIVIDUALS, UNLABELLED, Division, Share, ShareGraphs, whole_graph
from q2s.spill.arrays import WORKING, ScratchArrays
from q2s.spill.pages import windows
from summarizer.arrays import NO_IDS, Ids, Integers, contains
from summarizer.clustering import NO_CLASS, Kind, group_by_kind
from summarizer.naming import find_unlabelled, read_schema
from summarizer.schema import RDF, Schema, find_individuals


class Kinds(NamedTuple):
    """Each kind's classes, homes and number of members."""

    classes: list[list[int]]
    homes: list[list[int]]
    members: Integers


def write_schema(division: Division) -> Schema:
    """Write the schema, and the flags `INDIVIDUALS` and `UNLABELLED`."""
    arrays = division.arrays
    ((schema, *packed),) = division.spread(partial(judge, arrays, division.outlined), [division.shares])
    arrays.append({"schema": schema.to_array()})
    for name, bits in zip((INDIVIDUALS, UNLABELLED), packed, strict=True):
        for window in windows(bits):
            left = int(arrays["terms.size"][0]) - arrays.length(name)
            arrays.append({name: np.unpackbits(window)[:left].view(bool)})
    return schema


def judge(
    arrays: ScratchArrays, outlined: CoreGraph | None, shares: list[Share]
) -> tuple[Schema, NDArray[np.uint8], NDArray[np.uint8]]:
    """One piece of work, since these rules judge the graph as a whole. It goes through the shares in turn."""
    graph, parts = (outlined, [outlined]) if outlined else (whole_graph(arrays), ShareGraphs(arrays, shares))
    individuals = find_individuals(graph, parts)
    try:
        schema = read_schema(graph, individuals, parts)
    except OverflowError as error:
        raise SourceError(
            f"{error}, which is the limit. Leave out the longest chains of rdfs:subClassOf."
        ) from None
    return schema, np.packbits(individuals), np.packbits(find_unlabelled(parts, schema, individuals))


def write_kinds(division: Division, schema: Schema) -> Kinds:
    """Write each term's kind."""
    arrays = division.arrays
    # Kinds are numbered by their codes, so until all are known a term has its kind's place in `met`.
    met = {NO_CLASS.code: (0, NO_CLASS)}
    places = arrays.zeros(f"{WORKING}kinds", arrays.length(INDIVIDUALS), np.int32)
    for ids, which, kinds in division.spread(partial(_group, arrays, schema), division.shares):
        places[ids] = np.array([met.setdefault(kind.code, (len(met), kind))[0] for kind in kinds])[which]
    order, found = zip(*(met[code] for code in sorted(met)), strict=True)
    numbers = np.argsort(order).astype(np.int16 if len(found) < 2**15 else np.int32)
    members = np.zeros(len(found), np.int64)
    for some, are_individuals in zip(windows(places), windows(arrays[INDIVIDUALS]), strict=True):
        part = numbers.take(some)
        members += np.bincount(part.compress(are_individuals), minlength=len(members))
        arrays.append({"rack.kinds": part - ~are_individuals})
    homes = [NO_CLASS.homes if members[0] else [], *(each.homes for each in found[1:])]
    return Kinds([each.classes for each in found], homes, members)


def _group(arrays: ScratchArrays, schema: Schema, share: Share) -> tuple[Ids, Integers, list[Kind]]:
    graph = share.graph(arrays)
    if not len((types := graph.pairs(graph.find(f"{RDF}type"))).subjects):
        return NO_IDS, NO_IDS, []
    known = contains(np.array(sorted(schema.classes), np.int32), types.objects)
    return group_by_kind(types.where(arrays[INDIVIDUALS].take(types.subjects) & known), schema)
