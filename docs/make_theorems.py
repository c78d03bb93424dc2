"""Write theorems.md from the claims, with the verdicts that the commands give: `python docs/make_theorems.py`."""

import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import sympy

from exactepi.batch import commands
from exactepi.theory import gap, remarks
from exactepi.theory.eksin import statements, steps
from exactepi.theory.exactness import Expr
from exactepi.theory.karmakar import claims, lemmas, thresholds
from exactepi.theory.karmakar.claims import Setting, Subject
from exactepi.theory.language.symbolic import from_sympy
from exactepi.theory.properties import PrintedStatement

PAGE = Path(__file__).with_name("theorems.md")

# A claim is shown by the first of these that finds it wrong, or else by the first that judges it.
EXAMPLES = """
verify -n 5 -a 0 --tau 0.3
verify -n 5 -a 0.2 --tau 0.35
verify -n 5 -a 0.35 --tau 0.255
verify -n 2 -a 1 --tau 1/2
verify -n 2 -a 0.8 --tau 1/2
verify -n 3 -a 0 --tau 0.3 --recovery 2 --all
verify -n 3 -a 1 --tau 0.3 --recovery 2
verify -n 3 -a 1/2 --tau 0.32
verify -n 3 -a 2/3 --tau 1/2 --all
verify -n 5 -a 0.2 --tau 0.05 --all
verify -n 5 -a 0.35 --tau 0.05 --all
verify -n 5 -a 0 --tau 0.35 --all
verify -n 5 -a 0.8 --tau 0.35 --all
sis verify --network path:2 --beta 0.2 --delta 0.2 --c1 0.9 --c2 0.9
sis verify --network star:4 --beta 0.2 --delta 0.8 --c1 0.9 --c2 0.25 --all
sis verify --network star:4 --beta 0.2 --delta 0.2 --c1 2 --c2 0.6 --all
sis verify --network cycle:4 --beta 0.2 --delta 0.2 --c1 0.5 --c2 0 --all
sis verify --power-law 2 -n 100 --beta 0.2 --delta 0.2 --c2 1 --all
"""

INTRODUCTION = """\
# What the papers claim

Every numbered statement of both papers, in our own words, with its verdict and a command that shows it. A statement
*holds* if the rules bear it out, and has an *erratum* if it is false as printed; [Errata](errata.md) has the details.
A command judges a statement at one point. `exactepi derive` judges Theorems 1 to 10 of the first paper for every n.
Formulas are written as in [your own claims](claims.md#the-language-of-claims).

This page is written by `python docs/make_theorems.py`, from the claims that `verify` judges.

## Karmakar, Podder, Roy and Sadhukhan

The model is [the best-response process](model-process.md): n agents start at action a with immunity tau, and recover
after kappa epochs, or never if kappa = 0. An agent's exposure r is the infected share of its neighbours' action. *The
paper's case* is the complete graph with one a, one tau, and agent 1 alone infected.

### Thresholds

eta is printed as a series of Stirling numbers, whose sum is given here. eta_corrected is ours.
"""

LAWS = """\
Values that no row gives are 0, and rows that meet are added. The claims named `exactepi/` are ours.
"""

ORDERINGS = """\
### Single orderings

An *ordering* is a list of who moves in each epoch. `verify --all` runs the literal rules on every ordering up to a
length that it reports, for at most 20 agents. It does so from the start, and again after each number of the healthy
have moved in turn, since the theorems turn on how many move before agent 1. On the complete graph, only one of the
agents that are alike is tried. So `holds` here is a test, and a proof only where the report says "any length": no
longer ordering then reaches anything new. A statement whose premise is never met gets no verdict.
"""

EQUILIBRIA = """\
### Equilibria and remarks

Utility rises with one's action on each side of tau/r, so an action that is as good as tau/r and 1 is as good as any.
To find every equilibrium, symmetric or not, each number of healthy agents is put at 1 in turn. The others play tau/r,
which is a linear system, and each solution is put to the rules.
"""

GAME = """\
## Eksin, Shamma and Weitz

The model is [the SIS game](model-sis.md). Names such as `s27` are equations of the supplement. Equations 1, 4 and 5 of
the article are Theorems 1 and 2 and Corollary 2.

| Symbol | Meaning |
| --- | --- |
| `K` | min(floor(c0/c2), n) |
| `Delta` | The greatest degree |
| `S_1`, `S_2` | Σ k P(k), and Σ k² P(k) over the mean degree, for k ≤ K, where P(k) is the share with degree k |
| `T_1`, `T_2` | The same for k < c0/c2 |
| `gamma` | The exponent of a power law, in which P(k) is proportional to k^−gamma for k = 1, …, n |
| `hub = 1` | The network is a star, and its centre alone is sick |
| `sick_isolate = 1` | Of those whom elimination leaves undecided, the sick isolate |

R0 is the expected number of transmissions by a first sick person, drawn uniformly, and R* draws that person by degree.
The *prices of anarchy* and *of stability* are the welfare of the worst and of the best equilibrium, over the greatest
welfare. The *critical empathy* of a bound is the least c2 above which the bound is below 1.

### Results
"""

