"""Inference on a cluster. Tasks run the local build's rules on their shares, and joins bring premises together.

`q2s.rdf.inference.shares` says what each form of rule needs, and does the same on one machine.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql
from rdflib import RDF

from q2s.rdf.inference.entailment import as_triples, reportable, saturate
from q2s.rdf.inference.facts import MAX_CLOSURE_TRIPLES, Facts, Part
from q2s.rdf.inference.ontology import AXIOM_CLASSES, stating_predicates
from q2s.rdf.inference.rules import Chain, Rules
from q2s.rdf.inference.shares import MEMBER, add_axioms, derive, premises_of
from q2s.rdf.pairs import Values
from q2s.rdf.table import Triples
from q2s.semplore.dictionary import Dictionary
from q2s.spark.jobs import Cluster, Saved, among, map_shares
from summarizer.arrays import Arrays

_TRIPLES = pa.schema([(end, pa.int32()) for end in "spo"])


class Inferred(NamedTuple):
    """Triples that may repeat, or be asserted too, and a bound on their number."""

    frame: DataFrame
    most: int


def entailed(cluster: Cluster, asserted: Saved, arrays: Arrays) -> Inferred | None:
    """What `asserted` entails, of the triples that an index keeps. `arrays` has the dictionary."""
    reasoner = _OnCluster(cluster, asserted, arrays)
    saturate(reasoner)
    if not (derived := reasoner.parts[1:]):
        return None
    kept = cluster.together(derived).where(reportable(reasoner.axioms(), *map(sql.col, "spo")))
    return Inferred(kept, sum(part.size for part in derived))


def _columns(triples: Triples) -> dict[str, Any]:
    return dict(zip("spo", triples, strict=True))


def _triples(rows: pa.Table) -> Triples:
    return Triples(*(rows[end].to_numpy() for end in "spo"))


def _derive(arrays: Arrays, rules: Rules, premises: set[int], share: pa.Table) -> Iterator[dict[str, Any]]:
    yield _columns(derive(Dictionary(arrays), rules, premises, _triples(share)))


class _OnCluster:
    """A `Reasoner` whose triples are in files, where they may repeat. The driver has a copy of the axioms."""

    def __init__(self, cluster: Cluster, asserted: Saved, arrays: Arrays) -> None:
        self._cluster, self._arrays = cluster, arrays
        #: The asserted triples, and what each step has added.
        self.parts = [asserted]
        self._unread = [asserted]
        self._axioms = Facts(Part(Dictionary(arrays), as_triples([])))
        self._type = self._axioms.id(RDF.type)

    def _known(self, predicates: set[int]) -> DataFrame:
        return self._cluster.together(self.parts).where(among("p", predicates))

    def _keep(self, part: Saved) -> Saved:
        if part.size:
            self.parts.append(part)
            self._unread.append(part)
        return part

    def _derived(self, triples: DataFrame, rules: Rules, premises: set[int]) -> DataFrame:
        return map_shares(triples, partial(_derive, self._arrays, rules, premises), _TRIPLES)

    def axioms(self) -> Facts:
        if self._unread:
            declares = (sql.col("p") == self._type) & among("o", map(self._axioms.id, AXIOM_CLASSES))
            states = among("p", stating_predicates(self._axioms)) | declares
            found, self._unread = self._cluster.together(self._unread).where(states).toArrow(), []
            add_axioms(self._axioms, _triples(found))
        return self._axioms

    def size(self, predicate: int) -> int:
        return int(self._known({predicate}).distinct().count())

    def add(self, predicate: int, candidates: Values) -> None:
        if len(fresh := self.axioms().add(predicate, candidates)):
            self.parts.append(self._cluster.store(pa.table(_columns(as_triples([(predicate, fresh)])))))

    def follow(self, chains: Sequence[Chain]) -> None:
        for first, second, result in chains:
            onward = self._known({second}).selectExpr("s as o", "o as far")
            joined = self._known({first}).join(onward, "o")
            self._keep(self._cluster.save(joined.selectExpr("s", f"{result} as p", "far as o")))

    def apply(self, rules: Rules) -> None:
        if not (rules.relations or rules.inclusions):
            return
        if rules.transitive:
            self._close(rules)
        one_premise = replace(rules, transitive=(), intersections=(), restrictions=())
        read = self._known({self._type, *one_premise.relations})
        self._keep(self._cluster.save(self._derived(read, one_premise, premises_of(rules))))
        if premises_of(rules):
            self._classify(rules)

    def _close(self, rules: Rules) -> None:
        """Add the closures. One is enough, for the reason in `close_properties`.

        A round extends only the pairs whose shortest path is as long as any yet sought, and by all that is
        known. So the length doubles, and no pair on a chain is found twice.
        """
        feeding = self._known({source for each in rules.transitive for source, _ in rules.feeders(each)})
        edges = feeding.union(self._derived(feeding, Rules(rules.implications), set()))
        edges = edges.where(among("p", rules.transitive)).distinct().withColumn("length", sql.lit(1))
        first = paths = self._cluster.save(edges)
        longest, before = 1, 0
        while paths.size > before:
            onward = paths.frame.selectExpr("s as o", "p", "o as far", "length as more")
            longer = paths.frame.where(f"length = {longest}").join(onward, ["o", "p"])
            both = paths.frame.unionByName(longer.selectExpr("s", "p", "far as o", "length + more as length"))
            longest, before = 2 * longest, paths.size
            paths = self._cluster.save(both.groupBy(*"spo").agg(sql.min("length").alias("length")))
            if paths.size - first.size > MAX_CLOSURE_TRIPLES:
                added = paths.frame.where("length > 1").groupBy("p").count()
                for predicate, _ in added.where(f"count > {MAX_CLOSURE_TRIPLES}").take(1):
                    raise self._axioms.too_large(predicate)
        self._keep(paths._replace(frame=paths.frame.drop("length")))

    def _classify(self, rules: Rules) -> None:
        """Apply intersections and restrictions, for as long as a restriction's filler gains members."""
        premises, fillers = premises_of(rules), {each.filler for each in rules.restrictions}
        within = Rules(inclusions=rules.inclusions, intersections=rules.intersections)
        restrictions = self._cluster.small(rules.restrictions, concept="int32", p="int32", filler="int32")
        edges = self._known({each.relation for each in rules.restrictions}).join(restrictions, "p")

        def members(triples: DataFrame, classes: set[int]) -> DataFrame:
            return triples.where(among("p", (self._type, MEMBER)) & among("o", classes))

        news = members(self._cluster.together(self.parts), fillers)
        while True:
            having = edges.join(news.selectExpr("s as o", "o as filler"), ["o", "filler"], "semi")
            # As a type, a membership counts as known, and is not derived again.
            known = members(self._cluster.together(self.parts), premises).withColumn("p", sql.lit(self._type))
            both = known.unionByName(having.selectExpr("s", f"{MEMBER} as p", "concept as o"))
            shares = both.repartition(self._cluster.shares(sum(part.size for part in self.parts)), "s")
            found = self._keep(self._cluster.save(self._derived(shares, within, premises)))
            if (news := members(found.frame, fillers)).isEmpty():
                return
