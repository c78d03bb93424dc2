"""Timing in this process, and time with peak memory in a child."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Container
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactepi.cli.statuses import DONE, OUT_OF_BUDGET

PEAK_UNIT = 1 if sys.platform == "darwin" else 1024  # The bytes in which the system counts peak memory.
# A child's peak memory starts from its parent's, so commands are started from this small process.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, status, file=sys.stderr)
"""


@dataclass(frozen=True)
class Row:
    """One line of the report. `met` is None where there is no target."""

    work: str
    target: str
    measured: str
    met: bool | None = None


@dataclass(frozen=True)
class Run:
    """What a whole command took, and what it printed."""

    seconds: float
    gigabytes: float
    output: str

    @property
    def result(self) -> Any:
        return json.loads(self.output)["result"]


def timed(call: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median seconds that a call takes, and the last value that it gave."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = call()
        times.append(time.perf_counter() - start)
    return statistics.median(times), value


def command(line: str, json: bool = True, statuses: Container[int] = (DONE, OUT_OF_BUDGET)) -> Run:
    """Run a whole command in a new process, and measure it with its start-up."""
    words = [sys.executable, "-m", "exactepi", *line.split()]
    if json:
        words += ["--format", "json"]
    return measured(words, statuses)


def measured(words: list[str], statuses: Container[int] = (DONE, OUT_OF_BUDGET)) -> Run:
    """Run any program, which must exit with one of these statuses, and measure its time and peak memory."""
    done = subprocess.run([sys.executable, "-S", "-c", _LAUNCHER, *words], capture_output=True, text=True)
    seconds, peak, status = done.stderr.split()
    if int(status) not in statuses:
        raise RuntimeError(f"`{' '.join(words)}` exited with {status}")
    return Run(float(seconds), int(peak) * PEAK_UNIT / 1e9, done.stdout)


def within(work: str, seconds: float, limit: float, more: str = "") -> Row:
    """The row for work that should take at most `limit` seconds."""
    return Row(work, f"{limit:g} s", f"{seconds:.3g} s{more}", seconds <= limit)


def width(quantity: dict[str, str]) -> float:
    """The width of a saved number, which is 0 if it is exact."""
    return 0 if quantity["kind"] == "exact" else float(Fraction(quantity["upper"]) - Fraction(quantity["lower"]))


def law_width(run: Run) -> float:
    """The greatest width of a probability in the law that a command printed."""
    return max(width(row["probability"]) for row in run.result["law"])
