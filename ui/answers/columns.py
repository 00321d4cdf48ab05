"""The columns that a table can gain, and those that a list of things starts with. A URL calls each by its key."""

from collections.abc import Iterator
from typing import NamedTuple

from rdflib import RDFS, SKOS, Literal, URIRef

import q2s
from q2s.model import Elapsed, Field, Select, Step, Total
from ui.answers.cells import Style
from ui.answers.result import MOST_FACETS, SAMPLE, Result, facet_key, facet_name
from ui.wording import is_dull

Column = Field | Elapsed | Total

#: The columns that a list of things starts with beside their names, and the longest value that suits one.
_SUGGESTED, _SHORT = 4, 50


class Offer(NamedTuple):
    name: str
    #: How many things have it, or what it is said of.
    detail: str
    column: Column


def suggested(result: Result) -> Iterator[str]:
    """Properties that most of the first subjects have once and that tell them apart: amounts and times first."""
    found: dict[tuple[str, str], list[q2s.Links]] = {}
    for entity in result.sample:
        for links in (*entity.attributes, *entity.outgoing):
            is_name = links.terms[0].label == entity.label or links.relation in (SKOS.altLabel, RDFS.label)
            if not (
                is_name
                or links.implied
                or is_dull(links.label, links.relation)
                or "://" in links.terms[0].label
            ):
                found.setdefault((str(links.relation), links.label), []).append(links)
    said: list[str] = []
    ranked, filled = [], []
    for (iri, name), each in found.items():
        cells = [links.terms[0] for links in each]
        labels, style = [cell.label for cell in cells], Style.of(name, cells)
        is_fit = all(links.count == 1 for links in each) and max(map(len, labels)) <= _SHORT
        is_telling = len(set(labels)) > 1 or len(result.sample) == 1
        # A year beside its date would add nothing.
        is_new = not (style.is_time and any(label.startswith(labels[0][:4]) for label in said))
        if is_fit and is_telling and is_new and labels not in filled and 2 * len(each) > len(result.sample):
            filled.append(labels)
            said += labels[:1] * style.is_time
            ranked.append((not (style.is_amount or style.is_time), style.kind == "text", -len(each), iri))
    measures = [each for each in sorted(ranked) if not each[0]]
    # Half are kept for other things, if there are any.
    ranked = [
        *measures[: _SUGGESTED // 2],
        *sorted(set(ranked) - set(measures)),
        *measures[_SUGGESTED // 2 :],
    ]
    return (f"outgoing {each[-1]}" for each in ranked[:_SUGGESTED])


def _of_subjects(result: Result, asked: Select) -> Iterator[tuple[str, Offer]]:
    facets = result.facets if asked.of == result.tree else result.kb.query(asked.of).facets(MOST_FACETS)
    for each in sorted((*facets.outgoing, *facets.incoming), key=lambda each: is_dull(each.label, each.iri)):
        field = Field([Step(URIRef(each.iri), each.kind == "incoming")])
        yield facet_key(each), Offer(facet_name(each), f"{each.count:,}", field)


def _of_groups(result: Result, asked: Select) -> Iterator[tuple[str, Offer]]:
    """What is known of the thing that names a group. A property with several values would split the group."""
    key = asked.keys[0]
    if not isinstance(key, Field) or key not in asked.shown:
        return
    table, at = result.answers.table(SAMPLE), asked.shown.index(key)
    terms = (cell.term for row in table.rows if (cell := row[at]) and not isinstance(cell.term, Literal))
    things = [result.kb.describe(term, 1) for term in terms]
    found = [(thing, links) for thing in things for links in (*thing.attributes, *thing.outgoing)]
    unfit = {
        links.relation for thing, links in found if links.count > 1 or links.terms[0].label == thing.label
    }
    for _, links in found:
        if links.relation not in unfit and not (links.implied or is_dull(links.label, links.relation)):
            offer = Offer(
                links.label, f"of the {table.columns[at].lower()}", Field([*key.path, links.relation])
            )
            yield f"group {links.relation}", offer


def _totals(result: Result, asked: Select) -> Iterator[tuple[str, Offer]]:
    """Ways to sum up a group's members."""
    for links in (each for entity in result.sample for each in (*entity.attributes, *entity.outgoing)):
        style, field = Style.of(links.label, links.terms), Field([links.relation])
        if links.implied or is_dull(links.label, links.relation):
            continue
        if style.is_amount:
            totals = {
                "total": Total("sum", field),
                "average": Total("average", field),
                "lowest": Total("minimum", field),
                "highest": Total("maximum", field),
            }
        elif style.is_time:
            totals = {"earliest": Total("minimum", field, "date"), "latest": Total("maximum", field, "date")}
        else:
            totals = (
                {"distinct count of": Total("count", field)}
                if style.kind == "thing" and field not in asked.keys
                else {}
            )
        for word, total in totals.items():
            yield f"{total.function} {links.relation}", Offer(f"{word} {links.label}", "", total)


def offers(result: Result, asked: Select) -> dict[str, Offer]:
    """Things gain their properties. Groups gain totals, and the properties of what they are grouped by."""
    if not asked.may_leave_out:
        return dict(_of_subjects(result, asked))
    sizes = {
        "count": Offer("count", "", Total("count")),
        "share": Offer("share of all", "", Total("share")),
    }
    return sizes | dict(_totals(result, asked)) | dict(_of_groups(result, asked))
