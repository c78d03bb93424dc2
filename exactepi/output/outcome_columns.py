"""Laws side by side: a row for each law, and a column for each outcome."""

from collections.abc import Sequence
from itertools import groupby

from exactepi.output.cells import Cell

MOST_UNFOLDED = 10  # So many columns of short fractions fit a page, and are easier to read than folded ones.
SHORTEST_RUN = 3  # Folding two columns would save no room.


def runs(columns: Sequence[Sequence[Cell]]) -> list[range]:
    """Return the positions of the columns, with each run of equal neighbours as one range if there are many columns."""
    found: list[range] = []
    start = 0
    for _, group in groupby(columns):
        run = range(start, start + len(list(group)))
        folds = len(columns) > MOST_UNFOLDED and len(run) >= SHORTEST_RUN
        found += [run] if folds else [range(position, position + 1) for position in run]
        start = run.stop
    return found


def folded(sizes: Sequence[int], laws: Sequence[Sequence[Cell]]) -> tuple[list[str], list[list[Cell]]]:
    """Return the headers and the rows for laws over consecutive `sizes`, with runs of equal columns folded into one."""
    groups = runs([[law[position] for law in laws] for position in range(len(sizes))])
    headers = [run_name(sizes[run[0]], sizes[run[-1]]) for run in groups]
    return headers, [[law[run[0]] for run in groups] for law in laws]


def run_name(first: int, last: int) -> str:
    """Return the name of a probability that the sizes from `first` to `last` each have. P(i..j) would be their sum."""
    if first == last:
        return f"P({first})"
    return f"P({first}) = P({last})" if last == first + 1 else f"P({first}) = … = P({last})"
