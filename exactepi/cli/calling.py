"""From the options that were typed to the Python call that they stand for."""

import contextlib
import inspect
import os
from collections.abc import Callable, Container
from pkgutil import resolve_name
from typing import Any, TypeAlias

from exactepi.batch import commands
from exactepi.batch.grids import is_grid, read_grid
from exactepi.catalogue.commands import COMMANDS, repeated_by
from exactepi.catalogue.descriptions import Command
from exactepi.catalogue.options import READING
from exactepi.cli.terminal import say
from exactepi.networks import sources
from exactepi.networks.graphs import Network
from exactepi.networks.limits import at_most
from exactepi.results.base import Result
from exactepi.running import work
from exactepi.values.errors import InputError
from exactepi.values.numbers import exact

Options: TypeAlias = dict[str, Any]  # As Click parsed them: text, switches, and tuples of text.

# These are accepted even where the call has no use for them, and are then only validated.
_TOLERATED: dict[str, Callable[[str], object]] = {
    "timeout": work.read_timeout,
    "tolerance": work.read_tolerance,
    "seed": work.read_seed,
}


def call(command: Command, options: Options, journal: str | None) -> Result:
    """The result of a command line, once the options that concern only its output have been taken out."""
    for option in command.options:
        if option.required and option.name not in options:
            raise InputError(f"`{command.name}` needs {option.flag} {option.metavar}")
    if command.repeats:
        return _repeat(command, options, journal)
    _refuse_grids(command, options)
    arguments = _arguments(command, options)
    if command.typed_call:
        return _typed_call(command, arguments)
    return commands.run(command.name, arguments)


def _repeat(command: Command, options: Options, journal: str | None) -> Result:
    """Run a sweep or a ranking, which keeps its finished parts in the journal."""
    word = options.pop("command", None) or command.default_command(options)
    allowed = [COMMANDS[name] for name in command.repeats]
    repeated = commands.read_command(command.own_model.command_name(word), allowed, f"the command to {command.word}")
    arguments = _arguments(repeated, options, also_taken=commands.parameters(command))
    if journal and os.path.exists(journal):
        say(f"note: resuming from {journal}")
    try:
        return _typed_call(command, {"command": repeated.name, "journal": journal, **arguments})
    finally:
        if journal and os.path.isfile(journal) and not os.path.getsize(journal):
            os.remove(journal)


def _typed_call(command: Command, arguments: Options) -> Result:
    function = resolve_name(command.typed_call or command.call)
    parameters = inspect.signature(function).parameters.values()
    starred = [arguments.pop(each.name) for each in parameters if each.kind is each.VAR_POSITIONAL]
    return function(*(starred[0] if starred else ()), **arguments)


def _refuse_grids(command: Command, options: Options) -> None:
    """Point to `sweep`, if a list or a grid was typed where one number belongs."""
    if command not in repeated_by("sweep"):
        return
    for name, text in options.items():
        if isinstance(text, str) and is_grid(name, text) and _only_a_grid(name, text):
            option = command.option(name)
            assert option is not None
            sweep = f"exactepi {command.own_model.command_name('sweep')} {command.word} {option.flag} {text} ..."
            decimal = " Write a decimal with a point." if text.count(",") == 1 else ""
            raise InputError(f"{option.flag} takes one value, not '{text}'.{decimal} For several, use `{sweep}`")


def _only_a_grid(name: str, text: str) -> bool:
    """Whether the text is a valid grid, and no valid number."""
    with contextlib.suppress(InputError):
        exact(text, name)
        return False
    with contextlib.suppress(InputError):
        read_grid({name: text})
        return True
    return False


def _arguments(command: Command, options: Options, also_taken: Container[str] = ()) -> Options:
    """The options with the network read, and without those that the call has no use for."""
    reading = {option.name: options.pop(option.name) for option in READING if option.name in options}
    if "network" in options and not options.get("fresh"):
        options["network"] = _read_network(command, options, reading)
    elif reading:
        raise InputError(f"--{min(reading)} says how to read a network file, and there is no --network")
    taken = commands.parameters(command)
    for name, validate in _TOLERATED.items():
        if name in options and name not in taken and name not in also_taken:
            validate(options.pop(name))
    return options


def _read_network(command: Command, options: Options, reading: Options) -> Network:
    model = command.model
    with contextlib.ExitStack() as limits:
        if model:
            limits.enter_context(at_most(model.most_members, model.short_title))
        seed, timeout = options.get("seed", 0), options.get("timeout")
        graph = sources.network(options["network"], seed=seed, timeout=timeout, **reading)
    if graph.note and model:  # Without a model, the network is the subject, and the result has the note.
        say(f"note: {graph.note}")
    return graph
