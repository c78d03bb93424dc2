"""The derivation, as whole commands."""

from collections.abc import Iterator

from benchmarks.measuring import Row, command, within


def everything() -> Iterator[Row]:
    for options in "", " --of actions --reasoning", " --a1 a1 --of actions":
        yield within(f"`derive{options}`", command(f"derive{options}").seconds, 30)


def at_a_point() -> Iterator[Row]:
    for point in "-n 5 -a 0.35 --tau 0.255", "-n 1000000000 -a 0.5 --tau 0.25", "-n 6 -a 0.6 --tau 0.15 --a1 0":
        yield within(f"`derive {point}`", command(f"derive {point}").seconds, 10)


BENCHMARKS = (everything, at_a_point)
