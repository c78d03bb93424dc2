"""The program's entry point. It imports next to nothing, so that it is in charge from the first moments."""

import gc
import os
import signal

from exactepi.cli.statuses import BAD_INPUT, INTERRUPTED


def main() -> None:
    """Run the command line, and exit with its status."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _leave_at_once)
    # Little here forms cycles, and collecting them while SymPy loads, and again at exit, is a quarter of a short job.
    gc.set_threshold(200_000)
    from exactepi.cli import streams
    from exactepi.cli.parser import app

    streams.prepare()
    try:
        app(prog_name="exactepi")
    except OSError:  # Click could not show a usage error. A command reports its own failures.
        os._exit(BAD_INPUT)
    finally:
        gc.freeze()


def _leave_at_once(*_: object) -> None:
    """Before a command starts and after it ends there is nothing to tidy, and an exception would show a traceback."""
    os._exit(INTERRUPTED)
