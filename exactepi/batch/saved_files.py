"""Read a saved result or a certificate once, within its limit. It may come through a pipe, which has no size."""

import json
import os
from typing import BinaryIO

from exactepi import checker
from exactepi.values.errors import InputError, quote

MAX_BYTES = 2**30
CHUNK = 2**20
OPENING = 1_000  # A certificate as we write it names itself within so many bytes, however it has been indented.


def read_saved(path: str | os.PathLike[str]) -> bytes:
    """The bytes of a file. Of a certificate past the checker's limit, only enough to show that it is."""
    too_large = InputError(f"{quote(path)} is larger than the limit of {MAX_BYTES // 2**30} GiB")
    try:
        with open(path, "rb") as file:
            opening = file.read(OPENING)
            if _opens_as_certificate(opening):
                return _read_past(checker.MAX_BYTES, opening, file)
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise too_large
            content = _read_past(MAX_BYTES, opening, file)
    except OSError as error:
        raise InputError(f"cannot read {quote(path)}: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise too_large
    return content


def _read_past(limit: int, opening: bytes, file: BinaryIO) -> bytes:
    chunks, size = [opening], len(opening)
    while size <= limit and (chunk := file.read(min(CHUNK, limit + 1 - size))):
        chunks.append(chunk)
        size += len(chunk)
    return b"".join(chunks)


def _opens_as_certificate(content: bytes) -> bool:
    return b"".join(content[:OPENING].split()).startswith(b'{"certificate"')


def is_certificate(content: bytes) -> bool:
    """Whether a file means to be a certificate, however damaged. Saved results have no key "certificate"."""
    if _opens_as_certificate(content):
        return True
    try:
        return b'"certificate"' in content and "certificate" in dict(json.loads(content))
    except (ValueError, TypeError, RecursionError):
        return False
