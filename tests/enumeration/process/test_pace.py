"""When a search for bounds gives up waiting."""

from types import SimpleNamespace

import pytest

from enumeration.budget import Cause, OutOfBudget
from enumeration.process.pace import Pace


def paced(widths, timeout, tolerance=1e-9):
    """After steps that end at 1, 4, 16, … seconds with these widths."""
    ends = [4**k for k in range(len(widths))]
    pace = Pace(SimpleNamespace(seconds=timeout, remaining=timeout - ends[-1], check_time=lambda: None), tolerance, 4)
    for start, end, width in zip([0, *ends], ends, widths, strict=False):
        pace.record(end - start, width)
    return pace


def refusal(pace, next_step, width):
    with pytest.raises(OutOfBudget) as reason:
        pace.check(next_step, width)
    return reason.value.cause, str(reason.value)


def test_a_step_is_begun_only_if_it_would_end_in_time():
    pace = paced([0.1, 0.01, 0.001], timeout=60)
    pace.check(44, 0.001)
    assert refusal(pace, 45, 0.001) == (
        Cause.TIME,
        "out of time: halving the width would take a timeout of about 200 s",
    )


def test_a_slow_trend_ends_the_wait_and_says_how_long_would_do():
    """The width falls by a sixth when the time grows fourfold, so it halves after about 200 times as long."""
    cause, message = refusal(paced([0.00144, 0.0012, 0.001], timeout=60), 1, 0.001)
    assert (cause, message[-13:]) == (Cause.TIME, "about 7,000 s")


def test_a_longer_wait_is_not_advised_where_the_width_stands_still():
    assert refusal(paced([0.001] * 3, timeout=60), 1, 0.001)[0] is Cause.SIZE


@pytest.mark.parametrize("given", [{"timeout": 600}, {"timeout": 60, "tolerance": 0.00095}])
def test_a_slow_trend_is_borne_early_on_or_close_to_the_tolerance(given):
    assert paced([0.00144, 0.0012, 0.001], **given).check(1, 0.001) is None
