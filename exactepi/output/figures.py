"""Figures: their style, and how they are saved."""

import contextlib
import io
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exactepi.output.atomic import check_writable, write_bytes
from exactepi.values.errors import InputError, quote

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
    "#999999",
)
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, "black")
_LETTERS_PER_INCH = 14  # In a title.

# With no date inside, the same figure is the same bytes.
_METADATA = {".png": {"Software": None}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
_STYLE: Any = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "font.size": 9,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "savefig.dpi": 160,
    "svg.hashsalt": "exactepi",
    "text.parse_math": False,  # A label with dollar signs is still just a label.
    "text.usetex": False,
}


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Refuse a path to which a plot cannot be saved, before any work is done for it."""
    if Path(path).suffix.lower() not in _METADATA:
        raise InputError(f"a plot is saved as .png, .pdf or .svg, not {quote(path)}")
    check_writable(path)


@contextlib.contextmanager
def canvas(width: float = 6.4, height: float = 4.0) -> Iterator["Figure"]:
    """Yield a figure in the project's style, which leaves Matplotlib's global state alone."""
    import matplotlib

    from exactepi.output.notebook_figure import NotebookFigure

    with matplotlib.rc_context(_STYLE):
        yield NotebookFigure(figsize=(width, height), layout="constrained")


def save_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    """Write a figure in the format that the extension names, whole or not at all."""
    import matplotlib

    check_plot_path(path)
    content, extension = io.BytesIO(), Path(path).suffix.lower()
    with matplotlib.rc_context(_STYLE):
        figure.savefig(content, format=extension[1:], metadata=_METADATA[extension])
    write_bytes(path, content.getvalue())


def titled(subject: str, setting: Sequence[str], draw: Callable[["Figure"], None]) -> "Figure":
    """Return a new figure that `draw` has filled, under a title of the `subject` and the phrases of the `setting`."""
    from exactepi.output import fonts  # It loads Matplotlib.

    with canvas() as figure:
        try:
            draw(figure)
        except OverflowError:
            raise InputError("a value is too large to plot") from None
        lines = [subject, *_lines(setting, round(_LETTERS_PER_INCH * figure.get_figwidth()))]
        title = figure.suptitle("\n".join(lines), fontsize=9.5)
        if missing := fonts.cover(figure):
            title.set_text(f"{title.get_text()}\n([U+…] stands for a character that no installed font has)")
            lack = f"no installed font has {quote(''.join(missing))}, so the plot shows code points in their place"
            warnings.warn(f"{lack}; install a font that covers the script, such as one of Noto's", stacklevel=4)
    return figure


def _lines(phrases: Sequence[str], width: int) -> list[str]:
    """The phrases joined by commas, in lines that break only between them."""
    lines: list[str] = []
    for phrase in phrases:
        if lines and len(lines[-1]) + len(phrase) + 2 <= width:
            lines[-1] += f", {phrase}"
        else:
            lines.append(phrase if len(phrase) <= width else phrase[: width - 1] + "…")
    return [f"{line}," for line in lines[:-1]] + lines[-1:]
