"""The commands of the SIS empathy game."""

from dataclasses import replace

from exactepi.catalogue.descriptions import Command, Grid, Option, Ranked
from exactepi.catalogue.models import BETA, BURDENS, C2, DELTA, SIS, UNDECIDED
from exactepi.catalogue.options import (
    AS_PUBLISHED,
    BUDGET,
    CLAIMS,
    INFECTED,
    MINOR_CLAIMS,
    SAME_LAW,
    SAMPLING,
    SYMBOLIC,
    TIMEOUT,
    explained,
    parameter,
)

POWER_LAW = replace(parameter("power_law", "In place of a network, P(k) ~ k^-GAMMA on -n nodes."), metavar="GAMMA")
METHOD = Option("method", "METHOD", "auto (default), exact or enclosure.")
STEPS = Option("steps", "T", "Number of steps.", grid=Grid.NUMBERS, in_heading=True)
IN_BETA_AND_DELTA = explained(SYMBOLIC, "Also give formulas in beta and delta, which then need not be given.")

# For the commands that see the costs only through the strategy played.
BY_PLAY = "exactepi.batch.plays:cell_key"
STAR = "--network star:4 --beta 0.4 --delta 0.2 --c1 0.4"


def _on_the_chain(
    by: str, estimates: dict[str, str], sampled_by: str = "sis simulate", **sampling: str | int
) -> Ranked:
    """How a command that solves the chain is ranked. An enclosure's cost grows slowly as it narrows."""
    return Ranked(
        by=by,
        first_tolerance="1e-4",
        quickest={"method": "enclosure"},
        sampled_by=sampled_by,
        sampling=sampling,
        estimates=estimates,
    )


