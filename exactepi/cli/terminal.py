"""What the user sees and does while a command runs: messages, progress and Ctrl-C."""

import contextlib
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator

from exactepi.cli import streams
from exactepi.output.cells import visible
from exactepi.running import work

QUIET_SECONDS = 0.5


def say(message: str) -> None:
    """Put one line on standard error."""
    streams.warn(visible(message))


@contextlib.contextmanager
def progress() -> Iterator[None]:
    """Show one line of progress on a terminal, once the work has gone on for a moment."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.text import Text

    status, started = Console(stderr=True).status(""), time.monotonic()

    def report(line: str) -> None:
        if (seconds := time.monotonic() - started) > QUIET_SECONDS:
            status.update(Text(f"{line} ({seconds:.0f} s; Ctrl-C to stop)"))
            status.start()

    token = work.reporter.set(report)
    try:
        yield
    finally:
        work.reporter.reset(token)
        status.stop()


@contextlib.contextmanager
def interruptible(pressed: threading.Event) -> Iterator[None]:
    """Within this, Ctrl-C sets the event and raises KeyboardInterrupt, so that workers and drafts are tidied away."""

    def stop() -> None:
        pressed.set()
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:  # As for a script's job in the background.
        yield
        return
    with _on_ctrl_c(stop):
        yield


@contextlib.contextmanager
def patience(pressed: threading.Event, wanted: bool) -> Iterator[None]:
    """Within this, if `wanted`, the first Ctrl-C only asks the search to stop. A second ends the command at once."""

    def ask() -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()

    if not wanted:
        yield
        return
    token = work.halt.set(pressed)
    try:
        with _on_ctrl_c(ask):
            yield
    finally:
        work.halt.reset(token)


@contextlib.contextmanager
def _on_ctrl_c(action: Callable[[], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # Only that one may handle signals.
        yield
        return
    previous = signal.signal(signal.SIGINT, lambda *_: action())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
