"""Recompute saved results from their own input, and see whether they still hold."""

import json
import os
from collections.abc import Mapping
from fractions import Fraction

from exactepi import checker
from exactepi.batch import commands
from exactepi.batch.checking.differences import differences
from exactepi.batch.checking.places import Difference, ResultPlace
from exactepi.batch.loading import DAMAGE, from_bytes, from_document
from exactepi.batch.saved_files import is_certificate, read_saved
from exactepi.output.cells import text
from exactepi.results.base import Result
from exactepi.results.recheck import Changed, Recheck, Rechecked
from exactepi.results.report import Check
from exactepi.results.sweep_cells import Disagreement
from exactepi.running.work import read_timeout
from exactepi.values.errors import BudgetError, InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.numbers import Numeric, fraction_text
from exactepi.values.quantities import Enclosure, Estimate

LISTED_DIFFERENCES = 50
# In characters: a value's short form; and of two full forms, the stretch shown and how much of it they share.
SHOWN_LENGTH, SHOWN_STRETCH, SHOWN_BEFORE = 200, 70, 30
UNCONFIRMED = "the recomputation leaves open what the file decides; try a larger --timeout"


def check(*results: Result | str | os.PathLike[str], timeout: Numeric | None = None) -> Recheck:
    """Recompute saved results from their own input, and see whether they still hold.

    Exact values must be equal, enclosures must overlap, and seeded samples must repeat.

    Parameters
    ----------
    *results
        Results, or the JSON files of results or of certificates, which may be pipes. A certificate's proof is
        checked, with no search.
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
    if not isinstance(given, Result):
        content = read_saved(given)
        if is_certificate(content):
            return content[: checker.MAX_BYTES + 1].decode("utf-8-sig", "replace")
        given = from_bytes(content, quote(given))
    return json.loads(given.render("json"))


def check_documents(documents: Mapping[str, object], timeout: Numeric | None = None) -> Recheck:
    """The verdict on each document, by its name: a result as JSON values, or a certificate as its text."""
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
        return _judged(name, old, commands.run(old.command, arguments))
    except BudgetError as error:
        return Rechecked(name, "undecided", old.command, (), str(error))
    except DAMAGE as error:
        raise InputError(f"{quote(name)} is damaged: {error}") from None


def _judged(name: str, old: Result, new: Result) -> Rechecked:
    found = list(differences(old, new, ResultPlace(partial=bool(old.shortfall or new.shortfall))))
    if wrong := [difference for difference in found if difference.refuted]:
        more = f"{len(wrong):,} differences, of which the first {LISTED_DIFFERENCES} are listed"
        return Rechecked(name, "fails", old.command, _listed(wrong), more if len(wrong) > LISTED_DIFFERENCES else None)
    # Less was proved this time than was saved, so nothing is refuted, and not everything confirmed.
    if new.shortfall and not old.shortfall:
        return Rechecked(name, "undecided", old.command, (), new.shortfall)
    if found:
        return Rechecked(name, "undecided", old.command, _listed(found), new.shortfall or UNCONFIRMED)
    return Rechecked(name, "holds", old.command, ())


def _listed(found: list[Difference]) -> tuple[Changed, ...]:
    return tuple(Changed(each.where, *_shown(each.saved, each.new)) for each in found[:LISTED_DIFFERENCES])


def _shown(old: object, new: object) -> tuple[str, str]:
    """Two values as text. If their usual short forms look alike, it is the stretch where their full forms part."""
    short = _short(old), _short(new)
    if short[0] != short[1]:
        return short
    one, other = (_in_full(value) for value in (old, new))
    shared = next((k for k, (x, y) in enumerate(zip(one, other, strict=False)) if x != y), 0)
    start = max(0, shared - SHOWN_BEFORE)
    cut = "…" if start else ""
    return cut + one[start:][:SHOWN_STRETCH], cut + other[start:][:SHOWN_STRETCH]


def _short(value: object) -> str:
    if isinstance(value, Check | Disagreement):
        return value.verdict
    if isinstance(value, bool):
        return json.dumps(value)
    return text(value)[:SHOWN_LENGTH]


def _in_full(value: object) -> str:
    if isinstance(value, Fraction):
        return fraction_text(value)
    if isinstance(value, Enclosure):
        return f"[{fraction_text(value.lower)}, {fraction_text(value.upper)}]"
    if isinstance(value, Estimate):
        return f"{value.value} ({value.lower} to {value.upper}, at {value.confidence})"
    return value.text if isinstance(value, Formula) else repr(value)
