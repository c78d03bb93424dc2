"""What the SIS game's results look like."""

from collections.abc import Collection
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from exactepi.files.drawings.common import draw, draw_network, kind_of, named_bars
from exactepi.files.plots import BLUE, GREY, ORANGE, SKY, VERMILION
from exactepi.networks import Network
from exactepi.results.sis import Anarchy, Empathy, Equilibrium, Simulation


def draw_profile(axes: Any, network: Network, sick: Collection[Any], social: Collection[Any], **styles: Any) -> None:
    """Colour is health, a filled node socialises, and a heavy edge can transmit."""
    ill, out = ({str(label) for label in group} for group in (sick, social))
    names = [str(label) for label in network.labels]
    colors = [VERMILION if name in ill else SKY for name in names]

    def risky(u: Any, v: Any) -> bool:
        return {str(u), str(v)} <= out and (str(u) in ill) != (str(v) in ill)

    fills = [color if name in out else "white" for name, color in zip(names, colors, strict=True)]
    draw_network(axes, network, node_color=fills, edgecolors=colors, linewidths=2, heavy=risky, **styles)


def profile_legend(figure: Any) -> None:
    handles = [
        Line2D([], [], marker="o", linestyle="", markersize=9, mew=2, mec=color, mfc=fill, label=f"{health}, {action}")
        for health, color in (("sick", VERMILION), ("healthy", SKY))
        for action, fill in (("socialises", color), ("isolates", "white"))
    ]
    handles.append(Line2D([], [], color="black", linewidth=2.4, label="can transmit"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3 if figure.figure.get_figwidth() < 8 else 5)


@draw.register
def _profile(result: Equilibrium | Anarchy, figure: Figure) -> None:
    figure.set_size_inches(6.4, 5.6)
    axes, played = figure.subplots(), isinstance(result, Equilibrium)
    social = result.social if isinstance(result, Equilibrium) else result.optimal_social
    draw_profile(axes, result.input["network"], result.input["infected"], social)
    axes.set_title("The strategy played" if played else "An optimal profile")
    profile_legend(figure)


@draw.register
def _empathy(result: Empathy, figure: Figure) -> None:
    figure.set_size_inches(8, 3.8)
    printed = result.critical_empathy_equation_3, result.critical_empathy_equation_6
    right = 1.1 * max(float(result.rows[-1].lower), float(result.input["c0"]), *map(float, printed))
    panels = zip(figure.subplots(1, 2, sharey=True), ("r0", "r_star"), ("R0", "R*"), printed, strict=True)
    for axes, key, name, closed_form in panels:
        values = [getattr(row, key) for row in result.rows]
        for row, value in zip(result.rows, values, strict=True):
            ends = float(row.lower), right if row.upper is None else float(row.upper)
            axes.plot(ends, [float(value)] * 2, color=BLUE)
            for x, closed in zip(ends, (row.lower_closed, row.upper_closed), strict=True):
                if x < right:
                    axes.plot(
                        x,
                        float(value),
                        "o",
                        markersize=4,
                        color=BLUE,
                        mfc=BLUE if closed else "white",
                        zorder=3 + closed,
                    )
        axes.axhline(1, color=GREY, linewidth=0.8)
        true = getattr(result, f"critical_empathy_{key}")
        axes.axvline(float(true), color="black", linestyle=":", label="true critical empathy")
        axes.axvline(float(closed_form), color=ORANGE, linestyle="--", label="the paper's Equation 3 or 6")
        axes.set(xlabel="empathy c2", ylabel=f"{name} ({kind_of(values)})", xlim=(-0.02 * right, right))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)


@draw.register
def _simulation(result: Simulation, figure: Figure) -> None:
    if not result.trajectory:
        shares = {
            "runs eradicated": result.eradicated,
            "prevalence": result.prevalence,
            "R0": result.r0,
            "R*": result.r_star,
        }
        named_bars(figure.subplots(), list(shares), list(shares.values()), "value")
        return
    people, welfare = figure.subplots(2, sharex=True)
    steps = [state.step for state in result.trajectory]
    people.step(steps, [state.sick for state in result.trajectory], where="post", color=VERMILION, label="sick")
    people.step(
        steps, [state.social for state in result.trajectory], "--", where="post", color=BLUE, label="socialising"
    )
    people.set(ylabel="people", title="One random run", ylim=(0, None))
    people.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    welfare.step(steps, [float(state.welfare) for state in result.trajectory], where="post", color="black")
    welfare.set(xlabel="step", ylabel="welfare")
    welfare.xaxis.set_major_locator(MaxNLocator(integer=True))
