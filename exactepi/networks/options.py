"""The options that settle how an ambiguous file is read."""

import codecs
from collections.abc import Container, Iterable
from dataclasses import dataclass

from exactepi.networks.protocols import FilePath
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import Labels
from exactepi.values.numbers import choice

NONE = "none"
# These ask for what is done wherever the option does not apply, and so are never ignored.
_AS_USUAL = {"case": "keep", "decimal": "point", "header": False, "nobody": (NONE,)}


@dataclass(frozen=True)
class Options:
    """The keywords of `exactepi.network`, validated. None leaves the matter to the reader."""

    columns: tuple[str, ...] | None = None
    header: bool | None = None
    layout: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    repeats: str | None = None
    case: str | None = None
    weights: str | None = None
    nobody: tuple[str, ...] | None = None
    nodes: FilePath | None = None

    @property
    def unweighted(self) -> bool:
        """Whether every edge is to have weight 1."""
        return self.weights is not None and self.weights.casefold() == NONE

    def ignored(self, heeded: Container[str]) -> list[str]:
        """A remark for each option that was given and is not among those `heeded`."""
        given = [name for name, value in vars(self).items() if value not in (None, _AS_USUAL.get(name))]
        # The encoding also serves a table of agents, which is read later.
        unheeded = [name for name in given if name not in heeded and name != "encoding"]
        return [f"ignored --{name}, which does not apply here" for name in unheeded]


def one_of(value: str | None, name: str, *words: str) -> str | None:
    """The word that `value` spells, or None if the option was not given."""
    return choice(value, name, words) if value else None


def read_encoding(encoding: str | None) -> str | None:
    """The name as it was given, once Python is known to have such an encoding of text."""
    if encoding is not None:
        try:
            codecs.lookup(encoding)
            "".encode(encoding)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"unknown encoding {quote(encoding)}") from None
    return encoding


def read_names(names: Labels | None) -> tuple[str, ...] | None:
    """The names in text with commas, in a list, or in one number."""
    if names is None:
        return None
    if isinstance(names, str):
        names = names.split(",")
    if not isinstance(names, Iterable):
        return (str(names),)
    return tuple(str(name).strip() for name in names)
