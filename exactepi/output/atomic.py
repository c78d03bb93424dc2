"""Write a file whole or not at all."""

import contextlib
import os
import shutil
from pathlib import Path

from exactepi.values.errors import InputError, quote


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a path that cannot be written, before any long work is done for it."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"cannot write {quote(path)}: it is a folder")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {quote(path)}: there is no folder {quote(target.parent)}")
    if not os.access(target if os.path.exists(target) else target.parent, os.W_OK):
        raise InputError(f"cannot write {quote(path)}: permission denied")


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a draft beside the file, and then put it in the file's place. A failure leaves the old file as it was."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe must not be replaced.
            Path(path).write_bytes(content)
            return
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {quote(path)}: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write text to a file in UTF-8, whole or not at all."""
    write_bytes(path, text.encode("utf-8", "backslashreplace"))
