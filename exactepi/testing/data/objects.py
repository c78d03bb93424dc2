"""Data that are given in Python: a sequence or an array of samples, a Counter, another mapping, or a data frame."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction

from exactepi.networks.protocols import Frame
from exactepi.networks.reading.decoding import cell_text
from exactepi.networks.reading.objects import frame_rows
from exactepi.testing.data.records import Data, Written, add_probability, read_count, written
from exactepi.testing.data.tables import from_rows, is_indicator
from exactepi.testing.printed import check_probability
from exactepi.testing.statistics.truth import hashable, is_sampled
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import FLAGS, ValuesByLabel, labelled
from exactepi.values.laws import Law
from exactepi.values.numbers import elements, fraction_text
from exactepi.values.quantities import Enclosure, Estimate


def from_object(data: object, law: Law, column: str | int | None) -> Data:
    """Return the data that a Python object holds."""
    if isinstance(data, Frame):
        return from_rows(frame_rows(data), law, column)
    if column is not None:
        raise InputError(f"column is for a file or a data frame, not for a {type(data).__name__}")
    data = getattr(data, "law", data)
    if isinstance(data, Law) and is_sampled(data):
        return _counts(_runs_behind(data), law)
    name = getattr(data, "name", None)  # pandas gives these two names to what `value_counts` returns.
    if isinstance(data, ValuesByLabel) and (isinstance(data, Counter) or name == "count"):
        return _counts(data.items(), law)
    if isinstance(data, ValuesByLabel) and (isinstance(data, Mapping) or name in ("proportion", "probability")):
        return _printed(labelled(data), law)
    if isinstance(data, Iterable) and not isinstance(data, bytes) and getattr(data, "ndim", None) != 0:
        return _samples(data, law)
    raise InputError(f"data must be a file, a sequence of samples, a Counter or a mapping, not {quote(data)}")


def _samples(samples: Iterable[object], law: Law) -> Data:
    if law._is_of_numbers and hasattr(samples, "squeeze") and getattr(samples, "ndim", 1) > 1:
        samples = samples.squeeze()  # A matrix of one row or column, as MATLAB's vectors are.
    tally = Counter(_in_order(x, law) if isinstance(x, Mapping) else hashable(x) for x in elements(samples))
    rows = [[cell_text(x) for x in outcome] for outcome in tally if isinstance(outcome, tuple)]
    if len(rows) == len(tally) and is_indicator(rows, law):
        marked = (tuple(x for x, cell in zip(law.agents, row, strict=True) if FLAGS[cell.casefold()]) for row in rows)
        return _counts(zip(marked, tally.values(), strict=True), law)
    return _counts(tally.items(), law)


def _in_order(by_label: Mapping[object, object], law: Law) -> tuple[object, ...]:
    values = {str(label): value for label, value in by_label.items()}
    if values.keys() != law._positions.keys():
        raise InputError(f"a sample that is a mapping must have a value for each agent, unlike {quote(by_label)}")
    return tuple(values[label] for label in law._positions)


def _counts(pairs: Iterable[tuple[object, object]], law: Law) -> Data:
    counts = Counter[Written]()
    for outcome, count in pairs:
        counts[_written(outcome, law)] += read_count(count)
    return Data(counts=counts)


def _printed(pairs: Iterable[tuple[object, object]], law: Law) -> Data:
    table: dict[Written, str] = {}
    for outcome, probability in pairs:
        if isinstance(probability, Enclosure | Estimate):
            raise InputError(f"a printed probability is one number, not {quote(probability)}: use assert_same_law")
        value = fraction_text(probability) if isinstance(probability, Fraction) else cell_text(probability).strip()
        if value:
            check_probability(value)
        add_probability(table, _written(outcome, law), value)
    return Data(probabilities=table)


def _runs_behind(sampled: Law) -> list[tuple[object, int]]:
    """The counts of a law that `simulate` gave."""
    known = sampled._background
    runs = known.runs if known.runs and not known.is_partly_proved else 0
    counts = [(entry.outcome, round(float(entry.probability) * runs)) for entry in sampled.entries]
    if not runs or sum(count for _, count in counts) != runs or any(entry.count > 1 for entry in sampled.entries):
        raise InputError("a sampled law serves as data only if it gives the plain frequency of each single outcome")
    return counts


def _written(outcome: object, law: Law) -> Written:
    if law.of not in ("set", "actions") and not law._is_of_numbers:
        return hashable(outcome)  # A user's own law may have any outcomes.
    is_list = law.of in ("set", "actions") and isinstance(outcome, Iterable) and not isinstance(outcome, str)
    parts = outcome if is_list else [outcome]
    return written((_text(part, law) for part in parts), law)  # type: ignore[attr-defined]


def _text(part: object, law: Law) -> str:
    if law.of == "set":
        return str(part)
    cell = fraction_text(part) if isinstance(part, Fraction) else cell_text(part)
    return {"True": "1", "False": "0"}.get(cell, cell)
