"""What Pajek, Matrix Market and DL share: a declared number of nodes, and edges between their numbers."""

from collections.abc import Iterable

from exactepi.networks.limits import admit, watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import Refusal, at
from exactepi.networks.reading.weights import is_whole
from exactepi.values.errors import quote


def count(cell: str, line: int | None) -> int:
    """The whole number in a cell."""
    if not is_whole(cell):
        raise Refusal(f"{at(line)}{quote(cell)} is no count or node number", "write a whole number there")
    return int(cell)


def declare(n: int, builder: Builder) -> None:
    """Add the nodes 1 to n."""
    admit(n)
    for number in watched(range(1, n + 1)):
        builder.node(str(number))


def node(cell: str, n: int, line: int) -> str:
    """The id of the node whose number is in a cell, which must be among the n declared."""
    if not 1 <= (number := count(cell, line)) <= n:
        raise Refusal(f"{at(line)}there is no node {cell} among the {n:,} declared", f"number the nodes from 1 to {n}")
    return str(number)


def check_entries(expected: int, found: int) -> None:
    """Refuse a file that has another number of entries than it declares."""
    if found != expected:
        raise Refusal(
            f"declares {expected:,} entries and has {found:,}", "fetch it again if it is cut short", "correct its sizes"
        )


def fill_entries(places: Iterable[tuple[int, int]], cells: Iterable[tuple[int, str]], builder: Builder) -> None:
    """Add each cell, which comes with its line, as the matrix's entry at the next place."""
    for (line, cell), (i, j) in zip(watched(cells), places, strict=False):
        builder.entry(str(i), str(j), cell, line)
