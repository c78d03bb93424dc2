import math
import subprocess
import sys
import time

import psutil
import pytest

from enumeration.budget import Budget, OutOfBudget
from enumeration.isolation import isolated


def test_a_native_call_can_be_stopped_and_can_fail():

    assert isolated(Budget(), math.factorial, 5) == 120
    with pytest.raises(ValueError, match="negative"):
        isolated(Budget(), math.factorial, -1)
    with pytest.raises(OutOfBudget):
        isolated(Budget(0.2), time.sleep, 600)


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
