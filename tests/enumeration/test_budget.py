import math
import pickle
import threading
from types import SimpleNamespace

import pytest

from enumeration import budget, machine
from enumeration.budget import Budget, Cause, OutOfBudget, Stop, polled
from exactepi import BudgetError
from exactepi.running import work

GIB = 2**30


@pytest.fixture
def wall(monkeypatch):
    """A clock that shows `wall.now`, in place of the real one."""
    wall = SimpleNamespace(now=0)
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: wall.now))
    monkeypatch.setattr(budget, "clock", type(budget.clock)())
    return wall


def cause_of(call):
    with pytest.raises(OutOfBudget) as stop:
        call()
    return stop.value.cause


def test_setting_up_gets_a_second_and_no_more(wall):
    short = Budget(0.05)
    wall.now = 0.9
    short.check_setup()
    assert cause_of(short.check) is Cause.TIME
    wall.now = 1.1
    assert cause_of(short.check_setup) is Cause.TIME


def test_no_time_passes_during_nested_pauses(wall):
    short = Budget(1)
    for wall.now, step in [(0.25, "pause"), (5, "pause"), (9, "resume"), (20, "resume")]:
        getattr(budget.clock, step)()
        assert short.remaining == 0.75
    wall.now = 20.75
    assert cause_of(short.check) is Cause.TIME


def test_each_limit_has_its_cause():
    halt = threading.Event()
    halt.set()
    assert cause_of(Budget(halt=halt).check_time) is Cause.INTERRUPT
    assert cause_of(lambda: Budget(memory=10).reserve(11)) is Cause.MEMORY


def test_a_cause_survives_the_way_from_a_worker():
    assert pickle.loads(pickle.dumps(OutOfBudget("late", Cause.TIME))).stop == Stop("late", Cause.TIME)


@pytest.mark.parametrize(
    ("reason", "error", "message"),
    [
        (OutOfBudget("slow", Cause.TIME), BudgetError, "slow; try a larger --timeout, or less"),
        (OutOfBudget("big", Cause.MEMORY), BudgetError, "big; try a larger EXACTEPI_MEMORY_GIB, or less"),
        (OutOfBudget("halted", Cause.INTERRUPT), work.Interrupted, "halted"),
        (OutOfBudget("out of time"), BudgetError, "out of time; try less"),
    ],
)
def test_advice_follows_the_cause_and_not_the_message(reason, error, message):
    with pytest.raises(BudgetError) as stop, work.budgeted(1, "less"):
        raise reason
    assert (type(stop.value), str(stop.value)) == (error, message)


@pytest.mark.parametrize(("count", "expected"), [(0, []), (3, []), (4, [3]), (6, [3]), (7, [3, 6])])
def test_polls_fall_between_batches(count, expected):
    seen, polls = [], []
    for item in polled(range(count), lambda: polls.append(len(seen)), batch=3):
        seen.append(item)
    assert seen == list(range(count))
    assert polls == expected


@pytest.mark.parametrize(
    ("membership", "files", "limit"),
    [
        ("0::/", {"memory.max": "1000\n"}, 1000),
        ("0::/", {"memory.max": "max\n"}, math.inf),
        ("0::/job/step", {"job/memory.max": "700\n", "job/step/memory.max": "max\n", "other/memory.max": "5"}, 700),
        ("5:cpu:/a\n4:memory:/docker/abc\n0::/", {"memory/memory.limit_in_bytes": "900\n"}, 900),
        (None, {"memory.max": "1000\n"}, math.inf),
    ],
    ids=["container", "no limit", "a group above", "version 1", "not Linux"],
)
def test_a_containers_limit_is_found(tmp_path, monkeypatch, membership, files, limit):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    if membership:
        (tmp_path / "membership").write_text(membership)
    monkeypatch.setattr(machine, "CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "MEMBERSHIP", tmp_path / "membership")
    assert machine.container_limit() == limit
    assert machine.total_memory.__wrapped__() <= limit


@pytest.mark.parametrize(
    ("total", "searches", "each"), [(64, 1, 32), (64, 4, 8), (8, 8, 2), (3, 1, 2), (1, 1, 0.75), (1, 4, 0.75)]
)
def test_the_default_memory_is_a_share_of_the_machine(total, searches, each):
    assert work.default_memory(total * GIB, searches) == each * GIB


def test_the_environment_overrides_the_default_memory(monkeypatch):
    monkeypatch.setattr(machine, "total_memory", lambda: 64 * GIB)
    monkeypatch.delenv(work.MEMORY_VARIABLE, raising=False)
    assert work.memory_limit() == 32 * GIB
    monkeypatch.setenv(work.MEMORY_VARIABLE, "0.5")
    assert work.memory_limit() == GIB / 2


def test_no_setting_reaches_past_a_containers_limit(wall, monkeypatch):
    monkeypatch.setattr(machine, "total_memory", lambda: 1100)
    monkeypatch.setattr(machine, "resident_memory", lambda: 100)
    generous = Budget(memory=GIB)
    wall.now = 1
    generous.check()
    assert generous.memory == 750
