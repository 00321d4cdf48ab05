"""The view: an index as a person would describe it. `docs/view.md` says what it sees through."""

from typing import TYPE_CHECKING, cast

from q2s.index.snapshot import Index
from q2s.lazy import lazy
from q2s.semplore.core import Core
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.scores import PROBABILISTIC, Norms
from q2s.view.settings import Settings
from summarizer.arrays import Ids, contains, intersect
from summarizer.rack import Rack

if TYPE_CHECKING:
    from q2s.endpoint.postings import RemoteCore
    from q2s.index.storage import Stored
    from q2s.view.draft import Draft
    from summarizer.phrases import PhraseIndex


class View(Index):
    """An index in which each shortcut is one more property, and each kind one more class.

    Their IRIs carry their definitions, so a query over the view is already one in the graph's own terms. Every
    stored triple reads as it does in the index. The view is derived, and its code loaded, when first used.
    """

    def __init__(self, index: Index, settings: Settings | None = None) -> None:
        self.settings = settings or Settings()
        self._index, self.stored, self.endpoint = index, index.stored, index.endpoint

    @property
    def plain(self) -> Index:
        return self._index

    @lazy
    def draft(self) -> "Draft":
        from q2s.view.rules import derive

        return derive(self._index, self.settings)

    @lazy
    def core(self) -> Core:
        return self.draft.core

    @lazy
    def rack(self) -> Rack:
        from q2s.view.layers.summary import ViewRack

        return ViewRack(self.draft)

    @lazy
    def phrases(self) -> "PhraseIndex":
        from q2s.view.layers.summary import ViewPhrases

        return ViewPhrases(self.draft, self.rack)

    def with_crossings(self) -> "Stored":
        """A new index of an endpoint, with a copy of the triples that the view's shortcuts cross."""
        from q2s.index.from_endpoint.copies import with_copies
        from q2s.view.layers.crossings import to_copy

        return with_copies(self._index, to_copy(cast("RemoteCore", self._index.core), self.draft.core.wanted))

    def evaluator(self, norms: Norms = PROBABILISTIC) -> Evaluator:
        if not self._ordered:
            return super().evaluator(norms)
        if self.endpoint is not None:
            from q2s.view.layers.remote_order import RemoteOrderingEvaluator

            return RemoteOrderingEvaluator(self.core, norms, self._ordered)
        from q2s.view.layers.order import OrderingEvaluator

        return OrderingEvaluator(self.core, norms, self._ordered)

    @lazy
    def _ordered(self) -> frozenset[str]:
        return frozenset(str(self.iri(at)) for at, each in self.draft.shortcuts.items() if each.ordered)

    def in_order(self, term: int, predicate: int, inverse: bool, ends: Ids) -> Ids:
        if inverse or str(self.iri(predicate)) not in self._ordered:
            return super().in_order(term, predicate, inverse, ends)
        from q2s.view.layers.order import list_order

        return ends[list_order(self.evaluator(), self.draft.step(predicate), term, ends)]

    @property
    def inherited(self) -> dict[int, int]:
        return self.draft.inherited

    @property
    def in_several_units(self) -> list[int]:
        return [at for at, each in self.draft.shortcuts.items() if each.mixes_units]

    @property
    def hidden(self) -> set[int]:
        return self.draft.hidden

    @property
    def holders(self) -> list[tuple[int, bool]]:
        return sorted(self.draft.holders)

    @property
    def kind_of(self) -> list[int]:
        return self.draft.kind_of

    @property
    def timely(self) -> list[int]:
        return [at for at, each in self.draft.shortcuts.items() if each.leads_to_times]

    def offered(self, ids: Ids) -> list[int]:
        """Shortcuts in place of what they replace, unless the terms are themselves what the view passes over.

        What a shortcut only restates or tidies is shown as stored.
        """
        draft, stored = self.draft, super().offered(ids)
        if contains(draft.folded, ids).all():
            return stored
        restating = {
            at for at, each in draft.shortcuts.items() if each.rule in ("hierarchies", "texts", "times")
        }
        hidden = draft.hidden - {each for at in restating for each in draft.shortcuts[at].replaces}
        hidden |= draft.inherited.keys()
        added = [
            at
            for at, each in draft.shortcuts.items()
            if at not in restating and not (each.on_request and each.rule in ("lists", "namesakes"))
        ]
        return [each for each in stored + added if each not in hidden]

    @property
    def deprecated(self) -> Ids:
        return self.draft.demoted

    def classes_of(self, ids: Ids) -> list[tuple[int, int]]:
        draft = self.draft
        kinds = (at for at, each in draft.kinds.items() if not each.replaces)
        counted = ((at, len(intersect(ids, draft.members(at)))) for at in kinds)
        return super().classes_of(ids) + [each for each in counted if each[1]]
