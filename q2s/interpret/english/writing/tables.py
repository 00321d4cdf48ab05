"""What a table shows, as a noun phrase, and the headings of its columns."""

import re
from dataclasses import replace

from q2s.interpret.description import Column, Layout, Node, Path, Quantity, Rank, Sorting, Statement
from q2s.interpret.english.writing import inflection, paths
from q2s.interpret.english.writing.grammar import Phrase, Style, Subject
from q2s.interpret.english.writing.measures import TOTALS, degree
from q2s.interpret.english.writing.naming import kind_of, measured_as
from q2s.interpret.english.writing.phrases import say
from q2s.interpret.english.writing.wording import capitalised, listed, ordinal, spaced

_SUBJECT = Column(())
_DEATH = re.compile(r"^(death (date|year)|(date|year) (of death|died))$")
_BIRTH = re.compile(r"^(birth (date|year)|(date|year) (of birth|born))$")


def _is_time(column: Column) -> bool:
    if column.until or column.total in ("count", "share") or column.of_counts or not column.path:
        return False
    values = column.path[-1].by
    return column.of_dates or values.values == "date" or measured_as(values, "number") == "year"


def _is_plain(column: Column, kind: str) -> bool:
    return all(not path or paths.plain_noun(path, kind) for path in (column.path, column.until))


def _noun(column: Column, subject: Subject, is_heading: bool = False) -> str:
    """A column without an article. In a heading the way there may go unsaid."""

    def end(path: Path) -> str:
        if not path:
            return subject.kind or "thing"
        if is_heading:
            return paths.short_noun(path, subject.kind)
        return paths.plain_noun(path, subject.kind) or paths.reached(say, path, subject).text

    if column.of_counts and column.total:
        count = _noun(replace(column, total="count", of_counts=False), subject, is_heading)
        return spaced(TOTALS[column.total][0], count, "per", subject.kind or "thing")
    noun = end(column.path)
    if column.until and column.unit == "years" and _BIRTH.search(noun):
        moment = _DEATH.sub("death", end(column.until))
        noun = spaced("age at", "the" * (" that " in moment or " whose " in moment), moment)
    elif column.until:
        noun = f"{'' if column.total else 'number of '}{column.unit} from {noun} to {end(column.until)}"
    elif column.part:
        renamed, found = re.subn(r"\b(date|year|time)\b", column.part, noun, count=1)
        noun = renamed if found and renamed != noun else noun if found else f"{column.part} of {noun}"
    if column.total in ("count", "share"):
        is_plain = _is_plain(column, subject.kind)
        counted = inflection.plural(noun) if is_heading or is_plain else noun
        is_shared = column.path and (
            column.path[-1].to.are_values or (is_plain and paths.is_single(column.path))
        )
        distinct = "different" * bool(is_shared and not is_heading)
        return spaced("number of" if column.total == "count" else "share of", distinct, counted)
    return spaced(TOTALS[column.total][_is_time(column)] if column.total else "", noun)


def _nouns(columns: list[Column], subject: Subject, many: bool = False) -> list[str]:
    """Totals of one thing share its noun, and a count of the subjects needs none: "the number and average age"."""
    nouns = []
    for column, following in zip(columns, [*columns[1:], None], strict=True):
        noun = _noun(column, subject)
        if column.total in TOTALS and following and following.total in TOTALS:
            is_same = replace(following, total=column.total) == column
            noun = noun.split()[0] if is_same else noun
        elif column.total and not column.path:
            noun = noun.split()[0]
        elif not column.total and not column.until and _is_plain(column, subject.kind):
            noun = inflection.plural(noun) if many or not paths.is_single(column.path) else noun
        nouns.append(noun)
    return nouns


def _owned(columns: list[Column], subject: Subject) -> str:
    """Columns after their subjects: "their name and the prizes that they won"."""
    plain = [each for each in columns if _is_plain(each, subject.kind)]
    mine = [f"{paths.possessive(subject)} {listed(_nouns(plain, subject))}"] if plain else []
    return listed([*mine, *(f"the {_noun(each, subject)}" for each in columns if each not in plain)])


def _of(columns: list[Column], node: Node, style: Style, many: bool = False) -> Phrase:
    """Columns as something of the subjects."""
    subject = Subject(kind_of(node), not node.is_one)
    if all(_is_plain(each, subject.kind) for each in columns):
        nouns = listed(_nouns(columns, subject, many))
        # "Per paper" has named the subjects, unless there is more to say of them.
        if all(each.of_counts for each in columns) and say(node, style).text == inflection.plural(
            subject.kind
        ):
            return Phrase(f"the {nouns}")
        return say(node, style).after(f"the {nouns} {'among' if columns[-1].of_counts else 'of'}")
    only = columns[0]
    if len(columns) == 1 and not (only.until or only.part or only.of_counts) and style.determiner != "each":
        if only.total in TOTALS:
            what = paths.reached(say, only.path, subject, node)
            return what.after(f"the {TOTALS[only.total][_is_time(only)]}")
        ends = say(paths.end_node(only.path, node), Style(as_plural=bool(only.total)))
        return ends.after({"count": "the number of", "share": "the share of"}.get(only.total or "", ""))
    owners = say(node, style._replace(is_main=True))
    return Phrase(f"for {owners.text}, {_owned(columns, Subject(subject.kind, owners.is_plural))}")


