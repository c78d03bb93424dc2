"""Saved JSON back to results. docs/format.md describes the format."""

import json
import os
from pathlib import Path

from exactepi.batch.commands import COMMANDS, Arguments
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


def from_document(data: object, name: str) -> Result:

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


def _arguments(saved: Arguments) -> Arguments:
    """A saved input stands alone: it never sends the reader to another file."""
    arguments = dict(saved.items())
    forbidden = arguments.keys() & {"journal", "out", "scheduler", "jobs", "certificate"}
    if forbidden or not isinstance(saved.get("agents", {}), dict):
        raise ValueError(f"a saved input cannot hold {quote(min(forbidden, default='agents'))}")
    if not isinstance(claims := saved.get("claims", []), list) or not all(isinstance(claim, dict) for claim in claims):
        raise ValueError("the claims are not written out")
    for key, value in saved.items():
        if key in FRACTIONS and isinstance(value, dict):
            arguments[key] = {label: read_fraction(x) for label, x in value.items()}
        elif key in FRACTIONS:
            arguments[key] = list(map(read_fraction, value)) if isinstance(value, list) else read_fraction(value)
        elif key == "network" and not generators.scale_free_sizes(value):
            if not isinstance(value, dict):
                raise ValueError("the network is not written out")
            arguments[key] = sources.network(value)
    return arguments
