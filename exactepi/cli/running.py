"""Run one command: read the options, make the call, print, and choose the exit status."""

import contextlib
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any, TypeAlias, cast

from enumeration import budget
from exactepi.batch import commands
from exactepi.batch.grids import AXES
from exactepi.cli import address_space
from exactepi.cli.options import READING
from exactepi.cli.paths import check_paths
from exactepi.cli.terminal import patience, progress, say, show
from exactepi.networks import sources
from exactepi.networks.limits import at_most
from exactepi.output.render import FORMATS, Format, format_of
from exactepi.process.inputs import MAX_AGENTS
from exactepi.results.base import Result
from exactepi.running import work
from exactepi.values.errors import BudgetError, InputError
from exactepi.values.numbers import choice, read_digits

Options: TypeAlias = dict[str, Any]  # As Click parsed them: text, flags, and tuples of text.

DONE, FAILED, BAD_INPUT, OUT_OF_BUDGET, INTERRUPTED = 0, 1, 2, 3, 130
# These hold bounds at every moment, which Ctrl-C should not throw away.
_SEARCHES = ("limit", "after", "extinction", "verify", "table", "phases", "sis anarchy")


def execute(name: str, options: Options) -> int:
    try:
        with address_space.explained():
            return _execute(name, options)
    except InputError as error:
        say(f"error: {error}")
        return BAD_INPUT
    except (BudgetError, MemoryError) as error:
        if str(error) == budget.INTERRUPTED:
            say("interrupted")
            return INTERRUPTED
        say(f"stopped: {str(error) or 'this machine ran out of memory'}")
        return OUT_OF_BUDGET
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except BrokenPipeError:  # As under `| head`. Python would complain again on flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE


def _execute(name: str, options: Options) -> int:
    output = options.get("output")
    resumable = name.endswith("sweep") and output and (os.path.isfile(output) or not os.path.exists(output))
    journal = f"{output}.partial" if resumable else None
    check_paths(options | {"journal": journal})
    output, plot, strict = (options.pop(key, None) for key in ("output", "plot", "as_published"))
    form = _format(name, options, output)
    digits = read_digits(options.pop("digits", None))
    with progress(), patience(name in _SEARCHES) as halt:
        result = _call(name, options, journal)
    if halt.is_set():  # What was found is shown, but replaces no file.
        show(result, form if output is None else "text", digits)
        raise KeyboardInterrupt
    if output is None:
        show(result, form, digits)
    else:
        result.save(output, form, digits=digits)
    # After a shortfall the journal stays, so that a second run need only redo the cells that did not finish.
    if journal and os.path.exists(journal) and not result.shortfall:
        os.remove(journal)
    for note in result.notes:
        say(f"note: {note}")
    if plot is not None:
        with warnings.catch_warnings(record=True) as remarks:
            result.plot(plot)
        for remark in dict.fromkeys(str(each.message) for each in remarks):
            say(f"note: {remark}")
    if result.shortfall:
        say(f"stopped: {result.shortfall}")
    if refused := getattr(result, "refused", None):
        say(f"error: {refused}")
    return _status(result, bool(strict))


def _format(name: str, options: Options, output: str | None) -> Format:
    """`sis export` has a format for each thing that it exports, and the one settles the other."""
    exports = {"drn": "chain", "nfg": "game"} if name == "sis export" else {}
    extension = os.path.splitext(output or "")[1][1:].lower()
    given = options.pop("format", None) or (extension if extension in exports else format_of(output or ""))
    form = choice(given, "format", (*FORMATS, *exports))
    if form in exports:
        options.setdefault("of", exports[form])
    return cast(Format, form)  # An export renders these two as well.


def _call(name: str, options: Options, journal: str | None) -> Result:
    if name == "check":
        from exactepi.batch.regression import check  # It loads FLINT.

        return check(*options["files"], timeout=options.get("timeout"))
    if name == "reproduce" and "out" not in options:
        raise InputError("`reproduce` needs --out DIR")
    if not name.endswith("sweep"):
        return commands.run(name, _arguments(name, options))
    return _sweep(name, options, journal)


def _sweep(name: str, options: Options, journal: str | None) -> Result:
    from exactepi.batch.sweeps import read_command, sweep  # It loads both models.

    default = "verify" if name == "sweep" else "simulate" if "steps" in options else "reproduction"
    swept = read_command(name.removesuffix("sweep") + options.pop("command", default))
    own = {key: options.pop(key) for key in ("quantities", "jobs", "scheduler") if key in options}
    grid = {key: options.pop(key) for key in AXES if "," in options.get(key, "") or ":" in options.get(key, "")}
    if journal and os.path.exists(journal):
        say(f"note: resuming from {journal}")
    try:
        return sweep(swept, grid, journal=journal, **own, **_arguments(swept, options))
    finally:
        if journal and os.path.isfile(journal) and not os.path.getsize(journal):
            os.remove(journal)


def _arguments(name: str, options: Options) -> Options:
    """Read the network, and keep the options that the call takes."""
    taken = commands.COMMANDS[name].parameters
    reading = {key: options.pop(key) for key in READING.split() if key in options}
    if "network" in options and not options.get("fresh"):
        of_process = commands.COMMANDS[name].model == commands.PROCESS
        with at_most(MAX_AGENTS, "the process") if of_process else contextlib.nullcontext():
            seed, timeout = options.get("seed", 0), options.get("timeout")
            graph = options["network"] = sources.network(options["network"], seed=seed, timeout=timeout, **reading)
        if graph.note and name != "network":
            say(f"note: {graph.note}")
    elif reading:
        raise InputError(f"--{min(reading)} says how to read a network file, and there is no --network")
    # These are accepted everywhere, for the sake of scripts, although some commands have no use for them.
    readers: dict[str, Callable[[str], object]] = {
        "timeout": work.read_timeout,
        "tolerance": work.read_tolerance,
        "seed": work.read_seed,
    }
    for key, read in readers.items():
        if key in options and key not in taken:
            read(options.pop(key))
    return options


def _status(result: Result, as_published: bool) -> int:
    verdicts = result._verdicts()
    if "fails" in verdicts or (as_published and "erratum" in verdicts):
        return FAILED
    if getattr(result, "refused", None):
        return BAD_INPUT
    return OUT_OF_BUDGET if result.shortfall or "undecided" in verdicts else DONE
