"""Run one command many times, and keep of each result only its numbers. Sweeps and rankings are built on this."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from enumeration.budget import Budget
from exactepi.batch import commands
from exactepi.batch.commands import Arguments
from exactepi.batch.journal import Journal
from exactepi.catalogue.descriptions import Command
from exactepi.output import codec
from exactepi.results.report import Check
from exactepi.running import work
from exactepi.running.workers import Workers
from exactepi.values.errors import ExactEpiError
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity


@dataclass(frozen=True)
class Answer:
    """What is kept of one result. Of a check that holds, that is the verdict alone."""

    values: dict[str, Quantity | Formula]
    checks: tuple[Check, ...] = ()
    shortfall: str | None = None
    notes: tuple[str, ...] = ()
    law: Law | None = None


@dataclass(frozen=True)
class Batch:
    """Where calls run, and the journal of those that have finished. With `keeps_laws`, each answer has its law."""

    workers: Workers
    journal: Journal
    keeps_laws: bool

    def answers(self, command: Command, calls: Mapping[str, Arguments], noun: str) -> dict[str, Answer | Exception]:
        """The answer to each call, by its key, or the error that it raised. `noun` names the calls in progress lines.

        A call whose key is in the journal is not made again.
        """
        found: dict[str, Answer | Exception] = {}
        for key in calls:
            with contextlib.suppress(KeyError, TypeError, ValueError, AttributeError):  # Absent, or damaged.
                found[key] = codec.decode_fields(Answer, self.journal.known[self._entry(key)])
        waiting = [key for key in calls if key not in found]
        budget = Budget(report=work.reporter.get())
        budget.status = lambda: f"{len(found):,} of {len(calls):,} {noun}"
        tasks = [(command.name, calls[key], self.keeps_laws) for key in waiting]
        with contextlib.closing(self.workers.each(_answer, tasks, budget)) as finished:
            for index, answer in finished:
                found[waiting[index]] = answer
                if isinstance(answer, Answer) and not answer.shortfall:
                    self.journal.add(self._entry(waiting[index]), codec.encode_fields(answer))
        return found

    def _entry(self, key: str) -> str:
        """The key in the journal. An answer without its law must not serve a run that needs the law."""
        return f"{key} with law" if self.keeps_laws else key


def message(error: Exception) -> str:
    """What a row says of a call that failed."""
    return str(error) if isinstance(error, ExactEpiError) else repr(error)


def shared_notes(notes: Sequence[Sequence[str]]) -> tuple[str, ...]:
    """The notes that stand in every answer's list, such as that weights were dropped."""
    return tuple(note for note in notes[0] if all(note in others for others in notes)) if notes else ()


def _answer(command: str, arguments: Arguments, keeps_law: bool) -> Answer:
    with work.stage(None):  # The progress of the whole batch stays on show.
        result = commands.run(command, arguments)
    checks = tuple(_disagreements_only(check) for check in getattr(result, "checks", ()))
    law = getattr(result, "law", None) if keeps_law else None
    return Answer(dict(result._numbers()), checks, result.shortfall, result.notes, law)


def _disagreements_only(check: Check) -> Check:
    return replace(check, values=tuple(value for value in check.values if not value.agrees))
