"""The laws across τ, from the theorems or proved by enumeration."""

from exactepi.process.gap_bounds import with_bounds
from exactepi.process.gap_ranges import filled, reduced_ranges
from exactepi.process.inputs import RANGES
from exactepi.process.proofs import gap_share, proved_ranges
from exactepi.process.tables import joined, theorem_ranges
from exactepi.results.ranges import RangeTable
from exactepi.running.work import TIMEOUT, TOLERANCE, budgeted, read_timeout, read_tolerance, shortfall
from exactepi.values.numbers import Numeric, whole, within
from exactepi.verification.process.gap import check_ranges
from exactepi.verification.process.ranges import compare_ranges

MAX_TABLE_AGENTS, MAX_PROVED_AGENTS = 500, 50


def table(
    *, n: Numeric, a: Numeric, prove: bool = False, tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT
) -> RangeTable:
    """Return the ranges of the immunity τ, each with its limiting law of the number infected, on the complete graph.

    The laws come from the paper's theorems, as corrected. In the gap that those leave, a/(n−1) < τ < 1/(n−1), they come
    from the reduction wherever that is exact with no search. Elsewhere it gives a row its `bounds`.

    Parameters
    ----------
    n : int
        The number of agents: at most 500, or 50 with `prove`.
    a : number
        The initial action.
    prove : bool
        Take the ranges and laws from enumeration instead, and check the theorems against them. The reduction then
        only fills in what enumeration leaves unknown.
    tolerance : number
        With `prove`, a stretch of the gap narrower than this may be left unknown.
    timeout : number
        Seconds. With `prove`, what is not proved by then is left unknown.

    Returns
    -------
    RangeTable

    Examples
    --------
    >>> import exactepi
    >>> exactepi.table(n=5, a="0.35").at("0.255").law[4]
    Fraction(2, 25)

    References
    ----------
    Karmakar, Podder, Roy and Sadhukhan, Advances in Applied Probability 57 (2025) 749–810.
    """
    n, a = whole(n, "n", 2, MAX_PROVED_AGENTS if prove else MAX_TABLE_AGENTS), within(a, "a", RANGES["a"])
    tolerance = read_tolerance(tolerance)
    given = {"n": n, "a": a, "prove": prove, "tolerance": tolerance, "timeout": read_timeout(timeout)}
    with budgeted(timeout, "a smaller n") as budget:
        if not prove:
            stated = filled(joined(theorem_ranges(n, a, budget)), reduced_ranges(n, a, budget))
            return RangeTable(command="table", input=given, rows=with_bounds(joined(stated), n, a, budget))
        proved, stopped = proved_ranges(n, a, tolerance, budget)
        budget.overtime()
        reduced = reduced_ranges(n, a, budget)
        rows, checks = compare_ranges(joined(filled(joined(proved), reduced)), n, a, budget)
        checks += check_ranges(reduced, joined(proved))
        rows = with_bounds(rows, n, a, budget)
    unknown = sum(row.law is None for row in rows)
    return RangeTable(
        command="table",
        input=given,
        rows=rows,
        gap_proved=gap_share(rows, n, a),
        checks=checks,
        notes=(f"{unknown} of the ranges are unknown; `limit` gives the law at any one τ in them.",) if unknown else (),
        shortfall=stopped and shortfall(stopped, "a looser --tolerance"),
    )
