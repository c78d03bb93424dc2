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
FEWEST_DECIMALS = 2  # Table 2 rounds to at least these, and leaves out final zeros.
GAP_POINTS = 10
SAME, SLIP, ERRATUM, LIMIT, ROUNDING = "", "DIFFERS", "DIFFERS: erratum", "DIFFERS: the limit", "sum of rounded"
_HEADERS = ("a", "τ", "cell", "printed", "ours", "mark")


class _Compared(NamedTuple):
    """One printed cell, beside ours."""

    a: str
    tau: str
    name: str
    printed: str
    ours: Quantity | str | None
    mark: str


def _near(printed: str, value: Quantity, unit: Fraction = LAST_PLACE) -> bool:
    return all(abs(Fraction(printed) - end) < unit for end in span(value))


def _mark(printed: str, ours: Quantity, explained: bool, explanation: str, unit: Fraction = LAST_PLACE) -> str:
    """No mark if the printed value is ours. Otherwise the explanation if it applies, or else a slip."""
    if _near(printed, ours, unit):
        return SAME
    return explanation if explained else SLIP


def _ends(stated: str) -> tuple[Fraction, Fraction]:
    """The ends of a printed range, which may be a single point."""
    ends = stated.strip("[]()").split(",")
    return Fraction(ends[0]), Fraction(ends[-1])


def _gap_rows(a: str, lower: Fraction, upper: Fraction) -> tuple[list[Row], int]:
    """The laws at evenly spaced points of a starred range, and how many distinct exact limits are among them."""
    starred: list[Row] = []
    laws = set()
    for k in range(1, GAP_POINTS):
        point = lower + (upper - lower) * k / GAP_POINTS
        process = Process(n=N, a=a, tau=point)
        limit, early = process.limit(tolerance="1e-6", timeout=HOUR), process.after(EPOCHS)
        starred += [[a, parameter(point), m, limit[m], early[m]] for m in range(1, N + 1)]
        if limit.law.exact:
            laws.add(tuple(limit[m] for m in range(1, N + 1)))
    return starred, len(laws)


def table_1(_: Context) -> Item:
    """The ranges of τ, the limiting laws and the laws after some epochs, each beside what is printed."""
    ranges: list[_Compared] = []
    theory: list[_Compared] = []
    empirical: list[_Compared] = []
    starred: list[Row] = []
    distinct: dict[str, int] = {}
    fits_ten = 0
    for a, stated, tau, limits, after in rows(TABLE_1):
        lower, upper = _ends(stated)
        point = (lower + upper) / 2 if tau == "*" else Fraction(tau)
        row = next(row for row in joined(theorem_ranges(N, Fraction(a), Budget())) if point in row)
        ranges.append(_Compared(a, tau, "range", stated, text(row), SAME if _same_range(stated, row) else SLIP))
        if tau == "*":
            filled_in, distinct[a] = _gap_rows(a, lower, upper)
            starred += filled_in
            continue
        process = Process(n=N, a=a, tau=tau)
        report, early, later = verify(process), process.after(EPOCHS), process.after(EPOCHS + 1)
        theorem = {value.name: value.printed for value in report.checks[0].values}
        assert report.law is not None
        for m, (in_limit, in_time) in enumerate(zip(limits.split(), after.split(), strict=True), 1):
            true = report.law[m]
            follows_theorem = _near(in_limit, theorem.get(f"P({m} infected)", Fraction(0)))
            mark = _mark(in_limit, true, follows_theorem, ERRATUM)
            theory.append(_Compared(a, tau, f"P({m})", in_limit, true, mark))
            mark = _mark(in_time, early[m], _near(in_time, true), LIMIT)
            empirical.append(_Compared(a, tau, f"P({m})", in_time, early[m], mark))
            if _near(in_time, later[m]):
                fits_ten += 1
    marks = Counter(cell.mark for cell in empirical)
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


def _same_range(stated: str, row: Range) -> bool:
    """Whether the ends agree to three decimals, and no end is included that exactly belongs elsewhere."""
    lower, upper = _ends(stated)
    for printed, included, ours, belongs in (
        (lower, stated[0] != "(", row.lower, row.lower_closed),
        (upper, stated[-1] != ")", row.upper, row.upper_closed),
    ):
        if not isinstance(ours, Fraction) or not _near(str(printed), ours):
            return False
        if printed == ours and included and not belongs:
            return False
    return True


def table_2(_: Context) -> Item:
    """The limiting action profiles, their sums and their probabilities, each beside what is printed."""
    cells = []
    for a, tau, ones, action, chance, total, total_chance in rows(TABLE_2):
        m = int(ones)
        if not tau:
            cells.append(_Compared(a, "", f"{m} play 1: probability", chance, None, "no τ is printed"))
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
            decimals = max(FEWEST_DECIMALS, len(printed.partition(".")[2]))
            of_rounded = name == "sum" and Fraction(total) == m + (N - m) * Fraction(action)
            mark = _mark(printed, ours, of_rounded, ROUNDING, unit=Fraction(1, 2 * 10**decimals))
            cells.append(_Compared(a, tau, f"{m} play 1: {name}", printed, ours, mark))
    return Item(
        [Table("Limiting action profiles", _HEADERS, cells)], [_claim("The action profiles and their sums", cells)]
    )


def _claim(claim: str, cells: list[_Compared]) -> Assertion:
    """The finding that these cells are as printed, with the first slip for evidence."""
    wrong = [cell for cell in cells if cell.mark.startswith(SLIP)]
    evidence = f"{len(wrong)} of {len(cells)} cells differ"
    if errata := [cell.mark for cell in wrong].count(ERRATUM):
        evidence += f", {errata} of them by the error in Theorem 7"
    if slip := next((cell for cell in wrong if cell.mark == SLIP), None):
        evidence += f". At a = {slip.a}, τ = {slip.tau}, {slip.name} is printed {slip.printed} and is {text(slip.ours)}"
    return Assertion(claim, not wrong, "exact", evidence + ".")