def _rank(layout: Layout, node: Node) -> Rank | None:
    """The first places by one measure of each subject, which a superlative says best."""
    if len(layout.order) != 1 or layout.limit is None or node.rank:
        return None
    key, descending = layout.order[0].key, layout.order[0].descending
    if not key.path or key.until or key.part or key.of_counts or layout.groups not in (None, (_SUBJECT,)):
        return None
    if key.total == "count":
        return Rank(Quantity(key.path, "count"), descending, layout.limit, layout.offset)
    values = key.path[-1].by.values
    if values in ("things", "text") or key.total not in (None, "sum", "average"):
        return None
    quantity = Quantity(key.path, "date" if values == "date" else "number", key.total)
    return Rank(quantity, descending, layout.limit, layout.offset)


def _order(layout: Layout, subject: Subject) -> str:
    if layout.order in ((Sorting(_SUBJECT, False),), (Sorting(_SUBJECT, True),)):
        return spaced("in", "reverse" * layout.order[0].descending, "alphabetical order")
    keys = []
    for key, descending in ((each.key, each.descending) for each in layout.order):
        is_text = not (key.total or key.until or key.part) and (
            not key.path or key.path[-1].by.values in ("things", "text")
        )
        first = degree(descending, _is_time(key)).removeprefix("the ") + " first"
        if len(layout.order) == 1 and [each for each in layout.columns if each.total] == [key]:
            return first
        is_short = key in layout.columns or _is_plain(key, subject.kind)
        noun = _noun(key, subject, is_heading=True) if is_short else f"the {_noun(key, subject)}"
        way = "(in reverse)" * descending if is_text else f"({first})"
        keys.append(spaced("name" if key == _SUBJECT else noun, way))
    return f"sorted by {', then by '.join(keys)}" if keys else ""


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
    if more not in ([], [layout.order[0].key]) or not _is_plain(key, subject.kind):
        return None
    many, common = layout.limit > 1, "most" if layout.order[0].descending else "least"
    noun = inflection.plural(_noun(key, subject)) if many else _noun(key, subject)
    owners = say(node, Style(as_plural=True)).text
    return spaced(
        "the", str(layout.limit) * many, common, "common", noun, "of", owners
    ) + ", with the count" * bool(more)


def _rows(layout: Layout, node: Node) -> str:
    """A table with rows for each subject."""
    columns = [each for each in layout.columns if each != _SUBJECT]
    is_each = layout.owner or layout.groups is not None
    is_plain = all(_is_plain(each, kind_of(node)) for each in columns)
    if len(columns) < len(layout.columns) or (is_each and not is_plain):
        subjects = say(node, Style(is_main=True))
        if not columns:
            return subjects.text
        if node.rank and [(each.path, each.total) for each in columns] == [
            (node.rank.quantity.path, "count")
        ]:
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
    keys = listed([_key(each, subject) for each in groups])
    more = [each for each in shown if each not in groups] if totals else []
    beside = f", with the {listed(_nouns(more, subject))}" if more else ""
    return f"{what.text}{',' * bool(what.tail or what.head.startswith('for '))} for each {keys}{beside}"


def _key(column: Column, subject: Subject) -> str:
    """What follows "for each"."""
    if not column.path or column.path[-1].to.are_values or column.until or column.part:
        return _noun(column, subject)
    if plain := paths.plain_noun(column.path, subject.kind):
        return inflection.singular(plain)
    return say(paths.end_node(column.path, paths.pronoun(subject)), Style("each")).text.removeprefix("each ")


def table_phrase(layout: Layout, node: Node) -> str:
    if common := _most_common(layout, node):
        return common
    if rank := _rank(layout, node):
        node = replace(node, rank=rank, is_one=rank.count == 1)
        layout = replace(layout, order=(), limit=None, offset=0)
    groups = layout.groups
    subject = Subject(kind_of(node), True)
    if groups is not None and _SUBJECT not in groups:
        text = _grouped(layout, node, groups)
    else:
        unseen = [_key(each, subject) for each in groups or () if each not in (_SUBJECT, *layout.columns)]
        text = _rows(layout, node) + (f", for each {listed(unseen)}" if unseen else "")
    return ", ".join(filter(None, (text, _order(layout, subject), _cut(layout))))


def missing(layout: Layout, node: Node) -> str:
    """The columns of a table, for saying that the graph has none of them."""
    subject = Subject(kind_of(node), not node.is_one)
    fields = dict.fromkeys(replace(each, total=None) for each in layout.columns if each.path)
    return (
        listed(list(dict.fromkeys(_noun(each, subject, is_heading=True) for each in fields)), "or")
        or "values"
    )


def headings(statement: Statement) -> list[str]:
    """A short heading for each column that is shown. Those that would be alike say more, or are numbered."""
    layout, subject = statement.asks, Subject(kind_of(statement.node), False)
    assert isinstance(layout, Layout)
    subject = subject._replace(kind=subject.kind or "value" * statement.node.are_values)
    columns = [_SUBJECT] * layout.owner + list(layout.columns)
    short = [_noun(each, subject, is_heading=True) for each in columns]
    full = [
        noun if short.count(noun) == 1 else _noun(each, subject)
        for each, noun in zip(columns, short, strict=True)
    ]
    return [
        capitalised(f"{noun} ({full[: at + 1].count(noun)})" if noun in full[:at] else noun)
        for at, noun in enumerate(full)
    ]
