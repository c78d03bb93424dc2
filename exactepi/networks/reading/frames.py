"""The cells of a data frame or a workbook as text, so that they are read as a file's would be."""

from exactepi.networks.protocols import Frame


def cell_text(value: object) -> str:
    """A missing value is empty. A whole float loses its ".0", since one gap turns a column of ids into floats."""
    if isinstance(value, str):
        return value
    text = str(value)
    if text in ("None", "nan", "<NA>", "NaT"):
        return ""
    return text.removesuffix(".0")


def frame_cells(frame: Frame) -> list[list[str]]:
    """The header and the rows, each starting with the index."""
    header = [frame.index.name, *frame.columns]  # type: ignore[attr-defined]
    return [[cell_text(value) for value in row] for row in (header, *frame.itertuples(name=None))]
