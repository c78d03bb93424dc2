"""The options that settle how an ambiguous file is read."""

import codecs
from collections.abc import Iterable
from dataclasses import dataclass

from exactepi.networks.protocols import FilePath
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import Label, Labels
from exactepi.values.numbers import choice

NONE = "none"


@dataclass(frozen=True)
class Options:
    """None leaves the matter to the reader."""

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
        return self.weights is not None and self.weights.casefold() == NONE


def one_of(value: str | None, name: str, *words: str) -> str | None:
    return choice(value, name, words) if value else None


def read_encoding(encoding: str | None) -> str | None:
    if encoding is not None:
        try:
            codecs.lookup(encoding)
            "".encode(encoding)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"unknown encoding {quote(encoding)}") from None
    return encoding


def read_names(names: Labels | None) -> tuple[str, ...] | None:
    """From text with commas, a list, or one number."""
    if names is None:
        return None
    listed: Iterable[Label] = names.split(",") if isinstance(names, str) else ()
    if not isinstance(names, str):
        listed = names if isinstance(names, Iterable) else [str(names)]
    return tuple(str(name).strip() for name in listed)
