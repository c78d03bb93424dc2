"""The commands, each a line of help and a list of options."""

import functools
import gc
import sys

import click

from exactepi.cli.options import GAME, OPTIONS, PROCESS, READING, SAMPLING, SECTIONS
from exactepi.values.version import VERSION

_COMMANDS = {
    "verify": (
        "Check each theorem that applies against enumeration.",
        f"{PROCESS} claims minor as_published tolerance timeout plot",
    ),
    "derive": (
        "Derive the limiting law for every n, and judge each theorem against it.",
        "n a tau a1 derived reasoning claims as_published timeout plot",
    ),
    "limit": ("The limiting law.", f"{PROCESS} of expand method certificate {SAMPLING} tolerance timeout plot"),
    "after": ("The exact law after a number of epochs.", f"{PROCESS} epochs of expand tolerance timeout plot"),
    "thresholds": ("The paper's thresholds at a point, or as formulas.", "n a tau symbolic"),
    "table": ("The ranges of tau, each with its limiting law.", "n a prove as_published tolerance timeout plot"),
    "phases": ("Cut the (a, tau) square into regions with one limiting law each.", "n tolerance timeout plot"),
    "trace": ("One ordering, epoch by epoch.", f"{PROCESS} order timeout plot"),
    "nash": ("The equilibrium of the simultaneous game.", f"{PROCESS} timeout plot"),
    "extinction": ("With recovery, when the epidemic ends.", f"{PROCESS} tolerance timeout plot"),
    "simulate": (
        "Estimate the law after a number of epochs.",
        f"{PROCESS} epochs of expand decimals {SAMPLING} timeout plot",
    ),
    "sweep": (
        "Run a command over a grid of parameters. COMMAND is verify (default), limit, after, thresholds, extinction "
        "or simulate. Give lists such as -n 3,5 and grids such as --tau 0.05:1:0.05. With -o it can resume.",
        f"command {PROCESS} epochs of method decimals {SAMPLING} "
        "quantities claims minor as_published tolerance timeout plot",
    ),
    "reproduce": (
        "Recompute the papers' tables and figures. NAME is karmakar, eksin, or an item such as eksin/figure-6.",
        "names out n samples seed jobs scheduler",
    ),
    "check": ("Recompute results saved as JSON, and show any difference.", "files timeout"),
    "sis equilibrium": ("The strategy played, and the rounds of elimination.", f"{GAME} all timeout plot"),
    "sis anarchy": ("The optimum, and the worst and best equilibrium.", f"{GAME} timeout plot"),
    "sis reproduction": ("The true R0 and R*.", f"{GAME} solver symbolic tolerance timeout"),
    "sis eradication": (
        "The time until nobody is sick: its mean, and with --steps its law.",
        f"{GAME} steps solver symbolic tolerance timeout plot",
    ),
    "sis after": ("The law of the number sick after some steps.", f"{GAME} steps solver tolerance timeout plot"),
    "sis empathy": (
        "R0 and R* for every c2, and the critical empathies.",
        f"{GAME} solver tolerance timeout plot",
    ),
    "sis bounds": ("The paper's bounds and thresholds.", f"{GAME} power_law symbolic timeout"),
    "sis verify": (
        "Check each claim against enumeration.",
        f"{GAME} power_law claims minor as_published tolerance timeout",
    ),
    "sis simulate": ("Estimates from random runs.", f"{GAME} steps initial fresh trajectory {SAMPLING} timeout plot"),
    "sis export": (
        "Write the chain for Storm (-o chain.drn), or the stage game for Gambit (-o game.nfg).",
        f"{GAME} exported timeout",
    ),
    "sis sweep": (
        "Run a command over a grid of parameters. COMMAND is any sis command: by default simulate with --steps, else "
        "reproduction. Give lists such as --beta 0.1,0.2 and grids such as --c2 0:1:0.02. With -o it can resume.",
        f"command {GAME} power_law solver steps initial fresh {SAMPLING} quantities claims minor as_published "
        "tolerance timeout plot",
    ),
    "network": ("Show what a network holds, and how its file was read.", f"file seed {READING} timeout plot"),
}


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # In the order above, not the alphabet's.


class _Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in SECTIONS}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                title = next((title for title, names in SECTIONS.items() if parameter.name in names.split()), "Options")
                sections[title].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, message="exactepi %(version)s")
def app() -> None:
    """Exact analysis of game-theoretic epidemic models.

    Numbers are read exactly: 0.35, 7/20, 35%, 1e-3. Exit status: 0 done, 1 a check failed, 2 bad input, 3 out of
    budget. Start with: exactepi verify -n 5 -a 0.35 --tau 0.255
    """


def _run(name: str, /, **options: object) -> None:
    from exactepi.cli.running import execute

    sys.exit(execute(name, {key: value for key, value in options.items() if value not in (None, ())}))


def _command(name: str, help: str, listed: str) -> click.Command:
    keys = listed.split()
    reading = ["seed", *READING.split()] if "network" in keys else []
    keys = list(dict.fromkeys([*keys, "format", "digits", "output", *reading]))
    # Scripts may give these two to any command.
    unused = [click.Option([f"--{key}"], hidden=True) for key in ("tolerance", "timeout") if key not in keys]
    parameters = [*(OPTIONS[key] for key in keys), *unused]
    return _Command(name.split()[-1], callback=functools.partial(_run, name), params=parameters, help=help)


_sis = _Group("sis", help="The SIS empathy game.")
for _name, (_help, _listed) in _COMMANDS.items():
    (_sis if _name.startswith("sis ") else app).add_command(_command(_name, _help, _listed))
app.add_command(_sis)


def main() -> None:
    for stream in sys.stdout, sys.stderr:
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # Little here forms cycles, and collecting them while SymPy loads, and again at exit, is a quarter of a short job.
    gc.set_threshold(200_000)
    try:
        app(prog_name="exactepi")
    finally:
        gc.freeze()
