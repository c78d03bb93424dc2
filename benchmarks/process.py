"""The best-response process in the paper's own setting."""

from collections.abc import Iterator
from fractions import Fraction
from statistics import median

import exactepi
from benchmarks.measuring import Row, command, law_width, timed, width, within
from enumeration.process.literal import literal_law
from exactepi import Process
from exactepi.papers.karmakar_printed import TABLE_1, rows
from exactepi.values.quantities import span

ACTIONS = [Fraction(1, 5), Fraction(7, 20), Fraction(3, 5), Fraction(4, 5)]


def startup() -> Iterator[Row]:
    for line, limit in ("verify -n 5 -a 0.35 --tau 0.255", 1), ("--help", 0.3):
        yield within(f"`{line}`, whole command", median(command(line, json=False).seconds for _ in range(7)), limit)


def table_row() -> Iterator[Row]:
    points = [(a, tau) for a, _, tau, *_ in rows(TABLE_1) if tau != "*"]
    times = {point: timed(lambda p=point: Process(n=5, a=p[0], tau=p[1]).after(9), 5)[0] for point in points}
    a, tau = max(times, key=times.__getitem__)
    # The literal loop plays about n^T epochs, so 6 epochs are scaled up to 9.
    literal = timed(lambda: literal_law(Process(n=5, a=a, tau=tau)._setup.population, 6))[0] * 5**3
    fast = times[a, tau]
    measured = f"{literal / fast:,.0f}×: {1000 * fast:.2g} ms, against {literal:.0f} s scaled up from 6 epochs"
    yield Row("The slowest row of Table 1 (9 epochs)", "10,000× the literal loop", measured, literal / fast >= 10_000)


def large_limit() -> Iterator[Row]:
    points = [("0", "1/20000"), ("0", "1/100"), ("1", "1/20000"), ("1/20000", "1/5000"), ("1/1000", "1/9999")]
    points += [("1/3", "1/9000"), ("0.9", "0.5"), ("0.5", "1/19998"), ("0.5", "1/30000")]
    runs = [command(f"limit -n 10000 -a {a} --tau {tau} --method enumeration") for a, tau in points]
    assert all(row["probability"]["kind"] == "exact" for run in runs for row in run.result["law"])
    seconds, memory = max(run.seconds for run in runs), max(run.gigabytes for run in runs)
    work = f"The limit by enumeration at n = 10,000, worst of {len(points)} points over all regimes"
    yield Row(work, "10 s, 1 GB", f"{seconds:.2g} s, {memory:.2g} GB", seconds <= 10 and memory <= 1)


def horizon() -> Iterator[Row]:
    for n, epochs, limit in (50, 200, 1), (500, 5000, 30):
        seconds = max(command(f"after -n {n} -a 0 --tau {tau} --epochs {epochs}").seconds for tau in ("0.001", "0.01"))
        yield within(f"The exact law at a = 0, n = {n}, {epochs:,} epochs", seconds, limit)


def proofs() -> Iterator[Row]:
    tables = [timed(lambda a=a: exactepi.table(n=12, a=a, prove=True)) for a in (0, "0.05", "0.35", "0.8", 1)]
    assert all(check.verdict in ("holds", "erratum") for _, table in tables for check in table.checks)
    yield within(
        "`table --prove` at n = 12, every theorem's range, worst of 5 values of a", max(t for t, _ in tables), 30
    )
    for n, actions in (3, ACTIONS), (4, ACTIONS), (5, ACTIONS[1:3]):
        tables = [timed(lambda n=n, a=a: exactepi.table(n=n, a=a, prove=True)) for a in actions]
        share, seconds = min(span(table.gap_proved)[0] for _, table in tables), max(t for t, _ in tables)
        goal = {3: Fraction(1), 4: Fraction(99, 100)}.get(n)
        work = f"Share of the gap proved at n = {n}, worst of {len(actions)} values of a"
        measured = f"{int(share * 10**8) / 10**6:.8g} % in {seconds:.2g} s"
        yield Row(work, f"{100 * goal} % in 60 s" if goal else "", measured, share >= goal if goal else None)


def recovery() -> Iterator[Row]:
    for n, kappa in (4, 3), (5, 5):
        options = f"-n {n} -a 0.5 --tau 0.3 --recovery {kappa}"
        ending, check = command(f"extinction {options}"), command(f"verify {options}")
        measured = f"law to {law_width(ending):.1g}, mean to {width(ending.result['expected_time']):.1g}"
        yield Row(f"`extinction {options}`", "", f"{measured} in {ending.seconds:.2g} s")
        verdict = f"certain to {law_width(check):.1g}" if law_width(check) else "exact"
        yield Row(f"`verify {options}`", "", f"{verdict} in {check.seconds:.2g} s")


BENCHMARKS = (startup, table_row, large_limit, horizon, proofs, recovery)
