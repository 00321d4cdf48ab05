"""What a table shows, as a noun phrase."""

from dataclasses import replace

from q2s.interpret.description import Column, Layout, Node, Quantity, Rank, Sorting
from q2s.interpret.english.writing import inflection, paths
from q2s.interpret.english.writing.columns import (
    SUBJECT,
    column_noun,
    column_nouns,
    is_plain_noun,
    is_time,
    key_noun,
)
from q2s.interpret.english.writing.grammar import Phrase, Style, Subject
from q2s.interpret.english.writing.measures import TOTALS, degree
from q2s.interpret.english.writing.naming import kind_of
from q2s.interpret.english.writing.phrases import say
from q2s.interpret.english.writing.wording import listed, ordinal, spaced


def _owned(columns: list[Column], subject: Subject) -> str:
    """Columns after their subjects: "their name and the prizes that they won"."""
    plain = [each for each in columns if is_plain_noun(each, subject.kind)]
    mine = [f"{paths.possessive(subject)} {listed(column_nouns(plain, subject))}"] if plain else []
    return listed([*mine, *(f"the {column_noun(each, subject)}" for each in columns if each not in plain)])


def _of(columns: list[Column], node: Node, style: Style, many: bool = False) -> Phrase:
    """Columns as something of the subjects."""
    subject = Subject(kind_of(node), not node.is_one)
    if len(columns) == 1 and (counted := columns[0].counted):
        part = say(counted, Style(as_plural=True)).closed.removeprefix("the ")
        return say(node, style).after(f"the share of {part} among")
    if all(is_plain_noun(each, subject.kind) for each in columns):
        nouns = listed(column_nouns(columns, subject, many))
        # "Per paper" has named the subjects, unless there is more to say of them.
        if all(each.of_counts for each in columns) and say(node, style).text == inflection.plural(
            subject.kind
        ):
            return Phrase(f"the {nouns}")
        owners = say(node, style)
        if columns[-1].total in ("count", "share") and not columns[-1].path and owners.is_plural:
            owners = owners._replace(head=owners.head.removeprefix("the "))
        return owners.after(f"the {nouns} {'among' if columns[-1].of_counts else 'of'}")
    only = columns[0]
    if len(columns) == 1 and not (only.until or only.part or only.of_counts) and style.determiner != "each":
        if only.total in TOTALS:
            what = paths.reached(say, only.path, subject, node)
            return what.after(f"the {TOTALS[only.total][is_time(only)]}")
        ends = say(paths.end_node(only.path, node), Style(as_plural=bool(only.total)))
        return ends.after({"count": "the number of", "share": "the share of"}.get(only.total or "", ""))
    owners = say(node, style._replace(is_main=True))
    return Phrase(f"for {owners.text}, {_owned(columns, Subject(subject.kind, owners.is_plural))}")


def _rank(layout: Layout, node: Node) -> Rank | None:
    """The first places by one measure of each subject, which a superlative says best."""
    if len(layout.order) != 1 or layout.limit is None or node.rank:
        return None
    key, descending = layout.order[0].key, layout.order[0].descending
    if not key.path or key.until or key.part or key.of_counts or layout.groups not in (None, (SUBJECT,)):
        return None
    if key.total == "count":
        return Rank(Quantity(key.path, "count"), descending, layout.limit, layout.offset)
    values = key.path[-1].by.values
    if values in ("things", "text") or key.total not in (None, "sum", "average"):
        return None
    quantity = Quantity(key.path, "date" if values == "date" else "number", key.total)
    return Rank(quantity, descending, layout.limit, layout.offset)


def _is_ranked_by(node: Node, column: Column) -> bool:
    if not node.rank or column.until or column.part or column.of_counts:
        return False
    quantity = node.rank.quantity
    total = "count" if quantity.scale == "count" else quantity.total
    steps = [
        [(link.by, link.inverse, link.to.clauses) for link in path] for path in (column.path, quantity.path)
    ]
    return column.total == total and steps[0] == steps[1]


def _order(layout: Layout, subject: Subject) -> str:
    if layout.order in ((Sorting(SUBJECT, False),), (Sorting(SUBJECT, True),)):
        return spaced("in", "reverse" * layout.order[0].descending, "alphabetical order")
    keys = []
    for key, descending in ((each.key, each.descending) for each in layout.order):
        is_text = not (key.total or key.until or key.part) and (
            not key.path or key.path[-1].by.values in ("things", "text")
        )
        first = degree(descending, is_time(key)).removeprefix("the ") + " first"
        if len(layout.order) == 1 and [each for each in layout.columns if each.total] == [key]:
            return first
        is_short = key in layout.columns or is_plain_noun(key, subject.kind)
        noun = column_noun(key, subject, is_heading=True) if is_short else f"the {column_noun(key, subject)}"
        way = "(in reverse)" * descending if is_text else f"({first})"
        keys.append(spaced("name" if key == SUBJECT else noun, way))
    return f"sorted by {', then by '.join(keys)}" if keys else ""


