"""The individuals, the schema that they use, and each one's kind."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from q2s.index.core_graph import CoreGraph
from q2s.semplore.core import Core
from q2s.spark import jobs
from q2s.spark.jobs import Cluster, Saved, spans
from q2s.spark.scratch import ScratchArrays
from q2s.spark.shares import INDIVIDUALS, UNLABELLED, Share, shares_of
from summarizer.arrays import NO_IDS, Arrays, Ids, Integers, contains
from summarizer.clustering import NO_CLASS, Kind, group_by_kind
from summarizer.naming import find_unlabelled, read_schema
from summarizer.schema import RDF, Schema, find_individuals


class Kinds(NamedTuple):
    """The schema, and each kind's classes, homes and number of members."""

    schema: Schema
    classes: list[list[int]]
    homes: list[list[int]]
    members: Integers


def write_kinds(cluster: Cluster, arrays: ScratchArrays) -> Kinds:
    """Write the schema, each term's kind, and the flags `INDIVIDUALS` and `UNLABELLED`."""
    for part in cluster.stream(judge, [arrays]).values():
        arrays.append(part)
    typed = cluster.stream(partial(_group, arrays), shares_of(arrays))
    found = sorted({kind.code: kind for *_, kinds in typed.values() for kind in kinds}.values())
    members = _write_numbers(typed, {kind.code: at for at, kind in enumerate(found, 1)}, arrays)
    homes = [NO_CLASS.homes if members[0] else [], *(each.homes for each in found)]
    return Kinds(Schema.from_array(arrays["schema"]), [[], *(each.classes for each in found)], homes, members)


def judge(arrays: Arrays) -> Iterator[Arrays]:
    """One task, since these rules judge the graph as a whole. It goes through the shares in turn."""
    graph, parts = CoreGraph(Core(arrays)), [each.graph(arrays) for each in shares_of(arrays)]
    individuals = find_individuals(graph, parts)
    schema = read_schema(graph, individuals, parts)
    unlabelled = np.zeros(graph.terms, bool)
    unlabelled[find_unlabelled(graph, schema, individuals)] = True
    yield {"schema": schema.to_array()}
    for span in spans(graph.terms, jobs.BATCH_ROWS):
        some = slice(span.start, span.stop)
        yield {INDIVIDUALS: individuals[some], UNLABELLED: unlabelled[some]}


def _group(arrays: Arrays, share: Share) -> Iterator[tuple[Ids, Integers, list[Kind]]]:
    graph = share.graph(arrays)
    if len((types := graph.pairs(graph.find(f"{RDF}type"))).subjects):
        schema = Schema.from_array(arrays["schema"])
        known = contains(np.array(sorted(schema.classes), np.int32), types.objects)
        yield group_by_kind(types.where(arrays[INDIVIDUALS][types.subjects] & known), schema)


def _write_numbers(typed: Saved, numbers: dict[int, int], arrays: ScratchArrays) -> Integers:
    """Write `rack.kinds`, given the number of each kind's code. Returns how many members each kind has."""
    individuals, members, done = arrays[INDIVIDUALS], np.zeros(len(numbers) + 1, np.int64), 0
    width: type[np.signedinteger] = np.int16 if len(members) < 2**15 else np.int32

    def write(end: int, ids: Integers, kinds: Integers) -> int:
        for first in range(done, end, jobs.BATCH_ROWS):
            part = individuals[first : min(first + jobs.BATCH_ROWS, end)].astype(width) - 1
            mine = slice(*ids.searchsorted([first, first + jobs.BATCH_ROWS]))
            part[ids[mine] - first] = kinds[mine]
            members[:] += np.bincount(part[part >= 0], minlength=len(members))
            arrays.append({"rack.kinds": part})
        return end

    for ids, places, kinds in typed.values():
        if len(ids):
            done = write(int(ids[-1]) + 1, ids, np.array([numbers[kind.code] for kind in kinds])[places])
    write(len(individuals), NO_IDS, NO_IDS)
    return members
