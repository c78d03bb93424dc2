"""Numbers in a column, read exactly as the decimals written, whichever the decimal mark."""

import re
from collections.abc import Iterable
from fractions import Fraction

from exactepi.networks.graphs import ONE, Parts, parts_of
from exactepi.networks.limits import watched
from exactepi.networks.reading.refusals import Refusal
from exactepi.values.errors import quote
from exactepi.values.numbers import within

# How R, pandas, spreadsheets and databases write a missing value.
MISSING = frozenset(["NA", "N/A", "n/a", "#N/A", "NaN", "nan", "<NA>", "NULL", "None"])
REMEMBERED = 10_000  # Counts and ratings take few values. Measurements seldom repeat, and would only fill memory.
_SHORT = 30  # Characters in a number that is surely within every limit on digits, and a whole number of parts.
_PARTS_IN_LAST_PLACE = [ONE // 10**decimals for decimals in range(_SHORT)]
# A column of weights may answer the question whether the pair is linked.
ANSWERS = {"true": ONE, "yes": ONE, "false": 0, "no": 0}

_NUMBER = re.compile(r"[+\-−]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?(/\d+| ?%)?", re.ASCII)
_ZERO = re.compile(r"[+\-−]?(0[0.,]*|[.,]0+)([eE][+-]?\d+)?(/\d+| ?%)?", re.ASCII)
_OTHER_MARK = {".": ",", ",": "."}
# By the mark that separates the thousands.
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d+)?") for mark, other in _OTHER_MARK.items()}


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number, with either decimal mark."""
    return _NUMBER.fullmatch(cell) is not None


def is_zero(cell: str) -> bool:
    """Whether a cell is 0, however that is written."""
    return _ZERO.fullmatch(cell) is not None


def is_whole(cell: str) -> bool:
    """Whether a cell is digits alone, and few enough of them for `int`."""
    return cell.isascii() and cell.isdigit() and len(cell) < _SHORT


class NumberReader:
    """Reads the numbers of one column. If `decimal` is None, either mark is one. Common values share a `Fraction`."""

    def __init__(self, name: str, interval: str, decimal: str | None = ".") -> None:
        self.name, self.interval, self.decimal = name, interval, decimal
        self._known: dict[str, Fraction] = {}

    def read(self, cell: str) -> Fraction:
        """The exact value of a cell, which must lie in the interval."""
        number = self._known.get(cell)
        if number is None:
            number = self._parse(cell)
            if len(self._known) < REMEMBERED:
                self._known[cell] = number
        return number

    def _parse(self, cell: str) -> Fraction:
        if self.decimal and _GROUPED[thousands := _OTHER_MARK[self.decimal]].fullmatch(cell):
            cell = cell.replace(thousands, "")
        if self.decimal != ".":
            cell = cell.replace(",", ".")
        return within(cell, self.name, self.interval)


class WeightReader(NumberReader):
    """Reads the weights of edges, of which there may be millions."""

    decimal: str

    def __init__(self) -> None:
        super().__init__("the weight", "[0, inf)")

    def parts(self, cell: str) -> Parts:
        """The exact weight in a cell, in the form in which a network holds it."""
        whole, _, decimals = cell.partition(self.decimal)
        digits = whole + decimals
        if digits.isdigit() and digits.isascii() and len(digits) < _SHORT:
            return int(digits) * _PARTS_IN_LAST_PLACE[len(decimals)]
        if cell.casefold() in ANSWERS:
            return ANSWERS[cell.casefold()]
        return parts_of(self.read(cell))


def decimal_mark(cells: Iterable[str], delimiter: str | None, chosen: str | None) -> str:
    """The decimal mark of a column. A value such as 1,234 could be read two ways, so others must tell which."""
    if chosen:
        return "." if chosen == "point" else ","
    cells = list(cells)
    if delimiter != ";" and not _has_commas_or_groups(cells):
        return "."
    sure, unsure = _marks_used(set(cells))
    if len(sure) == 1:
        return sure.pop()
    if sure:  # Both 0.5 and 0,5: each can only be a decimal, as long as nothing could be thousands.
        mark, doubtful = ",", unsure.get(".") or unsure.get(",")
    elif delimiter == ";" and unsure:  # Semicolons go with decimal commas, and all else with decimal points.
        mark, doubtful = ",", unsure.get(".")
    else:
        mark, doubtful = ".", unsure.get(",")
    if doubtful:
        raise Refusal(
            f"{quote(doubtful)} may be a decimal or thousands",
            "give --decimal point or --decimal comma",
            "write it with no thousands mark, or with a fourth decimal",
        )
    return mark


def _has_commas_or_groups(cells: list[str]) -> bool:
    text = " ".join(cells)
    return "," in text or re.search(r"\.\d++\.", text) is not None


def _marks_used(cells: Iterable[str]) -> tuple[set[str], dict[str, str]]:
    """The marks that are surely decimal marks in some cell, and for each mark a cell where it may be for thousands."""
    sure: set[str] = set()
    unsure: dict[str, str] = {}
    for cell in watched(cells):
        if "." in cell and "," in cell:
            sure.add(max(".,", key=cell.rfind))
        elif "." in cell or "," in cell:
            mark = "." if "." in cell else ","
            if cell.count(mark) > 1:
                sure.add(_OTHER_MARK[mark])
            elif _GROUPED[mark].fullmatch(cell):
                unsure[mark] = min(cell, unsure.get(mark, cell))
            else:
                sure.add(mark)
    return sure, unsure