STEPS = """\
### Steps of the proofs

`sis verify --all` checks these against the literal rules: in every state, or in every 0/1 profile of the initial state,
for at most 9 people; and, where the chances of a step are needed, for at most 6 people and 3 steps. *Patient zero* is
the one person sick at the start. S53 to S59 are Section K.
"""

UNCHECKED = """\
## What is not checked

- **Remark 1** of the first paper, that almost surely everyone moves infinitely often, is about infinite orderings. It
  follows from the second Borel–Cantelli lemma.
- **That a mixed equilibrium exists**, beside S2, is quoted from the literature. Lemma 2 gives a pure one.
- **S58, and that eradication is unstable if βλ/δ > 1**, λ being the network's largest eigenvalue, are about a
  mean-field approximation. The exact chain dies out whenever β or δ is below 1. `sis bounds` gives βλ/δ.
- **S11 to S14, S16, S17, S31 to S37, S46, S52, and the numbered lines inside the first paper's proofs** are algebra on
  the way to claims that are checked. S37 is wrong at t = 1, as the erratum to S38 says.
- **Definitions**, and the equations that state the models, are the rules by which all else is judged.
- **Tables and figures** are recomputed by `exactepi reproduce`; see the [gallery](gallery.md).
"""

SETTINGS = {Setting.PAPER: "the paper's case", Setting.COMPLETE: "the complete graph with one tau", Setting.ANY: None}
VALUES = {
    Subject.SET: "P(m infected in the limit). Sets of one size that hold agent 1 are equally likely",
    Subject.ACTIONS: "P(m agents play 1 in the limit). They include agent 1, and the rest play as in Lemma 11",
    Subject.EXTINCTION: "P(m infected in the limit). Everyone then plays 1",
    Subject.FIRST_MOVES: "P(m others move before agent 1 does)",
    Subject.LIMIT_ACTION: "The limit of the healthy agents' action, if m end up infected",
    Subject.NASH: "The healthy agents' action in equilibrium, if m are infected. These play 1",
}
IN_WORDS = {
    "eksin/lemma-1": "Rounds in which people settle, by turns, on socialising and on isolating end within n rounds, "
    "and leave just the actions that survive iterated elimination of strictly dominated ones.",
    "eksin/lemma-2": "If, of those left undecided, the healthy socialise and the sick isolate, that is an equilibrium.",
}


class Entry(NamedTuple):
    name: str
    about: str
    hypotheses: list[str | None]
    says: str
    erratum: str | None = None


REDUCTION = Entry(
    gap.NAME,
    gap.ABOUT,
    [SETTINGS[Setting.PAPER], "`kappa = 0`", "`n >= 3`", "`0 < a/(n - 1) < tau < 1/(n - 1)`"],
    "In this gap the paper has no theorem. The law follows from the chances that a simpler, linear process reaches two "
    "goals. [The gap](methods-gap.md) has the statement and its proof.",
)


def code(expression: Expr) -> str:
    return f"`{from_sympy(sympy.S(expression)).replace('**', '^').replace('ceiling', 'ceil')}`"


def conditions(hypotheses: Expr) -> list[str | None]:
    return [code(part) for part in sympy.ordered(sympy.And.make_args(hypotheses)) if part != sympy.true]


def of_theorem(claim: claims.PrintedClaim) -> Entry:
    ways = sympy.binomial(thresholds.n - 1, thresholds.m - 1)
    rows = ["| m | Value | If |", "| --- | --- | --- |"]
    for piece in claim.printed:
        single, value = piece.first == piece.last, sympy.S(piece.value)
        if claim.subject in (Subject.SET, Subject.ACTIONS):
            value *= ways.subs(thresholds.m, piece.first) if single else ways
        value = value.replace(sympy.binomial, _small_binomial)
        outcomes = code(piece.first) if single else f"{code(piece.first)} to {code(piece.last)}"
        rows.append(f"| {outcomes} | {code(value)} | {', '.join(conditions(piece.when))} |")
    erratum = claim.erratum and f"If {', '.join(conditions(claim.erratum.when))}. {claim.erratum.why}"
    hypotheses = [SETTINGS[claim.setting], *conditions(claim.hypotheses)]
    return Entry(
        claim.name, claim.subject.value, hypotheses, f"{VALUES[claim.subject]}.\n\n" + "\n".join(rows), erratum
    )


