"""Saved JSON back to results. docs/format.md describes the format."""

import json
import math
import os
from pkgutil import resolve_name
from typing import Any

from exactepi import checker
from exactepi.batch.commands import Arguments
from exactepi.batch.saved_files import read_saved
from exactepi.catalogue.commands import COMMANDS, NEVER_SAVED
from exactepi.catalogue.descriptions import Command, Kind, Option
from exactepi.networks import generators, sources
from exactepi.output import codec
from exactepi.output.saved import FORMAT
from exactepi.results.base import Result
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import read_fraction

# What code that trusts a record raises when the record has been edited. An InputError is a ValueError.
DAMAGE = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


def load(path: str | os.PathLike[str]) -> Result:
    """Open a result that was saved as JSON, by this or any earlier release.

    Parameters
    ----------
    path
        The file.

    Returns
    -------
    Result
        Of the class that was saved. Labels come back as strings.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.Process(n=5, a="0.35", tau="0.255").limit().save("limit.json")
    >>> exactepi.load("limit.json")[5]
    Fraction(13, 25)
    """
    return from_bytes(read_saved(path), quote(path))


def from_bytes(content: bytes, name: str) -> Result:
    """The result that a file's content holds. `name` is what an error calls it."""
    try:
        data = json.loads(content, object_pairs_hook=checker.unique, parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is damaged, or is not JSON: {error}") from None
    return from_document(data, name)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{quote(text)} is not a finite number")
    return number


def from_document(data: object, name: str) -> Result:
    """The result that parsed JSON holds. `name` is what an error calls it."""
    if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1:
        raise InputError(f"{name} is not a saved exactepi result: it has no valid format number")
    if data["format"] > FORMAT:
        raise InputError(f"{name} has the newer format {data['format']}; this exactepi reads {FORMAT}, so upgrade it")
    try:
        if data["command"] not in COMMANDS:
            raise ValueError(f"{quote(data['command'])} is no command")
        command = COMMANDS[data["command"]]
        given = _arguments(command, data["input"])
        return codec.decode_fields(resolve_name(command.result), data["result"], command=command.name, input=given)
    except KeyError as error:
        raise InputError(f"{name} is damaged: the key {error} is missing") from None
    except DAMAGE as error:
        raise InputError(f"{name} is damaged: {error}") from None


def _arguments(command: Command, saved: Arguments) -> Arguments:
    """The arguments of the call that a saved input stands for. They never send the reader to another file."""
    if forbidden := saved.keys() & NEVER_SAVED:
        raise ValueError(f"a saved input cannot hold {quote(min(forbidden))}")
    return {name: _argument(command.option(name), value) for name, value in saved.items()}


def _argument(option: Option | None, saved: Any) -> object:
    if option is None or option.is_word(saved):
        return saved
    if option.kind is Kind.FRACTION:
        return _fractions(saved)
    if option.kind is Kind.NETWORK and not generators.scale_free_sizes(saved):
        if not isinstance(saved, dict):
            raise ValueError("the network is not written out")
        return sources.network(saved)
    if option.kind is Kind.AGENTS and not isinstance(saved, dict):
        raise ValueError(f"a saved input cannot hold {quote(option.name)} that are not written out")
    if option.kind is Kind.CLAIMS and not (isinstance(saved, list) and all(isinstance(c, dict) for c in saved)):
        raise ValueError("the claims are not written out")
    return saved


def _fractions(saved: Any) -> object:
    """One fraction for all agents, or one for each, by label or in order."""
    if isinstance(saved, dict):
        return {label: read_fraction(x) for label, x in saved.items()}
    if isinstance(saved, list):
        return [read_fraction(x) for x in saved]
    return read_fraction(saved)
