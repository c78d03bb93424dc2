"""Finished cells, one line each, so that a sweep can resume. A line torn by a kill is passed over."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from exactepi.output.atomic import check_writable
from exactepi.values.errors import InputError, quote


class Journal:
    def __init__(self, file: TextIO | None, known: dict[str, Any]) -> None:
        self._file, self.known = file, known

    def add(self, key: str, record: Any) -> None:
        if self._file:
            self._file.write("\n" + json.dumps([key, record]))
            self._file.flush()


@contextlib.contextmanager
def open_journal(path: str | os.PathLike[str] | None) -> Iterator[Journal]:
    if path is None:
        yield Journal(None, {})
        return
    check_writable(path)
    known = {}
    try:
        for line in Path(path).read_bytes().splitlines() if os.path.exists(path) else ():
            with contextlib.suppress(ValueError, TypeError):
                key, record = json.loads(line)
                known[key] = record
        file = open(path, "a", encoding="ascii")  # noqa: SIM115 (closed below)
    except OSError as error:
        raise InputError(f"cannot use the journal {quote(path)}: {error.strerror}") from None
    with file:
        yield Journal(file, known)
