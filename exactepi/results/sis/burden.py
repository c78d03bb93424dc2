"""What an outbreak costs."""

from typing import TYPE_CHECKING

from exactepi.output.diagrams import draw_risk
from exactepi.output.tables import Table
from exactepi.results.base import record
from exactepi.results.sis.numbers import Numbers
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.labels import ByLabel
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN_PEOPLE = 30  # Rows of the table of people, in the formats for reading. Without symmetry no chain has more.


@record
class Burden(Numbers):
    """What an outbreak costs: expected sums over the steps until nobody is sick.

    If someone has β = δ = 1 the outbreak may never end, and a sum that then grows for ever is the formula ∞. With
    ``method="sample"`` each number is an `Estimate`. The plot colours the network by each person's steps of sickness.

    Attributes
    ----------
    expected_time : Fraction, Enclosure or Formula
        The number of steps.
    sick_steps : Fraction, Enclosure or Formula
        The number who are sick, summed over the steps.
    infections : Fraction, Enclosure or Formula
        The number of times that someone falls sick. The first cases do not count.
    isolated_steps : Fraction, Enclosure or Formula
        The number who isolate, summed over the steps.
    welfare_lost : Fraction, Enclosure or Formula
        The sum of everyone's c0 less the welfare, summed over the steps.
    mean_prevalence : Fraction, Enclosure or None
        ``sick_steps`` over n times ``expected_time``. It is None if that time is 0 or ∞.
    sick_steps_by_person : mapping of label to Fraction, Enclosure or Formula
        The steps in which each person is sick.
    method : str
        The method that was used.

    Examples
    --------
    >>> import exactepi
    >>> found = exactepi.SISGame("path:2", beta="1/2", delta="1/2", c1="0.2", c2="0.3").burden()
    >>> found.sick_steps, found.welfare_lost
    (Fraction(5, 1), Fraction(3, 2))
    """

    _CAPTION = "The expected burden of the outbreak"

    expected_time: Quantity | Formula
    sick_steps: Quantity | Formula
    infections: Quantity | Formula
    isolated_steps: Quantity | Formula
    welfare_lost: Quantity | Formula
    mean_prevalence: Quantity | None
    sick_steps_by_person: ByLabel[Quantity | Formula]
    method: str

    def _tables(self) -> list[Table]:
        rows = [(str(label), steps) for label, steps in self.sick_steps_by_person.items()]
        headers = "person", "steps sick"
        people = Table("Each person's steps of sickness", headers, rows, shown=SHOWN_PEOPLE, name="people", ranked_by=1)
        return [*super()._tables(), people]

    def _draw(self, figure: "Figure") -> None:
        finite = {label: steps for label, steps in self.sick_steps_by_person.items() if not isinstance(steps, Formula)}
        if len(finite) < len(self.sick_steps_by_person):
            raise InputError("the outbreak may never end, and a colour cannot show infinitely many steps of sickness")
        figure.set_size_inches(6.4, 5.2)
        draw_risk(figure.subplots(), self.input["network"], finite, "expected steps of sickness")
