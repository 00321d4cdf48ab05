"""One update, of triples and documents together."""

from q2s.documents.triples import joined
from q2s.index.building import Progress
from q2s.index.carried import aliases_among
from q2s.index.snapshot import Index
from q2s.index.storage import Stored
from q2s.index.wikipedia.alias_table import with_aliases
from q2s.state import Latest
from q2s.updates.changes import Batch, new_documents, stored_documents
from q2s.updates.incremental.applying import apply
from q2s.updates.report import Update

_BLANK_NODES = (
    "Some triples to remove were not in the index. A blank node matches only if it comes from the very file "
    "that was added, or from kb.triples()."
)


def _next(
    stored: Stored, adding: Batch, removing: Batch, annotate: bool, compact: bool, progress: Progress
) -> tuple[Stored, Update]:
    """The next state of an index, which is `stored` itself if nothing changes."""
    progress("Updating", 0, 0)
    additions, removals = adding.table, removing.table
    warnings = [*removing.warnings, *adding.warnings]
    if adding.documents or removing.documents:
        removals = joined(removals, stored_documents(Index(stored), [*removing.documents, *adding.documents]))
    if adding.documents:
        # Documents link to the graph as this change leaves it.
        linked = Index(apply(stored, additions, removing.table, False, progress).stored)
        triples, unknown = new_documents(linked, adding.documents, annotate)
        additions, warnings = joined(additions, triples), warnings + unknown
    outcome = apply(stored, additions, removals, compact, progress)
    if removing.has_blank_nodes and outcome.missed:
        warnings.append(_BLANK_NODES)
    aliases = aliases_among(adding.carried)
    revised = with_aliases(outcome.stored, aliases) if aliases else outcome.stored
    return revised, Update(
        outcome.added,
        outcome.removed,
        revised.facts["inferred"] - stored.facts["inferred"],
        outcome.rebuilt,
        tuple(warnings),
        (*removing.rejects, *adding.rejects),
    )


def commit(
    latest: Latest, adding: Batch, removing: Batch, annotate: bool, compact: bool, progress: Progress
) -> Update:
    reports = []

    def revise(stored: Stored) -> Stored:
        revised, report = _next(stored, adding, removing, annotate, compact, progress)
        reports.append(report)
        return revised

    latest.change(revise)
    return reports[0]
