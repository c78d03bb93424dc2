"""Tables as LaTeX that a paper can \\input unedited: captioned, ruled as booktabs advises, and cut to fit its pages.

Widths are counted in digits, and heights in lines. They are only estimates, as TeX has the last word on the fit.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from exactepi.output import cells
from exactepi.output.cells import Cell, Phrase, Plain, Sentence, Terse
from exactepi.output.latex_cells import breakable, width, words
from exactepi.output.latex_cells import cell as cell
from exactepi.output.latex_macros import CLOSING, OPENING
from exactepi.output.latex_prose import typeset
from exactepi.output.latex_text import escape as escape
from exactepi.output.tables import Table
from exactepi.output.words import PARAMETERS, capitalised, symbol
from exactepi.values.formulas import Formula

LINE, SMALL_LINE = 80, 92  # What the narrow page of the article class holds, in normal type and in small.
WIDEST = 112  # A wider table would be scaled past reading, so its columns are split among several.
PAGE = 38  # That page, less a caption and a header.
MOST_NOTES = 16  # More lines than this follow the table as text, which can run on to the next page.
MOST_FLOATS = 8  # More would swamp the text of a paper, so they stay where they are input.
GAP = 2  # Between two columns.
NARROWEST_PARAGRAPH = 26  # No column wraps to less.
LONG_FORMULA = 90  # A longer one is set below the table, where it can run on over lines and pages.
SHORT_HEADER = 14  # A longer one may take several lines.
DIGIT_EM = 0.46  # The mean width of a character.
SMALL_FRACTION, LARGE_FRACTION = 1.6, 2.35  # The height of a row that holds one.

# Under these headers stand our own words, in which mathematics is typeset. Other text may be users' labels.
_NAMES = ("quantity", "threshold")  # These may hold the code's own names, such as alpha_hat.
_OWN_WORDS = (*_NAMES, "remark", "about", "note", "evidence", "claim", "cell", "source")


@dataclass(frozen=True)
class _Column:
    """A column in LaTeX. If it `wraps`, its cells may be broken into lines, and are if it has a `limit` of width."""

    header: str
    cells: Sequence[str]
    centred: bool
    wraps: bool
    width: int
    limit: int | None = None


@dataclass(frozen=True)
class _Block:
    """As much of a table as fits on a page."""

    tabular: str
    height: float
    caption: str = r"\exactepicontinued"
    notes: str = ""

    def placed(self, floats: bool) -> str:
        command = r"\exactepifloat" if floats else r"\exactepihere"
        return f"{command}{{{self.caption}}}{{%\n{self.tabular}}}{{{self.notes}}}\n"


def document(
    heading: str, tables: Sequence[Table], digits: int | None = None, before: str = "", setting: str = ""
) -> str:
    """Return a whole file. `before` is LaTeX to go ahead of the tables, and `setting` ends each caption."""
    comment = cells.visible(heading).encode("ascii", "backslashreplace").decode()
    shown = _with_summaries_as_notes([table.for_reading(digits) for table in tables])
    blocks: list[_Block | str] = []
    for position, table in enumerate(shown):
        # Each table may be read by itself, so each caption states the parameters.
        caption = " ".join(filter(None, [_as_sentence(table.caption or table.title), setting])) or heading
        label = f":{table.short_name}" if position else ""
        blocks += _blocks(table, rf"\exactepicaption{{{label}}}{{{words(caption)}}}", digits)
    # Floats would drift away from text that belongs after them.
    floats = len(blocks) <= MOST_FLOATS and all(isinstance(block, _Block) for block in blocks)
    parts = [before, *(block if isinstance(block, str) else block.placed(floats) for block in blocks)]
    if not shown:
        parts.append(paragraph(setting))
    body = re.sub(r"(.{200}\S*(?<!\\)) +", "\\1\n", "".join(parts))  # TeX's buffer holds no endless line.
    return f"% {comment}\n{OPENING}{body}{CLOSING}"


def paragraph(sentence: Sentence, digits: int | None = None) -> str:
    """Return a sentence as a paragraph of LaTeX, or nothing if it is empty."""
    text = "".join(words(part, digits) for part in cells.parts(sentence))
    return f"\\par\\noindent {text}\\par\\medskip\n" if text else ""


def _as_sentence(title: str) -> str:
    return f"{capitalised(title)}." if title else ""


def _with_summaries_as_notes(tables: Sequence[Table]) -> list[Table]:
    """A mean needs no numbered table of its own, so it goes below the table that it sums up."""
    kept: list[Table] = []
    for table in tables:
        if table.is_summary and kept:
            note: list[Cell] = []
            for name, value in zip(table.headers, table.rows[0], strict=True):
                note += [f"{capitalised(name)}: ", value, ". "]
            kept[-1] = replace(kept[-1], notes=[*kept[-1].notes, note])
        else:
            kept.append(table)
    return kept


def _blocks(table: Table, caption: str, digits: int | None) -> Sequence[_Block | str]:
    """A table in as many blocks as it needs, and then its notes if they do not fit in the last."""
    table = _with_long_formulas_as_notes(table)
    notes = ["".join(_fitted(words(part, digits), LINE) for part in cells.parts(note)).strip() for note in table.notes]
    columns = [_column(table, position, digits) for position in range(len(table.headers))]
    blocks = [block for group in _groups(columns, table.keys) for block in _pages(group)]
    blocks[0] = replace(blocks[0], caption=caption)
    below = "".join(f"\\exactepinote{{{note}}}\n" for note in notes)
    lines = sum(1 + width(note) // SMALL_LINE for note in notes)
    if notes and lines > min(MOST_NOTES, PAGE - blocks[-1].height):
        return [*blocks, below]
    return [*blocks[:-1], replace(blocks[-1], notes=below)]


def _with_long_formulas_as_notes(table: Table) -> Table:
    notes: list[Sentence] = []

    def referred_to(value: Cell) -> Cell:
        is_long = isinstance(value, Formula) and width(value.latex) > LONG_FORMULA
        if not is_long or r"\allowbreak" in cell(value):  # One that says where it breaks can wrap in its cell.
            return value
        notes.append([f"({len(notes) + 1}) ", value])
        return f"see ({len(notes)}) below"

    rows = [[referred_to(value) for value in row] for row in table.rows]
    return replace(table, rows=rows, notes=[*notes, *table.notes])


def _fitted(latex: str, limit: int) -> str:
    return breakable(latex) if latex.startswith("$") and width(latex) > limit else latex


def _column(table: Table, position: int, digits: int | None) -> _Column:
    name, values = table.headers[position], [row[position] for row in table.rows]
    if name in _NAMES:
        values = [symbol(value) if isinstance(value, str) and value.isidentifier() else value for value in values]
    written = [(words if name in _OWN_WORDS else cell)(value, digits) for value in values]
    widest = max(map(width, written), default=0)
    lines = _header_lines(table.typeset.get(name, name), widest)
    header = lines[0] if len(lines) == 1 else r"\begin{tabular}[b]{@{}c@{}}" + r"\\".join(lines) + r"\end{tabular}"
    filled = [value for value in values if value is not None]
    is_grid = any(isinstance(value, Plain | Terse) for value in filled)
    centred = is_grid or name in PARAMETERS or all(isinstance(value, int) for value in filled)
    has_words = any(isinstance(value, str | Phrase | tuple) for value in filled)
    wraps = has_words or any(r"\allowbreak" in text for text in written)
    return _Column(header, written, centred, wraps, max(widest, *map(width, lines)))


def _header_lines(header: str | Formula, widest: int) -> list[str]:
    if isinstance(header, Formula):
        return [words(header)]
    if re.fullmatch(r"P\([0-9]+\) = … = P\([0-9]+\)", header):  # A run of equal columns.
        first, last = header.rsplit(" = ", 1)
        return [f"${typeset(first)}$", f"${{}}= {typeset(last)}$"]
    lines = textwrap.wrap(cells.visible(header), max(SHORT_HEADER, widest), break_long_words=False)
    return [words(line) for line in lines or [""]]


def _total(columns: Sequence[_Column]) -> int:
    return sum((column.limit or column.width) + GAP for column in columns)


def _wrapped(columns: Sequence[_Column]) -> list[_Column]:
    """The columns with the widest of those that can wrap made just narrow enough for the line, if that is possible."""

    def limited(limit: int) -> list[_Column]:
        return [replace(column, limit=limit if column.wraps and column.width > limit else None) for column in columns]

    limit = next((limit for limit in range(LINE, NARROWEST_PARAGRAPH, -1) if _total(limited(limit)) <= LINE), None)
    return limited(limit or NARROWEST_PARAGRAPH)


def _groups(columns: Sequence[_Column], keys: int) -> list[list[_Column]]:
    """The columns in groups that each fit a page, and that each begin with the first `keys`."""
    columns = _wrapped(columns)
    if _total(columns) <= WIDEST:
        return [columns]
    groups = [columns[:keys]]
    for column in columns[keys:]:
        if len(groups[-1]) > keys and _total([*groups[-1], column]) > SMALL_LINE:
            groups.append(columns[:keys])
        groups[-1].append(column)
    return groups


def _pages(columns: Sequence[_Column]) -> Iterator[_Block]:
    """The rows in pages of about equal length. Fractions are set large if that takes no second page."""
    rows = list(zip(*(column.cells for column in columns), strict=True))
    large = sum(_height(row, columns, LARGE_FRACTION) for row in rows) <= PAGE
    heights = [_height(row, columns, LARGE_FRACTION if large else SMALL_FRACTION) for row in rows]
    even = sum(heights) / (1 + sum(heights) // PAGE)
    lines: list[str] = []
    used = 0.0
    # An unseen row of the widest cells makes the columns alike on every page.
    widest = [max(column.cells, key=width, default="") for column in columns]
    spacer = [rf"\hphantom{{{_in_row(text, column, large)}}}" for text, column in zip(widest, columns, strict=True)]
    unseen = [" & ".join(spacer) + r" \\[-1.1\normalbaselineskip]"] if sum(heights) > PAGE else []
    for row, height in zip(rows, heights, strict=True):
        if lines and (used >= even or used + height > PAGE):
            yield _Block(_tabular(columns, [*unseen, *lines]), used)
            lines, used = [], 0.0
        texts = (_in_row(text, column, large) for text, column in zip(row, columns, strict=True))
        lines.append(" & ".join(texts) + r" \\")
        used += height
    yield _Block(_tabular(columns, [*unseen, *lines]), used)


def _height(row: Sequence[str], columns: Sequence[_Column], with_fraction: float) -> float:
    heights = []
    for text, column in zip(row, columns, strict=True):
        fullness = 0.7 if "$" in text else 0.9  # Of ragged lines. Mathematics has few places to break.
        lines = 1 + int(width(text) / (fullness * column.limit)) if column.limit else 1
        heights.append(lines * with_fraction if r"\frac" in text else lines + 0.15)
    return max(heights)


def _in_row(text: str, column: _Column, large: bool) -> str:
    is_tall = bool(re.search(r"\\(frac|sum|prod|binom|sqrt)", text))
    if column.limit:
        spacing = r"\lineskiplimit1ex\lineskip1ex" if is_tall else ""
        # Mathematics breaks where it says so, in preference to within an inequality.
        opening = rf"\parbox[t]{{{column.limit * DIGIT_EM:.1f}em}}{{\raggedright\relpenalty9999\binoppenalty9000"
        return rf"\roomy{{{opening}{spacing}\relax {_fitted(text, column.limit)}\strut}}}}"
    if large and is_tall:
        text = re.sub(r"\$([^$]*)\$", r"$\\displaystyle \1$", text)
    return rf"\roomy{{{text}}}" if is_tall else text


def _tabular(columns: Sequence[_Column], lines: Sequence[str]) -> str:
    layout = "".join("c" if column.centred and not column.limit else "l" for column in columns)
    header = " & ".join(column.header for column in columns)
    opening = rf"\renewcommand\arraystretch{{1.1}}\begin{{tabular}}{{@{{}}{layout}@{{}}}}"
    return "\n".join([opening, r"\toprule", f"{header} \\\\", r"\midrule", *lines, r"\bottomrule", r"\end{tabular}"])