SIS_COMMANDS = (
    Command(
        name="sis equilibrium",
        summary="Who socialises, and who stays home? This gives the strategy played, and the rounds that lead to it.",
        example="--network star:4 --c1 0.4 --c2 0.5",
        model=SIS,
        call="exactepi.sis.model:SISGame.equilibrium",
        takes_model=True,
        result="exactepi.results.sis.stage:Equilibrium",
        options=(*SIS.options, Option("all", None, "Also list every equilibrium.", grid=Grid.NEVER), TIMEOUT),
        ignored=(BETA, DELTA),
        plot_title="Who socialises in equilibrium",
        ranked=Ranked(by="-welfare"),
    ),
    Command(
        name="sis anarchy",
        summary="How much welfare does selfishness lose? This gives the optimum, and the worst and best equilibrium.",
        example="--network star:4 --c1 2 --c2 0.5",
        model=SIS,
        call="exactepi.sis.model:SISGame.anarchy",
        takes_model=True,
        result="exactepi.results.sis.stage:Anarchy",
        options=(*SIS.options, TIMEOUT),
        ignored=(BETA, DELTA, UNDECIDED),
        plot_title="Who socialises when welfare is greatest",
        ranked=Ranked(by="-worst"),
        keeps_bounds=True,
    ),
    Command(
        name="sis reproduction",
        summary="How many does the first case infect? This gives the true R0 and R*.",
        example=f"{STAR} --c2 0.25",
        model=SIS,
        call="exactepi.sis.model:SISGame.reproduction",
        takes_model=True,
        result="exactepi.results.sis.chain:Reproduction",
        options=(*SIS.options, METHOD, IN_BETA_AND_DELTA, *BUDGET),
        ignored=(INFECTED,),
        ranked=_on_the_chain("r0", {"r0": "r0", "r_star": "r_star"}, steps=0),
        cell_key=BY_PLAY,
    ),
    Command(
        name="sis eradication",
        summary="How long until nobody is sick? This gives the mean time, and with --steps its law.",
        example=f"{STAR} --c2 0.25",
        model=SIS,
        call="exactepi.sis.model:SISGame.eradication",
        takes_model=True,
        result="exactepi.results.sis.chain:Eradication",
        options=(
            *SIS.options,
            STEPS,
            METHOD,
            IN_BETA_AND_DELTA,
            *BUDGET,
        ),
        plot_title="How long the disease lasts",
        ranked=_on_the_chain("expected_time", {"expected_time": "mean_time"}, steps=1000),
        cell_key=BY_PLAY,
    ),
    Command(
        name="sis burden",
        summary="What does an outbreak cost? This gives the sickness, isolation and lost welfare until it ends.",
        example=f"{STAR} --c2 0.25",
        model=SIS,
        call="exactepi.sis.model:SISGame.burden",
        takes_model=True,
        result="exactepi.results.sis.burden:Burden",
        options=(
            *SIS.options,
            explained(METHOD, "auto (default), exact, enclosure or sample."),
            explained(STEPS, "Under --method sample, the most steps in a run. Default: 1000."),
            *SAMPLING,
            *BUDGET,
        ),
        plot_title="What an outbreak costs",
        ranked=_on_the_chain(
            "expected_time", {name: name for name in BURDENS}, "sis burden", method="sample", steps=1000
        ),
        cell_key=None,  # The welfare lost depends on the costs themselves, and not only on the strategy played.
    ),
    Command(
        name="sis after",
        summary="Who is sick after some steps? This gives the law of their number, and each person's risk.",
        example=f"{STAR} --c2 0.25 --steps 3",
        model=SIS,
        call="exactepi.sis.model:SISGame.after",
        takes_model=True,
        result="exactepi.results.distribution:Distribution",
        options=(*SIS.options, STEPS, METHOD, *BUDGET),
        plot_title="The {of} after {steps}",
        ranked=_on_the_chain("mean", SAME_LAW),
        cell_key=BY_PLAY,
    ),
    Command(
        name="sis empathy",
        summary="How much empathy keeps R0 below 1? This gives R0 and R* for every c2, and the critical empathies.",
        example=STAR,
        model=SIS,
        call="exactepi.sis.model:SISGame.empathy",
        takes_model=True,
        result="exactepi.results.sis.chain:Empathy",
        options=(*SIS.options, METHOD, *BUDGET),
        ignored=(INFECTED, C2),
        plot_title="The reproduction numbers as empathy c₂ grows",
    ),
    Command(
        name="sis bounds",
        summary="What do the paper's bounds and thresholds come to, on a network or a power law?",
        example="--power-law 2 -n 100 --beta 0.2 --delta 0.2 --c2 0.3",
        model=SIS,
        call="exactepi.sis.model:SISGame.bounds",
        takes_model=True,
        result="exactepi.results.sis.numbers:Bounds",
        options=(*SIS.options, POWER_LAW, SYMBOLIC, TIMEOUT),
        ignored=(INFECTED, UNDECIDED),
    ),
    Command(
        name="sis verify",
        summary="Do the paper's claims hold in this game? Each one that applies is set against enumeration.",
        example="--network path:2 --beta 0.2 --delta 0.2 --c1 0.9 --c2 0.9",
        model=SIS,
        call="exactepi.verification.verify:verify",
        takes_model=True,
        result="exactepi.results.report:Report",
        options=(*SIS.options, POWER_LAW, CLAIMS, MINOR_CLAIMS, AS_PUBLISHED, *BUDGET),
    ),
    Command(
        name="sis simulate",
        summary="What do random runs give? This estimates the course of the disease, for any size.",
        example="--network karate --beta 0.2 --delta 0.2 --c1 0.24 --c2 0.3 --steps 50 --samples 200",
        model=SIS,
        call="exactepi.sis.model:SISGame.simulate",
        takes_model=True,
        result="exactepi.results.sis.simulation:Simulation",
        options=(
            *SIS.options,
            STEPS,
            Option(
                "initial",
                "one|SHARE",
                "Draw who is sick at first for each run: one person, or a share.",
                grid=Grid.NUMBERS,
                words=("one",),
                in_heading=True,
            ),
            Option("fresh", None, "Draw a new scale-free network for each run.", in_heading=True),
            Option("trajectory", None, "Add the first run, step by step, with its welfare.", grid=Grid.NEVER),
            *SAMPLING,
            TIMEOUT,
        ),
        plot_title="Random runs of {steps} of the SIS game",
        ranked=Ranked(by="mean_time", is_sampled=True),
        cell_key=BY_PLAY,
    ),
    Command(
        name="sis export",
        summary="Write the chain for Storm (-o chain.drn), or the stage game for Gambit (-o game.nfg).",
        example=f"{STAR} --c2 0.25 -o chain.drn",
        model=SIS,
        call="exactepi.sis.model:SISGame.export",
        takes_model=True,
        result="exactepi.results.sis.export:Export",
        options=(
            *SIS.options,
            Option("of", "WHAT", "chain or game. Default: by -o's extension, or else chain."),
            TIMEOUT,
        ),
        own_formats={"drn": {"of": "chain"}, "nfg": {"of": "game"}},
    ),
)
