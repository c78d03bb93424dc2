"""The exit statuses. Scripts rely on them, so `FAILED` is never given for anything but a verdict."""

DONE = 0
FAILED = 1
BAD_INPUT = 2  # Also a file or a stream that cannot be written.
OUT_OF_BUDGET = 3
OUR_FAULT = 70  # EX_SOFTWARE in sysexits.h. Python's own status for an uncaught exception would read as FAILED.
INTERRUPTED = 130  # As shells report Ctrl-C.
