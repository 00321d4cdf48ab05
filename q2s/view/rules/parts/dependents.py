"""Which nodes only describe what points at them: values, names, addresses, events and roles."""

import re
from typing import NamedTuple

import numpy as np

from q2s.view.draft import Draft, sample, union
from summarizer.arrays import Ids, contains, intersect
from summarizer.naming import label_rank
from summarizer.words import iri_name

#: Nodes may be shared, or be several to an owner, this many times over on average and still count as one to one.
_ABOUT_ONE = 1.25
#: A value node may have this many other properties, besides its unit, its type and its label.
_EXTRAS = 2
#: A typed node with more properties than this is a record even if it has one owner, and stays to be asked for.
_SMALL = 6
#: Of the relations from an owner to more nodes than this each, as of a data set to its records, nothing is made.
_MANY = 50
#: A node that only ties things together has at most so many attributes, such as when it began and ended.
_OF_A_TIE = 3


class Dependents(NamedTuple):
    """The objects of one relation that only describe its subjects."""

    nodes: Ids
    #: How many of them have each property.
    properties: dict[int, int]
    #: The attributes that give their whole content, the best first, if they are value nodes.
    values: list[int]
    #: Whether an owner has about one.
    is_single: bool
    #: Whether the owner can take over all that is said of them.
    is_folded: bool


