"""The models, each with the options that its public class takes."""

from dataclasses import replace

from exactepi.catalogue.descriptions import Grid, Kind, Model, Option, Section
from exactepi.catalogue.options import AGENTS, INFECTED, NETWORK, N, explained, parameter

MOST_NODES = 2_000_000  # In any network.

A = replace(parameter("a", "Initial action, in [0, 1].", interval="[0, 1]"), words=("uniform",))
TAU = replace(parameter("tau", "Immunity, in (0, 1].", interval="(0, 1]"), words=("uniform",))
RECOVERY = replace(
    parameter("recovery", "Epochs from infection to recovery. Default: no recovery.", kind=Kind.PLAIN), metavar="KAPPA"
)

PROCESS = Model(
    name="process",
    title="the best-response process",
    short_title="the process",
    group=None,
    member="agent",
    members="agents",
    public_class="exactepi.process.model:Process",
    options=(N, NETWORK, A, TAU, INFECTED, RECOVERY, AGENTS),
    most_members=100_000,
    uses_weights=True,
    judge_paper="exactepi.verification.process.karmakar:verify_process",
    judge_claims="exactepi.verification.process.user_claims:of_process",
    claim_parameters=("n", "a", "a1", "tau", "kappa", "max_degree", "mean_degree"),
    claim_quantities=("mean", "variance", "P"),
)

BETA = parameter("beta", "Chance that a contact transmits, in [0, 1].", interval="[0, 1]")
DELTA = parameter("delta", "Chance of healing in a step, in (0, 1].", interval="(0, 1]")
C0 = parameter("c0", "Payoff of socialising, above 0. Default: 1.", interval="(0, inf)")
C1 = parameter("c1", "Risk aversion of the healthy, 0 or more.", interval="[0, inf)")
C2 = parameter("c2", "Empathy of the sick, 0 or more.", interval="[0, inf)")
UNDECIDED = Option(
    "undecided",
    "RULE",
    "Who gives way in a tie: sick-isolate (default), healthy-isolate or by-cost.",
    section=Section.MODEL,
    grid=Grid.WORDS,
    in_heading=True,
)

BURDENS = ("expected_time", "sick_steps", "infections", "isolated_steps", "welfare_lost", "mean_prevalence")

SIS = Model(
    name="sis",
    title="the SIS game",
    short_title="the game",
    group="sis",
    member="person",
    members="people",
    public_class="exactepi.sis.model:SISGame",
    options=(
        NETWORK,
        explained(N, "Number of people, who all meet each other."),
        INFECTED,
        BETA,
        DELTA,
        C0,
        C1,
        C2,
        UNDECIDED,
        AGENTS,
    ),
    most_members=MOST_NODES,
    uses_weights=False,
    judge_paper="exactepi.verification.sis.eksin:verify_game",
    judge_claims="exactepi.verification.sis.user_claims:of_game",
    claim_parameters=("n", "beta", "delta", "c0", "c1", "c2", "max_degree", "mean_degree"),
    claim_quantities=("r0", "r_star", "price_of_anarchy", "price_of_stability", *BURDENS),
)

MODELS = {model.name: model for model in (PROCESS, SIS)}
