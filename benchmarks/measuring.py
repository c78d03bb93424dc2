"""Timing in this process, and time with peak memory in a child."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

# A child's peak memory starts from its parent's, so commands are started from this small process.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, status, file=sys.stderr)
"""


@dataclass(frozen=True)
class Row:
    work: str
    target: str
    measured: str
    met: bool | None = None


@dataclass(frozen=True)
class Run:
    seconds: float
    gigabytes: float
    output: str

    @property
    def result(self) -> Any:
        return json.loads(self.output)["result"]


def timed(call: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median seconds, and the last value."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = call()
        times.append(time.perf_counter() - start)
    return statistics.median(times), value


def command(line: str, json: bool = True) -> Run:
    """A whole command, start-up included."""
    words = [sys.executable, "-m", "exactepi", *line.split(), *["--format", "json"] * json]
    done = subprocess.run([sys.executable, "-S", "-c", _LAUNCHER, *words], capture_output=True, text=True)
    seconds, peak, status = done.stderr.split()
    if int(status) not in (0, 3):
        raise RuntimeError(f"`{line}` exited with {status}")
    return Run(float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e9, done.stdout)


def within(work: str, seconds: float, limit: float, more: str = "") -> Row:
    return Row(work, f"{limit:g} s", f"{seconds:.3g} s{more}", seconds <= limit)


def width(quantity: dict[str, str]) -> float:
    return 0 if quantity["kind"] == "exact" else float(Fraction(quantity["upper"]) - Fraction(quantity["lower"]))


def law_width(run: Run) -> float:
    return max(width(row["probability"]) for row in run.result["law"])
