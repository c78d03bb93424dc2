"""The files that a command line names. No output may replace an input, or another output."""

import os
from collections.abc import Mapping
from itertools import combinations, product

from exactepi.catalogue.descriptions import Command, Option
from exactepi.output.atomic import check_writable
from exactepi.output.figures import check_plot_path
from exactepi.values.errors import InputError, quote


def check_paths(command: Command, options: Mapping[str, object], journal: str | None) -> None:
    """Refuse, before any work is done, an output that cannot be written or that would lose something."""
    inputs = [(each.reads, path) for each in command.options if each.reads for path in _paths(each, options)]
    outputs = [
        (each.flag.split()[0], path) for each in command.options if each.writes for path in _paths(each, options)
    ]
    if journal:
        outputs.append(("the journal of -o", journal))
    if "plot" in options:
        check_plot_path(str(options["plot"]))
    for _, path in outputs:
        check_writable(path)
    for (role, path), (what, source) in product(outputs, inputs):
        if os.path.isfile(source) and _same(path, source):
            raise InputError(f"{role} would overwrite {what}, {quote(source)}; choose another name than {quote(path)}")
    for (role, path), (other_role, other) in combinations(outputs, 2):
        if _same(path, other):
            raise InputError(f"{role} and {other_role} would both write {quote(path)}; give each a name of its own")


def _paths(option: Option, options: Mapping[str, object]) -> list[str]:
    given = options.get(option.name, ())
    return [str(path) for path in given] if isinstance(given, tuple) else [str(given)]


def _same(first: str, second: str) -> bool:
    """Whether two paths lead to one file, through any link. A device, such as /dev/null, holds nothing to lose."""
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))
