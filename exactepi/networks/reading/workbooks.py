"""The sheets of an Excel workbook, as cells of text."""

import contextlib
import io
import re
import warnings
import zipfile
from collections.abc import Iterator

from enumeration.budget import OutOfBudget
from exactepi.networks.limits import watched
from exactepi.networks.reading.decoding import cell_text, clean
from exactepi.networks.reading.refusals import SHRINK, Refusal

MAX_CELLS = 40_000_000
MAIN_PART = "xl/workbook.xml"
_NOTE_ROWS = 100  # Any table starts within so many rows.
# Strict Open XML differs from the usual kind, for our purposes, only in these names.
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/": b"http://schemas.openxmlformats.org/spreadsheetml/2006/",
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
}
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


def check_cells(count: int) -> None:
    """Refuse a table of so many cells, if that is past the limit."""
    if count > MAX_CELLS:
        raise Refusal(f"has more than the limit of {MAX_CELLS:,} cells", SHRINK)


class Workbook:
    """An open workbook. `uncalculated` is whether some formula has no saved value, as when a script wrote it."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        import openpyxl

        usual, self.uncalculated = io.BytesIO(), False
        with zipfile.ZipFile(usual, "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                part = archive.read(name)
                for strict, transitional in _STRICT.items():
                    part = part.replace(strict, transitional)
                self.uncalculated |= name.startswith("xl/worksheets/") and _UNCALCULATED.search(part) is not None
                copy.writestr(name, part)
        with _guarded():
            self._book = openpyxl.load_workbook(usual, read_only=True, data_only=True)
            for sheet in self._book.worksheets:
                sheet.reset_dimensions()  # Some programs record the wrong ones.
        self.names: list[str] = [sheet.title for sheet in self._book.worksheets]

    def has_row_of(self, name: str, cells: int) -> bool:
        """Whether a sheet has a row with at least so many cells filled."""
        with _guarded():
            rows = self._book[name].iter_rows(max_row=_NOTE_ROWS, values_only=True)
            return any(sum(value is not None for value in row) >= cells for row in rows)

    def cells(self, name: str) -> list[list[str]]:
        """The rows of a sheet, with each value as text."""
        cells, count = [], 0
        with _guarded():
            for row in watched(self._book[name].iter_rows(values_only=True)):
                cells.append([clean(cell_text(value)) for value in row])
                check_cells(count := count + 1 + len(row))
        return cells


@contextlib.contextmanager
def _guarded() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (Refusal, OutOfBudget, MemoryError):
        raise
    except Exception as error:  # openpyxl has no exception of its own for a broken file.
        raise Refusal(f"the workbook is damaged ({error})", "save it again as .xlsx or CSV") from None
