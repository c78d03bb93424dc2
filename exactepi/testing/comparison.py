"""Set a user's samples, counts or printed table beside a law."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeAlias

from exactepi.batch.loading import load
from exactepi.networks.protocols import FilePath, Frame
from exactepi.output import codec, words
from exactepi.results.base import Result
from exactepi.results.comparison import DataComparison
from exactepi.testing.data.objects import from_object
from exactepi.testing.data.records import Data, Written, read_count
from exactepi.testing.data.tables import from_file
from exactepi.testing.printed import check_probability, judge_printed
from exactepi.testing.statistics.binomial import MOST_RUNS
from exactepi.testing.statistics.events import Events
from exactepi.testing.statistics.samples import SampleTest
from exactepi.testing.statistics.truth import FLOAT_FIGURES, Truth, is_sampled, law_of
from exactepi.values.errors import InputError, quote
from exactepi.values.laws import Background, Law, Outcome
from exactepi.values.numbers import Numeric, counted, within
from exactepi.values.quantities import Quantity

FALSE_ALARM = "1e-6"
FEWEST_FIGURES = 3  # An action written with fewer, such as 0.5, is taken to have dropped its zeros.
_DECIMAL = re.compile(r"[+-]?(\d*\.\d+)(?:[eE][+-]?\d+)?")
SAMPLED = "The law was itself sampled, so only large errors can show. Its bounds here are not proved."

Given: TypeAlias = FilePath | Frame | Iterable[object]
Known: TypeAlias = FilePath | Result | Mapping[Any, object]


@dataclass(frozen=True, kw_only=True)
class SavedLaw:
    """A law, with what its result knew of it, as it is written out in a comparison's input."""

    law: Law
    largest: int | None = None
    runs: int | None = None
    listed_to: int = 0
    cumulative: tuple[Quantity, ...] | None = None


def compare(
    result: Known,
    data: Given,
    *,
    false_alarm: Numeric = FALSE_ALARM,
    column: str | int | None = None,
    sheet: str | None = None,
) -> DataComparison:
    """Set samples, counts or a printed table beside a law, and show where they differ.

    Parameters
    ----------
    result : Result or Law or path
        Any result that has a law, or its JSON file.
    data : sequence or Counter or mapping or DataFrame or path
        A sequence or an array holds samples, a ``Counter`` counts, and another mapping a printed table, whose decimals
        agree if the true values round to them. A file or a data frame has one outcome a row, or the columns
        ``outcome,count`` or ``outcome,probability``.
    false_alarm : number
        A bound on the chance that the samples of a right simulator fail.
    column : str or int, optional
        The column that holds the outcomes, by its name or its position from 1.
    sheet : str, optional
        Which sheet of a workbook, or file of an archive, holds the data.

    Returns
    -------
    DataComparison
        Its ``verdict`` is "fails" or "consistent".

    Examples
    --------
    >>> import exactepi
    >>> from collections import Counter
    >>> law = exactepi.Process(n=5, a="0.35", tau="0.255").limit()
    >>> exactepi.compare(law, Counter({1: 4000, 4: 480, 5: 5520})).verdict
    'fails'
    """
    found = _compared(result, data, false_alarm, column, sheet)
    if "law" not in found.input:
        raise InputError("compare takes a law of numbers, sets or actions; for other outcomes use assert_consistent")
    return found


def assert_consistent(
    data: Given,
    law: Known,
    *,
    false_alarm: Numeric = FALSE_ALARM,
    column: str | int | None = None,
    sheet: str | None = None,
) -> DataComparison:
    """Assert that samples, counts or a printed table could have come from a law.

    Parameters
    ----------
    data : sequence or Counter or mapping or DataFrame or path
        As for `exactepi.compare`.
    law : Result or mapping or path
        Probabilities by outcome, a result that has them, or its JSON file.
    false_alarm : number
        A bound on the chance that the samples of a right simulator fail.
    column : str or int, optional
        As for `exactepi.compare`.
    sheet : str, optional
        As for `exactepi.compare`.

    Returns
    -------
    DataComparison
        Its ``unseen_error`` says how large an error could have gone unseen.

    Raises
    ------
    AssertionError
        With a table of where they differ.

    Examples
    --------
    >>> import exactepi
    >>> from exactepi.testing import assert_consistent
    >>> law = exactepi.Process(n=2, a=0, tau="1/2").limit()
    >>> float(assert_consistent([1, 2] * 5000, law).unseen_error)
    0.024
    """
    __tracebackhide__ = True  # For pytest.
    found = _compared(law, data, false_alarm, column, sheet)
    if found.verdict == "fails":
        raise AssertionError(repr(found))
    return found


