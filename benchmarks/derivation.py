"""The derivation, as whole commands."""

import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import exactepi
from benchmarks import natural_claims
from benchmarks.measuring import Row, command, timed, within


def everything() -> Iterator[Row]:
    for options in "", " --of actions --reasoning", " --a1 a1 --of actions":
        yield within(f"`derive{options}`", command(f"derive{options}").seconds, 30)


def at_a_point() -> Iterator[Row]:
    for point in "-n 5 -a 0.35 --tau 0.255", "-n 1000000000 -a 0.5 --tau 0.25", "-n 6 -a 0.6 --tau 0.15 --a1 0":
        yield within(f"`derive {point}`", command(f"derive {point}").seconds, 10)


def claims() -> Iterator[Row]:
    """How many natural claims are decided, and the slowest as a whole command. A wrong verdict is an error."""
    seconds, decided = {}, 0
    for wanted, listed in ("holds", natural_claims.TRUE), ("fails", natural_claims.FALSE):
        for when, text in listed:
            claim = exactepi.Claim(when=when, claim=text)
            seconds[claim], result = timed(functools.partial(exactepi.derive, claims=claim))
            verdict = result.verdicts[claim.name]
            if verdict not in (wanted, "undecided"):
                raise RuntimeError(f"{text}, when {when}, should not get the verdict {verdict}")
            decided += verdict == wanted
    slowest = max(seconds, key=seconds.__getitem__)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "claim.toml")
        when = slowest.when or "n >= 2"
        path.write_text(f'when = "{when}"\nclaim = "{slowest.claim}"', encoding="utf-8")
        run = command(f"derive --claim {path}", statuses=(0, 1, 3))
    work = f"`derive --claim`, the slowest of {len(seconds)} natural claims"
    yield within(work, run.seconds, 15, f"; {decided} are decided")


BENCHMARKS = (everything, at_a_point, claims)
