"""Run one long native call in a child process, so that the budget and Ctrl-C can still stop it."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from enumeration.budget import POLL_SECONDS, Budget, OutOfBudget

T = TypeVar("T")
PR_SET_PDEATHSIG = 1  # Linux's request for a signal when the parent dies.
WATCH_SECONDS = 0.5


def isolated(budget: Budget, function: Callable[..., T], *arguments: object, needed: bool = True) -> T:
    """The value of `function(*arguments)`, computed in a child process unless the call is too short to need one.

    The task and the answer go through pipes, so no folder has to be writable.
    """
    if not needed:
        return function(*arguments)
    import psutil

    task = pickle.dumps((function, arguments))
    # With -P the child imports from this process's path alone.
    command = [sys.executable, "-P", "-m", __name__, str(os.getpid())]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    pipe = subprocess.PIPE
    child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment)
    with ThreadPoolExecutor(1) as courier:
        try:
            exchange = courier.submit(child.communicate, task)
            while not wait([exchange], POLL_SECONDS).done:
                with contextlib.suppress(psutil.Error):  # The child has just ended.
                    budget.check(psutil.Process(child.pid).memory_info().rss)
        finally:
            child.kill()
    answer, _ = exchange.result()
    if child.returncode:
        raise OutOfBudget(f"the solver's process ended with status {child.returncode}")
    succeeded, value = pickle.loads(answer)
    if not succeeded:
        raise value
    return value


def exit_with_parent(parent: int) -> None:
    """End this process soon after `parent` ends, even if that was killed without warning."""
    import ctypes

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and the parent answers for it.
    if sys.platform == "linux":  # The thread below cannot run while a native call holds the interpreter's lock.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL))

    def watch() -> None:
        wait_for_end(parent)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def wait_for_end(pid: int) -> None:
    """Return once the process `pid` has ended.

    It asks about that process itself, since on Windows `os.getppid` goes on naming a parent that has died. psutil
    also knows a later process with the same number for another.
    """
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(WATCH_SECONDS)


def _serve(parent: int) -> None:
    exit_with_parent(parent)
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        reply = True, function(*arguments)
    except Exception as error:
        reply = False, error
    pickle.dump(reply, sys.stdout.buffer)


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
