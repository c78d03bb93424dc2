"""The table of all commands: each model's own, those that repeat one of them, and those that belong to no model."""

from dataclasses import replace
from typing import Literal, TypeAlias, get_args

from exactepi.catalogue import options
from exactepi.catalogue.descriptions import Command, Grid, Kind, Model, Option
from exactepi.catalogue.models import PROCESS, SIS
from exactepi.catalogue.options import explained
from exactepi.catalogue.process_commands import PROCESS_COMMANDS
from exactepi.catalogue.sis_commands import SIS_COMMANDS, STAR

# The commands that can be swept. This is a type, so that a type checker catches a misspelt name in a user's program.
Swept: TypeAlias = Literal[
    "verify",
    "limit",
    "after",
    "thresholds",
    "extinction",
    "simulate",
    "sis equilibrium",
    "sis anarchy",
    "sis reproduction",
    "sis eradication",
    "sis burden",
    "sis after",
    "sis bounds",
    "sis empathy",
    "sis verify",
    "sis simulate",
]

_OF_MODELS = (*PROCESS_COMMANDS, *SIS_COMMANDS)
_REPEATED = Option("command", "[COMMAND]", "The command to run.", positional=True, in_heading=True)


def _passed_on(commands: list[Command]) -> list[Option]:
    """The options that a command which repeats any of these hands on to it."""
    return [option for command in commands for option in command.options if option.grid is not Grid.NEVER]


def _sweep(model: Model, defaults: dict[str | None, str], says: str, example: str) -> Command:
    swept = [command for command in _OF_MODELS if command.model is model and command.name in get_args(Swept)]
    words = ", ".join(command.word for command in swept)
    return Command(
        name=model.command_name("sweep"),
        summary=f"How does an answer vary over a grid of parameters? COMMAND is one of {words}; by default {says}. "
        "A number may be a list (3,5,8), a range (3:8) or a grid (0:1:0.02). With -o, a second run resumes the first.",
        example=example,
        model=model,
        call="exactepi.batch.sweeps:sweep",
        typed_call="exactepi.batch.sweeps:sweep_as_typed",
        result="exactepi.results.sweep:Sweep",
        options=(
            _REPEATED,
            Option(
                "quantities",
                "FORMULAS",
                "The columns to keep, by name or as formulas such as 'P(n), P(2..n), mean/n'. A plot draws the first.",
            ),
            explained(options.TIMEOUT, "Time allowed for each point. Default: 60."),
            *options.SAMPLING,
            *_passed_on(swept),
            options.WIDE,
            options.CURVES,
        ),
        plot_title=f"{model.title[0].upper()}{model.title[1:]} over a grid",
        repeats=tuple(command.name for command in swept),
        defaults=defaults,
    )


def _rank(model: Model, default: str, example: str) -> Command:
    ranked = [command for command in _OF_MODELS if command.model is model and command.ranked]
    words = ", ".join(command.word for command in ranked)
    return Command(
        name=model.command_name("rank"),
        summary=f"Whom is it best to protect? Each {model.member}, or each set of them, gets the same change, and the "
        f"results are ordered, least first. COMMAND is one of {words}; by default {default}. "
        "With -o, a second run resumes the first.",
        example=example,
        model=model,
        call="exactepi.batch.ranking.rank:rank",
        result="exactepi.results.ranking:Ranking",
        options=(
            _REPEATED,
            Option("set", "NAME=VALUE,...", f"The values that the chosen get: any of {', '.join(model.ranges)}."),
            Option("first_case", None, "In place of --set: the chosen are those infected at the start."),
            Option("people", "K", "How many are chosen. Default: 1."),
            Option("by", "QUANTITY", "A name, or a formula such as 'P(n)'. Default: mean, or expected_time."),
            Option("method", "METHOD", "As for COMMAND, or sample. By default estimates stand in if proofs are slow."),
            explained(options.SAMPLES, "Random runs for each set, if it comes to estimates. Default: 2000."),
            explained(options.TIMEOUT, "Time allowed for each solve. Default: 60."),
            *options.SAMPLING,
            *(option for option in _passed_on(ranked) if option.name != "fresh"),
        ),
        plot_title="A ranking",
        repeats=tuple(command.name for command in ranked),
        defaults={None: default},
    )


