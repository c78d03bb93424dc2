"""From text or a worksheet to rows of trimmed cells."""

import csv
import re
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from exactepi.networks.limits import watched
from exactepi.networks.reading.refusals import SHRINK, Refusal, at
from exactepi.networks.reading.source import Source
from exactepi.networks.reading.tables.comments import COMMENT, MARKED, Marked, data_among
from exactepi.networks.reading.weights import is_number
from exactepi.networks.reading.workbooks import check_cells
from exactepi.values.numbers import counted

MAX_LINES = 6_000_000
SAMPLE = 200
PREAMBLE = 30  # Rows within which a header is looked for.
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}

# NetworkX writes a tuple as a label, and a dictionary of attributes, with no quotes around them.
_GROUP = r"\((?:[^()\n]|\([^()\n]*\))*+\)|\{.*\}"
_WORD = re.compile(rf'"([^"]*)"|((?:{_GROUP})(?!\S)|\S+)')
_ENCLOSED = re.compile(rf'"[^"]*"|(?<![^\s,;|])(?:{_GROUP})(?![^\s,;|])')
_DECIMAL_COMMA_LAST = re.compile(r"\s*[^\s,]+(\s+[^\s,]+)+\s+\d+,\d+\s*")
_RULE = re.compile(r":?[-=]{3,}:?|```\w*")


@dataclass
class Rows:
    """Rows with no empty cell at their end. `lines` are their numbers in the file, and `comments` those above them."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str | None  # None if the cells came apart, as in a worksheet.
    name: str = ""
    header: list[str] | None = None
    comments: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def separation(self) -> list[str]:
        return [DELIMITERS[self.delimiter]] if self.delimiter else []

    def drop(self, count: int) -> None:
        del self.rows[:count], self.lines[:count]

    def commented(self) -> Iterator[list[str]]:
        """The comments above the rows as cells, the last first, since a header may be among them."""
        for comment in reversed(self.comments[-PREAMBLE:]):
            for delimiter in self.delimiter or "\t", " ":
                yield _cells(comment.strip('#%/ "\t'), delimiter)
                yield [cell.lstrip("#% ") for cell in _cells(comment, delimiter)]


def lines_of(text: str) -> list[str]:
    if text.count("\n") > MAX_LINES:
        raise Refusal(f"has more than the limit of {MAX_LINES:,} lines", SHRINK)
    return text.split("\n")


def rows_of(source: Source, is_header: Callable[[list[str]], bool], labels: Container[str] | None = None) -> Rows:
    """`labels` are the nodes, if they are known beforehand. They tell rows that start with # from comments."""
    delimiter = None
    plain: Iterable[tuple[int, list[str]]]
    if source.text is None:
        rows = list(enumerate(source.cells, 1))
        marked = [Marked(k, "\t".join(row), _trim(row)) for k, row in rows if row and MARKED.match(row[0])]
        plain = [(k, row) for k, row in rows if not (row and MARKED.match(row[0]))]
    else:
        lines = lines_of(source.text)
        if hint := re.fullmatch(r'(?i)"?sep=([\t;,|])"?[;,\t]*', lines[0]):
            delimiter, lines[0] = hint[1], ""
        delimiter = delimiter or _delimiter(lines, is_header)
        check_cells(source.text.count(delimiter))
        found = watched((k, line) for k, line in enumerate(lines, 1) if MARKED.match(line))
        marked = [Marked(k, line, _cells(line, delimiter)) for k, line in found]
        for row in marked:
            lines[row.line - 1] = ""
        plain = _split(lines, delimiter)
    table = trimmed(plain, delimiter)
    table.name = source.name.lower()
    if marked:
        _restore(table, marked, labels)
    if not table.rows:
        raise Refusal("holds no data", "add the rows to it")
    if delimiter == "\t":
        _split_stray_spaces(table.rows)
    if margin := min(next(k for k, cell in enumerate(row) if cell) if not row[0] else 0 for row in table.rows):
        table.rows = [row[margin:] for row in table.rows]
    return table


