"""The rules that find a view, one module for each way of modelling. Each sees what those before it found."""

from q2s.index.snapshot import Index
from q2s.view.additions import Kind, Shortcut
from q2s.view.draft import Draft
from q2s.view.rules import (
    hierarchies,
    kinds,
    kinship,
    links,
    lists,
    observations,
    restrictions,
    standards,
    statements,
)
from q2s.view.rules.parts import events, lifting
from q2s.view.rules.sameness import equals, namesakes, texts, twins
from q2s.view.settings import Settings

#: By the name with which a user switches one off, in the order in which they run.
RULES = {
    "standard-names": standards.name_terms,
    "metadata": standards.set_aside,
    "statements": statements.find,
    "lists": lists.find,
    "numbered": lists.find_numbered,
    "trees": lists.find_trees,
    "events": events.find,
    "parts": lifting.find,
    "observations": observations.find,
    "times": observations.find_times,
    "links": links.find,
    "equals": equals.find,
    "texts": texts.find,
    "twins": twins.find,
    "namesakes": namesakes.find,
    "paths": standards.find_paths,
    "kinship": kinship.find,
    "restrictions": restrictions.find,
    "hierarchies": hierarchies.find,
    "kinds": kinds.find,
    "deprecated": standards.mark_deprecated,
}
#: The rules that read no relation's triples, which an endpoint's index would have to fetch.
_FROM_COUNTS = ("standard-names", "metadata", "numbered", "parts", "times", "links", "kinds", "deprecated")


def derive(index: Index, settings: Settings) -> Draft:
    draft = Draft(index, settings.off)
    draft.own_names.update(name.lower() for names, _ in settings.relations for name in names)
    for name, rule in RULES.items():
        if name not in settings.off and (index.endpoint is None or name in _FROM_COUNTS):
            rule(draft)
    lacking = [
        names[0] for names, way in settings.relations if draft.add(Shortcut("own", names, way)) is None
    ]
    for names, query in settings.kinds:
        if index.endpoint is not None or draft.add_kind(Kind("own", names, query, is_general=True)) is None:
            lacking.append(names[0])
    why = (
        "matches nothing in the graph"
        if index.endpoint is None
        else "needs more than an endpoint's index holds"
    )
    draft.warnings += [f"“{name}” in {settings.file} {why}." for name in lacking]
    unknown = (name for name in settings.off if name not in RULES and name not in draft.keys)
    draft.warnings += [
        f"“{name}” in {settings.file} is no rule or shortcut to switch off." for name in unknown
    ]
    return draft
