"""The derivation, as whole commands."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import natural_claims
from benchmarks.measuring import Row, command, within


def everything() -> Iterator[Row]:
    for options in "", " --of actions --reasoning", " --a1 a1 --of actions":
        yield within(f"`derive{options}`", command(f"derive{options}").seconds, 30)


def at_a_point() -> Iterator[Row]:
    for point in "-n 5 -a 0.35 --tau 0.255", "-n 1000000000 -a 0.5 --tau 0.25", "-n 6 -a 0.6 --tau 0.15 --a1 0":
        yield within(f"`derive {point}`", command(f"derive {point}").seconds, 10)


def claims() -> Iterator[Row]:
    """How many of the natural claims are decided, and the slowest. A wrong verdict stops the benchmark."""
    seconds, decided = [], 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "claim.toml")
        for wanted, listed in ("holds", natural_claims.TRUE), ("fails", natural_claims.FALSE):
            for when, claim in listed:
                path.write_text(f'claim = "{claim}"\n' + (f'when = "{when}"' if when else ""), encoding="utf-8")
                run = command(f"derive --claim {path}", statuses=(0, 1, 3))
                verdict = run.result["checks"][0]["verdict"]
                if verdict not in (wanted, "undecided"):
                    raise RuntimeError(f"{claim}, when {when}, should not get the verdict {verdict}")
                seconds.append(run.seconds)
                decided += verdict == wanted
    more = f"; median {statistics.median(seconds):.2g} s; {decided} decided"
    yield within(f"`derive --claim`, the slowest of {len(seconds)} natural claims", max(seconds), 15, more)


BENCHMARKS = (everything, at_a_point, claims)
