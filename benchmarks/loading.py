"""Large networks from CSV, beside NetworkX."""

import contextlib
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import exactepi
from benchmarks.measuring import Row, Run, command, measured, within

NETWORKX = """
import sys, networkx
with open(sys.argv[1], "rb") as file:
    next(file)
    networkx.read_weighted_edgelist(file, delimiter=",")
"""


@contextlib.contextmanager
def _random_edges(edges: int, nodes: int) -> Iterator[Path]:
    """A CSV file whose weights have nine decimals."""
    rng = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        with path.open("w") as file:
            file.write("source,target,weight\n")
            file.writelines(
                f"p{rng.randrange(nodes)},p{rng.randrange(nodes)},{rng.random():.9f}\n" for _ in range(edges)
            )
        yield path


def _cost(run: Run) -> str:
    return f"{run.seconds:.2g} s, {run.gigabytes:.2g} GB"


def _until_stopped(source: str | Path) -> float:
    start = time.perf_counter()
    with contextlib.suppress(exactepi.BudgetError):
        exactepi.network(source, timeout=2)
    return time.perf_counter() - start


def loading() -> Iterator[Row]:
    for nodes in 200_000, 5000:
        with _random_edges(1_000_000, nodes) as path:
            ours = command(f"network {path}", json=False)
            theirs = measured([sys.executable, "-c", NETWORKX, str(path)])
        met = ours.seconds <= theirs.seconds and ours.gigabytes <= theirs.gigabytes
        yield Row(
            f"A million weighted edges on {nodes:,} nodes, from CSV", f"NetworkX: {_cost(theirs)}", _cost(ours), met
        )


def largest_file() -> Iterator[Row]:
    with _random_edges(4_900_000, 1_000_000) as path:
        run = command(f"network {path}", json=False)
        yield Row("4.9 million weighted edges from CSV", "the default budget", _cost(run), bool(run.output))
        yield within("Stopping that at a timeout of 2 s", _until_stopped(path), 3)
    yield within("Stopping scale-free:2000000 at a timeout of 2 s", _until_stopped("scale-free:2000000"), 3)


BENCHMARKS = (loading, largest_file)
