"""What the user sees and does while a command runs: output, messages, progress and Ctrl-C."""

import contextlib
import signal
import sys
import threading
import time
from collections.abc import Iterator

from exactepi.output.cells import visible
from exactepi.output.render import Format
from exactepi.results.base import Result
from exactepi.running import work
from exactepi.values.console import for_console

QUIET_SECONDS = 0.5


def show(result: Result, form: Format, digits: int | None) -> None:
    """What is redirected as data is UTF-8, as under -o. What is read is spelt as the console allows."""
    content = result.render(form, digits=digits)
    if form == "text" or sys.stdout.isatty():
        sys.stdout.write(for_console(content))
    else:
        sys.stdout.buffer.write(content.encode("utf-8", "backslashreplace"))
    sys.stdout.flush()


def say(message: str) -> None:
    print(for_console(visible(message)), file=sys.stderr)


@contextlib.contextmanager
def progress() -> Iterator[None]:
    """One line on a terminal, once the work has gone on for a moment."""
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
def patience(wanted: bool) -> Iterator[threading.Event]:
    """The first Ctrl-C only asks the search to stop. A second one ends the command at once."""
    halt = threading.Event()
    if not wanted or threading.current_thread() is not threading.main_thread():
        yield halt
        return

    def ask(*_: object) -> None:
        halt.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    token, previous = work.halt.set(halt), signal.signal(signal.SIGINT, ask)
    try:
        yield halt
    finally:
        signal.signal(signal.SIGINT, previous)
        work.halt.reset(token)
