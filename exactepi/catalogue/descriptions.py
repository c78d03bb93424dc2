"""The records that describe an option, a model and a command."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum, auto
from typing import TypeAlias

# Such as "exactepi.process.model:Process.limit", for `pkgutil.resolve_name`.
ImportPath: TypeAlias = str


class Kind(Enum):
    """What an option holds, as far as saving it and sending it to workers need to know."""

    PLAIN = auto()  # A word, a switch or a whole number, which JSON holds as it is.
    FRACTION = auto()  # An exact number, or one for each agent.
    LABELS = auto()
    NETWORK = auto()
    AGENTS = auto()
    CLAIMS = auto()
    LOCAL = auto()  # It concerns this machine alone, such as a folder or a number of cores, and is never saved.


class Section(Enum):
    """The headings of a command's help, in order."""

    MODEL = "Model"
    OWN = "Options"
    SAMPLING = "Random numbers and workers"
    BUDGET = "Budget"
    OUTPUT = "Output"
    READING = "Reading a network file"


class Grid(Enum):
    """What a sweep may do with an option."""

    FIXED = auto()  # Hold it fixed.
    NUMBERS = auto()  # Also run through a list, a range or a grid of numbers.
    WORDS = auto()  # Also run through a list of words.
    NEVER = auto()  # Nothing, as it changes none of the numbers that a sweep or a ranking keeps.


@dataclass(frozen=True)
class Option:
    """An option of the command line, and the argument of the Python call that it sets.

    Its value stays text until that call reads it, so that the two check their input in the same way.
    """

    name: str  # Of the argument in Python, and of the key in a saved input.
    metavar: str | None  # None for a switch.
    help: str
    _: KW_ONLY
    spelling: str | None = None  # On the command line, if that is not the name behind one or two dashes.
    kind: Kind = Kind.PLAIN
    section: Section = Section.OWN
    grid: Grid = Grid.FIXED
    interval: str | None = None  # Of a value that each agent has, such as "(0, 1]".
    words: tuple[str, ...] = ()  # What may stand in place of a number.
    in_heading: bool = False  # Whether the first line of a result repeats it.
    positional: bool = False
    repeated: bool = False
    required: bool = False
    reads: str | None = None  # What the file that it names holds. No output may replace that file.
    writes: bool = False  # Whether it names a file to be written.

    @property
    def flag(self) -> str:
        """The option as it is typed, such as "-n" or "--power-law"."""
        if self.spelling:
            return self.spelling
        dashes = "-" if len(self.name) == 1 else "--"
        return dashes + self.name.replace("_", "-")

    def is_word(self, value: object) -> bool:
        """Whether the value is one of `words`, with or without arguments after a colon."""
        return isinstance(value, str) and value.partition(":")[0].strip().lower() in self.words


@dataclass(frozen=True, kw_only=True)
class Model:
    """A model of an epidemic: what it is called, what it is given, and where the code for it lies."""

    name: str  # In a claim's `model`.
    title: str  # As it reads within a sentence.
    short_title: str
    group: str | None  # The word before its commands on the command line.
    member: str  # One individual, and several.
    members: str
    public_class: ImportPath
    options: tuple[Option, ...]  # The arguments of that class.
    most_members: int  # A larger network is refused before it is read to its end.
    uses_weights: bool
    judge_paper: ImportPath  # Called with the model's setup, a tolerance, a timeout and `minor`.
    judge_claims: ImportPath  # Called with the model's setup, users' claims, a tolerance and a timeout.
    claim_parameters: tuple[str, ...]  # The names that a claim's hypotheses may use.
    claim_quantities: tuple[str, ...]  # The names of what is computed. With "P" among them, a claim may state a law.

    @property
    def ranges(self) -> dict[str, str]:
        """The interval of each value that may differ from agent to agent, by name."""
        return {option.name: option.interval for option in self.options if option.interval}

    def command_name(self, word: str) -> str:
        """The full name of one of this model's commands, such as "sis sweep" for "sweep"."""
        return f"{self.group} {word}" if self.group else word


@dataclass(frozen=True, kw_only=True)
class Ranked:
    """How a ranking uses a command: what it orders by, how it gets rough bounds, and how it gets estimates."""

    by: str  # Unless the user says otherwise. Less is better.
    first_tolerance: str = "1e-2"  # Of the round in which every set is tried.
    quickest: Mapping[str, str] = field(default_factory=dict)  # The arguments that give rough bounds soonest.
    is_sampled: bool = False  # Whether the command gives estimates anyway.
    sampled_by: str | None = None  # The command that estimates its numbers when they are out of reach.
    sampling: Mapping[str, str | int] = field(default_factory=dict)  # That command's arguments, unless given.
    estimates: Mapping[str, str] = field(default_factory=dict)  # Each number that it estimates, and its name there.


@dataclass(frozen=True, kw_only=True)
class Command:
    """A command, which is also a public Python call that returns a result."""

    name: str
    summary: str  # What it answers. The first sentence stands alone in the list of commands.
    example: str  # What follows its name on a command line.
    model: Model | None
    call: ImportPath
    takes_model: bool = False  # Whether the call's first argument is the model, built from the model's options.
    typed_call: ImportPath | None = None  # For the command line, if that gives other arguments than a saved input does.
    result: ImportPath
    options: tuple[Option, ...]
    ignored: tuple[Option, ...] = ()  # Accepted for the sake of scripts, but of no use here, and left out of its help.
    plot_title: str | None = None  # None if it has no plot. It may hold {of}, {epochs} and {steps}.
    keeps_bounds: bool = False  # Whether it holds bounds at every moment, which Ctrl-C should not throw away.
    own_formats: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # Each, with the arguments it implies.
    repeats: tuple[str, ...] = ()  # The commands that it can run many times over, as a sweep does.
    defaults: Mapping[str | None, str] = field(default_factory=dict)  # See `default_command`.
    ranked: Ranked | None = None  # None if it cannot be ranked.
    cell_key: ImportPath | None = None  # Gives points of a sweep one key, if they are bound to have one answer.

    @property
    def word(self) -> str:
        """The name without its model's group, such as "sweep" for "sis sweep"."""
        return self.name.split()[-1]

    @property
    def own_model(self) -> Model:
        """The model, for code that only meets commands which have one."""
        assert self.model is not None
        return self.model

    def option(self, name: str) -> Option | None:
        """The option that sets this argument, if the command has one."""
        return next((option for option in (*self.options, *self.ignored) if option.name == name), None)

    def default_command(self, given: Mapping[str, object]) -> str:
        """The command that a sweep or a ranking runs if none is named.

        `defaults` gives it for an option that calls for one, and under None for every other case.
        """
        return next(command for option, command in self.defaults.items() if option is None or option in given)
