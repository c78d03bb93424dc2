"""The code's names in words and in the papers' symbols, for titles and axes."""

from collections.abc import Mapping
from fractions import Fraction

from exactepi.networks.graphs import Network
from exactepi.output.cells import parameter, visible
from exactepi.values.numbers import counted

# Each name's words, and its symbol if it has one.
PARAMETERS = {
    "n": ("population", "n"),
    "a": ("initial action", "a"),
    "a1": ("agent 1’s initial action", "a₁"),
    "tau": ("immunity", "τ"),
    "recovery": ("recovery time", "κ"),
    "beta": ("infection probability", "β"),
    "delta": ("healing probability", "δ"),
    "c0": ("socialising constant", "c₀"),
    "c1": ("risk aversion", "c₁"),
    "c2": ("empathy", "c₂"),
    "power_law": ("power law’s exponent", "γ"),
    "initial": ("sick at first", ""),
}
_QUANTITIES = {
    "r0": ("reproduction number", "R₀"),
    "r_star": ("reproduction number", "R*"),
    "r0_bound": ("Theorem 1’s bound on", "R₀"),
    "r_star_bound": ("Theorem 2’s bound on", "R*"),
    "expected_time": ("expected time until nobody is infected", ""),
    "mean_time": ("mean time to eradication or the last step", ""),
    "eradicated": ("chance of eradication", ""),
    "prevalence": ("share sick at the last step", ""),
    "social": ("number who socialise", ""),
    "optimum": ("optimal welfare", ""),
    "worst": ("worst equilibrium’s welfare", ""),
    "best": ("best equilibrium’s welfare", ""),
    "spectral_threshold": ("mean-field threshold", "βλ/δ"),
    "homogeneous_threshold": ("threshold under homogeneous mixing", "βn/δ"),
    "critical_empathy_r0": ("critical empathy for", "R₀"),
    "critical_empathy_r_star": ("critical empathy for", "R*"),
    "critical_empathy_theorem_1": ("critical empathy from Theorem 1", ""),
    "critical_empathy_theorem_2": ("critical empathy from Theorem 2", ""),
    "critical_empathy_equation_3": ("critical empathy from Equation 3", ""),
    "critical_empathy_equation_6": ("critical empathy from Equation 6", ""),
    "alpha": ("threshold", "α"),
    "alpha_hat": ("threshold", "α\u0302"),
    "alpha_tilde": ("threshold", "α\u0303"),
    "alpha_bar": ("threshold", "α\u0304"),
    "beta_hat": ("threshold", "β\u0302"),
    "beta_tilde": ("threshold", "β\u0303"),
    "beta_bar": ("threshold", "β\u0304"),
    "eta": ("probability", "η"),
    "eta_corrected": ("corrected probability", "η"),
}
OUTCOMES = {
    "size": "number infected",
    "set": "infected set",
    "actions": "actions",
    "action-sum": "sum of the actions",
    "time": "epochs",
}
_SUBJECTS = {
    "limit": "The {of} in the limit",
    "after": "The {of} after {epochs}",
    "simulate": "The {of} after {epochs}, from random runs",
    "verify": "The limiting law of the number infected",
    "derive": "The derived limiting law",
    "table": "The limiting law of the number infected, for every immunity τ",
    "phases": "The limiting laws across initial action a and immunity τ",
    "trace": "Each agent’s action in one run",
    "nash": "The Nash equilibrium",
    "extinction": "The time until nobody is infected",
    "network": "The contact network",
    "sweep": "The best-response process over a grid",
    "sis sweep": "The SIS game over a grid",
    "sis equilibrium": "Who socialises in equilibrium",
    "sis anarchy": "Who socialises when welfare is greatest",
    "sis after": "The {of} after {steps}",
    "sis eradication": "How long the disease lasts",
    "sis empathy": "The reproduction numbers as empathy c₂ grows",
    "sis simulate": "Random runs of {steps} of the SIS game",
}


def axis(name: str) -> str:
    """Such as "immunity τ" for "tau". A name that is not listed only loses its underscores."""
    return " ".join(filter(None, (PARAMETERS | _QUANTITIES).get(name, (name.replace("_", " "), ""))))


def symbol(name: str) -> str:
    """Such as "τ" for "tau", or the words if there is no symbol."""
    return (PARAMETERS | _QUANTITIES).get(name, ("", ""))[1] or axis(name)


def subject(command: str, arguments: Mapping[str, object]) -> str:
    """What a command's plot shows."""
    times = {f"{unit}s": counted(int(str(arguments.get(f"{unit}s") or 0)), unit) for unit in ("epoch", "step")}
    of = OUTCOMES.get(str(arguments.get("of")), OUTCOMES["size"])
    return _SUBJECTS.get(command, command).format(of=of, **times)


def setting(command: str, arguments: Mapping[str, object]) -> list[str]:
    """The model, as phrases such as "n = 5 agents" and "immunity τ = 0.3"."""
    one, many = ("person", "people") if command.startswith("sis") else ("agent", "agents")
    phrases = []
    if isinstance(network := arguments.get("network"), Network):
        phrases.append(f"a network of {counted(network.nodes, one, many)} and {counted(network.edges, 'link')}")
    elif isinstance(network, str):
        phrases.append(f"a new network {network} for each run" if arguments.get("fresh") else f"the network {network}")
    elif (n := arguments.get("n")) is not None:
        phrases.append(f"n = {n} {many}")
    for name, value in arguments.items():
        if name in PARAMETERS and name not in ("n", "initial") and value is not None:
            shown = parameter(value) if isinstance(value, Fraction) else value
            phrases.append(f"unequal {axis(name)}" if isinstance(value, Mapping) else f"{axis(name)} = {shown}")
    if initial := arguments.get("initial"):
        phrases.append(f"{'all' if initial == '1' else initial} sick at first")
    elif isinstance(infected := arguments.get("infected"), list | tuple):
        who = f"{one if len(infected) == 1 else many} {' and '.join(map(str, infected))}"
        phrases.append(f"{who if 0 < len(infected) <= 2 else counted(len(infected), one, many)} infected at first")
    if isinstance(samples := arguments.get("samples"), int):
        phrases.append(counted(samples, "run"))
    return list(map(visible, phrases))
