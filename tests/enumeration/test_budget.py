import pytest

from enumeration import budget
from enumeration.budget import Budget, OutOfBudget


def test_setting_up_gets_a_second_and_no_more(monkeypatch):
    now = 0
    monkeypatch.setattr(budget, "time", type("Clock", (), {"monotonic": lambda: now}))
    short = Budget(0.05)
    now = 0.9
    short.check_setup()
    with pytest.raises(OutOfBudget):
        short.check()
    now = 1.1
    with pytest.raises(OutOfBudget):
        short.check_setup()
