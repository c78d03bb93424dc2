"""Tables 1 and 2: every printed cell beside the enumerated value."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from enumeration.budget import Budget
from exactepi.output.cells import parameter, text
from exactepi.output.tables import Row, Table
from exactepi.papers.items import HOUR, Assertion, Context, Item
from exactepi.papers.karmakar_printed import TABLE_1, TABLE_2, rows
from exactepi.process.model import Process
from exactepi.process.tables import joined, theorem_ranges
from exactepi.results.ranges import Range
from exactepi.values.quantities import Quantity, span
from exactepi.verification.verify import verify

N, EPOCHS = 5, 9
LAST_PLACE = Fraction(1, 1000)  # Table 1 rounds or cuts to three decimals.
GAP_POINTS = 10
SAME, SLIP, ERRATUM, LIMIT, ROUNDING = "", "DIFFERS", "DIFFERS: erratum", "DIFFERS: the limit", "sum of rounded"
_HEADERS = ("a", "τ", "cell", "printed", "ours", "mark")


class _Cell(NamedTuple):
    """One printed cell, beside ours."""

    a: str
    tau: str
    name: str
    printed: str
    ours: Quantity | str | None
    mark: str


def _near(printed: str, value: Quantity, unit: Fraction = LAST_PLACE) -> bool:
    return all(abs(Fraction(printed) - end) < unit for end in span(value))


def table_1(_: Context) -> Item:
    ranges: list[_Cell] = []
    theory: list[_Cell] = []
    empirical: list[_Cell] = []
    starred: list[Row] = []
    laws: set[tuple[str, tuple[Quantity, ...]]] = set()
    fits_ten = 0
    for a, stated, tau, limits, after in rows(TABLE_1):
        lower, upper = (Fraction(end) for end in (stated.strip("[]()").split(",") * 2)[:2])
        point = (lower + upper) / 2 if tau == "*" else Fraction(tau)
        row = next(row for row in joined(theorem_ranges(N, Fraction(a), Budget())) if point in row)
        ranges.append(
            _Cell(a, tau, "range", stated, text(row), SAME if _same_range(stated, lower, upper, row) else SLIP)
        )
        if tau == "*":
            for k in range(1, GAP_POINTS):
                point = lower + (upper - lower) * k / GAP_POINTS
                process = Process(n=N, a=a, tau=point)
                limit, early = process.limit(tolerance="1e-6", timeout=HOUR), process.after(EPOCHS)
                starred += [[a, parameter(point), m, limit[m], early[m]] for m in range(1, N + 1)]
                if limit.law.exact:
                    laws.add((a, tuple(limit[m] for m in range(1, N + 1))))
            continue
        process = Process(n=N, a=a, tau=tau)
        report, early, later = verify(process), process.after(EPOCHS), process.after(EPOCHS + 1)
        theorem = {value.name: value.printed for value in report.checks[0].values}
        assert report.law is not None
        for m, (in_limit, in_time) in enumerate(zip(limits.split(), after.split(), strict=True), 1):
            true, follows = report.law[m], _near(in_limit, theorem.get(f"P({m} infected)", Fraction(0)))
            mark = SAME if _near(in_limit, true) else ERRATUM if follows else SLIP
            theory.append(_Cell(a, tau, f"P({m})", in_limit, true, mark))
            mark = SAME if _near(in_time, early[m]) else LIMIT if _near(in_time, true) else SLIP
            empirical.append(_Cell(a, tau, f"P({m})", in_time, early[m], mark))
            if _near(in_time, later[m]):
                fits_ten += 1
    distinct, marks = Counter(a for a, _ in laws), Counter(cell.mark for cell in empirical)
    return Item(
        [
            Table("Ranges of τ", _HEADERS, ranges),
            Table("Theoretical law", _HEADERS, theory),
            Table(f"Empirical law, against {EPOCHS} epochs", _HEADERS, empirical),
            Table("The starred rows", ("a", "τ", "infected", "limit", f"after {EPOCHS} epochs"), starred),
        ],
        [
            _claim("The ranges of τ", ranges),
            _claim("The theoretical laws", theory),
            Assertion(
                "The empirical laws are those after 10 epochs",
                fits_ten == len(empirical),
                "exact",
                f"Of {len(empirical)} cells, {fits_ten} fit 10 epochs and {marks[SAME]} fit 9; "
                f"{marks[LIMIT]} of the rest are the limit.",
            ),
            Assertion(
                "The gap may hold only two laws",
                max(distinct.values()) <= 2,
                "exact",
                f"Distinct laws among {GAP_POINTS - 1} points: "
                + ", ".join(f"{k} at a = {a}" for a, k in sorted(distinct.items()))
                + ".",
            ),
        ],
    )


def _same_range(stated: str, lower: Fraction, upper: Fraction, row: Range) -> bool:
    """The ends agree to three decimals, and no end is included that exactly belongs elsewhere."""
    ends = (
        (lower, stated[0] != "(", row.lower, row.lower_closed),
        (upper, stated[-1] != ")", row.upper, row.upper_closed),
    )
    return all(
        isinstance(ours, Fraction) and _near(str(x), ours) and not (x == ours and closed and not really)
        for x, closed, ours, really in ends
    )


def table_2(_: Context) -> Item:
    cells = []
    for a, tau, ones, action, chance, total, total_chance in rows(TABLE_2):
        m = int(ones)
        if not tau:
            cells.append(_Cell(a, "", f"{m} play 1: probability", chance, None, "no τ is printed"))
            continue
        law = Process(n=N, a=a, tau=tau).limit("actions", method="enumeration").law
        entry = next(entry for entry in law.entries if entry.outcome.count(1) == m)
        pairs = {
            "action": (action, min(entry.outcome)),
            "probability": (chance, entry.probability),
            "sum": (total, sum(entry.outcome)),
            "its probability": (total_chance, entry.probability),
        }
        for name, (printed, ours) in pairs.items():
            unit = Fraction(1, 2 * 10 ** max(2, len(printed.partition(".")[2])))
            of_rounded = name == "sum" and Fraction(total) == m + (N - m) * Fraction(action)
            mark = SAME if _near(printed, ours, unit) else ROUNDING if of_rounded else SLIP
            cells.append(_Cell(a, tau, f"{m} play 1: {name}", printed, ours, mark))
    return Item(
        [Table("Limiting action profiles", _HEADERS, cells)], [_claim("The action profiles and their sums", cells)]
    )


def _claim(claim: str, cells: list[_Cell]) -> Assertion:
    wrong = [cell for cell in cells if cell.mark.startswith(SLIP)]
    evidence = f"{len(wrong)} of {len(cells)} cells differ"
    if errata := [cell.mark for cell in wrong].count(ERRATUM):
        evidence += f", {errata} of them by the error in Theorem 7"
    if slip := next((cell for cell in wrong if cell.mark == SLIP), None):
        evidence += f". At a = {slip.a}, τ = {slip.tau}, {slip.name} is printed {slip.printed} and is {text(slip.ours)}"
    return Assertion(claim, not wrong, "exact", evidence + ".")
