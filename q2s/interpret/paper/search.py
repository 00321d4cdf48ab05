"""The paper's rankings, end to end: phrases to K-Nodes, cursor expansion, and each tree as a query."""

from collections.abc import Hashable, Sequence
from functools import partial, reduce
from operator import and_
from typing import Any, cast

import numpy as np
from rdflib import URIRef

from q2s.index.snapshot import Index
from q2s.interpret.candidates import Candidate, Found
from q2s.interpret.keywords import Word, span
from q2s.interpret.mapping.mapper import Mapper
from q2s.interpret.mapping.runs import Run
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.paper.expansion import RANKINGS, Expansion, PathCursor
from q2s.rdf.terms import from_key
from q2s.semplore.model.query import Concept, OneOf, Query, Related, Top, Words
from summarizer.rack import OWN_NAME, UNTYPED
from summarizer.words import split_words, stem

#: A K-Node's exact values are named in the query if there are no more than this.
_MOST_EXACT = 50

#: For one phrase, each node that it matches, with the score D and what matched.
Matches = dict[Hashable, tuple[float, Mention]]


def _iri(text: str) -> URIRef:
    iri = from_key(f"<{text}>")
    assert isinstance(iri, URIRef)
    return iri


class PaperSearch:
    def __init__(self, index: Index, mapper: Mapper) -> None:
        self._index, self._values, self._aliases = index, mapper.values, mapper.aliases
        rack = index.rack
        self._k_nodes = {
            (node, predicate): at for at, (node, predicate, *_) in enumerate(rack.a_edges.tolist())
        }
        self._untyped = {
            rack.node_name(at) for at in np.flatnonzero(rack.c_nodes["class"] == UNTYPED).tolist()
        }
        # A concept's name is one more K-Node of its C-Node, and of its subclasses' C-Nodes.
        self._graph = cast("Any", rack.graph).copy()
        self._concepts: dict[tuple[str, ...], list[tuple[Hashable, int]]] = {}
        for node, concept in enumerate(rack.c_nodes["class"].tolist()):
            name = rack.node_name(node)
            for each in (concept, *rack.schema.classes[concept].ancestors) if concept != UNTYPED else ():
                k_node = (name, rack.schema.classes[each].iri, "name")
                self._graph.add_node(k_node, kind="K")
                self._graph.add_edge(name, k_node, "", cost=self._graph.nodes[name]["cost"])
                for words in {
                    tuple(map(stem, split_words(text))) for text in rack.schema.classes[each].names
                }:
                    self._concepts.setdefault(words, []).append((k_node, each))

    def _value_matches(self, run: Run) -> Matches:
        """D is the relevance of a K-Node's best single value, which is 1 if the value is just the phrase."""
        core, rack, matches = self._index.core, self._index.rack, Matches()
        for attribute, values in self._values.holders(run):
            at, owners = (
                (np.arange(len(values)), values)
                if attribute == OWN_NAME
                else core.postings.of(attribute, True).follow(values)
            )
            data = rack.kinds[owners] >= 0
            nodes, lengths = rack.kind_nodes.gather(rack.kinds[owners[data]])
            at, relevance = at[data].repeat(lengths), core.text.relevance(values, run.tokens)
            for node in np.unique(nodes).tolist():
                mine = np.unique(at[nodes == node])
                name = rack.k_node_name(self._k_nodes[node, attribute])
                exact = values[mine[relevance[mine] == 1]]
                query: Query = Words(" ".join(run.tokens))
                if 0 < len(exact) <= _MOST_EXACT:
                    query = OneOf(tuple(map(core.dictionary.term, exact.tolist())))
                if name in self._graph:
                    mention = ValueMention(
                        span(run.first, run.last), (), attribute, query, values[mine], nodes, False
                    )
                    matches[name] = float(relevance[mine].max()), mention
        return matches

    def _alias_matches(self, mention: ValueMention) -> Matches:
        """A Wikipedia name is one more phrase of the K-Nodes that hold the true label, and as good as an exact one."""
        found = (self._k_nodes.get((node, mention.attribute)) for node in mention.nodes.tolist())
        names = (self._index.rack.k_node_name(at) for at in found if at is not None)
        return {name: (1.0, mention) for name in names if name in self._graph}

    def _phrases(self, words: Sequence[Word]) -> list[Matches]:
        """Within each pair of commas, the longest runs of words that match, taken from the left."""
        runs = {(run.first, run.last): run for run in self._values.runs(words) if not run.parts}
        aliases, phrases, first = self._aliases.mentions(words), [], 0
        has_content = not all(word.is_filler for word in words)
        while first < len(words):
            lasts = [at for at in range(first, len(words)) if words[at].phrase == words[first].phrase]
            for last in reversed(lasts if not (words[first].is_filler and has_content) else []):
                matches = self._value_matches(runs[first, last]) if (first, last) in runs else {}
                for alias in (each for each in aliases if each.mask == span(first, last)):
                    named = self._alias_matches(alias).items()
                    matches |= {name: match for name, match in named if matches.get(name, (0.0,))[0] < 1}
                typed = tuple(stem(token) for word in words[first : last + 1] for token in word.tokens)
                for k_node, concept in self._concepts.get(typed, ()):
                    matches[k_node] = (
                        1.0,
                        SchemaMention(span(first, last), (), self._index.rack.schema.classes[concept], True),
                    )
                if matches:
                    phrases.append(matches)
                    first = last
                    break
            first += 1
        return phrases

    def _query(self, paths: Sequence[tuple[list[PathCursor], Mention]]) -> Query:
        """The query at the node where these paths, each listed from there to its K-Node, begin.

        Paths that leave by the same edge to the same C-Node share that individual.
        """
        node = str(paths[0][0][0].node)
        query: Query = Top() if node in self._untyped else Concept(_iri(node))
        onward: dict[tuple[str, bool, Hashable], list[tuple[list[PathCursor], Mention]]] = {}
        for (here, *rest), mention in paths:
            if len(rest) > 1:
                onward.setdefault((here.predicate, here.is_subject, rest[0].node), []).append((rest, mention))
            elif isinstance(mention, ValueMention):
                query &= (
                    mention.values
                    if mention.attribute == OWN_NAME
                    else Related(_iri(here.predicate), mention.values)
                )
        branches = (
            Related(_iri(predicate), self._query(group), not is_subject)
            for (predicate, is_subject, _), shared in onward.items()
            for group in self._individuals(shared)
        )
        return reduce(and_, branches, query)

    @staticmethod
    def _individuals(
        paths: list[tuple[list[PathCursor], Mention]],
    ) -> list[list[tuple[list[PathCursor], Mention]]]:
        """Part paths that end in the same K-Node: two values of one attribute mean two individuals."""
        groups: list[list[tuple[list[PathCursor], Mention]]] = []
        for path in paths:
            group = next(
                (each for each in groups if all(other[0][-1].node != path[0][-1].node for other in each)),
                None,
            )
            if group is None:
                groups.append([path])
            else:
                group.append(path)
        return groups

    def run(self, words: Sequence[Word], ranking: str, k: int) -> tuple[Found, int]:
        """The k cheapest trees of the summary. As in the paper, the data may have no answer to some.

        Also gives the words that are in no phrase.
        """
        phrases = self._phrases(words)
        expansion = Expansion(self._graph, RANKINGS[ranking], k)
        content = sum(1 << at for at, word in enumerate(words) if not word.is_filler)
        dropped = content & ~sum(next(iter(each.values()))[1].mask for each in phrases)
        candidates = []
        for tree in expansion.run([{node: score for node, (score, _) in each.items()} for each in phrases]):
            tracks = [list(path.track()) for path in tree.paths]
            paths = [
                (track, matches[track[-1].node][1]) for track, matches in zip(tracks, phrases, strict=True)
            ]
            mentions = tuple(mention for _, mention in paths)
            candidates.append(
                Candidate(
                    partial(self._query, paths), None, mentions, ((ranking, tree.cost, tree.cost),), dropped
                )
            )
        rack = self._index.rack
        explored = np.array(
            [node for node in range(len(rack.c_nodes)) if rack.node_name(node) in expansion.arrived], np.int32
        )
        return Found(candidates, expansion.cut_short, explored), dropped
