"""The paper's statements about single orderings, each as a property of one epoch, and about best responses.

A statement about all later epochs is checked at each of them, with `Past` to remember that its premise was once met.
"""

import operator
from fractions import Fraction

from sympy import And, Eq, Or

from exactepi.theory.karmakar.claims import Setting
from exactepi.theory.karmakar.epochs import ChosenAction, Snapshot, Transition
from exactepi.theory.karmakar.thresholds import REGIMES, a, alpha_bar, alpha_tilde, kappa, n, tau
from exactepi.theory.properties import PrintedStatement, Property


def _best_response(choice: ChosenAction) -> Fraction:
    if choice.infected or not choice.exposure:
        return Fraction(1)
    return min(Fraction(1), choice.immunity / choice.exposure)


def _starts_cautious(e: Transition) -> bool:
    return len(e.start.infected) == 1 and all(
        x <= bound for x, bound in zip(e.start.actions, e.immunities, strict=True)
    )


def _few_moved_first(e: Transition) -> bool:
    """Whether fewer than α̃ others play 1. In the regime of Theorem 7 they are those who have moved."""
    return sum(x == 1 for i, x in enumerate(e.before.actions) if i not in e.start.infected) < e.value(alpha_tilde)


def _healthy_move_follows(e: Transition) -> bool:
    return e.past.just_moved and not e.choice.infected and _few_moved_first(e)


_LASTING = Eq(kappa, 0)
_THEOREM_7 = And(_LASTING, REGIMES["1/(n-1) <= tau < a"][0])
_NOT_ALWAYS = "The first epoch, and one just after an infection, can infect whoever moves. It is true of the others."

