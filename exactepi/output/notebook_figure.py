"""A figure that a notebook shows by itself. Importing this module loads Matplotlib."""

import io

from matplotlib.figure import Figure

SCREEN_DPI = 110


class NotebookFigure(Figure):
    """Matplotlib's own figures are shown only once pyplot or `%matplotlib inline` has set the notebook up for them."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=SCREEN_DPI)
        return content.getvalue()
