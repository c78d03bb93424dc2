"""The files that a command line names. No output may replace an input, or another output."""

import os
from collections.abc import Mapping
from itertools import combinations, product

from exactepi.output.atomic import check_writable
from exactepi.output.figures import check_plot_path
from exactepi.values.errors import InputError, quote

_INPUTS = {
    "network": "the network",
    "nodes": "the table of nodes",
    "agents": "the table of agents",
    "claims": "a claim",
    "files": "a file to check",
}
_OUTPUTS = {"output": "-o", "plot": "--plot", "certificate": "--certificate", "journal": "the journal of -o"}


def check_paths(options: Mapping[str, object]) -> None:
    """Refuse, before any work is done, an output that cannot be written or that would lose something."""
    inputs, outputs = _named(options, _INPUTS), _named(options, _OUTPUTS)
    for role, path in outputs:
        (check_plot_path if role == "--plot" else check_writable)(path)
    for (role, path), (what, source) in product(outputs, inputs):
        if os.path.isfile(source) and _same(path, source):
            raise InputError(f"{role} would overwrite {what}, {quote(source)}; choose another name than {quote(path)}")
    for (role, path), (other_role, other) in combinations(outputs, 2):
        if _same(path, other):
            raise InputError(f"{role} and {other_role} would both write {quote(path)}; give each a name of its own")


def _named(options: Mapping[str, object], roles: Mapping[str, str]) -> list[tuple[str, str]]:
    given = ((role, options[key]) for key, role in roles.items() if options.get(key) is not None)
    return [(role, str(path)) for role, value in given for path in (value if isinstance(value, tuple) else [value])]


def _same(first: str, second: str) -> bool:
    """Through any link. A device, such as /dev/null, holds nothing that could be lost."""
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))
