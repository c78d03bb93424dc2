"""The critical empathies that Eksin, Shamma and Weitz print, beside the values that their own formulas give."""

import functools
from fractions import Fraction

from exactepi.output.tables import Row, Table
from exactepi.papers.items import Assertion
from exactepi.sis.model import SISGame
from exactepi.values.quantities import Quantity, span

NODES, DELTA, BETAS = 100, "0.2", ("0.1", "0.2", "0.3")
GRID_STEP = Fraction(1, 50)  # The paper tries empathies this far apart.
# By links per new node: the exponent that the paper assumes, and what it prints for each β.
EXPONENT = {1: "2", 2: "2.3"}
PRINTED = {
    (1, "r0"): ("0.02", "0.16", "0.36"),
    (1, "r_star"): ("0.11", "0.22", "0.33"),
    (2, "r0"): ("0.04", "0.35", "1.01"),
    (2, "r_star"): ("0.12", "0.27", "0.35"),
}
NAMES = {"r0": "R0", "r_star": "R*"}
# For each number, where its closed form is, and where the sum that it stands for.
SOURCES = {"r0": ("equation_3", "theorem_1"), "r_star": ("equation_6", "theorem_2")}


def printed(links: int, number: str, beta: str) -> Fraction:
    """The critical empathy that the paper prints for R0 or R*."""
    return Fraction(PRINTED[links, number][BETAS.index(beta)])


@functools.cache
def ours(links: int, source: str, beta: str) -> Quantity:
    """The critical empathy that one of the paper's own equations or theorems gives."""
    bounds = SISGame(power_law=EXPONENT[links], n=NODES, beta=beta, delta=DELTA).bounds()
    empathy = {
        "equation_3": bounds.critical_empathy_equation_3,
        "theorem_1": bounds.critical_empathy_theorem_1,
        "equation_6": bounds.critical_empathy_equation_6,
        "theorem_2": bounds.critical_empathy_theorem_2,
    }[source]
    assert empathy is not None
    return empathy


def critical_table(links: int, numbers: tuple[str, ...]) -> Table:
    """The printed critical empathies beside ours."""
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
    """The finding that the printed values are ours to within the grid's step, or with `suffices` at least ours."""
    pairs = [(printed(links, number, beta), span(ours(links, source, beta))) for beta in BETAS]
    if suffices:
        agree = all(x >= upper for x, (_, upper) in pairs)
    else:
        agree = all(abs(x - lower) <= GRID_STEP for x, (lower, _) in pairs)
    listed = "; ".join(f"{float(x):g} against {float(lower):.3g}" for x, (lower, _) in pairs)
    return Assertion(claim, agree, "exact", f"Printed against ours, for β = {', '.join(BETAS)}: {listed}.")
