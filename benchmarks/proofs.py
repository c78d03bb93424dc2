"""The (a, τ) square, and certificates."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import exactepi
from benchmarks.measuring import Row, command, timed
from exactepi import checker
from exactepi.values.quantities import span

CERTIFIED = (
    "-n 7 -a 0.6 --tau 0.13",
    "-n 8 -a 0.6 --tau 0.115",
    "-n 10000 -a 0 --tau 1/20000",
    "-n 10000 -a 0.001 --tau 1/9999",
)


def phases() -> Iterator[Row]:
    run = command("phases -n 3")
    measured = f"{len(run.result['regions'])} laws in {run.seconds:.2g} s"
    yield Row(
        "`phases -n 3`, whole command", "complete in 10 s", measured, run.result["complete"] and run.seconds <= 10
    )
    for n, goal in (4, Fraction(95, 100)), (5, None):
        seconds, square = timed(lambda n=n: exactepi.phases(n=n))
        share = span(square.gap_proved)[0]
        measured = f"{int(1000 * share) / 10} %, with {len(square.regions)} laws, in {seconds:.2g} s"
        met = share >= goal and seconds <= 60 if goal else None
        yield Row(f"Share of the gap's area proved by `phases -n {n}`", "95 % in 60 s" if goal else "", measured, met)


def certificates() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        for options in CERTIFIED:
            search = command(f"limit {options} --method enumeration").seconds
            command(f"limit {options} --method enumeration --certificate {path}")
            words = [sys.executable, "-I", "-S", checker.__file__, path]
            seconds, _ = timed(lambda words=words: subprocess.run(words, check=True, capture_output=True), 3)
            measured = f"{seconds:.2g} s against {search:.2g} s, {path.stat().st_size / 1e6:.2g} MB"
            yield Row(
                f"The checker on `limit {options}`, whole commands",
                "faster than the search",
                measured,
                seconds < search,
            )
            path.unlink()


BENCHMARKS = (phases, certificates)
