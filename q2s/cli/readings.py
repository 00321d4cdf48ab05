"""Readings and their answers, as `q2s search` prints them."""

from collections.abc import Iterator

from rich.console import Console
from rich.text import Text

import q2s
from q2s.cli.source import open_source
from q2s.cli.tables import print_csv, table_lines
from q2s.cli.terminal import console, counted, inert, line, remark

#: The answers shown for each reading, unless the user asks for another number.
ANSWERS = 5
#: An answer may be a whole abstract. `--json` has all of it.
LONGEST_LABEL = 160


def _hanging(out: Console, margin: str, text: Text) -> None:
    """Print after a margin, wrapping under the text's own start."""
    for at, part in enumerate(text.wrap(out, max(out.width - len(margin), 10))):
        part.rstrip()
        out.print(Text.assemble((" " * len(margin) if at else margin, "dim"), part), soft_wrap=True)


def _answers(answers: q2s.Answers, most: int) -> Iterator[Text]:
    shown = answers[:most]
    labels = [answer.label for answer in shown]
    for answer in shown:
        details = [answer.concept] if answer.concept else []
        if labels.count(answer.label) > 1 and str(answer.term) != answer.label:
            details.append(str(answer.term))
        beside = line(f"  ({', '.join(details)})" if details else "", "dim")
        yield Text.assemble(line(answer.label, "cyan", LONGEST_LABEL), beside)


def _reasons(reading: q2s.Reading) -> Iterator[Text]:
    yield line("Words", "bold dim")
    for match in reading.matches:
        spelling = f" (as “{match.corrected}”)" if match.corrected else ""
        meaning = f" “{match.meaning}”" if match.meaning else ""
        yield line(f"  “{match.typed}”{spelling}: {match.role}{meaning}", most=LONGEST_LABEL)
    yield line(f"Cost {reading.cost:.2f}, confidence {reading.confidence:.0%}", "bold dim")
    for cause, cost in reading.cost_parts.items():
        yield line(f"  {cost:+6.2f}  {cause}")


def _value(reading: q2s.Reading, table: q2s.Table) -> str:
    """The one number, or the yes or no, that some readings come to."""
    query = reading.query
    if isinstance(query, q2s.model.Ask):
        return "yes" if reading.answers[0].label == "true" else "no"
    is_total = isinstance(query, q2s.model.Select) and len(query.shown) == 1 and not query.keys
    is_value = is_total or isinstance(query, q2s.model.Count)
    return table.rows[0][0].label if is_value and table.rows and table.rows[0][0] else ""


def _show(out: Console, margin: str, reading: q2s.Reading, answers: int, explain: bool, sparql: bool) -> None:
    indent, table = " " * len(margin), reading.table(max(answers, 1))
    is_table, total, value = len(table.columns) > 1, table.total, _value(reading, table)
    count = line(f"  ({counted(total, 'row' if is_table else 'answer')})", "green" if total else "dim")
    _hanging(out, margin, Text.assemble(line(reading.explanation, "bold"), "" if value else count))
    for note in reading.notes:
        _hanging(out, indent, line(note, "yellow"))
    if value:
        _hanging(out, indent, line(f"= {value}", "bold green", LONGEST_LABEL))
    if is_table and answers and total:
        if isinstance(reading.query, q2s.model.Ask):
            table = q2s.Table(table.columns[1:], tuple(row[1:] for row in table.rows), total)
        for row in table_lines(table, out.width - len(indent), LONGEST_LABEL):
            out.print(Text.assemble(indent, row), soft_wrap=True)
    elif not value:
        total = len(reading.answers)
        for answer in _answers(reading.answers, answers):
            _hanging(out, f"{indent}- ", answer)
    if 0 < answers < total:
        _hanging(out, indent, line(f"  and {total - answers:,} more", "dim"))
    for reason in _reasons(reading) if explain else ():
        _hanging(out, indent, reason)
    if sparql:
        out.print()
        # Unwrapped, so that it still runs once copied.
        for part in inert(reading.sparql).rstrip().split("\n"):
            out.print(Text(indent + part), soft_wrap=True)


def write_csv(readings: q2s.Readings) -> None:
    """What the table means, and any doubt about it, goes to stderr."""
    for reading in readings[:1]:
        for said in (reading.explanation, *reading.notes):
            remark(said)
        print_csv(reading.table(reading.table(0).total).to_csv())
    for note in readings.notes:
        remark(note)


def print_readings(
    readings: q2s.Readings,
    answers: int = ANSWERS,
    ranking: str = "default",
    explain: bool = False,
    sparql: bool = False,
) -> None:
    out, digits = console(), len(str(len(readings)))
    # What the user must know before reading on comes first.
    leading = readings.notes[:1] if readings.verdict == "none" else []
    for note in leading:
        out.print(line(note, "bold yellow"))
    if readings and ranking == "default" and readings.verdict != "answered":
        out.print(
            line("Near questions that it can answer:" if leading else "Not sure. Did you mean:", "yellow")
        )
    for rank, reading in enumerate(readings, 1):
        if rank > 1:
            out.print()
        _show(out, f"{rank:>{digits}}. ", reading, answers, explain, sparql)
    if readings and readings.notes[len(leading) :]:
        out.print()
    for note in readings.notes[len(leading) :]:
        out.print(line(note, "yellow"))


def search_plainly(source: str, keywords: list[str]) -> None:
    """`q2s search` with no options."""
    print_readings(open_source(source).interpret(" ".join(keywords)))
