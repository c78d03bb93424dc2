"""What each kind of result looks like. Importing a module here registers its drawings with `draw`."""

from exactepi.files.drawings import sis, sweep
from exactepi.files.drawings.common import draw

__all__ = ["draw", "sis", "sweep"]
