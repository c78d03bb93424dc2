"""A user's script, which CI checks with `mypy --strict`. It is never run.

Each line that ignores an error must have that error, since `--strict` reports an ignore that is not needed.
"""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import assert_type

import numpy as np

import exactepi
from exactepi import Claim, Enclosure, Estimate, Law, Network, Process, SISGame, results
from exactepi.testing import assert_claim, assert_same_law


def right() -> None:
    graph = exactepi.network(Path("contacts.csv"), columns=["source", "target"], repeats="max")
    assert_type(graph, Network)
    process = Process(graph, a={"Ann": "1/2", "Bo": 0.2}, tau=Fraction(1, 4), infected=["Ann"])
    Process(np.ones((3, 3)), a=[0, 0.5, "1/3"], tau=Decimal("0.3"), recovery=np.int64(2))
    limit = process.limit("set", method="enumeration", timeout=10)
    assert_type(limit, results.Distribution)
    assert_type(limit.law, Law)
    assert_type(process.after(5)[2], Fraction | Enclosure | Estimate)
    assert_type(process.extinction(), results.Extinction)
    assert_type(process.trace(["Ann", "Bo"]), results.Trace)
    assert_same_law(limit, {1: 0.5, 2: Fraction(1, 2)})
    limit.save("law.tex", "latex", digits=3)
    game = SISGame("star:4", beta=0.4, delta={1: "0.2"}, c1=0, c2=0, undecided="by-cost")
    assert_type(game.eradication(method="exact"), results.Eradication)
    assert_type(game.equilibrium(all=True), results.Equilibrium)
    claim = Claim("mine", claim="P(n) >= 1/2")
    assert_type(exactepi.verify(game, claims=[claim, "mine.toml"]), results.Report)
    assert_claim(claim)
    assert_type(exactepi.derive(of="actions").at(n=5, a=0, tau="0.3"), Law)
    assert_type(exactepi.derive(of="mean").at(n=5, a=0, tau="0.3"), Fraction)
    assert_type(exactepi.rank("sis burden", set={"beta": 0}, n=3), results.Ranking)
    assert_type(exactepi.phases(n=3).at(a="1/2", tau="0.32"), Law | None)
    assert_type(exactepi.table(n=3, a=0), results.RangeTable)
    assert_type(exactepi.sweep("sis simulate", {"c2": [0, 0.5], "c1": "0:1:0.1"}, n=3), results.Sweep)
    assert_type(exactepi.check("law.json", limit).verdicts, dict[str, str])


def wrong(process: Process, game: SISGame) -> None:
    Process(n=[5], a=0, tau=1)  # type: ignore[arg-type]
    Process(5, a=0, tau=1)  # type: ignore[arg-type]
    Process(n=5, a=process, tau=1)  # type: ignore[arg-type]
    process.limit("median")  # type: ignore[arg-type]
    process.limit(method="exact")  # type: ignore[arg-type]
    process.after(None)  # type: ignore[arg-type]
    process.limit().render("yaml")  # type: ignore[arg-type]
    print(process.nash().law)  # type: ignore[attr-defined]
    SISGame("star:4", undecided="coin")  # type: ignore[arg-type]
    game.eradication(method="theorem")  # type: ignore[arg-type]
    game.simulate(10, samples=[1])  # type: ignore[arg-type]
    exactepi.network("contacts.csv", repeats="mean")  # type: ignore[arg-type]
    exactepi.verify("star:4")  # type: ignore[arg-type]
    exactepi.derive(of="action-sum")  # type: ignore[call-overload]
    exactepi.sweep("limits", {"n": [3]})  # type: ignore[arg-type]
    exactepi.load(3)  # type: ignore[arg-type]
    exactepi.limit()  # type: ignore[attr-defined]
