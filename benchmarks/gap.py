"""The gap, and the estimate of a limit that no proof reaches."""

from collections.abc import Iterator
from fractions import Fraction

from benchmarks.measuring import Row, command, law_width, within
from exactepi import Process
from exactepi.values.quantities import span

ACTIONS = [Fraction(1, 5), Fraction(7, 20), Fraction(3, 5), Fraction(4, 5)]


def _points(n: int) -> list[Process]:
    """Ten values of τ, evenly across the gap, for each of four values of a."""
    return [Process(n=n, a=a, tau=(a + (1 - a) * k / 20) / (n - 1)) for a in ACTIONS for k in range(1, 20, 2)]


def _width(point: Process, **options: object) -> Fraction:
    return max(upper - lower for lower, upper in map(span, point.limit(**options).values()))


def small_gap() -> Iterator[Row]:
    _width(Process(n=6, a="0.8", tau="0.174"))  # This compiles the kernel.
    for sizes, needed in ((3, 4, 5), 118), ((6,), 36), ((7,), 36), ((8,), 36):
        points = [point for n in sizes for point in _points(n)]
        widths = sorted(filter(None, (_width(point, tolerance="1e-6", timeout=10) for point in points)))
        work, exact = f"The gap, n = {', '.join(map(str, sizes))}", len(points) - len(widths)
        yield Row(f"{work}: exact within 10 s", str(needed), f"{exact} of {len(points)}", exact >= needed)
        if widths:
            measured = ", ".join(f"{float(width):.1e}" for width in widths)
            yield Row(f"{work}: widths at the others", "1e-6", measured, widths[-1] <= Fraction(1, 10**6))


def large_gap() -> Iterator[Row]:
    """Each tolerance is just under the width with no narrowing at all."""
    for n, plain in (20, 2.9e-3), (50, 1.1e-3), (200, 3.7e-4), (1000, 7.6e-5), (10_000, 7.7e-6):
        line = f"limit -n {n} -a 1/2 --tau 3/{4 * (n - 1)}"
        first, last = command(f"{line} --tolerance {plain}"), command(f"{line} --timeout 10")
        more = f", to {law_width(first):.1e}; {law_width(last):.1e} in {last.seconds:.2g} s"
        yield within(f"The middle of the gap at n = {n:,}, a = 1/2: to {plain:.1e}", first.seconds, 2, more)


def verify_in_the_gap() -> Iterator[Row]:
    for n in 8, 50, 10_000:
        seconds = command(f"verify -n {n} -a 1/2 --tau 3/{4 * (n - 1)}").seconds
        yield Row(f"`verify` in the middle of the gap at n = {n:,}", "", f"{seconds:.2g} s")


def sampled_limit() -> Iterator[Row]:
    line = "limit --network florentine -a 0.2 --tau 0.1 --method sample --samples 100000"
    command(line)  # This compiles the kernel.
    yield within(f"`{line}`, whole command", command(line).seconds, 5)


BENCHMARKS = (small_gap, large_gap, verify_in_the_gap, sampled_limit)
