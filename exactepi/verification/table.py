"""The laws across τ, from the theorems or proved by enumeration."""

from exactepi.process.inputs import RANGES
from exactepi.process.tables import joined, theorem_ranges
from exactepi.results.ranges import RangeTable
from exactepi.running.work import TIMEOUT, TOLERANCE, budgeted, read_timeout, read_tolerance, shortfall
from exactepi.values.numbers import Numeric, whole, within

MAX_TABLE_AGENTS, MAX_PROVED_AGENTS = 500, 50


def table(
    *, n: Numeric, a: Numeric, prove: bool = False, tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT
) -> RangeTable:
    """The ranges of τ, each with its limiting law of the number infected, from the corrected theorems.

    With `prove`, the ranges and laws come from enumeration instead, the gap included, and the theorems are checked
    against them. A stretch of the gap narrower than `tolerance` may then be left unknown.
    """
    n, a = whole(n, "n", 2, MAX_PROVED_AGENTS if prove else MAX_TABLE_AGENTS), within(a, "a", RANGES["a"])
    tolerance = read_tolerance(tolerance)
    given = {"n": n, "a": a, "prove": prove, "tolerance": tolerance, "timeout": read_timeout(timeout)}
    with budgeted(timeout, "a smaller n") as budget:
        if not prove:
            return RangeTable(command="table", input=given, rows=joined(theorem_ranges(n, a, budget)))
        from exactepi.process.proofs import gap_share, proved_ranges
        from exactepi.verification.ranges import compare_ranges

        proved, stopped = proved_ranges(n, a, tolerance, budget)
        budget.overtime()
        rows, checks = compare_ranges(joined(proved), n, a, budget)
    unknown = sum(row.law is None for row in rows)
    return RangeTable(
        command="table",
        input=given,
        rows=rows,
        gap_proved=gap_share(rows, n, a),
        checks=checks,
        notes=(f"{unknown} of the ranges are unknown; `limit` gives the law at any one τ in them.",) * bool(unknown),
        shortfall=stopped and shortfall(stopped, "a looser --tolerance"),
    )