# By the most general population that each speaks of.
OF_EPOCHS: dict[Setting, tuple[Property[Transition], ...]] = {
    Setting.ANY: (
        Property(
            "karmakar/lemma-1",
            "the best response",
            "The action that maximises an agent's utility is 1 if it is infected or r = 0, and otherwise min(1, τ/r).",
            lambda e: e.choice.is_best() and e.choice.action == _best_response(e.choice),
        ),
        Property(
            "karmakar/observation-1-i",
            "an epoch keeps the actions chosen",
            "An epoch ends with the actions that stand once the mover has chosen. So if it infects nobody, it ends in "
            "that very state, which is part (iii).",
            lambda e: e.after.actions == e.midway.actions and (e.infects or e.after == e.midway),
            hypotheses=_LASTING,
        ),
        Property(
            "karmakar/observation-1-ii",
            "an idle move changes nothing",
            "If the mover keeps its action, the state stays as it is.",
            lambda e: e.after == e.before,
            lambda e: e.changes_no_action,
            hypotheses=_LASTING,
            erratum=_NOT_ALWAYS,
            corrected=lambda e: not e.past.quiet or e.after == e.before,
        ),
        Property(
            "karmakar/observation-2",
            "only the mover's action changes",
            "An agent that does not move keeps its action.",
            lambda e: all(e.after.actions[i] == x for i, x in enumerate(e.before.actions) if i != e.mover),
            hypotheses=_LASTING,
        ),
        Property(
            "karmakar/observation-3",
            "an infected mover plays 1 for ever",
            "An infected agent that moves plays 1 from then on.",
            lambda e: all(
                i in e.after.infected and e.after.actions[i] == 1
                for i in e.before.infected
                if i == e.mover or e.before.actions[i] == 1
            ),
            hypotheses=_LASTING,
        ),
        Property(
            "karmakar/observation-4",
            "a healthy mover stays healthy",
            "A healthy agent is not infected in an epoch in which it moves.",
            lambda e: e.mover not in e.after.infected,
            lambda e: not e.choice.infected,
            hypotheses=_LASTING,
        ),
        Property(
            "karmakar/lemma-2",
            "every ordering converges",
            "Every ordering has a limit, because the infected set only grows, and once it has stopped no action falls.",
            lambda e: (
                e.before.infected <= e.after.infected
                and (not e.past.quiet or all(map(operator.le, e.before.actions, e.after.actions)))
            ),
            hypotheses=_LASTING,
        ),
        Property(
            "karmakar/lemma-6-first",
            "an infected mover at 1 infects nobody",
            "If the mover is infected and already plays 1, nobody is infected in that epoch.",
            lambda e: not e.infects,
            lambda e: e.choice.infected and e.changes_no_action,
            hypotheses=_LASTING,
            erratum=_NOT_ALWAYS,
            corrected=lambda e: not e.past.quiet or not e.infects,
        ),
        Property(
            "karmakar/lemma-6-second",
            "a healthy move after a lull infects nobody",
            "If the mover is healthy and the last epoch infected nobody, this one infects nobody.",
            lambda e: not e.infects,
            lambda e: e.past.quiet and not e.choice.infected,
            hypotheses=_LASTING,
        ),
        Property(
            "karmakar/lemma-7",
            "no infection before agent 1 moves",
            "If one agent starts infected, and no action starts above its agent's τ, nobody is infected before that "
            "agent first moves. Remark 4 repeats this.",
            lambda e: not e.infects,
            lambda e: e.waiting and _starts_cautious(e),
            hypotheses=_LASTING,
        ),
        Property(
            "karmakar/lemma-8",
            "when the infected set is final",
            "Once all the infected play 1 and no healthy agent plays above its τ, nobody is infected again.",
            lambda e: not e.infects,
            lambda e: e.sealed,
            hypotheses=_LASTING,
        ),
    ),
    Setting.COMPLETE: (
        Property(
            "karmakar/lemma-9",
            "the last healthy mover plays highest",
            "Once the infected set is final and all in it play 1, a healthy mover plays at least as high as the "
            "healthy who have moved since. It is checked against all the healthy.",
            lambda e: all(e.choice.action >= e.before.actions[i] for i in e.before.healthy),
            lambda e: e.past.quiet and e.before.infected_play_one and not e.choice.infected,
            hypotheses=_LASTING,
        ),
    ),
    Setting.PAPER: (
        Property(
            "karmakar/lemma-4",
            "no infection before agent 1 moves",
            "Nobody is infected before agent 1 first moves.",
            lambda e: not e.infects,
            lambda e: e.waiting,
            hypotheses=_THEOREM_7,
        ),
        Property(
            "karmakar/lemma-5",
            "when the epidemic must die out",
            "If an epoch infects nobody although all the infected play 1, no later one does, so the epidemic ends.",
            lambda e: not e.infects,
            lambda e: e.past.fading,
            hypotheses=kappa >= 1,
        ),
        Property(
            "karmakar/claim-1",
            "early movers go to 1",
            "In the proofs of Theorems 1, 5 and 7: an agent that moves before agent 1 plays 1.",
            lambda e: e.choice.action == 1,
            lambda e: e.waiting,
            hypotheses=And(_LASTING, Or(Eq(a, 0), tau >= 1 / (n - 1))),
        ),
        Property(
            "karmakar/claim-2",
            "whom agent 1's first move infects",
            "In the proof of Theorem 7: if fewer than α̃ have moved before it, agent 1's first move infects just those.",
            lambda e: e.after.infected == {i for i, x in enumerate(e.midway.actions) if x == 1},
            lambda e: e.past.waiting and not e.waiting and _few_moved_first(e),
            hypotheses=_THEOREM_7,
        ),
        Property(
            "karmakar/claim-3",
            "the next healthy mover rises",
            "If Claim 2 leaves fewer than ᾱ infected, a healthy agent that moves next plays at least a.",
            lambda e: e.choice.action >= e.value(a),
            lambda e: _healthy_move_follows(e) and len(e.before.infected) < e.value(alpha_bar),
            hypotheses=_THEOREM_7,
        ),
        Property(
            "karmakar/claim-4",
            "the next healthy mover falls",
            "If Claim 2 leaves ᾱ or more infected, a healthy agent that moves next plays strictly between τ and a.",
            lambda e: e.value(tau) < e.choice.action < e.value(a),
            lambda e: _healthy_move_follows(e) and len(e.before.infected) >= e.value(alpha_bar),
            hypotheses=_THEOREM_7,
            erratum="The only agent still healthy plays τ itself. This is the case that Theorem 7 overlooks.",
            corrected=lambda e: (
                e.choice.action == e.value(tau)
                if len(e.before.healthy) == 1
                else e.value(tau) < e.choice.action < e.value(a)
            ),
        ),
    ),
}

NO_DEVIATION: Property[ChosenAction] = Property(
    "karmakar/theorem-13-deviations",
    "nobody gains by any other action",
    "In the profile of Theorem 13, no agent gains by any other action in [0, 1].",
    ChosenAction.is_best,
    hypotheses=_LASTING,
)
UNIQUE = PrintedStatement(
    "karmakar/theorem-13-uniqueness",
    "there is just one equilibrium",
    "The game of Theorem 13 has exactly one pure equilibrium, symmetric or not.",
    hypotheses=_LASTING,
)
# A limit of an ordering in which everyone keeps moving is a profile of best responses, since these are continuous.
SAME_LIMIT: Property[Snapshot] = Property(
    "karmakar/lemma-10",
    "the healthy share one limit action",
    "In the limit the infected play 1, and all the healthy play alike. It is checked on every profile of best "
    "responses, for each number infected.",
    lambda limit: limit.infected_play_one and len({limit.actions[i] for i in limit.healthy}) == 1,
    hypotheses=_LASTING,
)
SLOWER = PrintedStatement(
    "karmakar/section-4.3",
    "slower recovery, later extinction",
    "The expected time to extinction is greater at κ + 1 than at κ. The paper reports this from simulations.",
    hypotheses=And(kappa >= 1, Or(Eq(a, 0), Eq(a, 1))),
)
