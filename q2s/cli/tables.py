"""Rows and columns for a terminal, and CSV for a pipe."""

import re
import sys
from collections.abc import Iterator

from rich.text import Text

import q2s
from q2s.cli.terminal import inert, line

_NUMBER = re.compile(r"[+-]?[0-9.,]+")
#: However narrow the terminal, a column keeps so many characters.
_NARROWEST = 8


def table_lines(table: q2s.Table, width: int, longest: int) -> Iterator[Text]:
    """The headings and the rows. Numbers stand to the right, and the widest columns are cut until all fit."""
    rows = [[cell.label if cell else "" for cell in row] for row in table.rows]
    cells = [[line(name, "dim", longest) for name in table.columns]]
    cells += [[line(label, "cyan", longest) for label in row] for row in rows]
    widths = [max(each.cell_len for each in column) for column in zip(*cells, strict=True)]
    are_numbers = [all(_NUMBER.fullmatch(row[at] or "0") for row in rows) for at in range(len(widths))]
    texts = [at for at, is_number in enumerate(are_numbers) if not is_number]
    while texts and sum(widths) + 2 * len(widths) - 2 > width:
        if widths[widest := max(texts, key=widths.__getitem__)] <= _NARROWEST:
            break
        widths[widest] -= 1
    for row in cells:
        for cell, wide, is_number in zip(row, widths, are_numbers, strict=True):
            cell.truncate(wide, overflow="ellipsis")
            cell.align("right" if is_number else "left", wide)
        joined = Text("  ").join(row)
        joined.rstrip()
        yield joined


def print_csv(text: str) -> None:
    if sys.stdout.isatty():
        print(inert(text.replace("\r\n", "\n")), end="")
    else:
        # As bytes, so that neither the locale nor Windows' line ends change a cell.
        sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
