"""A store's graph as the summarizer sees it: the triples that the index keeps, and an outline of the others."""

from functools import cached_property

import numpy as np

from q2s.endpoint.protocol.batches import cut, in_batches, tagged
from q2s.endpoint.protocol.client import Client
from q2s.endpoint.protocol.paging import Select, groups, number
from q2s.index.core_graph import CoreGraph
from q2s.index.from_endpoint.counts import Degrees, changing
from q2s.semplore.core import Core
from summarizer.arrays import Flags, Ids, Integers
from summarizer.graph import KindPairs, Pairs
from summarizer.schema import RDF

#: For each relation that stays in the store, the degrees of its subjects and of its objects.
Outline = dict[int, tuple[Degrees, Degrees]]


class OutlinedGraph(CoreGraph):
    """`outline` counts the triples that `core` lacks. Their ends are IRIs that a query can name."""

    def __init__(self, client: Client, core: Core, outline: Outline) -> None:
        super().__init__(core)
        self._client, self._outline = client, outline
        self.predicates = sorted({*self.predicates, *outline})

    def pairs(self, predicate: int | None) -> Pairs:
        """The kept triples, and then a stand-in for each subject and each object of the others.

        The stand-ins say who has the predicate, and link no term to an individual but itself: a subject stands
        with itself, and an object with the predicate.
        """
        kept = super().pairs(predicate)
        if predicate is None or predicate not in self._outline:
            return kept
        (subjects, _), (objects, _) = self._outline[predicate]
        sources = np.concatenate([kept.subjects, subjects, np.full(len(objects), predicate, np.int32)])
        return Pairs(sources, np.concatenate([kept.objects, subjects, objects]), np.ones(len(sources), bool))

    def links(self, predicate: int, kinds: Ids) -> KindPairs:
        """Every end in the outline must be an individual."""
        kept = KindPairs.of(super().pairs(predicate), kinds)
        if predicate not in self._outline:
            return kept
        subjects, objects = self._outline[predicate]
        margins = [Degrees.summed((kinds[each.terms], each.counts)) for each in (subjects, objects)]
        if min(len(each.terms) for each in margins) == 1:
            # With one kind at either end, the degrees at the other say it all.
            sources, targets = np.broadcast_arrays(*(each.terms for each in margins))
            counts = max(margins, key=lambda each: len(each.terms)).counts
        else:
            inverse = len(objects.terms) < len(subjects.terms)
            near, far, counts = self._asked(predicate, inverse, kinds)
            sources, targets = (far, near) if inverse else (near, far)
            for found, margin in zip((sources, targets), margins, strict=True):
                if not all(map(np.array_equal, Degrees.summed((found, counts)), margin)):
                    raise changing(self._client, self._core.dictionary.key(predicate))
        counted = sources, targets, np.ones(len(counts), bool), counts
        return KindPairs._make(map(np.append, kept, counted))

    @cached_property
    def _type_sets(self) -> Integers:
        """For each term, a number for the set of IRIs among its types. Individuals that share it share a kind."""
        types = self.pairs(self.find(f"{RDF}type"))
        members, classes, _ = types.where(self._are_iris(types.objects))
        # A set is told by the sum of its members' random 64-bit codes.
        codes, sums = (
            np.random.default_rng(0).integers(0, 2**64, self.terms, np.uint64),
            np.zeros(self.terms, np.uint64),
        )
        np.add.at(sums, members, codes[classes])
        return np.unique(sums, return_inverse=True)[1]

    def _are_iris(self, ids: Ids) -> Flags:
        return ~self.are_literals(ids) & ~self.are_blank(ids)

    def _asked(self, predicate: int, inverse: bool, kinds: Ids) -> tuple[Ids, Ids, Integers]:
        """The outlined triples by the kinds of their near and far ends.

        The store is told the near ends' kinds. It groups the far ends by their types and names one of each
        group, whose kind the index knows. So what a kind is never has to be said in SPARQL.
        """
        client, dictionary = self._client, self._core.dictionary
        near, relation = self._outline[predicate][inverse], dictionary.key(predicate)
        owners, kept = self._core.postings.of(predicate, inverse).follow(near.terms)
        owners, kept = owners[self._are_iris(kept)], kept[self._are_iris(kept)]
        totals = near.counts + np.bincount(owners, minlength=len(near.terms))

        def ask(batch: slice) -> list[tuple[int, int, int]]:
            terms = near.terms[batch]
            some = tagged("x", map(dictionary.key, terms.tolist()), kinds[terms].tolist())
            edge = f"?y {relation} ?x" if inverse else f"?x {relation} ?y"
            types = 'MD5(GROUP_CONCAT(DISTINCT COALESCE(STR(?c), ""); separator=" "))'
            each = (
                f"SELECT ?tag ?y (COUNT(DISTINCT ?x) AS ?m) ({types} AS ?types) WHERE {{ {some} {edge} "
                "FILTER(isIRI(?y)) OPTIONAL { ?y a ?c FILTER(isIRI(?c)) } } GROUP BY ?tag ?y"
            )
            query = f"SELECT ?tag (SAMPLE(?y) AS ?one) (SUM(?m) AS ?n) WHERE {{ {{ {each} }} }} GROUP BY ?tag ?types"
            found = []
            for tag, one, count in groups(
                client, Select(query, ("tag", "one", "n")), int(totals[batch].sum())
            ):
                if (example := dictionary.find_key(one)) is None:
                    raise changing(client, relation)
                found.append((number(client, tag), example, number(client, count)))
            return found

        tags, examples, counts = np.concatenate(list(in_batches(ask, cut(len(near.terms))))).T
        # The store has counted the kept triples too, whose far ends need not be individuals.
        far = self._type_sets[np.append(examples, kept)]
        cells = np.append(tags, kinds[near.terms[owners]]) * self.terms + far
        keys, which = np.unique(cells, return_inverse=True)
        sums = np.bincount(which, np.append(counts, np.full(len(kept), -1))).astype(np.int64)
        kind_of = np.full(self._type_sets.max() + 1, -1, np.int32)
        kind_of[self._type_sets[kinds >= 0]] = kinds[kinds >= 0]
        near_kinds, type_sets = np.divmod(keys[sums != 0], self.terms)
        return near_kinds.astype(np.int32), kind_of[type_sets], sums[sums != 0]
