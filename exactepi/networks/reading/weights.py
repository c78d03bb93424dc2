"""Numbers in a column, read exactly as the decimals written, whichever the decimal mark."""

import re
from collections.abc import Iterable
from fractions import Fraction

from exactepi.networks.limits import watched
from exactepi.networks.reading.refusals import Refusal
from exactepi.values.errors import quote
from exactepi.values.numbers import within

# How R, pandas, spreadsheets and databases write a missing value.
MISSING = frozenset(["NA", "N/A", "n/a", "#N/A", "NaN", "nan", "<NA>", "NULL", "None"])
WEIGHTS = "[0, inf)"
REMEMBERED = 10_000

_NUMBER = re.compile(r"[+\-−]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?(/\d+| ?%)?", re.ASCII)
_ZERO = re.compile(r"[+\-−]?(0[0.,]*|[.,]0+)([eE][+-]?\d+)?(/\d+| ?%)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d+)?") for mark, other in (",.", ".,")}
_PLAIN = re.compile(r"(\d{1,40})(?:\.(\d{1,40}))?", re.ASCII)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_zero(cell: str) -> bool:
    return _ZERO.fullmatch(cell) is not None


def is_whole(cell: str) -> bool:
    """Digits alone, and few enough for `int`."""
    return cell.isascii() and cell.isdigit() and len(cell) < 30


class NumberReader:
    """Reads one column. If `decimal` is None, either mark is one. Common values share a `Fraction`."""

    def __init__(self, name: str, interval: str, decimal: str | None = ".") -> None:
        self.name, self.interval, self.decimal = name, interval, decimal
        self._known: dict[str, Fraction] = {}

    def read(self, cell: str) -> Fraction:
        number = self._known.get(cell)
        if number is None:
            number = self._parse(cell)
            if len(self._known) < REMEMBERED:
                self._known[cell] = number
        return number

    def _parse(self, cell: str) -> Fraction:
        group = "," if self.decimal == "." else "."
        grouped = self.decimal and group in cell and _GROUPED[group].fullmatch(cell)
        text = cell.replace(group, "") if grouped else cell
        text = text if self.decimal == "." else text.replace(",", ".")
        if self.interval == WEIGHTS and (plain := _PLAIN.fullmatch(text)):
            whole, part = plain.groups("")
            return Fraction(int(whole + part), 10 ** len(part))
        return within(text, self.name, self.interval)


def decimal_mark(cells: Iterable[str], delimiter: str | None, chosen: str | None) -> str:
    """The column's decimal mark. A value such as 1,234 could be read two ways, so others must tell which."""
    if chosen:
        return "." if chosen == "point" else ","
    cells = list(cells)
    if delimiter != ";" and not re.search(r",|\.\d+\.", " ".join(cells)):
        return "."
    sure: dict[str, str] = {}
    unsure: dict[str, str] = {}
    for cell in watched(set(cells)):
        marks = [mark for mark in ".," if mark in cell]
        if len(marks) == 2:
            sure[max(marks, key=cell.rfind)] = cell
        elif marks and cell.count(marks[0]) > 1:
            sure["," if marks[0] == "." else "."] = cell
        elif marks:
            found = unsure if _GROUPED[marks[0]].fullmatch(cell) else sure
            found[marks[0]] = min(cell, found.get(marks[0], cell))
    if len(sure) == 1:
        return next(iter(sure))
    if sure:  # Both 0.5 and 0,5: each can only be a decimal, as long as nothing could be thousands.
        doubtful = unsure.get(".") or unsure.get(",")
        if not doubtful:
            return ","
    else:
        # Semicolons go with decimal commas, and every other delimiter with decimal points.
        usual, other = (",", ".") if delimiter == ";" else (".", ",")
        if not (doubtful := unsure.get(other)):
            return usual if unsure else "."
    raise Refusal(
        f"{quote(doubtful)} may be a decimal or thousands",
        "give --decimal point or --decimal comma",
        "write it with no thousands mark, or with a fourth decimal",
    )
