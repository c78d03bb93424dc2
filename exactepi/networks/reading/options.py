"""The options that settle how an ambiguous file is read."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass

from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import choice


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


def read_options(
    columns: str | Sequence[str] | None,
    header: bool | None,
    layout: str | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
    repeats: str | None,
    case: str | None,
) -> Options:
    if encoding is not None:
        try:
            codecs.lookup(encoding)
            "".encode(encoding)
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding {quote(encoding)}") from None
    names = columns.split(",") if isinstance(columns, str) else columns
    return Options(
        columns=None if names is None else tuple(name.strip() for name in names),
        header=header,
        layout=layout and choice(layout, "layout", ("edges", "matrix")),
        decimal=decimal and choice({".": "point", ",": "comma"}.get(decimal, decimal), "decimal", ("point", "comma")),
        encoding=encoding,
        sheet=sheet,
        repeats=repeats and choice(repeats, "repeats", ("sum", "max")),
        case=case and choice(case, "case", ("keep", "ignore")),
    )
