"""Write theorems.md from the claims, with the verdicts that the commands give: `python docs/make_theorems.py`."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import sympy

from exactepi.batch import commands
from exactepi.output import latex_prose
from exactepi.output.words import capitalised
from exactepi.results.notation import Math, in_words, listed, shown
from exactepi.results.prose import ByCases, typeset
from exactepi.results.statement_titles import titles
from exactepi.results.theorems import outcomes
from exactepi.theory import gap, remarks
from exactepi.theory.claims import Claim
from exactepi.theory.eksin import statements, steps
from exactepi.theory.exactness import Expr
from exactepi.theory.karmakar import claims, lemmas, thresholds
from exactepi.theory.karmakar.claims import Setting, Subject
from exactepi.theory.pieces import Piece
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

INTRODUCTION = r"""# What the papers claim

Here is every numbered statement of both papers, in our own words, with its [verdict](glossary.md#verdict). In brackets
are its name in reports, and the number of a [command](theorems.md#commands) that shows the verdict at one point.
[The errata](errata.md) explain the slips. `python docs/make_theorems.py` writes this page from what `verify` judges.

## Karmakar, Podder, Roy and Sadhukhan

In [the best-response process](model-process.md), $n$ agents start at the [action](glossary.md#action) $a$ with the
immunity $\tau$, and $r$ is an agent's exposure. Many statements assume [the paper's case](glossary.md#the-papers-case).
The others are for any network, with no recovery time $\kappa$ unless they name one. Those named `exactepi/` are ours.

### Thresholds

[The process](model-process.md#what-the-paper-states) says what these mean. $\eta_c$ is our correction of $\eta$.
"""
NAMES = "In that order, [a claim](claims.md#the-language-of-claims) calls them"

LAWS = r"""### Laws

Theorems 1 to 10 are about the limit in the paper's case.

- The odd ones give the infected set. Sets of one size that hold agent 1 are equally likely.
- The even ones give the [profile](glossary.md#profile). Those who play 1 include agent 1, and the rest
  play as in Lemma 11.

Where two lines of a [law](glossary.md#law) meet, their values add.
"""

ORDERINGS = """\
### Single orderings

`verify --all` runs the literal rules on every [ordering](glossary.md#ordering), for at most 20 agents and as many
[epochs](glossary.md#epoch) as it reports. It does so from the start, and again after each number of the healthy have
moved in turn, since the theorems depend on that number. On the complete graph, only one of the agents that are alike is
tried.

So *holds* here is a test. It is a proof only where the report says "any length", as no longer ordering
then reaches anything new. A statement whose premise is never met gets no verdict.
"""

EQUILIBRIA = r"""### Equilibria and remarks

Utility rises with one's action on each side of $\tau/r$, so an action that is as good as $\tau/r$ and 1 is as good as
any. To find every equilibrium, symmetric or not, each number of healthy agents is put at 1 in turn. The others play
$\tau/r$, which is a linear system, and each solution is put to the rules.
"""

GAME = r"""## Eksin, Shamma and Weitz

The model is [the SIS game](model-sis.md). Equations such as S27 are in the supplement. Equations 1, 4 and 5 of the
article are Theorems 1 and 2 and Corollary 2.

Let $\Delta$ be the greatest degree, $P(k)$ the share of people with degree $k$, and
$K = \min(\lfloor c_0/c_2 \rfloor, n)$. Let

$$
S_1 = \sum_{k \le K} k P(k), \qquad S_2 = \frac{\sum_{k \le K} k^2 P(k)}{\sum_k k P(k)},
$$

and let $T_1$ and $T_2$ be the same for $k < c_0/c_2$. In a power law, $P(k)$ is proportional to $k^{-\gamma}$ for
$k = 1, \dots, n$.

[The game's page](model-sis.md#the-epidemic) defines $R_0$, $R_\ast$, patient zero and the prices of anarchy and of
stability. The *critical empathy* of a bound is the least $c_2$ above which the bound is below 1.

### Results
"""

STEPS = """\
### Steps of the proofs

`sis verify --all` checks these against the literal rules: in every state, or in every 0/1 profile of the initial state,
for at most 9 people; and, where the chances of a step are needed, for at most 6 people and 3 steps.
S53 to S59 are Section K, where $A$ is the adjacency matrix and $s$ the state.
"""

UNCHECKED = r"""## What is not checked

- **Remark 1** of the first paper, that almost surely everyone moves infinitely often, is about infinite orderings. It
  follows from the second Borel–Cantelli lemma.
- **That a mixed equilibrium exists**, beside S2, is quoted from the literature. Lemma 2 gives a pure one.
- **S58, and that eradication is unstable if $\beta\lambda/\delta > 1$**, where $\lambda$ is the network's largest
  eigenvalue, are about a mean-field approximation. The exact chain dies out whenever $\beta$ or $\delta$ is below 1.
  `sis bounds` gives $\beta\lambda/\delta$.
- **S11 to S14, S16, S17, S31 to S37, S46, S52, and the numbered lines inside the first paper's proofs** are algebra on
  the way to claims that are checked. S37 is wrong at $t = 1$, as the erratum to S38 says.
- **Definitions**, and the equations that state the models, are the rules by which all else is judged.
- **Tables and figures** are recomputed by `exactepi reproduce`; see the [gallery](gallery.md).

## Commands
"""

SETTINGS = {Setting.PAPER: "the paper's case", Setting.COMPLETE: r"the complete graph with one $\tau$"}
# What a value for m is, and for those that are no probability, what it says.
SUBJECTS = {
    Subject.SET: r"P(m \text{ infected})",
    Subject.ACTIONS: r"P(m \text{ play } 1)",
    Subject.FIRST_MOVES: r"P(m \text{ move before agent 1})",
    Subject.LIMIT_ACTION: "x",
    Subject.NASH: "x",
}
MEANINGS = {
    Subject.LIMIT_ACTION: "If $m$ end up infected, the healthy agents' actions tend to $x$.",
    Subject.NASH: "In equilibrium with $m$ infected, these play 1 and the healthy play $x$.",
    Subject.EXTINCTION: "In the limit nobody is infected, and everyone plays 1.",
}
# Laws of one line, by their subject, value and outcome.
CERTAIN = {
    (Subject.SET, "1", "m = 1"): "only agent 1 is infected",
    (Subject.SET, "1", "m = n"): "everyone is infected",
    (Subject.ACTIONS, "1", "m = n"): "everyone plays 1",
}
# Hypotheses of the game that are no inequality.
CIRCUMSTANCES = {
    sympy.Eq(statements.sick_hub, 1): "a star whose centre alone is sick",
    sympy.Eq(statements.sick_give_way, 1): "that the undecided sick isolate",
}
IN_WORDS = {
    "eksin/lemma-1": "Rounds in which people settle, by turns, on socialising and on isolating end within n rounds, "
    "and leave just the actions that survive iterated elimination of strictly dominated ones.",
    "eksin/lemma-2": "If, of those left undecided, the healthy socialise and the sick isolate, that is an equilibrium.",
}
OUR_TITLES = {gap.NAME: "The reduction", "exactepi/certain-extinction": "Certain extinction"}
RELATIONS = {"=": "is", "<=": "is at most", ">=": "is at least"}
R_STAR = r"R_\ast"  # Markdown would take a star for emphasis.
SHORT = 3  # operations, in a formula that stays in its line
SHORT_HYPOTHESES = 40  # characters, in hypotheses that are as quickly repeated as referred to
NO_RECOVERY = sympy.Eq(thresholds.kappa, 0)


class Entry(NamedTuple):
    """A statement in Markdown: its hypotheses, what it says, and its erratum if it has one."""

    name: str
    given: list[str]
    says: str
    erratum: str | None = None


REDUCTION = Entry(
    gap.NAME,
    [SETTINGS[Setting.PAPER], r"$n \ge 3$", r"$0 < \frac{a}{n-1} < \tau < \frac{1}{n-1}$"],
    "[The gap](methods-gap.md#the-theorem) has the statement and its proof.",
)


# In the statements' plain words, a formula is terms with signs, or just spaces, between them.
_ATOM = (
    r"(?:[α-ωᾱ][\u0302-\u0304]?|c[012]|R[0*]|[nrtkxK]|(?<=[α-ω)])[IAs]|a(?=[.,]| =|$)|[0-9]+|(?:min|max|exp)\(|log )"
)
_TERM = rf"\(*{_ATOM}(?:{_ATOM}|[()/^³]|(?<=[0-9]), (?=[α-ωc]))*"
_FORMULA = re.compile(rf"(?<![\w'/]){_TERM}(?: (?:[=−+×/≥] )?{_TERM})*(?![\w'])")


def prose(text: str) -> str:
    """Plain words as Markdown, with the formulas in them typeset."""

    def math(match: re.Match[str]) -> str:
        formula = unicodedata.normalize("NFD", match[0])
        if not re.search(r"[^0-9/ ()]", formula):  # A number needs no typesetting.
            return formula
        latex = latex_prose.typeset(re.sub(r"(?<=[kxβ])(?=[kxA])", " ", formula))
        assert latex, f"cannot typeset {formula}"
        return f"${latex.replace('R_*', R_STAR)}$"

    return _FORMULA.sub(math, text)


def inline(parts: Iterable[str | Math]) -> str:
    return "".join(part if isinstance(part, str) else f"${part.latex}$" for part in parts)


def conditions(hypotheses: Expr, setting: Setting | None = None) -> list[str]:
    """The hypotheses one by one. `setting` is for a statement on the process."""
    parts = [part for part in sympy.ordered(sympy.And.make_args(hypotheses)) if part not in (sympy.true, NO_RECOVERY)]
    found = [SETTINGS[setting]] if setting in SETTINGS else []
    found += [CIRCUMSTANCES[part] for part in parts if part in CIRCUMSTANCES]
    if setting and not hypotheses.has(thresholds.kappa):
        found.append("recovery or none")
    relations = [part for part in parts if part.is_Relational and part not in CIRCUMSTANCES]
    found += [inline([part]) for part in in_words(relations) if isinstance(part, Math)]
    return found + [
        f"either {inline(in_words([part])).replace(', or', ' or')}" for part in parts if part.func is sympy.Or
    ]


def by_cases(claim: claims.PrintedClaim, pieces: claims.Pieces, numbers: Mapping[Expr, Expr]) -> str:
    """A law as `derive` sets one out. For sets and profiles, a line has the total over all those of one size."""
    lines: dict[Expr, list[tuple[Math, Math]]] = {}
    for piece in sorted(pieces, key=lambda piece: _typical(piece.first)):
        first, last, value = map(sympy.S, (piece.first, piece.last, piece.value))
        if claim.subject in (Subject.SET, Subject.ACTIONS):
            ways = sympy.binomial(thresholds.n - 1, thresholds.m - 1)
            value *= sympy.combsimp(ways.subs(thresholds.m, first)) if first == last else ways
        first, last, value = (part.xreplace(numbers) for part in (first, last, value))
        lines.setdefault(piece.when, []).append((shown(value), outcomes(first, last)))
    subject, parts = Math("", SUBJECTS[claim.subject]), []
    for when, cases in lines.items():
        opening = f"If {inline(in_words([when]))}, then"
        (value, size), *others = cases
        if not others and (certain := CERTAIN.get((claim.subject, value.text, size.text))):
            parts.append(f"{opening} {certain}.")
            continue
        if when != sympy.true:
            parts.append(opening)
        parts.append(typeset([ByCases(subject, cases, is_law=claim.subject not in MEANINGS)], "markdown"))
    return "\n\n".join(parts)


def _typical(size: Expr) -> Expr:
    """A size at an ordinary point, by which the lines of a law are put in rising order."""
    size = sympy.S(size)
    return size.xreplace({each: 100 if each == thresholds.n else sympy.Rational(5, 2) for each in size.free_symbols})


def corrected(claim: claims.PrintedClaim, erratum: claims.Erratum) -> str:
    """The corrected law, in the one case and the simple form that it takes where the erratum applies."""
    known = sympy.And.make_args(erratum.when)
    fixed = {each.lhs: each.rhs for each in known if isinstance(each, sympy.Eq)}
    # The series for η has terms there, so the factor that says so is 1.
    eta = thresholds.DEFINITIONS[thresholds.eta_corrected].replace(sympy.Min, lambda *_: 1).xreplace(fixed)
    numbers = {letter: value for letter, value in fixed.items() if value.is_number}
    pieces = [
        Piece(piece.first, piece.last, sympy.S(piece.value).xreplace({thresholds.eta_corrected: eta}))
        for piece in erratum.corrected
        if set(sympy.And.make_args(piece.when)) <= set(known)
    ]
    return by_cases(claim, tuple(pieces), numbers)


def of_theorem(claim: claims.PrintedClaim) -> Entry:
    is_main = claim.subject in (Subject.SET, Subject.ACTIONS)
    given = conditions(claim.hypotheses, Setting.ANY if is_main else claim.setting)
    law = [by_cases(claim, claim.printed, {})] if claim.subject in SUBJECTS else []
    erratum = None
    if claim.erratum:
        where = inline(in_words([claim.erratum.when]))
        first = next(each for each in claims.CLAIMS if each.erratum and each.erratum.why == claim.erratum.why)
        why = f"{prose(claim.erratum.why)} So" if first is claim else f"As in {titles([first.name])},"
        erratum = f"{why} if {where}, then\n\n{corrected(claim, claim.erratum)}"
    return Entry(claim.name, given, "\n\n".join([MEANINGS.get(claim.subject, ""), *law]), erratum)


def of_statement(claim: PrintedStatement, setting: Setting | None = None) -> Entry:
    return Entry(
        claim.name, conditions(claim.hypotheses, setting), prose(claim.says), claim.erratum and prose(claim.erratum)
    )


def of_remark(claim: Claim) -> Entry:
    def formulas(text: str | None) -> list[str]:
        return [f"${latex_prose.typeset(part)}$" for part in (text or "").split(" and ") if part != "kappa = 0"]

    about = prose(capitalised(claim.about or "")).replace("higher a ", "higher $a$ ")
    says = f"{about}: {''.join(listed(formulas(claim.claim)))}."
    return Entry(claim.name, [SETTINGS[Setting.PAPER], *formulas(claim.when)], says)


def of_result(claim: statements.PrintedClaim) -> Entry:
    subject = " and the ".join(subject.value for subject in claim.subjects)
    if len(claim.subjects) > 1:
        subject = f"Each of the {subject}"
    elif not subject[0].isupper():
        subject = f"The {subject}"
    says = f"{prose(subject)} {RELATIONS[claim.relation]} {displayed(claim.printed)}"
    erratum = claim.erratum and prose(claim.erratum)
    return Entry(
        claim.name,
        conditions(claim.hypotheses),
        prose(IN_WORDS[claim.name]) if claim.name in IN_WORDS else says,
        erratum,
    )


def displayed(expression: Expr) -> str:
    """The end of a sentence: a formula on a line of its own, unless it is short."""
    latex = shown(sympy.S(expression)).latex
    return f"${latex}$." if sympy.count_ops(expression) <= SHORT else f"\n\n$$\n{latex}.\n$$"


def verdicts() -> dict[str, tuple[str, int]]:
    """For each claim, its verdict and the number of the command that gives it."""
    found: dict[str, tuple[str, int]] = {}
    for number, line in enumerate(EXAMPLES.strip().splitlines(), 1):
        command, *options = (part.strip("-").split() for part in line.split(" -"))
        arguments = {name.replace("-", "_"): value[0] if value else True for name, *value in options}
        for check in commands.run(" ".join(command), arguments).checks:
            if check.claim not in found or (check.verdict != "holds" and found[check.claim][0] == "holds"):
                found[check.claim] = check.verdict, number
    return found


def threshold_table() -> str:
    rows = [
        rf"{shown(letter).latex} &= {shown(thresholds.DEFINITIONS[letter]).latex}"
        for letter in thresholds.SYMBOLS.values()
    ]
    names = [f"`{name}`" for name in thresholds.SYMBOLS]
    formulas = " \\\\[1ex]\n".join(rows)
    return f"$$\n\\begin{{aligned}}\n{formulas}\n\\end{{aligned}}\n$$\n\n" + filled(
        f"{NAMES} {''.join(listed(names))}."
    )


def sections() -> Iterator[tuple[str, Iterable[Entry]]]:
    """Each section's opening, and its statements."""
    yield f"{INTRODUCTION}\n{threshold_table()}\n\n{LAWS}", [*map(of_theorem, claims.CLAIMS), REDUCTION]
    epochs = [of_statement(claim, setting) for setting, group in lemmas.OF_EPOCHS.items() for claim in group]
    # The numbered claims are steps in proofs, so they follow the lemmas and the observations.
    yield ORDERINGS, sorted(epochs, key=lambda entry: ("/claim" in entry.name, entry.name))
    equilibria = [
        of_statement(each, Setting.COMPLETE) for each in (lemmas.NO_DEVIATION, lemmas.UNIQUE, lemmas.SAME_LIMIT)
    ]
    yield EQUILIBRIA, [*equilibria, of_statement(lemmas.SLOWER, Setting.PAPER), *map(of_remark, remarks.REMARKS)]
    results = statements.CLAIMS, statements.MINOR_CLAIMS, statements.POWER_LAW_CLAIMS, statements.MINOR_POWER_LAW_CLAIMS
    yield GAME, (of_result(claim) for group in results for claim in group)
    yield STEPS, map(of_statement, (*steps.OF_PLAYERS, *steps.OF_SWITCHES, *steps.OF_TRANSMISSIONS))


def written(entry: Entry, verdict: str, command: int) -> str:
    """An entry's paragraphs."""
    assert verdict == ("erratum" if entry.erratum else "holds"), f"{entry.name}: {verdict}"
    title = OUR_TITLES.get(entry.name) or titles([entry.name])
    state = "has an erratum" if entry.erratum else "holds"
    given = f"Assume {''.join(listed(entry.given))}. " if entry.given else ""
    text = f"**{title}** {state} (`{entry.name}`, [{command}](theorems.md#commands)). {given}{entry.says}"
    if entry.erratum:
        text += f"\n\n*Erratum.* {entry.erratum}"
    return "\n\n".join(part if part.startswith("$$") else filled(part) for part in text.split("\n\n"))


def without_repeats(entries: Iterable[Entry]) -> Iterator[Entry]:
    """The entries, where a run of them with the same hypotheses refers to the first for those."""
    for given, run in groupby(entries, lambda entry: entry.given):
        first, *rest = run
        yield first
        if len(" and ".join(given)) > SHORT_HYPOTHESES:
            rest = [entry._replace(given=[f"what {titles([first.name])} does"]) for entry in rest]
        yield from rest


def page() -> str:
    judged, parts = verdicts(), []
    for opening, entries in sections():
        parts += [opening.rstrip(), *(written(entry, *judged.pop(entry.name)) for entry in without_repeats(entries))]
    assert not judged, f"not on the page: {', '.join(judged)}"
    lines = (f"{number}. `exactepi {line}`" for number, line in enumerate(EXAMPLES.strip().splitlines(), 1))
    return "\n\n".join([*parts, UNCHECKED.rstrip(), "\n".join(lines)]) + "\n"


def filled(text: str) -> str:
    """The paragraph in lines, none of which is broken inside a formula."""
    pieces = text.split("$")
    pieces[1::2] = (piece.replace(" ", "\0") for piece in pieces[1::2])
    return textwrap.fill("$".join(pieces), 120, break_long_words=False, break_on_hyphens=False).replace("\0", " ")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
