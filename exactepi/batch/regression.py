"""Recompute saved results from their own input, and see whether they still hold."""

import json
import os
from collections.abc import Mapping
from fractions import Fraction

from exactepi import checker
from exactepi.batch import commands
from exactepi.batch.differences import differences
from exactepi.batch.loading import from_document, load
from exactepi.output.cells import text
from exactepi.process.certificates import is_certificate
from exactepi.results.base import Result
from exactepi.results.recheck import Changed, Recheck, Rechecked
from exactepi.running.work import read_timeout
from exactepi.values.errors import BudgetError, InputError, quote
from exactepi.values.numbers import Numeric, fraction_text

LISTED_DIFFERENCES = 50


def check(*results: Result | str | os.PathLike[str], timeout: Numeric | None = None) -> Recheck:
    """Recompute saved results from their own input, and see whether they still hold.

    Exact values must be equal, enclosures must overlap, and seeded samples must repeat.

    Parameters
    ----------
    *results
        Results, or the JSON files of results or of certificates. A certificate's proof is checked, with no search.
    timeout
        Seconds for each, in place of the time that it was made with.

    Returns
    -------
    Recheck
        For each, the verdict "holds", "fails" or "undecided", and any differences.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.Process(n=5, a="0.35", tau="0.255").limit().save("limit.json")
    >>> exactepi.check("limit.json").verdicts
    {'limit.json': 'holds'}
    """
    if not results:
        raise InputError("check needs at least one saved result")
    names = (f"result {k}" if isinstance(each, Result) else os.fspath(each) for k, each in enumerate(results, 1))
    return check_documents(dict(zip(names, map(_document, results), strict=True)), timeout)


def _document(given: Result | str | os.PathLike[str]) -> object:
    """A result as JSON values, or a certificate as its text, which only the checker may read."""
    if not isinstance(given, Result) and is_certificate(given):
        with open(given, "rb") as file:
            return file.read(checker.MAX_BYTES + 1).decode("utf-8-sig", "replace")
    return json.loads((given if isinstance(given, Result) else load(given)).render("json"))


def check_documents(documents: Mapping[str, object], timeout: Numeric | None = None) -> Recheck:
    given = {"documents": documents, **({} if timeout is None else {"timeout": read_timeout(timeout)})}
    # All are opened before any is recomputed, so that a damaged one is refused at once.
    opened = {k: each if isinstance(each, str) else from_document(each, quote(k)) for k, each in documents.items()}
    checks = (_proof(k, each) if isinstance(each, str) else _recompute(k, each, timeout) for k, each in opened.items())
    return Recheck(command="check", input=given, checks=tuple(checks))


def _proof(name: str, certificate: str) -> Rechecked:
    try:
        limit = checker.MAX_BYTES
        checker.require(len(certificate) <= limit, f"the file is larger than the limit of {limit // 2**20} MiB")
        return Rechecked(name, "holds", "certificate", (), checker.check_text(certificate))
    except checker.Refused as reason:
        return Rechecked(name, "fails", "certificate", (), str(reason))


def _recompute(name: str, old: Result, timeout: Numeric | None) -> Rechecked:
    arguments = dict(old.input)
    if timeout is not None and ("timeout" in arguments or "grid" in arguments):
        arguments["timeout"] = timeout
    try:
        new = commands.run(old.command, arguments)
        found = list(differences(old, new, partial=bool(old.shortfall or new.shortfall)))
    except BudgetError as error:
        return Rechecked(name, "undecided", old.command, (), str(error))
    except (InputError, TypeError, AttributeError) as error:
        raise InputError(f"{quote(name)} is damaged: {error}") from None
    listed = tuple(Changed(d.where, *_shown(d.first, d.second)) for d in found[:LISTED_DIFFERENCES])
    if found:
        more = f"{len(found):,} differences, of which the first {len(listed)} are listed"
        return Rechecked(name, "fails", old.command, listed, more if len(found) > len(listed) else None)
    # Less was proved this time than was saved, so nothing is refuted, and nothing confirmed.
    weaker = new.shortfall if not old.shortfall else None
    return Rechecked(name, "undecided" if weaker else "holds", old.command, (), weaker)


def _shown(old: object, new: object) -> tuple[str, str]:
    """In full, if the usual short forms would look alike."""
    if text(old) != text(new):
        return text(old)[:200], text(new)[:200]
    one, other = (fraction_text(x) if isinstance(x, Fraction) else repr(x) for x in (old, new))
    start = max(0, next((k for k, (x, y) in enumerate(zip(one, other, strict=False)) if x != y), 0) - 30)
    cut = "…" if start else ""
    return cut + one[start : start + 70], cut + other[start : start + 70]
