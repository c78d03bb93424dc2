"""Every option, declared once. Values stay text, to be read exactly by the calls that take them."""

import click


def _value(flags: str, metavar: str, help: str) -> click.Option:
    return click.Option(flags.split(), metavar=metavar, help=help)


def _flag(flags: str, help: str) -> click.Option:
    return click.Option([flags], is_flag=True, default=None, help=help)


OPTIONS: dict[str, click.Parameter] = {
    "n": _value("-n", "N", "Number of agents."),
    "network": _value(
        "--network",
        "FILE|NAME",
        "A file, or complete:N, star:N, path:N, cycle:N, bipartite:M,N, scale-free:N[,LINKS], karate, florentine.",
    ),
    "a": _value("-a", "A", "Initial action, in [0, 1]."),
    "tau": _value("--tau", "TAU", "Immunity, in (0, 1]."),
    "infected": _value("--infected", "LABELS", "Infected at the start, as in 1,3 or all. Default: the first node."),
    "recovery": _value("--recovery", "KAPPA", "Epochs from infection to recovery. Default: no recovery."),
    "agents": _value("--agents", "FILE", "A table with the columns agent and any of a, tau, infected."),
    "of": _value("--of", "WHAT", "size (default), set, actions or action-sum."),
    "expand": _flag("--expand", "List interchangeable agents' outcomes one by one."),
    "method": _value("--method", "METHOD", "auto (default), theorem or enumeration."),
    "epochs": _value("--epochs", "T", "Number of moves."),
    "order": _value("--order", "LABELS", "Who moves, in turn, as in 2,1,1."),
    "symbolic": _flag("--symbolic", "Give formulas."),
    "as_published": _flag("--as-published", "Exit with 1 on an erratum too."),
    "prove": _flag("--prove", "Prove each range by enumeration, the gap included, and check the theorems."),
    "beta": _value("--beta", "BETA", "Chance that a contact transmits, in [0, 1]."),
    "delta": _value("--delta", "DELTA", "Chance of healing in a step, in (0, 1]."),
    "c0": _value("--c0", "C0", "Payoff of socialising. Default: 1."),
    "c1": _value("--c1", "C1", "Risk aversion of the healthy."),
    "c2": _value("--c2", "C2", "Empathy of the sick."),
    "undecided": _value("--undecided", "RULE", "sick-isolate (default), healthy-isolate or by-cost."),
    "power_law": _value("--power-law", "GAMMA", "In place of a network, P(k) ~ k^-GAMMA on -n nodes."),
    "all": _flag("--all", "List every equilibrium."),
    "solver": _value("--method", "METHOD", "auto (default), exact or enclosure."),
    "steps": _value("--steps", "T", "Number of steps."),
    "samples": _value("--samples", "S", "Number of random runs. Default: 10000, or in `reproduce` the paper's."),
    "decimals": _value("--decimals", "D", "Round actions to D places. Default: 6 after more than 20 epochs."),
    "initial": _value("--initial", "one|SHARE", "Draw who is sick at first for each run: one person, or a share."),
    "fresh": _flag("--fresh", "Draw a new scale-free network for each run."),
    "trajectory": _flag("--trajectory", "Add the first run, step by step, with its welfare."),
    "quantities": _value("--quantities", "NAMES", "Keep only these. A plot draws the first."),
    "jobs": _value("--jobs", "N", "Processes to use on this machine. Default: 1."),
    "scheduler": _value("--scheduler", "ADDRESS", "Run on the Dask cluster at this address."),
    "out": _value("--out", "DIR", "Folder for the tables, figures, data and report."),
    "seed": _value("--seed", "SEED", "Seed for all that is random. Default: 0."),
    "columns": _value("--columns", "NAMES", "The file's columns, as in time,source,target. Use - to skip one."),
    "header": _flag("--header/--no-header", "Whether the file's first row is something other than an edge."),
    "layout": _value("--layout", "LAYOUT", "edges or matrix."),
    "decimal": _value("--decimal", "MARK", "The file's decimal mark: point or comma."),
    "encoding": _value("--encoding", "NAME", "The file's encoding, as in cp1250."),
    "sheet": _value("--sheet", "NAME", "The sheet of a workbook, or the file in a zip archive."),
    "repeats": _value("--repeats", "RULE", "sum or max: the weight of a pair that is listed more than once."),
    "case": _value("--case", "RULE", "keep or ignore the letter case of labels. Default: Bob and BOB are one."),
    "tolerance": _value("--tolerance", "WIDTH", "Width at which an enclosure is good enough. Default: 1e-9."),
    "timeout": _value("--timeout", "SECONDS", "Time allowed. Default: 60."),
    "format": _value("--format", "FORMAT", "text, json, csv, latex or markdown. Default: text, or by -o's extension."),
    "output": _value("-o --output", "FILE", "Write the result here."),
    "plot": _value("--plot", "FILE", "Draw the result, as .png, .pdf or .svg."),
    "file": click.Argument(["network"], metavar="FILE"),
    "files": click.Argument(["files"], metavar="FILE...", nargs=-1, required=True),
    "names": click.Argument(["names"], metavar="[NAME]...", nargs=-1),
    "command": click.Argument(["command"], required=False),
}

READING = "columns header layout decimal encoding sheet repeats case"
PROCESS = "n network a tau infected recovery agents"
GAME = "network n infected beta delta c0 c1 c2 undecided"
SAMPLING = "samples seed jobs scheduler"