def compare_saved(
    *,
    law: Mapping[str, object],
    false_alarm: Numeric,
    about: Sequence[str] = (),
    counts: Sequence[Sequence[Any]] | None = None,
    probabilities: Sequence[Sequence[Any]] | None = None,
) -> DataComparison:
    """Repeat a comparison from its saved input."""
    try:
        saved = codec.decode_fields(SavedLaw, law)
        background = Background(saved.largest, saved.runs, None, saved.listed_to, saved.cumulative)
        known = replace(saved.law, _background=background)
        data = Data(
            None if counts is None else Counter({_unlisted(x): read_count(count) for x, count in counts}),
            None if probabilities is None else {_unlisted(x): value for x, value in probabilities},
        )
        for value in filter(None, (data.probabilities or {}).values()):
            check_probability(value)
        return _judged(known, data, read_false_alarm(false_alarm), about)
    except (KeyError, IndexError, ValueError, ArithmeticError) as error:
        raise InputError(f"its law or its data cannot be read: {error}") from None


def read_false_alarm(value: Numeric) -> Fraction:
    """Return a user's bound on the chance of a false alarm."""
    return within(str(value) if isinstance(value, float) else value, "false_alarm", "(0, 1)")


def _compared(
    known: Known, given: Given, false_alarm: Numeric, column: str | int | None, sheet: str | None
) -> DataComparison:
    level = read_false_alarm(false_alarm)
    result = load(known) if isinstance(known, str | os.PathLike) else known
    law = law_of(result)
    if isinstance(given, str | os.PathLike):
        data = from_file(given, law, column, sheet)
    elif sheet is None:
        data = from_object(given, law, column)
    else:
        raise InputError(f"sheet is for a file, not for a {type(given).__name__}")
    about = [result._subject(), *words.setting(result.command, result.input)] if isinstance(result, Result) else []
    if blank := [outcome for outcome, value in (data.probabilities or {}).items() if not value]:
        data.notes.append(f"the table has no value for {counted(len(blank), 'outcome')}, such as {quote(blank[0])}")
    return _judged(law, data, level, about)


def _judged(law: Law, data: Data, false_alarm: Fraction, about: Sequence[str]) -> DataComparison:
    stated = +data.counts if data.counts is not None else {x: p for x, p in (data.probabilities or {}).items() if p}
    if not stated:
        raise InputError("the data hold no sample and no probability")
    level = false_alarm / 2 if is_sampled(law) else false_alarm  # The other half is for the bounds on the law.
    truth = Truth(law, level, _figures(stated) if law.of in ("actions", "action-sum") else FLOAT_FIGURES)
    given = {"about": list(about), "false_alarm": false_alarm, **_saved_law(law)}
    if data.counts is None:
        table = list((data.probabilities or {}).items())
        given["probabilities"] = [list(row) for row in table]
        (rows, error), events, runs = judge_printed(truth, table), [], None
    else:
        given["counts"] = [list(row) for row in stated.items()]
        test = SampleTest(Events(truth), _tally(truth, +data.counts))
        rows, events, runs, error = (
            test.outcome_rows(level),
            test.other_rows(level),
            test.runs,
            test.unseen_error(level),
        )
    is_consistent = all(row.agrees for row in (*rows, *events))
    return DataComparison(
        command="compare",
        input=given,
        verdict="consistent" if is_consistent else "fails",
        of=law.of,
        samples=runs,
        rows=tuple(rows),
        events=tuple(events),
        unseen_error=error if is_consistent else None,
        notes=(*data.notes, *([SAMPLED] if is_sampled(law) else [])),
    )


def _tally(truth: Truth, counts: Counter[Written]) -> Counter[Outcome]:
    if counts.total() > MOST_RUNS:
        raise InputError(f"the counts add up to {quote(counts.total())}, which is more than the limit of 10^18")
    tally = Counter[Outcome]()
    for outcome, count in counts.items():
        tally[truth.read(outcome)] += count
    return tally


def _figures(outcomes: Iterable[Written]) -> int:
    """To how many figures actions, or their sums, were written. Fractions are exact."""
    cells = [cell for outcome in outcomes for cell in (outcome if isinstance(outcome, tuple) else [outcome])]
    mantissas = [match[1] for cell in cells if (match := _DECIMAL.fullmatch(cell))]
    longest = max((len(digits.replace(".", "").lstrip("0")) for digits in mantissas), default=FLOAT_FIGURES)
    return min(max(longest, FEWEST_FIGURES), FLOAT_FIGURES)


def _saved_law(law: Law) -> dict[str, object]:
    """The law as an argument of `compare_saved`, or nothing if JSON has no form for its outcomes."""
    if law.of not in ("set", "actions") and not law._is_of_numbers:
        return {}
    known = law._background
    saved = SavedLaw(
        law=law, largest=known.largest, runs=known.runs, listed_to=known.listed_to, cumulative=known.cumulative
    )
    return {"law": codec.encode_fields(saved)}


def _unlisted(outcome: object) -> Written:
    """An outcome from JSON, whose lists were tuples."""
    return tuple(outcome) if isinstance(outcome, list) else outcome
