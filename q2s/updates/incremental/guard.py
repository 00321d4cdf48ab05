"""What a delta leaves alone: which terms are schema, which classes and properties are in use, what labels.

Each check raises NeedsRebuild where a fresh build might judge otherwise than the base's did.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from q2s.index.core_graph import CoreGraph
from q2s.index.delta.layout import ABSENT, NeedsRebuild
from q2s.index.snapshot import Index
from q2s.rdf import pairs
from q2s.rdf.pairs import Values
from q2s.updates.incremental.revision import Revision
from summarizer import naming
from summarizer import schema as judge
from summarizer.arrays import NO_IDS, Arrays, Flags, Ids, distinct, locate
from summarizer.rack import OWN_NAME, UNTYPED
from summarizer.schema import RDF

#: An attribute is judged anew while it has at most this many values, or so many for each triple of the delta.
#: A larger one keeps its verdict until the next rebuild, so that an update need not read it.
JUDGED_VALUES, JUDGED_A_TRIPLE = 10_000, 20


class Guard:
    def __init__(self, revision: Revision) -> None:
        self._revision, self._graph = revision, revision.base_graph
        graph, postings = self._graph, revision.old.base.postings
        self._type, self._typing = graph.find(f"{RDF}type"), judge.typing_predicates(graph)
        self._iris = {predicate: graph.text(predicate) for predicate in graph.predicates}
        members = postings.of(self._type, inverse=True)
        self._classes = members.sources
        kinds = {graph.text(at): at for at in self._classes.tolist()}
        declared = (members.targets_of(kinds[iri]) for iri in judge.CLASS_KINDS if iri in kinds)
        self._declared = len(distinct(np.concatenate([NO_IDS, *declared])))
        found = [postings.predicates, self._classes]
        found += [members.targets_of(at) for iri, at in kinds.items() if judge.has_schema_members(iri)]
        for predicate, iri in self._iris.items():
            found += [postings.of(predicate, way).sources for way in (False, True)[: judge.schema_ends(iri)]]
        self._items = distinct(np.concatenate(found)).astype(np.int64)
        cells = postings.of(graph.find(f"{RDF}first"), inverse=True).follow(self._items.astype(np.int32))[1]
        nil = [at for at in [revision.terms.find(f"<{RDF}nil>")] if at is not None]
        #: The terms that are not data, as `find_individuals` has them.
        self.schema_terms: Values = pairs.union(
            [self._items, cells.astype(np.int64), np.array(nil, np.int64)]
        )
        self._nil = np.array(nil, np.int64)

    def _is_own(self, predicate: int) -> bool:
        return not judge.is_built_in(self._iris[predicate]) and predicate not in self._typing

    def check_triples(self) -> None:
        revision, properties = self._revision, self._revision.schema.properties
        for predicate, (keys, _, now) in revision.differences.items():
            if not (predicate in properties or predicate in self._typing) or not revision.new.size(predicate):
                raise NeedsRebuild("a property came into use or went out of it")
            iri, objects = self._iris.get(predicate), pairs.low(keys)
            if (
                iri is None
                or judge.schema_ends(iri)
                or pairs.contains(self.schema_terms, pairs.high(keys)).any()
                or (iri == f"{RDF}first" and pairs.contains(self._items, objects).any())
            ):
                raise NeedsRebuild("the description of a class or property changed")
            if predicate == self._type:
                self._check_classes(pairs.union([objects]))
            elif self._is_own(predicate):
                linked = pairs.contains(self.schema_terms, objects) & ~pairs.contains(self._nil, objects)
                self._check_links(
                    pairs.union([objects[linked]]), pairs.union([objects[linked & (now == ABSENT)]])
                )

    def _check_classes(self, classes: Values) -> None:
        revision, terms = self._revision, self._revision.terms
        assert self._type is not None
        keys = [terms.key(at) for at in classes.tolist() if at not in revision.schema.classes]
        if (
            not locate(classes, self._classes)[1].all()
            or not revision.new.lengths(self._type, classes, inverse=True).all()
            or any(key[0] == "<" and key[1:-1] not in judge.TRIVIAL for key in keys)
            or any(judge.has_schema_members(terms.key(at)[1:-1]) for at in classes.tolist())
        ):
            raise NeedsRebuild("a class came into use or went out of it")

    def _check_links(self, linked: Values, losing: Values) -> None:
        """A class or property is an individual too for as long as data links to it."""
        revision = self._revision
        for predicate in filter(self._is_own, self._iris if len(losing) else ()):
            edges = revision.new.edges(predicate, losing, inverse=True, every=False)
            from_data = edges[~pairs.contains(self.schema_terms, pairs.low(edges))]
            losing = pairs.without(losing, pairs.high(from_data))
        if len(losing) or (revision.base["rack.kinds"][linked] < 0).any():
            raise NeedsRebuild("a class or property became an individual, or ceased to be one")

    def check_summary(self, tables: Arrays) -> None:
        revision, base = self._revision, self._revision.base
        if set(tables["rack.kind_classes.values"].tolist()) != revision.schema.classes.keys():
            raise NeedsRebuild("a class came into use or went out of it")
        attributes = set(tables["rack.a_edges"]["predicate"].tolist())
        counted = {*attributes, *tables["rack.ports"]["predicate"].tolist(), *self._typing}
        if (attributes ^ set(base["rack.a_edges"]["predicate"].tolist())) - {OWN_NAME} or not all(
            predicate in counted or self._has_data(predicate) for predicate in revision.differences
        ):
            raise NeedsRebuild("a property came into use or went out of it")

    def _has_data(self, predicate: int) -> bool:
        subjects = pairs.high(self._revision.new.relation(predicate))
        return not pairs.contains(self.schema_terms, subjects).all()

    def check_individuals(self, typed: int, index: Index) -> None:
        """Whether the graph is an ontology depends on how many individuals it has, of which `typed` have a class."""
        nodes = self._revision.base["rack.c_nodes"]
        shapes = [
            at for at, each in self._revision.schema.classes.items() if each.iri.startswith(judge.SHACL)
        ]
        base_typed = int(nodes["count"][~np.isin(nodes["class"], [UNTYPED, *shapes])].max(initial=0))
        fewest = min(typed, base_typed) - len(self.schema_terms)
        may_be_idle = len(self.schema_terms) >= max(judge.FEWEST_IDLE, judge.IDLE_AN_INDIVIDUAL * fewest)
        if may_be_idle or self._declared > judge.CLASSES_AN_INDIVIDUAL * max(fewest, 0):
            individuals = judge.find_individuals(CoreGraph(index.core))
            if (individuals != (index.rack.kinds >= 0)).any():
                raise NeedsRebuild("the graph became an ontology, or ceased to be one")

    def check_labels(self, delta_triples: int, index: Index) -> None:
        revision, schema = self._revision, self._revision.schema
        attributes = sorted(set(revision.base["rack.a_edges"]["predicate"].tolist()) - {OWN_NAME})
        ranks = {each: naming.label_rank(schema.properties[each]) for each in attributes}
        trusted: list[int] = []
        for attribute in sorted(attributes, key=ranks.__getitem__):
            if (
                ranks[attribute][0]
                and revision.differences.keys() & {attribute, *trusted}
                and revision.new.size(attribute) <= max(JUDGED_VALUES, JUDGED_A_TRIPLE * delta_triples)
            ):
                look: Callable[[], bool] = partial(_look_like_labels, index, schema.properties[attribute].iri)
                verdict = naming.gives_labels(ranks[attribute][0], self._labelled(attribute, trusted), look)
                if verdict != (attribute in schema.labels):
                    raise NeedsRebuild("other attributes now give the labels")
            trusted += [attribute] * (attribute in schema.labels)

    def _valued(self, keys: Values) -> Values:
        """The subject of each pair whose object is a literal."""
        return pairs.high(keys[self._revision.terms.are_literals(pairs.low(keys).astype(np.int32))])

    def _labelled(self, attribute: int, labels: list[int]) -> Flags:
        graph = self._revision.new
        subjects = self._valued(graph.relation(attribute))
        ids = pairs.union([subjects])
        return pairs.contains(pairs.union([self._valued(graph.edges(at, ids)) for at in labels]), subjects)


def _look_like_labels(index: Index, attribute: str) -> bool:
    values: Ids = index.core.relation(attribute).pairs()[1]
    return naming.looks_like_labels(CoreGraph(index.core), values[index.core.dictionary.are_literals(values)])
