"""The commands, each a line of help and a list of options."""

import gc
import inspect
import sys
from typing import Annotated, Any, get_args

import typer

import exactepi
from exactepi.cli.options import GAME, OPTIONS, PROCESS, READING, SAMPLING

_SETTINGS: dict[str, Any] = {
    "add_completion": False,
    "no_args_is_help": True,
    "rich_markup_mode": None,
    "pretty_exceptions_enable": False,
    "context_settings": {"help_option_names": ["-h", "--help"], "max_content_width": 110},
}
app, _sis = typer.Typer(**_SETTINGS), typer.Typer(**_SETTINGS)
app.add_typer(_sis, name="sis", help="The SIS empathy game.")

_COMMANDS = {
    "verify": (
        "Check each theorem that applies against enumeration.",
        f"{PROCESS} as_published tolerance timeout plot",
    ),
    "limit": ("The limiting law.", f"{PROCESS} of expand method tolerance timeout plot"),
    "after": ("The exact law after a number of epochs.", f"{PROCESS} epochs of expand tolerance timeout plot"),
    "thresholds": ("The paper's thresholds at a point, or as formulas.", "n a tau symbolic"),
    "table": ("The ranges of tau, each with its limiting law.", "n a prove as_published tolerance timeout plot"),
    "trace": ("One ordering, epoch by epoch.", f"{PROCESS} order timeout plot"),
    "nash": ("The equilibrium of the simultaneous game.", f"{PROCESS} timeout plot"),
    "extinction": ("With recovery, when the epidemic ends.", f"{PROCESS} tolerance timeout plot"),
    "simulate": (
        "Estimate the law after a number of epochs.",
        f"{PROCESS} epochs of expand decimals {SAMPLING} timeout plot",
    ),
    "sweep": (
        "Run a command over lists such as -n 3,5 and grids such as --tau 0.05:1:0.05. With -o it can resume.",
        f"swept:command {PROCESS} epochs of method decimals {SAMPLING} quantities as_published tolerance timeout plot",
    ),
    "reproduce": ("Recompute the papers' tables and figures.", "names out n samples seed jobs scheduler"),
    "check": ("Recompute saved results, and show any difference.", "files timeout"),
    "sis equilibrium": ("The strategy played, and the rounds of elimination.", f"{GAME} all timeout plot"),
    "sis anarchy": ("The optimum, and the worst and best equilibrium.", f"{GAME} timeout plot"),
    "sis reproduction": ("The true R0 and R*.", f"{GAME} solver:method symbolic tolerance timeout"),
    "sis eradication": ("The expected time until nobody is sick.", f"{GAME} solver:method symbolic tolerance timeout"),
    "sis after": ("The law of the number sick after some steps.", f"{GAME} steps solver:method tolerance timeout plot"),
    "sis empathy": (
        "R0 and R* for every c2, and the critical empathies.",
        f"{GAME} solver:method tolerance timeout plot",
    ),
    "sis bounds": ("The paper's bounds and thresholds.", f"{GAME} power_law symbolic timeout"),
    "sis verify": ("Check each claim against enumeration.", f"{GAME} power_law as_published tolerance timeout"),
    "sis simulate": ("Estimates from random runs.", f"{GAME} steps initial fresh trajectory {SAMPLING} timeout plot"),
    "sis sweep": (
        "Run a command over lists such as --beta 0.1,0.2 and grids such as --c2 0:1:0.02. With -o it can resume.",
        f"sis_swept:command {GAME} power_law solver:method steps initial fresh {SAMPLING} quantities as_published "
        "tolerance timeout plot",
    ),
    "network": ("Show what a network file holds, and how it was read.", f"file seed {READING} plot"),
}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"exactepi {exactepi.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Exact analysis of game-theoretic epidemic models.

    Numbers are read exactly: 0.35, 7/20, 35%, 1e-3. Exit status: 0 done, 1 a check failed, 2 bad input, 3 out of
    budget. Start with: exactepi verify -n 5 -a 0.35 --tau 0.255
    """


def _register(name: str, help: str, listed: str) -> None:
    keys = listed.split()
    keys = list(dict.fromkeys([*keys, "format", "output", *["seed", *READING.split()] * ("network" in keys)]))

    def command(**options: Any) -> None:
        from exactepi.cli.running import execute

        raise typer.Exit(execute(name, {key: value for key, value in options.items() if value is not None}))

    parameters = []
    for key in [*keys, *(f"unused_{key}:{key}" for key in ("tolerance", "timeout") if key not in keys)]:
        declared, _, passed = key.partition(":")  # "solver:method" is declared one way and passed as another.
        hint = OPTIONS[declared]
        default = None if type(None) in get_args(get_args(hint)[0]) else inspect.Parameter.empty
        parameters.append(
            inspect.Parameter(passed or key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=hint)
        )
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    (_sis if name.startswith("sis ") else app).command(name.removeprefix("sis "), help=help)(command)


for _name, (_help, _listed) in _COMMANDS.items():
    _register(_name, _help, _listed)


def main() -> None:
    for stream in sys.stdout, sys.stderr:
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # Little here forms cycles, and collecting them while SymPy loads, and again at exit, is a quarter of a short job.
    gc.set_threshold(200_000)
    try:
        app(prog_name="exactepi")
    finally:
        gc.freeze()