def _small_binomial(top: Expr, bottom: Expr) -> Expr:
    return top ** (top - bottom) if top - bottom in (0, 1) else sympy.binomial(top, bottom)


def of_statement(claim: PrintedStatement, setting: Setting = Setting.ANY) -> Entry:
    return Entry(claim.name, claim.about, [SETTINGS[setting], *conditions(claim.hypotheses)], claim.says, claim.erratum)


def of_result(claim: statements.PrintedClaim) -> Entry:
    relation = {"=": "is", "<=": "is at most", ">=": "is at least"}[claim.relation]
    subject = " and the ".join(subject.value for subject in claim.subjects)
    says = f"{subject if subject[0].isupper() else f'The {subject}'} {relation} {code(claim.printed)}."
    if len(claim.subjects) > 1:
        says = f"Each of the {subject} {relation} {code(claim.printed)}."
    return Entry(claim.name, claim.about, conditions(claim.hypotheses), IN_WORDS.get(claim.name, says), claim.erratum)


def verdicts() -> dict[str, tuple[str, str]]:
    """For each claim, its verdict and the command that gives it."""
    shown: dict[str, tuple[str, str]] = {}
    for line in EXAMPLES.strip().splitlines():
        command, *options = (part.strip("-").split() for part in line.split(" -"))
        arguments = {name.replace("-", "_"): value[0] if value else True for name, *value in options}
        for check in commands.run(" ".join(command), arguments).checks:
            if check.claim not in shown or (check.verdict != "holds" and shown[check.claim][0] == "holds"):
                shown[check.claim] = check.verdict, line
    return shown


def sections() -> Iterator[tuple[str, Iterable[Entry]]]:
    definitions = (f"| `{name}` | {code(thresholds.DEFINITIONS[x])} |" for name, x in thresholds.SYMBOLS.items())
    table = "\n".join(["| Name | Formula |", "| --- | --- |", *definitions])
    yield f"{INTRODUCTION}\n{table}\n\n### Laws\n\n{LAWS}", [*map(of_theorem, claims.CLAIMS), REDUCTION]
    epochs = [of_statement(claim, setting) for setting, group in lemmas.OF_EPOCHS.items() for claim in group]
    yield ORDERINGS, sorted(epochs, key=lambda entry: entry.name.replace("claim", "z"))
    yield (
        EQUILIBRIA,
        [
            *(
                of_statement(claim, Setting.COMPLETE)
                for claim in (lemmas.NO_DEVIATION, lemmas.UNIQUE, lemmas.SAME_LIMIT)
            ),
            of_statement(lemmas.SLOWER, Setting.PAPER),
            *(
                Entry(c.name, c.about, [SETTINGS[Setting.PAPER], f"`{c.when}`"], f"`{c.claim}`.")
                for c in remarks.REMARKS
            ),
        ],
    )
    results = statements.CLAIMS, statements.MINOR_CLAIMS, statements.POWER_LAW_CLAIMS, statements.MINOR_POWER_LAW_CLAIMS
    yield GAME, (of_result(claim) for group in results for claim in group)
    yield STEPS, map(of_statement, (*steps.OF_PLAYERS, *steps.OF_SWITCHES, *steps.OF_TRANSMISSIONS))
    yield UNCHECKED, ()


def page() -> str:
    shown, parts = verdicts(), []
    for opening, entries in sections():
        parts.append(opening.rstrip())
        for entry in entries:
            (verdict, command), hypotheses = shown.pop(entry.name), ", ".join(filter(None, entry.hypotheses))
            assert verdict == ("erratum" if entry.erratum else "holds"), f"{entry.name}: {verdict}"
            says, _, table = entry.says.partition("\n\n")
            parts += [
                f"#### `{entry.name}`: {entry.about}",
                _filled(f"Given {hypotheses}. {says}" if hypotheses else says),
            ]
            parts += filter(None, [table, _filled(f"**Erratum.** {entry.erratum}" if entry.erratum else "")])
            parts.append(f"Verdict `{verdict}`: `exactepi {command}`")
    assert not shown, f"not on the page: {', '.join(shown)}"
    return "\n\n".join(parts) + "\n"


def _filled(text: str) -> str:
    """Lines are not broken inside a formula."""
    pieces = text.split("`")
    pieces[1::2] = (piece.replace(" ", "\0") for piece in pieces[1::2])
    return textwrap.fill("`".join(pieces), 120, break_long_words=False, break_on_hyphens=False).replace("\0", " ")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
