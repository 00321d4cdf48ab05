"""Results as HTML, which notebooks show in place of a repr. Text from the data is escaped, and is never a link."""

import html
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from q2s.results.naming import Answer

if TYPE_CHECKING:
    from q2s.results.answers import Answers
    from q2s.results.readings import Reading, Readings
    from q2s.results.tables.table import Table

#: What is shown of a long result. More would bury the rest of the notebook.
_ROWS, _TABLE_ROWS, _ANSWERS_EACH, _LONGEST_TEXT = 10, 100, 3, 200
_LEFT = ' style="text-align: left"'


def _text(text: str) -> str:
    # A lone surrogate could not be saved in a notebook.
    return html.escape(text.encode(errors="backslashreplace").decode())


def _short(text: str) -> str:
    return _text(text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…")


def _label(answer: Answer | None) -> str:
    return "" if answer is None else f'<span title="{_short(str(answer.term))}">{_short(answer.label)}</span>'


def _grid(head: Sequence[str], rows: Iterable[Iterable[str]], total: int) -> str:
    """The cells of `rows` are HTML already."""

    def line(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}{_LEFT}>{cell}</{tag}>" for cell in cells) + "</tr>"

    body = [line("td", row) for row in rows]
    more = f"<p>{len(body):,} of {total:,} rows</p>" if total > len(body) else ""
    return f"<table><thead>{line('th', map(_text, head))}</thead><tbody>{''.join(body)}</tbody></table>{more}"


def _table(table: "Table") -> str:
    return _grid(table.columns, (map(_label, row) for row in table.rows[:_TABLE_ROWS]), table.total)


def _notes(notes: Iterable[str]) -> str:
    return "".join(f"<p><em>{_text(note)}</em></p>" for note in notes)


def _title(sentence: str) -> str:
    return f"<p><strong>{_text(sentence)}</strong></p>"


def _whole(*parts: str) -> str:
    # These classes keep MathJax from reading $ as the start of a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def table_html(table: "Table") -> str:
    return _whole(_table(table))


def answers_html(answers: "Answers") -> str:
    rows = ([_label(each), _text(each.concept), f"{each.score:.2f}"] for each in answers[:_ROWS])
    return _whole(_title(answers.explanation), _grid(("answer", "class", "score"), rows, len(answers)))


def reading_html(reading: "Reading") -> str:
    sparql = f"<details><summary>SPARQL</summary><pre>{_text(reading.sparql)}</pre></details>"
    return _whole(_title(reading.explanation), _notes(reading.notes), _table(reading.table(_ROWS)), sparql)


def readings_html(readings: "Readings") -> str:
    """A reading's number is its index."""
    rows = (
        [
            str(at),
            _text(each.explanation) + _notes(each.notes),
            f"{len(each.answers):,}",
            ", ".join(
                [*map(_label, each.answers[:_ANSWERS_EACH]), *["…"] * (len(each.answers) > _ANSWERS_EACH)]
            ),
        ]
        for at, each in enumerate(readings[:_ROWS])
    )
    grid = _grid(("", "reading", "answers", "the first answers"), rows, len(readings)) if readings else ""
    return _whole(_notes(readings.notes), grid)
