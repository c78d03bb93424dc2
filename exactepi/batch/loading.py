"""Saved JSON back to results. docs/format.md describes the format."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from exactepi.batch.commands import COMMANDS
from exactepi.networks import generators, sources
from exactepi.output import codec
from exactepi.output.saved import FORMAT
from exactepi.results.base import Result
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import read_fraction

MAX_BYTES = 2**30
FRACTIONS = frozenset(["a", "tau", "beta", "delta", "c0", "c1", "c2", "power_law", "tolerance", "timeout"])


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
    try:
        if os.path.getsize(path) > MAX_BYTES:
            raise InputError(f"{quote(path)} is larger than the limit of {MAX_BYTES // 2**30} GiB")
        data = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {quote(path)}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{quote(path)} is damaged, or is not JSON: {error}") from None
    return from_document(data, quote(path))


def from_document(data: Any, name: str) -> Result:

    if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1:
        raise InputError(f"{name} is not a saved exactepi result: it has no valid format number")
    if data["format"] > FORMAT:
        raise InputError(f"{name} has the newer format {data['format']}; this exactepi reads {FORMAT}, so upgrade it")
    try:
        if data["command"] not in COMMANDS:
            raise ValueError(f"{quote(data['command'])} is no command")
        cls = COMMANDS[data["command"]].result_type
        return codec.decode_fields(cls, data["result"], command=data["command"], input=_arguments(data["input"]))
    except KeyError as error:
        raise InputError(f"{name} is damaged: the key {error} is missing") from None
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(f"{name} is damaged: {error}") from None


def _arguments(saved: Mapping[str, Any]) -> dict[str, Any]:
    """A saved input stands alone: it never sends the reader to another file."""
    arguments = dict(saved.items())
    forbidden = arguments.keys() & {"journal", "out", "scheduler", "jobs"}
    if forbidden or not isinstance(saved.get("agents", {}), dict):
        raise ValueError(f"a saved input cannot hold {quote(min(forbidden, default='agents'))}")
    for key, value in saved.items():
        if key in FRACTIONS:
            per_agent = isinstance(value, dict)
            arguments[key] = {k: read_fraction(v) for k, v in value.items()} if per_agent else read_fraction(value)
        elif key == "network" and not generators.scale_free_sizes(value):
            if not isinstance(value, dict):
                raise ValueError("the network is not written out")
            arguments[key] = sources.network(value)
    return arguments
