"""The critical empathies that Eksin, Shamma and Weitz print, beside the values that their own formulas give."""

from fractions import Fraction

from exactepi.output.tables import Row, Table
from exactepi.papers.items import Assertion
from exactepi.sis.model import SISGame
from exactepi.values.quantities import Quantity, span

NODES, DELTA, BETAS = 100, "0.2", ("0.1", "0.2", "0.3")
# By links per new node: the exponent that the paper assumes, and what it prints for each β.
EXPONENT = {1: "2", 2: "2.3"}
PRINTED = {
    (1, "r0"): ("0.02", "0.16", "0.36"),
    (1, "r_star"): ("0.11", "0.22", "0.33"),
    (2, "r0"): ("0.04", "0.35", "1.01"),
    (2, "r_star"): ("0.12", "0.27", "0.35"),
}
NAMES = {"r0": "R0", "r_star": "R*"}
SOURCES = {"r0": ("equation_3", "theorem_1"), "r_star": ("equation_6", "theorem_2")}


def printed(links: int, number: str, beta: str) -> Fraction:
    return Fraction(PRINTED[links, number][BETAS.index(beta)])


def ours(links: int, source: str, beta: str) -> Quantity:
    bounds = SISGame(power_law=EXPONENT[links], n=NODES, beta=beta, delta=DELTA).bounds()
    return getattr(bounds, f"critical_empathy_{source}")


def critical_table(links: int, numbers: tuple[str, ...]) -> Table:
    rows: list[Row] = [
        [
            NAMES[number],
            beta,
            text,
            ours(links, SOURCES[number][0], beta) if links == 1 else None,
            ours(links, SOURCES[number][1], beta),
        ]
        for number in numbers
        for beta, text in zip(BETAS, PRINTED[links, number], strict=True)
    ]
    return Table("Critical empathies", ("number", "beta", "printed", "closed form", "theorem's sum"), rows)


def critical_claim(links: int, number: str, source: str, claim: str, suffices: bool = False) -> Assertion:
    """The printed values are ours to the next step of 0.02; or, for `suffices`, they are at least ours."""
    pairs = [(printed(links, number, beta), span(ours(links, source, beta))) for beta in BETAS]
    agree = all(x >= upper if suffices else abs(x - lower) <= Fraction(1, 50) for x, (lower, upper) in pairs)
    listed = "; ".join(f"{float(x):g} against {float(lower):.3g}" for x, (lower, _) in pairs)
    return Assertion(claim, agree, "exact", f"Printed against ours, for β = {', '.join(BETAS)}: {listed}.")
