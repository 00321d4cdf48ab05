"""Link nodes, such as the rows of a table that joins two others: their ends are related directly.

The rows stay, to be asked for, counted and told apart by their attributes. Only the summary is read to find them.
"""

from itertools import combinations

import numpy as np

from q2s.semplore.model.patterns import Chain, Pattern, Where, either
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft
from q2s.view.rules.lists import numbered
from q2s.view.rules.parts.values import role_types
from summarizer.rack import UNTYPED

#: A row with more attributes of its own than this is a record, like a call or an order.
_MOST_ATTRIBUTES = 2
#: So is one with more ends than this to a row. Each pair of them would be one more relation.
_MOST_ENDS = 3
#: Neither holds of a tie, such as a membership. It is bridged if it has at most so many relations.
_ENDS_OF_A_TIE = 8
#: A row may have this many neighbours by one relation on average, and be pointed at this often.
_CROWDED, _POINTED_AT = 1.2, 0.02


def find(draft: Draft) -> None:
    rack = draft.rack
    count, sizes = len(rack.c_nodes), rack.c_nodes["count"]
    labels = rack.a_edges[np.isin(rack.a_edges["predicate"], draft.labels)]
    ports = rack.ports[(rack.ports["asserted"] > 0) & ~np.isin(rack.ports["predicate"], list(draft.hidden))]
    outward, inward = ports[~ports["inverse"]], ports[ports["inverse"]]
    ends = np.bincount(outward["node"], outward["asserted"], count)
    joining = (
        (np.bincount(labels["node"], labels["count"], count) < 0.5 * sizes)
        & (ends >= 1.5 * sizes)
        & (np.bincount(inward["node"], inward["asserted"], count) <= _POINTED_AT * sizes)
        & (rack.c_nodes["class"] != UNTYPED)
    )
    joining[outward["node"][outward["asserted"] > _CROWDED * sizes[outward["node"]]]] = False
    for node in joining.nonzero()[0].tolist():
        concept, mine = int(rack.c_nodes["class"][node]), outward[outward["node"] == node]
        if draft.vocabulary.has("records", draft.classes[concept].iri):
            continue
        is_narrow = ends[node] <= _MOST_ENDS * sizes[node] and _is_bare(draft, node, len(mine))
        if is_narrow or _is_tie(draft, concept, mine["predicate"].tolist()):
            usual = mine["predicate"][mine["asserted"] > 0.5 * sizes[node]].tolist()
            pairs = [pair for pair in combinations(mine["predicate"].tolist(), 2) if {*pair} & {*usual}]
            draft.links[node] = _bridge(draft, concept, pairs)
            _by_role(draft, concept, mine["predicate"].tolist())


def _is_tie(draft: Draft, concept: int, ends: list[int]) -> bool:
    """Whether rows are called ties or give someone a role, so that all else in them only qualifies that."""
    if len(ends) > _ENDS_OF_A_TIE or any(map(draft.is_foreign_key, ends)):
        return False
    return draft.vocabulary.sounds_like("tie", draft.noun(concept)) or all(_agents_and_roles(draft, ends))


def _agents_and_roles(draft: Draft, ends: list[int]) -> list[list[int]]:
    sounds_like = draft.vocabulary.sounds_like
    return [[each for each in ends if sounds_like(word, draft.noun(each))] for word in ("agent", "role")]


def _is_bare(draft: Draft, node: int, ends: int) -> bool:
    """Whether rows have few attributes, not counting those that repeat a foreign key."""
    a_edges = draft.rack.a_edges
    mine = a_edges["predicate"][(a_edges["node"] == node) & (a_edges["predicate"] >= 0)].tolist()
    columns = (iri for each in mine if "#" in (iri := draft.properties[each].iri))
    keys = sum(draft.find(iri.replace("#", "#ref-")) is not None for iri in columns)
    return len(mine) - min(keys, ends) <= _MOST_ATTRIBUTES


def _by_role(draft: Draft, concept: int, ends: list[int]) -> None:
    """Where rows say who has which role in what, each role is a relation: the chair of a committee."""
    if draft.index.endpoint is not None or any(map(draft.is_foreign_key, ends)):
        return
    agents, roles = _agents_and_roles(draft, ends)
    draft.holders.update((each, False) for each in agents)
    bodies = [each for each in ends if each not in agents + roles]
    if len(agents) == len(roles) == 1 and bodies:
        called = [each for each in bodies if draft.vocabulary.sounds_like("body", draft.noun(each))]
        rows, body = draft.members(concept), max(called or bodies, key=lambda each: draft.of(each).size)
        for name, test in role_types(draft, roles[0], rows):
            way = Chain([draft.step(body, True), Where(test), draft.step(agents[0])])
            # The members of a committee include its chair.
            if name.lower() != draft.noun(agents[0]):
                draft.add(Shortcut("links", (name,), way))


def _bridge(draft: Draft, concept: int, pairs: list[tuple[int, int]]) -> bool:
    """Relate each pair of ends. Two numbered sides are related both ways round."""
    noun, rows, added = draft.noun(concept), Where(draft.concept(concept)), False
    sides = numbered(draft)
    for one, other in pairs:
        both = any({one, other} <= {*each} for each in sides)
        ways: list[Pattern] = [
            Chain([draft.step(start, True), rows, draft.step(end)])
            for start, end in [(one, other), (other, one)][: 1 + both]
        ]
        key = noun if len(pairs) == 1 else f"{noun} {draft.noun(one)} {draft.noun(other)}"
        names = draft.vocabulary.phrases("link", noun)
        added |= draft.add(Shortcut("links", names, either(*ways), key=key)) is not None
    return added
