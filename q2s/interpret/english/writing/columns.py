"""What the columns of a table are called, in its sentence and as its headings."""

import re
from dataclasses import replace

from q2s.interpret.description import Column, Layout, Node, Path, Statement
from q2s.interpret.english.writing import inflection, paths
from q2s.interpret.english.writing.grammar import Style, Subject
from q2s.interpret.english.writing.measures import TOTALS
from q2s.interpret.english.writing.naming import kind_of, measured_as, role_of
from q2s.interpret.english.writing.phrases import say
from q2s.interpret.english.writing.wording import capitalised, listed, spaced

SUBJECT = Column(())
_DEATH = re.compile(r"^(death (date|year)|(date|year) (of death|died))$")
_BIRTH = re.compile(r"^(birth (date|year)|(date|year) (of birth|born))$")


def is_time(column: Column) -> bool:
    if column.until or column.total in ("count", "share") or column.of_counts or not column.path:
        return False
    values = column.path[-1].by
    return column.of_dates or values.values == "date" or measured_as(values, "number") == "year"


def is_plain_noun(column: Column, kind: str) -> bool:
    return all(not path or paths.plain_noun(path, kind) for path in (column.path, column.until))


def column_noun(column: Column, subject: Subject, is_heading: bool = False) -> str:
    """A column without an article. In a heading the way there may go unsaid."""

    def end(path: Path) -> str:
        if not path:
            return subject.kind or "thing"
        if is_heading:
            return paths.short_noun(path, subject.kind)
        return paths.plain_noun(path, subject.kind) or paths.reached(say, path, subject).text

    if column.of_counts and column.total:
        count = column_noun(replace(column, total="count", of_counts=False), subject, is_heading)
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
        is_plain = is_plain_noun(column, subject.kind)
        counted = inflection.plural(noun) if is_heading or is_plain else noun
        is_shared = column.path and (
            column.path[-1].to.are_values or (is_plain and paths.is_single(column.path))
        )
        distinct = "different" * bool(is_shared and not is_heading)
        return spaced("number of" if column.total == "count" else "share of", distinct, counted)
    adjective = TOTALS[column.total][is_time(column)] if column.total else ""
    return spaced("sum of the" if noun.startswith("total ") and adjective == "total" else adjective, noun)


def column_nouns(columns: list[Column], subject: Subject, many: bool = False) -> list[str]:
    """Totals of one thing share its noun, and a count of the subjects needs none: "the number and average age"."""
    nouns = []
    for column, following in zip(columns, [*columns[1:], None], strict=True):
        noun = column_noun(column, subject)
        if column.total in TOTALS and following and following.total in TOTALS:
            is_same = replace(following, total=column.total) == column
            noun = noun.split()[0] if is_same else noun
        elif column.total and not column.path:
            noun = noun.split()[0]
        elif not column.total and not column.until and is_plain_noun(column, subject.kind):
            noun = inflection.plural(noun) if many or not paths.is_single(column.path) else noun
        nouns.append(noun)
    return nouns


def key_noun(column: Column, subject: Subject) -> str:
    """What follows "for each"."""
    if not column.path or column.path[-1].to.are_values or column.until or column.part:
        return column_noun(column, subject)
    if plain := paths.plain_noun(column.path, subject.kind):
        return inflection.singular(plain)
    return say(paths.end_node(column.path, paths.pronoun(subject)), Style("each")).text.removeprefix("each ")


def missing(layout: Layout, node: Node) -> str:
    """The columns of a table, for saying that the graph has none of them."""
    subject = Subject(kind_of(node), not node.is_one)
    fields = dict.fromkeys(replace(each, total=None) for each in layout.columns if each.path)
    return (
        listed(list(dict.fromkeys(column_noun(each, subject, is_heading=True) for each in fields)), "or")
        or "values"
    )


def headings(statement: Statement) -> list[str]:
    """A short heading for each column that is shown. Those that would be alike say more, or are numbered."""
    layout, subject = statement.asks, Subject(kind_of(statement.node), False)
    assert isinstance(layout, Layout)
    if subject.kind in ("", "class") and (role := role_of(statement.node)):
        subject = subject._replace(kind=inflection.singular(role))
    subject = subject._replace(kind=subject.kind or "value" * statement.node.are_values)
    columns = [SUBJECT] * layout.owner + list(layout.columns)
    short = [column_noun(each, subject, is_heading=True) for each in columns]
    full = [
        noun if short.count(noun) == 1 else column_noun(each, subject)
        for each, noun in zip(columns, short, strict=True)
    ]
    return [
        capitalised(f"{noun} ({full[: at + 1].count(noun)})" if noun in full[:at] else noun)
        for at, noun in enumerate(full)
    ]
