"""The (a, τ) square, cut into regions with one limiting law each."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from gmpy2 import mpq

from enumeration.plane.conditions import Condition, Part, Terms
from enumeration.plane.points import Point
from exactepi.output.cells import Cell, Plain, Sentence
from exactepi.output.tables import Row, Table, summary
from exactepi.results.base import Result, record
from exactepi.results.inequalities import LATEX, SHOWN, Notation, polynomial_text, read_condition, written
from exactepi.results.range_tables import law_columns
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric, within
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN_TERMS = 4  # In the table, a longer polynomial goes by a name.
_TITLE = "Limiting law of the number infected (exact), for 0 ≤ a ≤ 1 and 0 < τ ≤ 1"


@dataclass(frozen=True)
class Region:
    """The points of the square 0 ≤ a ≤ 1, 0 < τ ≤ 1 that are proved to have one limiting law.

    Attributes
    ----------
    conditions : tuple of tuple of str
        Alternatives. A point lies in the region if it meets every inequality of one of them.
    law : Law
        The exact limiting law of the number infected.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.phases(n=3).regions[0].conditions
    (('2*tau >= a', '2*tau^2 + tau < a'),)
    """

    conditions: tuple[tuple[str, ...], ...]
    law: Law

    def __post_init__(self) -> None:
        _ = self._parts  # So that a damaged file is refused when it is loaded.

    @cached_property
    def _parts(self) -> list[Part]:
        return [tuple(map(read_condition, alternative)) for alternative in self.conditions]


@record
class Phases(Result):
    """What `exactepi.phases` returns: the limiting law of the number infected, across the square of (a, τ).

    Attributes
    ----------
    regions : tuple of Region
        One for each law, from the most infected on average to the fewest. No two share a point.
    unknown_area : Fraction or Enclosure
        The area that lies in no region. That of the square is 1.
    gap_proved : Fraction or Enclosure
        The share of the area of the gap, a/(n−1) < τ < 1/(n−1), that lies in some region.
    complete : bool
        Whether every point is proved to lie in a region, those on boundaries and edges included.

    Examples
    --------
    >>> import exactepi
    >>> square = exactepi.phases(n=3)
    >>> len(square.regions), square.complete
    (10, True)
    """

    regions: tuple[Region, ...]
    unknown_area: Quantity
    gap_proved: Quantity
    complete: bool

    def at(self, *, a: Numeric, tau: Numeric) -> Law | None:
        """Return the law at one point. Which region holds it is decided exactly.

        Parameters
        ----------
        a : number or str
            The initial action, in [0, 1].
        tau : number or str
            The immunity, in (0, 1].

        Returns
        -------
        Law or None
            None if the point lies in the part left unknown.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.phases(n=3).at(a="1/2", tau="0.32")[2]
        Fraction(1, 9)
        """
        point = Point.rational(mpq(within(a, "a", "[0, 1]")), mpq(within(tau, "tau", "(0, 1]")))
        return next((region.law for region in self.regions if any(map(point.meets, region._parts))), None)

    def _tables(self) -> list[Table]:
        sizes = range(1, self.input["n"] + 1)
        names: dict[Terms, int] = {}
        rows: list[Row] = [
            [number, _conjunction(part, names), *(Plain(region.law[m]) for m in sizes)]
            for number, region in enumerate(self.regions, 1)
            for part in region._parts
        ]
        tables = [Table(_TITLE, ("region", "where", *(f"P({m})" for m in sizes)), rows, name="law")]
        if names:
            listed = [(_name(number), polynomial_text(terms)) for terms, number in names.items()]
            tables.append(Table("The longer polynomials", ("name", "polynomial"), listed, name="polynomials"))
        return [*tables, self._summary()]

    def _shown_tables(self) -> list[Table]:
        names: dict[Terms, int] = {}
        headers, laws = law_columns(self.input["n"], [region.law for region in self.regions])
        rows: list[Row] = []
        for number, (region, law) in enumerate(zip(self.regions, laws, strict=True), 1):
            wheres = [_conjunction(part, names) for part in region._parts]
            rows += [[number, where, *law] for where in wheres]
        notes: list[Sentence] = [
            "P(m) is the probability that m agents are infected. A point lies in a region if it meets all the "
            "inequalities of one of its rows."
        ]
        notes += [_definition(number, terms) for terms, number in names.items()]
        return [Table(_TITLE, ("region", "where", *headers), rows, name="law", notes=notes), self._summary()]

    def _summary(self) -> Table:
        numbers: dict[str, Cell] = {
            "area left unknown": self.unknown_area,
            "share of the gap proved": self.gap_proved,
            "every point proved": "yes" if self.complete else "no",
        }
        return summary(numbers)

    def _draw(self, figure: "Figure") -> None:
        from exactepi.results.phase_diagram import draw_phases  # It loads Matplotlib.

        draw_phases(figure, self.input["n"], [(region._parts, region.law) for region in self.regions], self.complete)


def _name(number: int) -> Formula:
    return Formula(f"p{number}", f"p_{{{number}}}", None)


def _definition(number: int, terms: Terms) -> Formula:
    name = _name(number)
    text, latex = polynomial_text(terms, SHOWN), polynomial_text(terms, LATEX)
    return Formula(f"{name.text} = {text}", f"{name.latex} = {latex}", None)


def _conjunction(part: Part, names: dict[Terms, int]) -> Formula:
    """The inequalities as one cell of the table. Long polynomials are added to `names`."""

    def shown(condition: Condition, notation: Notation, name: str) -> str:
        if len(condition.terms) <= SHOWN_TERMS:
            return written(condition, notation)
        number = names.setdefault(condition.terms, len(names) + 1)
        return f"{name.format(number)} {notation.relations.get(condition.relation, condition.relation)} 0"

    text = ", ".join(shown(condition, SHOWN, "p{}") for condition in part)
    return Formula(text, r",\allowbreak\ \ ".join(shown(condition, LATEX, "p_{{{}}}") for condition in part), None)
