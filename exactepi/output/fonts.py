"""Labels in any script: each character is drawn in a font that has it, or is spelt out."""

import functools
from collections.abc import Iterable

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

_REGULAR = 400  # The weight of a font that is neither light nor bold.


def cover(figure: Figure) -> list[str]:
    """Add fallback fonts to the texts that need them. The characters that none has are replaced, and returned."""
    axes = [axis for panel in figure.axes for axis in (panel.xaxis, panel.yaxis)]
    ticks = [axis.get_majorticklabels() for axis in axes]  # This makes them, so that they are found too.
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    usual = _characters(font_manager.findfont(font_manager.FontProperties()))
    wanted = {c for text in texts for c in text.get_text() if ord(c) not in usual and c != "\n"}
    families, missing = _fallbacks(wanted)
    spelt = {ord(c): f"[U+{ord(c):04X}]" for c in missing}
    for axis, labels in zip(axes, ticks, strict=True):
        if any(missing.intersection(label.get_text()) for label in labels):  # An axis rewrites these as it draws.
            axis.set_ticks(axis.get_majorticklocs(), [label.get_text().translate(spelt) for label in labels])
    for text in texts:
        if wanted.intersection(text.get_text()):
            text.set(text=text.get_text().translate(spelt), fontfamily=[*text.get_fontfamily(), *families])
    return sorted(missing)


def _fallbacks(characters: Iterable[str]) -> tuple[list[str], set[str]]:
    """Installed families that have some of these characters, and the characters that are left."""
    families, missing = [], set(characters)
    # Matplotlib's "Last Resort" has every character, as a box.
    names = {
        font.name for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == _REGULAR
    }
    for name in sorted(names, key=lambda name: ("Sans" not in name, name)):
        if missing and not name.startswith("Last Resort"):
            has = _characters(font_manager.findfont(font_manager.FontProperties(family=[name])))
            if found := {c for c in missing if ord(c) in has}:
                families.append(name)
                missing -= found
    return families, missing


@functools.lru_cache(maxsize=8)
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # A font that was removed or is damaged.
        return frozenset()
