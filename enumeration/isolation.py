"""Run one long native call in a child process, so that the budget and Ctrl-C can still stop it."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from enumeration.budget import POLL_SECONDS, Budget, OutOfBudget

T = TypeVar("T")
PR_SET_PDEATHSIG = 1


def isolated(budget: Budget, function: Callable[..., T], *arguments: object, needed: bool = True) -> T:
    """`function(*arguments)`, in this process if isolation is not `needed` because the call is short."""
    if not needed:
        return function(*arguments)
    import psutil

    with tempfile.TemporaryFile() as task, tempfile.TemporaryFile() as answer:
        pickle.dump((function, arguments), task)
        task.seek(0)
        # With -P the child imports from this process's path alone.
        command = [sys.executable, "-P", "-m", __name__, str(os.getpid())]
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        child = subprocess.Popen(command, stdin=task, stdout=answer, stderr=subprocess.DEVNULL, env=environment)
        try:
            while child.poll() is None:
                with contextlib.suppress(psutil.Error, subprocess.TimeoutExpired):
                    budget.check(psutil.Process(child.pid).memory_info().rss)
                    child.wait(POLL_SECONDS)
        finally:
            child.kill()
            child.wait()
        if child.returncode:
            raise OutOfBudget(f"the solver's process ended with status {child.returncode}")
        answer.seek(0)
        succeeded, value = pickle.load(answer)
    if not succeeded:
        raise value
    return value


def exit_with_parent(parent: int) -> None:
    """End this process soon after `parent` ends, even if that was killed without warning."""
    import ctypes

    import psutil

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and the parent answers for it.
    if sys.platform == "linux":  # The thread below cannot run while a native call holds the interpreter's lock.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL))

    def watch() -> None:
        while os.getppid() == parent or (os.name == "nt" and psutil.pid_exists(parent)):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


if __name__ == "__main__":
    exit_with_parent(int(sys.argv[1]))
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        reply = True, function(*arguments)
    except Exception as error:
        reply = False, error
    pickle.dump(reply, sys.stdout.buffer)