def _required(layout: Layout, subject: Subject) -> str:
    if not layout.required:
        return ""
    if {each for each in layout.columns if each.path} == set(layout.required):
        return "leaving out those " + ("with none" if len(layout.required) == 1 else "that lack any")
    nouns = [column_noun(replace(each, total=None), subject) for each in layout.required]
    return f"leaving out those with no {listed(nouns, 'or')}"


def _cut(layout: Layout) -> str:
    if layout.limit is None:
        return f"after the first {layout.offset}" if layout.offset else ""
    if layout.limit == 1:
        return f"the {ordinal(layout.offset + 1)} only"
    if layout.offset:
        return f"places {layout.offset + 1} to {layout.offset + layout.limit} only"
    return f"the first {layout.limit} only"


def _most_common(layout: Layout, node: Node) -> str | None:
    """One key whose groups are only there to be ranked by their size."""
    (key, *more), subject = layout.columns, Subject(kind_of(node), True)
    by_size = [each.key for each in layout.order] == [Column((), total="count")]
    if not by_size or layout.limit is None or layout.offset or layout.groups != (key,) or not key.path:
        return None
    if more not in ([], [layout.order[0].key]) or not is_plain_noun(key, subject.kind):
        return None
    many, common = layout.limit > 1, "most" if layout.order[0].descending else "least"
    noun = inflection.plural(column_noun(key, subject)) if many else column_noun(key, subject)
    owners = say(node, Style(as_plural=True)).text
    return spaced(
        "the", str(layout.limit) * many, common, "common", noun, "of", owners
    ) + ", with the count" * bool(more)


def _rows(layout: Layout, node: Node) -> str:
    """A table with rows for each subject."""
    columns = [each for each in layout.columns if each != SUBJECT]
    is_each = layout.owner or layout.groups is not None
    is_plain = all(is_plain_noun(each, kind_of(node)) for each in columns)
    if len(columns) < len(layout.columns) or (is_each and not is_plain):
        subjects = say(node, Style(is_main=True))
        if not columns:
            return subjects.text
        if len(columns) == 1 and columns[0].total == "count" and _is_ranked_by(node, columns[0]):
            return f"{subjects.text}, with the count"
        return f"{subjects.text}, with {_owned(columns, Subject(kind_of(node), subjects.is_plural))}"
    return _of(columns, node, Style("each" * is_each), many=not is_each and not node.is_one).text


def _grouped(layout: Layout, node: Node, groups: tuple[Column, ...]) -> str:
    subject = Subject(kind_of(node), True)
    totals = [each for each in layout.columns if each.total]
    shown = [each for each in layout.columns if not each.total]
    every = Style(as_plural=not (node.is_one and node.names))
    what = _of(totals, node, every) if totals else _of(shown, node, every, many=True)
    if not groups or (not totals and set(groups) == set(shown)):
        return what.text
    keys = listed([key_noun(each, subject) for each in groups])
    more = [each for each in shown if each not in groups] if totals else []
    beside = f", with the {listed(column_nouns(more, subject))}" if more else ""
    return f"{what.text}{',' * bool(what.tail or what.head.startswith('for '))} for each {keys}{beside}"


def table_phrase(layout: Layout, node: Node) -> str:
    if common := _most_common(layout, node):
        return common
    if rank := _rank(layout, node):
        node = replace(node, rank=rank, is_one=rank.count == 1)
        layout = replace(layout, order=(), limit=None, offset=0)
    first = layout.order[0] if len(layout.order) == 1 and layout.limit is None and not layout.offset else None
    if first and node.rank and _is_ranked_by(node, first.key) and first.descending == node.rank.largest:
        # The best come first without saying.
        layout = replace(layout, order=())
    groups = layout.groups
    subject = Subject(kind_of(node), True)
    if groups is not None and SUBJECT not in groups:
        text = _grouped(layout, node, groups)
    else:
        unseen = [key_noun(each, subject) for each in groups or () if each not in (SUBJECT, *layout.columns)]
        text = _rows(layout, node) + (f", for each {listed(unseen)}" if unseen else "")
    return ", ".join(filter(None, (text, _required(layout, subject), _order(layout, subject), _cut(layout))))
