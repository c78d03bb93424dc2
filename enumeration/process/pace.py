"""Never wait for nothing: end a search for bounds once the time that is left cannot halve their width.

The forecasts here decide only when to stop.
"""

import math
from typing import NamedTuple

from enumeration.budget import Budget, Cause, OutOfBudget

# Widths tend to fall faster as a search goes on, so the trend must miss by this factor in time before it is believed.
BENEFIT_OF_DOUBT = 4
# Early trends are the least reliable, and little is lost by going on for this share of the time.
LEAST_SHARE = 1 / 10
LONGEST_WAIT = 24 * 3600  # Nobody is advised to wait for longer.
LARGEST_EXPONENT = 100  # Far beyond any wait, and far short of an overflow.


class _Measurement(NamedTuple):
    seconds: float
    width: float


class Pace:
    """How the width of some bounds falls with the time spent on them.

    The trend is taken over the last stretch in which that time grew by the factor `span`.
    """

    def __init__(self, budget: Budget, tolerance: float, span: float) -> None:
        self._budget, self._tolerance, self._span = budget, tolerance, span
        self._measurements: list[_Measurement] = []

    def record(self, seconds: float, width: float) -> None:
        """Note that so many more seconds of work have left this width."""
        self._measurements.append(_Measurement(self._spent + seconds, width))

    def check(self, next_step: float, width: float) -> None:
        """Raise if a step of so many seconds would not end in time, or if no steps that would can halve `width`."""
        self._budget.check_time()
        left, needed = self._budget.remaining, max(next_step, self._seconds_to_reach(max(width / 2, self._tolerance)))
        elapsed = self._budget.seconds - left
        hopeless = elapsed > LEAST_SHARE * self._budget.seconds and needed > BENEFIT_OF_DOUBT * left
        if next_step <= left and not hopeless:
            return
        if needed > LONGEST_WAIT:
            raise OutOfBudget("the bounds narrow too slowly for a longer wait to help", Cause.SIZE)
        # A search seldom ends a step just as its time does, hence the factor.
        timeout = _rounded_up(elapsed + 2 * needed)
        raise OutOfBudget(f"out of time: halving the width would take a timeout of about {timeout:,} s", Cause.TIME)

    @property
    def _spent(self) -> float:
        return self._measurements[-1].seconds if self._measurements else 0.0

    def _seconds_to_reach(self, width: float) -> float:
        """The further time that this width would take, if the width's odds go on falling as a power."""
        earlier = [then for then in self._measurements if 0 < then.seconds <= self._spent / self._span]
        if not earlier:
            return 0.0
        then, now = earlier[-1], self._measurements[-1]
        fallen = _log_odds(then.width) - _log_odds(now.width)
        to_fall = _log_odds(now.width) - _log_odds(width)
        if not fallen > 0:
            return math.inf
        exponent = math.log(now.seconds / then.seconds) * to_fall / fallen
        return now.seconds * math.expm1(exponent) if exponent < LARGEST_EXPONENT else math.inf


def _log_odds(width: float) -> float:
    """Unlike its logarithm, this shows progress while a width is still close to 1."""
    return math.log(max(width, math.ulp(0))) - math.log(max(1 - width, math.ulp(0)))


def _rounded_up(seconds: float) -> int:
    """To one significant figure, and at least 1."""
    unit = 10 ** max(0, math.floor(math.log10(seconds)))
    return int(math.ceil(seconds / unit) * unit)
