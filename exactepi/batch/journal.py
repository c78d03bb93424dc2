"""Finished cells, one line each, so that a sweep can resume. A line torn by a kill is passed over."""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TextIO

from exactepi.output.atomic import check_writable
from exactepi.values.errors import InputError, quote

OPENING = b'\n["'  # How every journal starts, so that no other file is written to.


class Journal:
    """The records that earlier runs left, in `known`, and a file to add to. Without a file it keeps nothing."""

    def __init__(self, file: TextIO | None, known: dict[str, Mapping[str, object]]) -> None:
        self._file, self.known = file, known

    def add(self, key: str, record: Mapping[str, object]) -> None:
        """Append a record, at once, so that a kill does not lose it."""
        if self._file is None:
            return
        try:
            self._file.write("\n" + json.dumps([key, record]))
            self._file.flush()
        except OSError as error:
            raise InputError(f"cannot write the journal {quote(self._file.name)}: {error.strerror}") from None


@contextlib.contextmanager
def open_journal(path: str | os.PathLike[str] | None) -> Iterator[Journal]:
    """Read the journal at a path, or start one, and keep it open. A file that holds anything else is refused."""
    if path is None:
        yield Journal(None, {})
        return
    check_writable(path)
    known = {}
    try:
        content = Path(path).read_bytes() if os.path.exists(path) else b""
        if not OPENING.startswith(content[: len(OPENING)].replace(b"\r", b"")):
            raise InputError(f"the journal {quote(path)} holds something else; choose another name, or remove it")
        for line in content.splitlines():
            with contextlib.suppress(ValueError, TypeError):
                key, record = json.loads(line)
                known[key] = record
        file = open(path, "a", encoding="ascii")  # noqa: SIM115 (closed below)
    except OSError as error:
        raise InputError(f"cannot use the journal {quote(path)}: {error.strerror}") from None
    try:
        yield Journal(file, known)
    finally:
        with contextlib.suppress(OSError):  # A write that failed has been reported, and closing would try it again.
            file.close()
