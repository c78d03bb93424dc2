"""The limit on networks of animals, which come from the Animal Social Network Repository."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Row, command, law_width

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


def raccoons(folder: Path) -> Iterator[Row]:
    for a, tau in ("0", "0.3"), ("0.2", "0.1"), ("0.8", "0.2"):
        run = command(f"limit --network {folder / RACCOONS} -a {a} --tau {tau}")
        reached = f"width {found:.2g}" if (found := law_width(run)) else "exact"
        yield Row(
            f"The limit on 16 raccoons, a = {a}, τ = {tau}",
            "",
            f"{reached} in {run.seconds:.2g} s, {run.gigabytes:.2g} GB",
        )


BENCHMARKS = (mandrills, raccoons)
