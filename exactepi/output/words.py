"""The code's names in words and in the papers' symbols, for captions, titles and axes."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactepi.catalogue.commands import COMMANDS
from exactepi.catalogue.descriptions import Model
from exactepi.networks.graphs import Network
from exactepi.output.cells import parameter, visible
from exactepi.values.numbers import counted, exact


class Wording(NamedTuple):
    """How a name is put to a reader: in `words`, and by a `symbol` if it has one of its own.

    `row` names it in a table of numbers, if the words do not. That also stands in CSV, so it must not change.
    """

    words: str
    symbol: str = ""
    row: str = ""


PARAMETERS = {
    "n": Wording("population", "n"),
    "a": Wording("initial action", "a"),
    "a1": Wording("agent 1’s initial action", "a₁"),
    "tau": Wording("immunity", "τ"),
    "recovery": Wording("recovery time", "κ"),
    "beta": Wording("infection probability", "β"),
    "delta": Wording("healing probability", "δ"),
    "c0": Wording("socialising constant", "c₀"),
    "c1": Wording("risk aversion", "c₁"),
    "c2": Wording("empathy", "c₂"),
    "power_law": Wording("power law’s exponent", "γ"),
    "initial": Wording("sick at first"),
}
_THRESHOLDS = {
    "alpha": Wording("threshold", "α"),
    "alpha_hat": Wording("threshold", "α\u0302"),
    "alpha_tilde": Wording("threshold", "α\u0303"),
    "alpha_bar": Wording("threshold", "α\u0304"),
    "beta_hat": Wording("threshold", "β\u0302"),
    "beta_tilde": Wording("threshold", "β\u0303"),
    "beta_bar": Wording("threshold", "β\u0304"),
    "eta": Wording("probability", "η"),
    "eta_corrected": Wording("η, corrected"),
    "eta_series": Wording("η, as a series"),
}
_OF_THE_GAME = {
    "r0": Wording("reproduction number", "R₀", row="R0"),
    "r_star": Wording("reproduction number", "R*", row="R*"),
    "expected_time": Wording("expected time until nobody is infected", row="expected time to eradication"),
    "eradicated": Wording("chance of eradication", row="share of runs eradicated"),
    "mean_time": Wording(
        "mean time to eradication or the last step", row="mean time, counting the steps run if not eradicated"
    ),
    "prevalence": Wording("share sick at the last step"),
    "sick_steps": Wording("person-steps of sickness"),
    "infections": Wording("new infections"),
    "isolated_steps": Wording("person-steps of isolation"),
    "welfare_lost": Wording("welfare lost"),
    "mean_prevalence": Wording("mean prevalence"),
    "social": Wording("number who socialise"),
    "optimum": Wording("optimal welfare"),
    "worst": Wording("worst equilibrium's welfare"),
    "best": Wording("best equilibrium's welfare"),
    "price_of_anarchy": Wording("price of anarchy"),
    "price_of_stability": Wording("price of stability"),
    "r0_bound": Wording("bound on R0 (Theorem 1)"),
    "r_star_bound": Wording("bound on R* (Theorem 2)"),
    "corollary_1": Wording("Corollary 1, as printed (false)"),
    "equation_2": Wording("Equation 2, as printed (false)"),
    "corollary_2": Wording("Corollary 2"),
    "anarchy_bound": Wording("Proposition 1, as printed (false)"),
    "spectral_threshold": Wording("βλ/δ (a mean-field approximation)"),
    "homogeneous_threshold": Wording("βn/δ (homogeneous mixing)"),
    "critical_empathy_r0": Wording("true critical empathy for R0"),
    "critical_empathy_r_star": Wording("true critical empathy for R*"),
    "critical_empathy_theorem_1": Wording("critical empathy for R0, from Theorem 1"),
    "critical_empathy_theorem_2": Wording("critical empathy for R*, from Theorem 2"),
    "critical_empathy_equation_3": Wording("critical empathy for R0, Equation 3 as printed"),
    "critical_empathy_equation_6": Wording("critical empathy for R*, Equation 6"),
}
_WORDINGS = PARAMETERS | _THRESHOLDS | _OF_THE_GAME

ROW_NAMES = {name: wording.row or wording.words for name, wording in _OF_THE_GAME.items()}
# The symbol for each name that may stand in a formula or a header.
SYMBOLS = {name: wording.symbol for name, wording in _WORDINGS.items() if wording.symbol not in ("", name)}
SYMBOLS |= {"R0": "R₀", "kappa": "κ", "gamma": "γ"}

OUTCOMES = {
    "size": "number infected",
    "set": "infected set",
    "actions": "actions",
    "action-sum": "sum of the actions",
    "time": "epochs",
}
_MOST_NAMED = 2  # More agents than this are counted, and not named.


def axis(name: str) -> str:
    """Return the label of an axis, such as "immunity τ" for "tau". A name that is not listed loses its underscores."""
    wording = _WORDINGS.get(name, Wording(name.replace("_", " ")))
    return f"{wording.words} {wording.symbol}".strip().replace("R0", "R₀")


def symbol(name: str) -> str:
    """Return a name's symbol, such as "τ" for "tau", or its words if it has none."""
    return _WORDINGS.get(name, Wording("")).symbol or axis(name)