_GENERAL = (
    Command(
        name="network",
        summary="What does this network hold, and how was its file read?",
        example="florentine",
        model=None,
        call="exactepi.batch.commands:summarise",
        result="exactepi.results.network:NetworkSummary",
        options=(replace(options.NETWORK, metavar="FILE", positional=True, required=True), options.TIMEOUT),
        plot_title="The contact network",
    ),
    Command(
        name="reproduce",
        summary="Do the papers' tables and figures come out again? NAME is karmakar, eksin, or an item such as "
        "eksin/figure-6.",
        example="karmakar/table-2 --out papers",
        model=None,
        call="exactepi.papers.reproduction:reproduce",
        result="exactepi.results.papers:Reproduced",
        options=(
            Option("names", "[NAME]...", "What to recompute.", positional=True, repeated=True, in_heading=True),
            Option("out", "DIR", "Folder for the tables, figures, data and report.", kind=Kind.LOCAL, required=True),
            explained(options.N, "Number of agents in the phase diagram."),
            explained(options.SAMPLES, "Number of random runs. Default: the paper's."),
            options.SEED,
            *options.WORKERS,
        ),
    ),
    Command(
        name="compare",
        summary="Could these samples, counts or printed probabilities have come from this law?",
        example="law.json runs.csv",
        model=None,
        call="exactepi.testing.comparison:compare_saved",
        typed_call="exactepi.testing.comparison:compare",
        result="exactepi.results.comparison:DataComparison",
        options=(
            Option(
                "result",
                "RESULT.json",
                "A saved result that has a law.",
                positional=True,
                required=True,
                reads="the law",
            ),
            Option(
                "data",
                "DATA",
                "A file with one outcome a row, or with the columns outcome,count or outcome,probability.",
                positional=True,
                required=True,
                reads="the data",
            ),
            Option(
                "false_alarm",
                "P",
                "A bound on the chance that a right simulator fails. Default: 1e-6.",
                kind=Kind.FRACTION,
            ),
            Option("column", "NAME", "The column of the outcomes, by name or by position from 1."),
            Option("sheet", "NAME", "The sheet of a workbook, or the file of an archive, that holds the data."),
        ),
        plot_title="Data beside the true law",
    ),
    Command(
        name="check",
        summary="Do saved results still hold? Each JSON file is recomputed, and each certificate's proof is checked.",
        example="law.json",
        model=None,
        call="exactepi.batch.regression:check_documents",
        typed_call="exactepi.batch.regression:check",
        result="exactepi.results.recheck:Recheck",
        options=(
            Option(
                "results",
                "FILE...",
                "Results or certificates.",
                positional=True,
                repeated=True,
                required=True,
                reads="a file to check",
            ),
            explained(options.TIMEOUT, "Time allowed for each file. Default: the time that it was made with."),
        ),
    ),
)


def _completed(command: Command) -> Command:
    """The command with the options that follow from its own, each once, and with the ignored ones set apart."""
    listed = [*command.options, options.FORMAT, options.DIGITS, options.TABLE, options.OUTPUT]
    if command.plot_title:
        listed.append(options.PLOT)
    if command.option("network"):
        listed += [options.NETWORK_SEED, *options.READING]
    first_of_name: dict[str, Option] = {}
    for option in listed:
        if option not in command.ignored:
            first_of_name.setdefault(option.name, option)
    # Scripts may give a budget to any command.
    unused_budget = [option for option in options.BUDGET if option.name not in first_of_name]
    return replace(command, options=tuple(first_of_name.values()), ignored=(*command.ignored, *unused_budget))


COMMANDS = {
    command.name: _completed(command)
    for command in (
        *_OF_MODELS,
        _sweep(PROCESS, {None: "verify"}, "verify", "limit -n 3:8 -a 1/2 --tau 0.3"),
        _sweep(
            SIS,
            {"steps": "simulate", None: "reproduction"},
            "simulate if --steps is given, and otherwise reproduction",
            f"eradication {STAR} --c2 0:1:0.25",
        ),
        _rank(PROCESS, "limit", "--network path:5 --infected 2 -a 0 --tau 0.3 --set tau=1"),
        _rank(SIS, "eradication", f"{STAR} --c2 0.25 --infected 2 --set beta=0"),
        *_GENERAL,
    )
}


def repeated_by(word: str) -> list[Command]:
    """The commands of every model that "sweep" or "rank" can run."""
    return [COMMANDS[name] for command in COMMANDS.values() if command.word == word for name in command.repeats]


_ALL_OPTIONS = [option for command in COMMANDS.values() for option in command.options]
# What a sweep can run through, by name.
AXES = {option.name: option for option in _ALL_OPTIONS if option.grid in (Grid.NUMBERS, Grid.WORDS)}
# A saved input must not hold these, or `check` would write files and reach for machines as a stranger's file says.
NEVER_SAVED = frozenset(["journal", *(option.name for option in _ALL_OPTIONS if option.kind is Kind.LOCAL)])
