"""Standard output and standard error, either of which may be closed, full, or a pipe that nobody reads any more."""

import contextlib
import errno
import os
import sys
from typing import TextIO

from exactepi.values.console import for_console
from exactepi.values.errors import InputError


def prepare() -> None:
    """Make both streams take any character, and stand in for a closed standard error."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115 (it lasts as long as the program)
    for stream in sys.stdout, sys.stderr:
        if stream is not None:
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]


def check_open() -> None:
    """Refuse to start work whose result would have nowhere to go."""
    if sys.stdout is None:
        raise InputError("cannot write the result: standard output is closed; give -o FILE")


def write(content: str, *, as_data: bool = False) -> None:
    """Write to standard output. Redirected data is UTF-8, as under -o, and the rest is spelt as the console allows.

    A reader that leaves early, as `head` does, is no error, and does not change the exit status.
    """
    check_open()
    try:
        if as_data and not sys.stdout.isatty():
            sys.stdout.buffer.write(content.encode("utf-8", "backslashreplace"))
        else:
            sys.stdout.write(for_console(content))
        sys.stdout.flush()
    except OSError as error:
        _abandon(sys.stdout)
        if not _reader_left(error):
            raise InputError(f"cannot write to standard output: {error.strerror}") from None


def warn(line: str) -> None:
    """Write a line to standard error, if it can be written."""
    try:
        print(for_console(line), file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def _reader_left(error: OSError) -> bool:
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or on_windows


def _abandon(stream: TextIO) -> None:
    """Send what is still buffered to nowhere. Python would otherwise try again at exit, and change the status."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