def trimmed(numbered: Iterable[tuple[int, list[str]]], delimiter: str | None) -> Rows:
    """Without blank rows, and without the rules and fences of Markdown."""
    table = Rows([], [], delimiter)
    for number, row in watched(numbered):
        row = _trim(row)
        if row and not (row[-1][:1] in "-=:`" and all(_RULE.fullmatch(cell) for cell in row if cell)):
            table.rows.append(row)
            table.lines.append(number)
    return table


def _trim(row: list[str]) -> list[str]:
    row = list(map(str.strip, row))
    while row and not row[-1]:
        row.pop()
    return row


def _restore(table: Rows, marked: list[Marked], labels: Container[str] | None) -> None:
    """Put back the marked lines that are data."""
    data = data_among(marked, table.rows, table.lines[0] if table.lines else MAX_LINES, labels)
    if data:
        merged = sorted(chain(zip(table.lines, table.rows, strict=True), data.items()))
        table.lines, table.rows = [line for line, _ in merged], [row for _, row in merged]
    top = table.lines[0] if table.lines else 0
    table.comments = [row.text for row in marked if row.line < top]
    if skipped := [row.line for row in marked if row.line > top and row.line not in data]:
        table.remarks.append(f"skipped {counted(len(skipped), 'comment')} among the rows, from line {skipped[0]}")


def _split_stray_spaces(rows: list[list[str]]) -> None:
    """Published files have the odd row with spaces for its tabs. If no other label has a space, it is no label."""
    stray = [k for k, row in enumerate(rows) if k and len(row) == 1 < len(rows[k - 1]) == len(row[0].split())]
    if stray and not any(" " in cell for row in rows[1:] if len(row) > 1 for cell in row):
        for k in stray:
            rows[k] = rows[k][0].split()


def words(line: str) -> list[str]:
    """Split at spaces, but not inside quotes or brackets. A lone # starts a comment."""
    if '"' not in line and "{" not in line and "(" not in line:
        row = line.split()
        return row[: row.index("#")] if "#" in row else row
    found = _WORD.findall(line)
    return [quoted or bare for quoted, bare in (found[: found.index(("", "#"))] if ("", "#") in found else found)]


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return _trim(next(_split([line], delimiter))[1])
    except Refusal:
        return []


def _split(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        yield from enumerate(map(words, lines), 1)
        return
    group = re.compile(rf"(?<![^{delimiter}]) *({_GROUP}) *(?![^{delimiter}])")
    quoted = (
        (group.sub(r'"\1"', line) if ("(" in line or "{" in line) and '"' not in line else line) + "\n"
        for line in lines
    )
    # The sentinel ends up inside a cell if a quote is never closed, which would otherwise swallow rows in silence.
    reader = csv.reader(chain(quoted, "\0"), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if reader.line_num > len(lines):
                if row != ["\0"]:
                    raise csv.Error("a quote is never closed")
                return
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        raise Refusal(f"{at(start)}{error}", "close the quote, and double any quote inside a label") from None


def _delimiter(lines: list[str], is_header: Callable[[list[str]], bool]) -> str:
    sample = [line[:10_000] for line in islice((x for x in lines if x.strip() and not COMMENT.match(x)), SAMPLE)]
    bare = [_ENCLOSED.sub("q", line) for line in sample]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;,|"}
    for line in sample[:20]:
        for mark in counts:
            if 2 * counts[mark] >= len(sample) and is_header([cell.strip(' "') for cell in line.split(mark)]):
                return mark
    for mark, count in counts.items():
        holding = [line for line in bare if mark in line]
        cells = {cell.strip() for line in holding for cell in line.split(mark)}
        spaced = sum(mark not in line and len(line.split()) > 1 and line.strip() not in cells for line in bare)
        if not count or count < 0.6 * max(counts.values()):
            continue
        if mark == "," and all(map(_DECIMAL_COMMA_LAST.fullmatch, holding)):
            break
        inner = any(" " in cell for cell in cells)
        numbers = all(is_number(token) and token[-1] != "," for line in holding for token in line.split())
        if not (inner and numbers) and count >= spaced:
            return mark
    return " "