class Finder:
    def __init__(self, draft: Draft) -> None:
        self._draft, vocabulary = draft, draft.vocabulary
        attributes = set(draft.rack.a_edges["predicate"].tolist())
        ranks = {short: at for at, short in enumerate(vocabulary.terms["values"])}
        shown = {at: draft.properties[at] for at in draft.shown() if at not in draft.settled}
        self._values = sorted(
            (at for at in shown.keys() & attributes if draft.plays("value", at)),
            key=lambda at: (ranks.get(vocabulary.short(shown[at].iri), len(ranks)), at),
        )
        self._parts = union(map(draft.members, draft.classes_in("parts")))
        self._records = union(map(draft.members, draft.classes_in("records")))

    def candidates(self) -> list[int]:
        """Some relations, among them all that lead to dependents. In a tidy graph the summary rules out most."""
        draft = self._draft
        has_blanks = draft.core.dictionary.first_blank < len(draft.core.dictionary)
        if has_blanks or self._values or len(self._parts):
            return draft.relations()
        return [each for each in draft.relations() if each in draft.to_nameless or each in draft.shortcuts]

    def gives_names(self, predicate: int) -> bool:
        element = self._draft.properties[predicate]
        return self._draft.vocabulary.has("names", element.iri) or label_rank(element)[0] < 2

    def of(self, predicate: int, owners: Ids | None = None) -> Dependents | None:
        """The dependents that a relation leads to, from some owners or from all."""
        draft = self._draft
        if draft.is_foreign_key(predicate) or predicate in draft.settled:
            return None
        postings = draft.of(predicate)
        objects = draft.of(predicate, True).sources if owners is None else union([postings.reached(owners)])
        objects = objects[objects >= draft.core.dictionary.first_iri]
        if not len(objects):
            return None
        if not self._may_depend(predicate, sample(objects)):
            objects = draft.things(objects[~contains(self._records, objects)])
            found = (
                len(objects) and self._are_records(predicate, objects) and self.some_of(predicate, objects)
            )
            return found._replace(is_folded=False) if found and self.only_join(found) else None
        objects = draft.things(objects[~contains(self._records, objects)])
        valued = objects[draft.have(objects, self._values)]
        nodes = objects[self._are_nameless(predicate, objects)]
        # A few things that lack their name are no way of modelling.
        if 2 * len(nodes) < len(objects):
            nodes = intersect(nodes, union([self._parts, valued]))
        if 2 * len(valued) < len(objects):
            valued = intersect(valued, nodes)
        found = self._described(predicate, valued, True)
        return found if found and 2 * len(valued) >= len(nodes) else self._described(predicate, nodes, False)

    def some_of(self, predicate: int, nodes: Ids) -> Dependents | None:
        """Some of a relation's dependents, as if they were all."""
        return self._described(predicate, nodes, False)

    def _are_records(self, predicate: int, objects: Ids) -> bool:
        """Whether IRIs are only keys of rows that one owner has, and that join it to other things."""
        draft, ports = self._draft, self._draft.rack.ports
        if (
            predicate not in draft.to_nameless
            or draft.index.endpoint
            or draft.have(objects, draft.labels).any()
        ):
            return False
        nodes = draft.nodes_of(objects)
        ports = ports[contains(nodes, ports["node"]) & (ports["asserted"] > 0)]
        inward = set(ports["predicate"][ports["inverse"]].tolist())
        names = (iri_name(draft.core.dictionary.text(each)) for each in sample(objects).tolist())
        return (
            bool((draft.rack.c_nodes["class"][nodes] >= 0).all())
            and inward == {predicate}
            and not ports["inverse"].all()
            and all(re.search("[0-9]", each) for each in names)
            and not len(intersect(objects, draft.of(predicate).sources))
        )

    def only_join(self, group: Dependents) -> bool:
        """Whether dependents are little more than a tie between their owner and other things."""
        ends = self._draft.stated.intersection(group.properties)
        return bool(ends) and not group.values and len(group.properties) - len(ends) <= _OF_A_TIE

    def _may_depend(self, predicate: int, few: Ids) -> bool:
        """A quick test, which most relations of a tidy graph fail."""
        draft = self._draft
        if few[-1] >= draft.core.dictionary.first_blank or contains(self._parts, few).any():
            return True
        return bool(draft.have(few, self._values).any() or self._are_nameless(predicate, few).any())

    def _are_nameless(self, predicate: int, objects: Ids) -> np.typing.NDArray[np.bool_]:
        draft = self._draft
        nameless = self.gives_names(predicate) | ~draft.have(objects, draft.proper_labels)
        blank = objects >= draft.core.dictionary.first_blank
        if (iris := nameless & ~blank).any() and self._continue_owners(predicate, objects[iris]):
            blank |= iris
        return contains(self._parts, objects) | (nameless & blank)

    def _continue_owners(self, predicate: int, objects: Ids) -> bool:
        """Whether IRIs are their owners' with a few usual words added, as in book/7/price."""
        text, owners, tails = self._draft.core.dictionary.text, self._draft.of(predicate, True), set()
        if self._draft.index.endpoint or owners.size > _ABOUT_ONE * len(self._draft.of(predicate).sources):
            return False
        for each in (few := sample(objects).tolist()):
            iri, owner = text(each), text(int(owners.targets_of(each)[0]))
            if not (iri.startswith(owner) and re.match(r"[/#_.-]", iri[len(owner) :])):
                return False
            tails.add(re.sub(r"\d", "", iri[len(owner) :]))
        return 2 * len(tails) <= len(few)

    def _described(self, predicate: int, nodes: Ids, are_values: bool) -> Dependents | None:
        draft = self._draft
        if not len(nodes) or not (properties := draft.properties_of(nodes)):
            return None
        postings, back = draft.of(predicate), draft.of(predicate, inverse=True)
        pointers = back.targets.lengths(back.sources.searchsorted(nodes)).sum()
        # An endpoint's index does not know whose they are.
        is_all = draft.index.endpoint is not None or len(nodes) == len(back.sources)
        each_has = int(pointers) / len(postings.sources if is_all else union([back.reached(nodes)]))
        is_part = 2 * len(intersect(nodes, self._parts)) > len(nodes)
        if are_values:
            values = [each for each in self._values if each in properties]
            is_value = is_part or self._only_wrap(predicate, nodes, properties, values)
            return Dependents(nodes, properties, values, each_has <= _ABOUT_ONE, True) if is_value else None
        if each_has > _MANY or not (is_part or pointers <= _ABOUT_ONE * len(nodes)):
            return None
        is_small = is_part or len(properties) <= _SMALL or draft.class_of(nodes) is None
        return Dependents(nodes, properties, [], each_has <= _ABOUT_ONE, each_has <= _ABOUT_ONE and is_small)

    def _only_wrap(self, predicate: int, nodes: Ids, properties: dict[int, int], values: list[int]) -> bool:
        """Whether nodes with a value are no more than it. An invoice has an amount too."""
        draft = self._draft
        extras = [
            each
            for each, count in properties.items()
            if 2 * count > len(nodes) and each not in values and each not in draft.proper_labels
            if not (draft.plays("unit", each) or draft.plays("classifier", each))
        ]
        is_blank = nodes[len(nodes) // 2] >= draft.core.dictionary.first_blank
        element = draft.properties[values[0]]
        is_standard = draft.vocabulary.has("values", element.iri) and not draft.vocabulary.has(
            "prices", element.iri
        )
        if draft.have(nodes, draft.proper_labels).mean() > 0.5 and not is_blank:
            # A named node is a thing unless its value is one of a type, like a date, and it has no ties of its own.
            is_typed = is_standard or draft.vocabulary.sounds_like("typed_value", element.names[0])
            return is_typed and len(extras) <= 1 and not draft.stated.intersection(extras)
        return len(extras) <= (_EXTRAS if is_blank or is_standard else 0)
