"""Every option, declared once. Values stay text, to be read exactly by the calls that take them."""

import click

from exactepi.cli import reading
from exactepi.cli.declaring import flag, value

OPTIONS: dict[str, click.Parameter] = {
    "n": value("-n", "N", "Number of agents."),
    "network": value(
        "--network",
        "FILE|NAME",
        "A file, or complete:N, star:N, path:N, cycle:N, bipartite:M,N, scale-free:N[,LINKS], karate, florentine.",
    ),
    "a": value("-a", "A", "Initial action, in [0, 1]."),
    "tau": value("--tau", "TAU", "Immunity, in (0, 1]."),
    "infected": value("--infected", "LABELS", "Infected at the start, as in 1,3 or all. Default: the first node."),
    "recovery": value("--recovery", "KAPPA", "Epochs from infection to recovery. Default: no recovery."),
    "agents": value("--agents", "FILE", "A table with a column `agent`, and one for each value that differs."),
    "claims": click.Option(
        ["--claim", "claims"],
        metavar="FILE",
        multiple=True,
        help="Judge this claim, in place of the paper's. May be repeated.",
    ),
    "minor": flag("--all", "Also check the lemmas, the remarks and the steps of proofs."),
    "a1": value("--a1", "A1", "Agent 1's own initial action: a number, or a1 to keep it a symbol."),
    "derived": value("--of", "WHAT", "size (default), set or actions."),
    "reasoning": flag("--reasoning", "Show the tree of cases behind each law."),
    "certificate": value("--certificate", "FILE", "Also write a proof of an exact law, for `check`."),
    "exported": value("--of", "WHAT", "chain or game. Default: by -o's extension, or else chain."),
    "digits": value("--digits", "N", "Significant digits of decimals in text, LaTeX and Markdown."),
    "of": value("--of", "WHAT", "size (default), set, actions or action-sum."),
    "expand": flag("--expand", "List interchangeable agents' outcomes one by one."),
    "method": value("--method", "METHOD", "auto (default), theorem, reduction, enumeration or sample."),
    "epochs": value("--epochs", "T", "Number of moves."),
    "order": value("--order", "LABELS", "Who moves, in turn, as in 2,1,1."),
    "symbolic": flag("--symbolic", "Give formulas."),
    "as_published": flag("--as-published", "Exit with 1 on an erratum too."),
    "prove": flag("--prove", "Prove each range by enumeration, the gap included, and check the theorems."),
    "beta": value("--beta", "BETA", "Chance that a contact transmits, in [0, 1]."),
    "delta": value("--delta", "DELTA", "Chance of healing in a step, in (0, 1]."),
    "c0": value("--c0", "C0", "Payoff of socialising. Default: 1."),
    "c1": value("--c1", "C1", "Risk aversion of the healthy."),
    "c2": value("--c2", "C2", "Empathy of the sick."),
    "undecided": value("--undecided", "RULE", "sick-isolate (default), healthy-isolate or by-cost."),
    "power_law": value("--power-law", "GAMMA", "In place of a network, P(k) ~ k^-GAMMA on -n nodes."),
    "all": flag("--all", "List every equilibrium."),
    "solver": value("--method", "METHOD", "auto (default), exact or enclosure."),
    "steps": value("--steps", "T", "Number of steps."),
    "samples": value("--samples", "S", "Number of random runs. Default: 10000, or in `reproduce` the paper's."),
    "decimals": value("--decimals", "D", "Round actions to D places. Default: 6 after more than 20 epochs."),
    "initial": value("--initial", "one|SHARE", "Draw who is sick at first for each run: one person, or a share."),
    "fresh": flag("--fresh", "Draw a new scale-free network for each run."),
    "trajectory": flag("--trajectory", "Add the first run, step by step, with its welfare."),
    "quantities": value("--quantities", "NAMES", "Keep only these. A plot draws the first."),
    "jobs": value("--jobs", "N", "Processes to use on this machine. Default: 1."),
    "scheduler": value("--scheduler", "ADDRESS", "Run on the Dask cluster at this address."),
    "out": value("--out", "DIR", "Folder for the tables, figures, data and report."),
    "seed": value("--seed", "SEED", "Seed for all that is random. Default: 0."),
    **reading.READING,
    "tolerance": value("--tolerance", "WIDTH", "Width at which an enclosure is good enough. Default: 1e-9."),
    "timeout": value("--timeout", "SECONDS", "Time allowed. Default: 60."),
    "format": value("--format", "FORMAT", "text, json, csv, latex or markdown. Default: text, or by -o's extension."),
    "output": value("-o --output", "FILE", "Write the result here."),
    "plot": value("--plot", "FILE", "Draw the result, as .png, .pdf or .svg."),
    "file": click.Argument(["network"], metavar="FILE"),
    "files": click.Argument(["files"], metavar="FILE...", nargs=-1, required=True),
    "names": click.Argument(["names"], metavar="[NAME]...", nargs=-1),
    "command": click.Argument(["command"], required=False),
}

READING = " ".join(reading.READING)
PROCESS = "n network a tau infected recovery agents"
GAME = "network n infected beta delta c0 c1 c2 undecided agents"
SAMPLING = "samples seed jobs scheduler"

# The headings of `--help`, in order. An option that none lists is the command's own.
SECTIONS = {
    "Model": f"{PROCESS} {GAME} a1 power_law",
    "Options": "",
    "Random numbers and workers": SAMPLING,
    "Budget": "tolerance timeout",
    "Output": "format digits output plot help",
    "Reading a network file (only if it is refused or misread)": READING,
}
