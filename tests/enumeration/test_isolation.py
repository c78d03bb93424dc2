import math
import subprocess
import sys
import threading
import time

import psutil
import pytest

from enumeration.budget import Budget, OutOfBudget
from enumeration.isolation import isolated, wait_for_end


def test_more_than_a_pipe_holds_goes_both_ways_with_no_temporary_folder(monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "no such folder")
    assert isolated(Budget(), bytes.upper, b"a" * 10**6) == b"A" * 10**6


def test_a_native_call_can_fail():
    with pytest.raises(ValueError, match="negative"):
        isolated(Budget(), math.factorial, -1)


def test_a_native_call_can_be_stopped():
    with pytest.raises(OutOfBudget, match="out of time"):
        isolated(Budget(0.2), time.sleep, 600)


def test_a_parents_end_is_seen_although_getppid_still_names_it(monkeypatch):
    """That is how Windows behaves."""
    parent = subprocess.Popen([sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE)
    monkeypatch.setattr("os.getppid", lambda: parent.pid)
    monkeypatch.setattr("enumeration.isolation.WATCH_SECONDS", 0.01)
    watcher = threading.Thread(target=wait_for_end, args=[parent.pid], daemon=True)
    watcher.start()
    watcher.join(0.1)
    waited = watcher.is_alive()
    parent.communicate(b"\n")
    watcher.join(60)
    assert waited
    assert not watcher.is_alive()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the child ends once its native call returns")
def test_a_child_that_holds_the_interpreter_ends_with_its_parent(tmp_path):
    (tmp_path / "stubborn.py").write_text(
        "import pathlib\ndef work():\n    pathlib.Path('started').touch()\n    sum(range(10**11))\n"
    )
    script = (
        "import stubborn; from enumeration import budget, isolation; isolation.isolated(budget.Budget(), stubborn.work)"
    )
    parent = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path)
    while not (tmp_path / "started").exists():
        assert parent.poll() is None
        time.sleep(0.01)
    (child,) = psutil.Process(parent.pid).children()
    parent.terminate()
    parent.wait()
    for _ in range(1000):
        try:
            if child.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.01)
    child.kill()
    pytest.fail("the child outlived its parent")
