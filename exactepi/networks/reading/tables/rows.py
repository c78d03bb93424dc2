"""From text or a worksheet to rows of trimmed cells."""

import re
from array import array
from collections.abc import Callable, Container, Iterable, Iterator, MutableSequence
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter

from exactepi.networks.limits import watched
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.source import Source
from exactepi.networks.reading.tables.comments import MARKED, Marked, data_among
from exactepi.networks.reading.tables.splitting import (
    DELIMITERS,
    MAX_LINES,
    cells_of,
    find_delimiter,
    lines_of,
    split,
    trim,
)
from exactepi.networks.reading.workbooks import check_cells
from exactepi.values.numbers import counted

PREAMBLE = 30  # Rows within which a header is looked for.
SAMPLE = 200  # Rows that show what kind of thing a column holds.
LARGE_SAMPLE = 10_000  # Rows that show whether a label comes again.

_EXCEL_HINT = re.compile(r'(?i)"?sep=([\t;,|])"?[;,\t]*(?=\n|$)')
_RULE = re.compile(r":?[-=]{3,}:?|```\w*")
_SHARED_LABELS = 20_000  # A larger table of them would not stay in the processor's cache, and would slow every row.


@dataclass
class Rows:
    """Rows with no empty cell at their end. `lines` are their numbers in the file, and `comments` those above them."""

    rows: list[list[str]]
    lines: MutableSequence[int]
    delimiter: str | None  # None if the cells came apart, as in a worksheet.
    name: str = ""
    header: list[str] | None = None
    comments: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def separation(self) -> list[str]:
        """The word for the delimiter, if there is one."""
        return [DELIMITERS[self.delimiter]] if self.delimiter else []

    def drop(self, count: int) -> None:
        """Remove so many rows from the top."""
        del self.rows[:count], self.lines[:count]

    def keep(self, numbered: Iterable[tuple[int, list[str]]]) -> None:
        """Replace the rows by these, each with its line."""
        kept = list(numbered)
        self.lines, self.rows = [line for line, _ in kept], [row for _, row in kept]

    def commented(self) -> Iterator[list[str]]:
        """The comments above the rows as cells, the last first, since a header may be among them."""
        for comment in reversed(self.comments[-PREAMBLE:]):
            for delimiter in self.delimiter or "\t", " ":
                yield cells_of(comment.strip('#%/ "\t'), delimiter)
                yield [cell.lstrip("#% ") for cell in cells_of(comment, delimiter)]


def column(rows: list[list[str]], k: int) -> list[str]:
    """The cell of each row at one place, which is empty where a row is too short."""
    try:
        return list(map(itemgetter(k), watched(rows)))
    except IndexError:
        return [row[k] if k < len(row) else "" for row in watched(rows)]


def is_filled(rows: Iterable[list[str]], k: int) -> bool:
    """Whether any row has something at this place."""
    return any(k < len(row) and row[k] for row in rows)


def rows_of(source: Source, is_header: Callable[[list[str]], bool], labels: Container[str] | None = None) -> Rows:
    """The rows of a text or a worksheet, without comments and margins.

    `is_header` helps to find the delimiter. `labels` are the nodes, if they are known beforehand: they tell rows that
    start with # from comments.
    """
    table, marked = _from_sheet(source.cells) if source.text is None else _from_text(source.text, is_header)
    table.name = source.name.lower()
    if marked:
        _restore(table, marked, labels)
    if not table.rows:
        raise Refusal("holds no data", "add the rows to it")
    if table.delimiter == "\t":
        _split_stray_spaces(table.rows)
    if not any(row[0] for row in table.rows):
        margin = min(next(k for k, cell in enumerate(row) if cell) for row in table.rows)
        table.rows = [row[margin:] for row in table.rows]
    return table


def _from_sheet(cells: list[list[str]]) -> tuple[Rows, list[Marked]]:
    plain, marked = [], []
    for number, row in enumerate(cells, 1):
        if row and MARKED.match(row[0]):
            marked.append(Marked(number, "\t".join(row), trim(row)))
        else:
            plain.append((number, row))
    return trimmed(plain, None), marked


def _from_text(text: str, is_header: Callable[[list[str]], bool]) -> tuple[Rows, list[Marked]]:
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = find_delimiter(lines_of(text), is_header)
    check_cells(text.count(delimiter))
    marked = []

    def without_marked(lines: Iterable[str]) -> Iterator[str]:
        for number, line in enumerate(lines, 1):
            if MARKED.match(line):
                marked.append(Marked(number, line, cells_of(line, delimiter)))
                line = ""
            yield line

    has_marks = any(mark in text for mark in ("#", "%", "//"))
    lines = without_marked(lines_of(text)) if has_marks else lines_of(text)
    return trimmed(split(lines, delimiter), delimiter), marked


def trimmed(numbered: Iterable[tuple[int, list[str]]], delimiter: str | None) -> Rows:
    """A table of these rows, without the blank ones and without the rules and fences of Markdown."""
    table = Rows([], array("q"), delimiter)
    known: dict[str, str] = {}
    for number, row in watched(numbered):
        if not trim(row) or (row[-1][0] in "-=:`" and _is_rule(row)):
            continue
        if len(known) < _SHARED_LABELS and len(row) > 1:  # These are usually labels, and one copy of each is enough.
            row[0], row[1] = known.setdefault(row[0], row[0]), known.setdefault(row[1], row[1])
        table.rows.append(row)
        table.lines.append(number)
    return table


def _is_rule(row: list[str]) -> bool:
    return all(_RULE.fullmatch(cell) for cell in row if cell)


def _restore(table: Rows, marked: list[Marked], labels: Container[str] | None) -> None:
    """Put back the marked lines that are data."""
    if data := data_among(marked, table.rows, table.lines[0] if table.lines else MAX_LINES, labels):
        table.keep(sorted(chain(zip(table.lines, table.rows, strict=True), data.items())))
    top = table.lines[0] if table.lines else 0
    table.comments = [row.text for row in marked if row.line < top]
    if skipped := [row.line for row in marked if row.line > top and row.line not in data]:
        table.remarks.append(f"skipped {counted(len(skipped), 'comment')} among the rows, from line {skipped[0]}")


def _split_stray_spaces(rows: list[list[str]]) -> None:
    """Split the odd row that has spaces for its tabs, as published files do, unless other labels hold spaces."""
    unsplit = (k for k, row in enumerate(rows) if k and len(row) == 1)
    stray = [k for k in unsplit if len(rows[k][0].split()) == len(rows[k - 1]) > 1]
    if stray and not any(" " in cell for row in rows[1:] if len(row) > 1 for cell in row):
        for k in stray:
            rows[k] = rows[k][0].split()
