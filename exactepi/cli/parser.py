"""The command line and its help, built from the catalogue."""

import functools
import sys
from collections.abc import Callable

import click

from exactepi.catalogue.commands import COMMANDS
from exactepi.catalogue.descriptions import Command, Option, Section
from exactepi.catalogue.models import MODELS
from exactepi.cli import streams
from exactepi.cli.statuses import BAD_INPUT, DONE
from exactepi.values.errors import InputError
from exactepi.values.version import VERSION

_ABOUT = """Exact analysis of game-theoretic epidemic models.

Numbers are read exactly: 0.35, 7/20, 35%, 1e-3. Exit status: 0 done, 1 a check failed, 2 bad input, 3 out of budget.

\b
Start with: exactepi verify -n 5 -a 0.35 --tau 0.255
"""


def _printing(flags: list[str], text: Callable[[click.Context], str], help: str) -> click.Option:
    """A switch that prints something and exits. Click's own would exit with 1 if the output could not be written."""

    def answer(context: click.Context, _: click.Parameter, wanted: bool) -> None:
        if not wanted or context.resilient_parsing:
            return
        try:
            streams.write(text(context) + "\n")
        except InputError as error:
            streams.warn(f"error: {error}")
            context.exit(BAD_INPUT)
        context.exit(DONE)

    return click.Option(flags, is_flag=True, is_eager=True, expose_value=False, callback=answer, help=help)


_HELP = _printing(["-h", "--help"], click.Context.get_help, "Show this message and exit.")
_VERSION = _printing(["--version"], lambda _: f"exactepi {VERSION}", "Show the version and exit.")


class _ClickGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # In the catalogue's order, not the alphabet's.

    def get_help_option(self, ctx: click.Context) -> click.Option:
        return _HELP


class _ClickCommand(click.Command):
    def __init__(self, command: Command) -> None:
        question, mark, _ = command.summary.partition("?")
        parameters = [_parameter(option) for option in command.options]
        parameters += [_parameter(option, hidden=True) for option in command.ignored]
        super().__init__(
            command.word,
            callback=functools.partial(_run, command),
            params=parameters,
            help=f"{command.summary}\n\n\b\nExample: exactepi {command.name} {command.example}",
            short_help=question + mark,
        )
        self.described = command

    def get_help_option(self, ctx: click.Context) -> click.Option:
        return _HELP

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for section in Section:
            options = [each for each in self.described.options if each.section is section and not each.positional]
            if not options:
                continue
            with formatter.section(section.value):
                if section is Section.READING and self.described.model is not None:
                    formatter.write_text(_pointer_to(options))
                else:
                    formatter.write_dl([row for each in options if (row := _parameter(each).get_help_record(ctx))])


def _pointer_to(reading: list[Option]) -> str:
    examples = ", ".join(option.flag.partition("/")[0] for option in reading[:3])
    return f"If a file is refused or misread, `exactepi network --help` explains {examples} and the like."


@functools.cache
def _parameter(option: Option, hidden: bool = False) -> click.Parameter:
    if option.positional:
        count = -1 if option.repeated else 1
        return click.Argument([option.name], metavar=option.metavar, nargs=count, required=option.required)
    names = [*option.flag.split(), option.name]
    if option.metavar is None:
        return click.Option(names, is_flag=True, default=None, help=option.help, hidden=hidden)
    return click.Option(names, metavar=option.metavar, multiple=option.repeated, help=option.help, hidden=hidden)


def _run(command: Command, /, **options: object) -> None:
    from exactepi.cli.running import execute  # `--help` must not wait for what this loads.

    sys.exit(execute(command, {name: value for name, value in options.items() if value not in (None, ())}))


def _build() -> click.Group:
    top = _ClickGroup("exactepi", help=_ABOUT, params=[_VERSION], context_settings={"max_content_width": 120})
    groups = {
        model.group: _ClickGroup(model.group, help=f"The commands of {model.title}.")
        for model in MODELS.values()
        if model.group
    }
    for command in COMMANDS.values():
        group_name, _, _ = command.name.rpartition(" ")
        groups.get(group_name, top).add_command(_ClickCommand(command))
    for group in groups.values():
        top.add_command(group)
    return top


app = _build()
