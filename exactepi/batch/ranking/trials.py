"""Try an intervention on some sets of people, and read one quantity from each result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from exactepi.batch import cells
from exactepi.batch.answers import Answer, Batch, message
from exactepi.batch.commands import Arguments
from exactepi.batch.quantities import value_of
from exactepi.batch.ranking.interventions import Intervention, People
from exactepi.catalogue.descriptions import Command, Ranked
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity


@dataclass(frozen=True)
class Trial:
    """What one call gave. It may have a `value`, as far as it got, although it stopped for the reason in `error`."""

    value: Quantity | Formula | None
    error: str | None = None
    notes: tuple[str, ...] = ()
    too_rough: bool = False  # The call finished, but the quantity had no value. Narrower bounds may give it one.


@dataclass(frozen=True)
class Standings:
    """What is known of each set and of doing nothing, and the `best` sets, which no other is known to beat."""

    trials: Mapping[People, Trial]
    changes: Mapping[People, Quantity | None]  # From doing nothing.
    best: Sequence[People]
    tied: bool  # Whether the best are known to have one value.
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Experiment:
    """A command with its fixed arguments, the change that the chosen get, and the quantity to order `by`."""

    command: Command
    fixed: Arguments
    intervention: Intervention
    by: str
    batch: Batch

    @property
    def plan(self) -> Ranked:
        """How the command is ranked."""
        assert self.command.ranked is not None
        return self.command.ranked

    def trials(self, sets: Sequence[People], settings: Sequence[Arguments], noun: str) -> dict[People, list[Trial]]:
        """For each set, a trial under each of the `settings`, which override fixed arguments. Bad input is raised."""
        stamps = [cells.stamp_of(self.command, {**self.fixed, **each}) for each in settings]
        values = {name: str(value) for name, value in self.intervention.values.items()}
        keys = {people: [cells.digest([stamp, values, people]) for stamp in stamps] for people in sets}
        calls: dict[str, Arguments] = {}
        for people in sets:
            changed = self.intervention.applied(self.fixed, people)
            calls |= {key: {**changed, **each} for key, each in zip(keys[people], settings, strict=True)}
        answers = self.batch.answers(self.command, calls, noun)
        return {people: [self._trial(calls[key], answers[key]) for key in keys[people]] for people in sets}

    def _trial(self, arguments: Arguments, answer: Answer | Exception) -> Trial:
        if isinstance(answer, InputError):
            raise answer
        if isinstance(answer, Exception):
            return Trial(None, message(answer))
        try:
            value = value_of(self.by, self.command, arguments, answer)
        except InputError as error:
            return Trial(None, answer.shortfall or str(error), answer.notes, too_rough=not answer.shortfall)
        if value is None:
            return Trial(None, f"{self.by} has no value here", answer.notes, too_rough=True)
        return Trial(value, answer.shortfall, answer.notes)