def capitalised(text: str) -> str:
    """Return words as they begin a sentence. A Greek letter is a symbol, and keeps its case."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def subject(command: str, arguments: Mapping[str, object]) -> str:
    """Return what a command's plot shows, such as "The number infected after 3 epochs"."""
    times = {}
    for unit in "epoch", "step":
        count = arguments.get(f"{unit}s")
        times[f"{unit}s"] = f"a number of {unit}s" if count is None else _counted(count, unit)
    of = OUTCOMES.get(str(arguments.get("of")), OUTCOMES["size"])
    return (COMMANDS[command].plot_title or command).format(of=of, **times)


def setting(command: str, arguments: Mapping[str, object]) -> list[str]:
    """Return the model's parameters as phrases, such as "n = 5 agents" and "immunity τ = 0.3"."""
    model = COMMANDS[command].model
    phrases = [_population(model, arguments)]
    for name, value in arguments.items():
        if name in PARAMETERS and name not in ("n", "initial") and value is not None:
            phrases.append(_parameter(name, value))
    phrases.append(_start(model, arguments))
    if (samples := arguments.get("samples")) is not None:
        phrases.append(_counted(samples, "run"))
    return [visible(phrase) for phrase in phrases if phrase]


def caption(command: str, arguments: Mapping[str, object]) -> str:
    """Return a sentence that names the model and states every parameter, for the caption of a table."""
    model, phrases = COMMANDS[command].model, setting(command, arguments)
    if model is None:
        return ""
    if (rule := arguments.get("undecided")) is not None:
        phrases.append(f"ties broken by the rule {visible(str(rule))}")
    if arguments.get("agents"):
        phrases.append(f"values of their own for some {model.members}")
    for unit in "epoch", "step":
        if (count := arguments.get(f"{unit}s")) is not None:
            phrases.append(_counted(count, unit))
    if (seed := arguments.get("seed")) is not None:
        phrases.append(f"seed {seed}")
    return visible(f"{capitalised(model.title)}{' with ' if phrases else ''}{', '.join(phrases)}.")


def _counted(count: object, unit: str) -> str:
    """A sweep keeps a count as it was typed, such as "1e4"."""
    return counted(int(exact(count, f"{unit}s")), unit)


def _members(model: Model | None, count: int) -> str:
    return counted(count, model.member, model.members) if model else counted(count, "node")


def _population(model: Model | None, arguments: Mapping[str, object]) -> str:
    network = arguments.get("network")
    if isinstance(network, Network):
        return f"a network of {_members(model, network.nodes)} and {counted(network.edges, 'link')}"
    if isinstance(network, str):
        return f"a new network {network} for each run" if arguments.get("fresh") else f"the network {network}"
    if model and (n := arguments.get("n")) is not None:
        return f"n = {n} {model.members}"
    return ""


def _parameter(name: str, value: object) -> str:
    if isinstance(value, Mapping | list | tuple):
        return f"unequal {axis(name)}"
    if isinstance(value, str) and value.startswith("uniform"):
        ends = value.split(":")[1:] or ["0", "1"]
        return f"{axis(name)} uniform from {' to '.join(ends)}"
    if value == name:  # It was left as a symbol.
        return axis(name)
    return f"{axis(name)} = {parameter(value) if isinstance(value, Fraction) else value}"


def _start(model: Model | None, arguments: Mapping[str, object]) -> str:
    if initial := arguments.get("initial"):
        return f"{'all' if initial == '1' else initial} sick at first"
    infected = arguments.get("infected")
    if infected == "all":
        return "all infected at first"
    if isinstance(infected, str | int):  # A sweep keeps it as it was typed.
        infected = [label.strip() for label in str(infected).split(",")]
    if not model or not isinstance(infected, list | tuple):
        return ""
    if not 0 < len(infected) <= _MOST_NAMED:
        return f"{_members(model, len(infected))} infected at first"
    who = model.member if len(infected) == 1 else model.members
    return f"{who} {' and '.join(map(str, infected))} infected at first"


def listed(phrases: Sequence[str]) -> str:
    """Return phrases as a sentence lists them: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))
