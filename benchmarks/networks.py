"""Real networks, and large files. The animal networks come from the Animal Social Network Repository."""

import contextlib
import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import exactepi
from benchmarks.measuring import Row, command, law_width, within

MANDRILLS, RACCOONS = "Network_999.graphml", "Network_401.graphml"


def mandrills(folder: Path) -> Iterator[Row]:
    runs = [
        command(
            f"limit --network {folder / MANDRILLS} -a {a} --tau {tau} --infected {first} --tolerance 1e-6 --timeout 10"
        )
        for a in ("0", "0.2", "0.5", "0.8", "1")
        for tau in ("0.05", "0.1", "0.2", "0.3", "0.5", "0.7")
        for first in ("Tania", "Camila", "Mirinda")
    ]
    widths, seconds = list(map(law_width, runs)), max(run.seconds for run in runs)
    measured = f"{widths.count(0)} exact, widest {max(widths):.1g}, slowest {seconds:.2g} s"
    yield Row(
        f"The limit on 7 mandrills, {len(runs)} cases", "1e-6 in 10 s", measured, max(widths) <= 1e-6 and seconds <= 10
    )


def _widths(name: str, network: object) -> Iterator[Row]:
    for a, tau in ("0", "0.3"), ("0.2", "0.1"), ("0.8", "0.2"):
        run = command(f"limit --network {network} -a {a} --tau {tau}")
        reached = f"width {found:.2g}" if (found := law_width(run)) else "exact"
        yield Row(
            f"The limit on {name}, a = {a}, τ = {tau}",
            "2 GiB",
            f"{reached} in {run.seconds:.2g} s, {run.gigabytes:.2g} GB",
        )


def raccoons(folder: Path) -> Iterator[Row]:
    return _widths("16 raccoons", folder / RACCOONS)


def florentines() -> Iterator[Row]:
    return _widths("15 Florentine families", "florentine")


def loading() -> Iterator[Row]:
    rng, seconds = random.Random(1), []
    with tempfile.TemporaryDirectory() as folder:
        for edges in 250_000, 500_000, 1_000_000:
            lines = (
                f"p{rng.randrange(edges // 5)},p{rng.randrange(edges // 5)},{rng.random():.9f}\n" for _ in range(edges)
            )
            Path(folder, "edges.csv").write_text("source,target,weight\n" + "".join(lines))
            seconds.append(command(f"network {Path(folder, 'edges.csv')}", json=False).seconds)
        stopped = _until_stopped(Path(folder, "edges.csv"))
    more = f" ({seconds[1]:.2g} s for half, {seconds[0]:.2g} s for a quarter)"
    yield within("Loading a million weighted edges from CSV", seconds[2], 15, more)
    yield within("Stopping that at a timeout of 2 s", stopped, 3)
    yield within("Stopping scale-free:2000000 at a timeout of 2 s", _until_stopped("scale-free:2000000"), 3)


def _until_stopped(source: str | Path) -> float:
    start = time.perf_counter()
    with contextlib.suppress(exactepi.BudgetError):
        exactepi.network(source, timeout=2)
    return time.perf_counter() - start


BENCHMARKS = (mandrills, raccoons, florentines, loading)
