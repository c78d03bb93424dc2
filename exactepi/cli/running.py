"""Run one command: check its files, make the call, put out the result, and choose the exit status."""

import os
import threading
import traceback
import warnings
from dataclasses import dataclass
from typing import cast

from exactepi.catalogue.descriptions import Command, Option
from exactepi.catalogue.options import PLOTTING, RENDERING
from exactepi.cli import address_space, streams
from exactepi.cli.calling import Options, call
from exactepi.cli.paths import check_paths
from exactepi.cli.statuses import BAD_INPUT, DONE, FAILED, INTERRUPTED, OUR_FAULT, OUT_OF_BUDGET
from exactepi.cli.terminal import interruptible, patience, progress, say
from exactepi.output.render import FORMATS, Format, check_table, format_of
from exactepi.results.base import Result
from exactepi.running import work
from exactepi.values.errors import BudgetError, InputError, quote
from exactepi.values.numbers import choice, read_digits


@dataclass(frozen=True)
class _Output:
    """Where a result goes, and in what form."""

    path: str | None
    format: Format
    rendering: Options
    plot: str | None
    plotting: Options


def execute(command: Command, options: Options) -> int:
    """Run a command, and return its exit status. Whatever goes wrong is reported on standard error."""
    pressed = threading.Event()
    try:
        with interruptible(pressed), address_space.explained():
            return _execute(command, options, pressed)
    except (Exception, KeyboardInterrupt) as error:
        # A library that Ctrl-C catches while it loads may raise anything in place of the KeyboardInterrupt.
        if pressed.is_set() or isinstance(error, KeyboardInterrupt | work.Interrupted):
            say("interrupted")
            return INTERRUPTED
        return _report(error)


def _report(error: Exception) -> int:
    if isinstance(error, InputError):
        say(f"error: {error}")
        return BAD_INPUT
    if isinstance(error, BudgetError | MemoryError):
        say(f"stopped: {str(error) or 'this machine ran out of memory'}")
        return OUT_OF_BUDGET
    if isinstance(error, OSError):  # Such as a full disk, or no folder for a library's temporary files.
        where = f" ({quote(error.filename)})" if error.filename else ""
        say(f"error: {error.strerror or error}{where}")
        return BAD_INPUT
    streams.warn("".join(traceback.format_exception(error)).rstrip())
    say("error: this is a fault in exactepi; please report it, with the command line and the lines above")
    return OUR_FAULT


def _execute(command: Command, options: Options, pressed: threading.Event) -> int:
    journal = _journal(command, options.get("output"))
    check_paths(command, options, journal)
    output = _take_output(command, options)
    as_published = bool(options.pop("as_published", False))
    with progress(), work.hear_of_compiling(_note), patience(pressed, command.keeps_bounds):
        result = call(command, options, journal)
    if pressed.is_set():  # What was found is shown, but replaces no file.
        _show(result, output.format if output.path is None else "text", output)
        raise KeyboardInterrupt
    if output.path is None:
        _show(result, output.format, output)
    else:
        result.save(output.path, output.format, **output.rendering)
    # After a shortfall the journal stays, so that a second run need only redo the parts that did not finish.
    if journal and os.path.exists(journal) and not result.shortfall:
        os.remove(journal)
    for note in result.notes:
        _note(note)
    if output.plot is not None:
        _plot(result, output)
    if result.shortfall:
        say(f"stopped: {result.shortfall}")
    if refused := getattr(result, "refused", None):
        say(f"error: {refused}")
    return _status(result, as_published)


def _journal(command: Command, output: str | None) -> str | None:
    """Where a command that repeats another keeps its finished parts: beside -o, unless that is a device or a pipe."""
    if not command.repeats or not output:
        return None
    if os.path.exists(output) and not os.path.isfile(output):
        return None
    return f"{output}.partial"


def _take_output(command: Command, options: Options) -> _Output:
    """Take out the options that concern the output. A format of the command's own may imply some arguments."""
    path = options.pop("output", None)
    if path is None:
        streams.check_open()
    asked = options.pop("format", None) or _format_by_extension(command, path or "")
    form = choice(asked, "format", (*FORMATS, *command.own_formats))
    for name, value in command.own_formats.get(form, {}).items():
        options.setdefault(name, value)
    rendering, plotting = _take(options, RENDERING), _take(options, PLOTTING)
    # Refuse these now, and not after the work.
    read_digits(rendering.get("digits"))
    check_table(form, rendering.get("table"))
    if plotting and "plot" not in options:
        raise InputError(f"--{min(plotting)} says how to draw, and there is no --plot")
    return _Output(path, cast(Format, form), rendering, options.pop("plot", None), plotting)


def _take(options: Options, wanted: tuple[Option, ...]) -> Options:
    return {option.name: options.pop(option.name) for option in wanted if option.name in options}


def _format_by_extension(command: Command, path: str) -> str:
    extension = os.path.splitext(path)[1].removeprefix(".").lower()
    return extension if extension in command.own_formats else format_of(path)


def _show(result: Result, form: Format, output: _Output) -> None:
    streams.write(result.render(form, **output.rendering), as_data=form != "text")


def _note(text: str) -> None:
    say(f"note: {text}")


def _plot(result: Result, output: _Output) -> None:
    with warnings.catch_warnings(record=True) as remarks:
        result.plot(output.plot, **output.plotting)
    for remark in dict.fromkeys(str(each.message) for each in remarks):
        _note(remark)


def _status(result: Result, as_published: bool) -> int:
    verdicts = result._verdicts()
    if "fails" in verdicts or (as_published and "erratum" in verdicts):
        return FAILED
    if getattr(result, "refused", None):
        return BAD_INPUT
    if result.shortfall or "undecided" in verdicts:
        return OUT_OF_BUDGET
    return DONE
