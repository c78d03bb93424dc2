"""The calls of `SISGame` that solve its Markov chain."""

from typing import Literal, TypeAlias, cast

from enumeration.sis.chain.methods import METHODS
from exactepi.results.distribution import Distribution
from exactepi.results.sis.burden import Burden
from exactepi.results.sis.chain import Empathy, Eradication, Reproduction
from exactepi.running.work import SAMPLES, TIMEOUT, TOLERANCE, budgeted, read_sampling, read_timeout, read_tolerance
from exactepi.running.workers import read_workers
from exactepi.sis import chain
from exactepi.sis.burden import burden
from exactepi.sis.inputs import CHAIN, MAX_STEPS, PLAY, Given, Setup
from exactepi.values.numbers import Numeric, choice, whole
from exactepi.values.quantities import Quantity

Method: TypeAlias = Literal["auto", "exact", "enclosure"]

SAMPLED_STEPS = 1_000


class ChainCalls:
    """The part of `SISGame` that answers questions about the whole epidemic."""

    _setup: Setup

    def reproduction(
        self,
        *,
        method: Method = "auto",
        symbolic: bool = False,
        tolerance: Numeric = TOLERANCE,
        timeout: Numeric = TIMEOUT,
    ) -> Reproduction:
        """R0 and R*: the expected transmissions by the one person sick at first, before they first heal.

        Parameters
        ----------
        method : {"auto", "exact", "enclosure"}
            "auto" is exact where that should take under half the time allowed.
        symbolic : bool
            Also give both as formulas in β and δ, which then need not be given.
        tolerance : number
            The width at which an enclosure is good enough, relative above 1.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Reproduction

        Examples
        --------
        >>> import exactepi
        >>> found = exactepi.SISGame("star:4", beta="0.4", delta="0.2", c1="0.4", c2="0.6").reproduction()
        >>> found.r0, found.r_star
        (Fraction(27, 34), Fraction(9, 17))
        """
        given = self._chain_arguments("", method, tolerance, timeout, symbolic=symbolic)
        with budgeted(timeout, "a smaller network" if symbolic else chain.ADVICE) as budget:
            return chain.reproduction(self._setup, given, budget)

    def r0(self, *, method: Method = "auto", tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Quantity:
        """The expected transmissions by a patient zero drawn uniformly, before they first heal.

        Parameters
        ----------
        method : {"auto", "exact", "enclosure"}
            "auto" is exact where that should take under half the time allowed.
        tolerance : number
            The width at which an enclosure is good enough, relative above 1.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Fraction or Enclosure

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("path:2", beta="1e-5", delta="0.2", c1=0, c2=0).r0()
        Fraction(9, 180004)
        """
        return cast(Quantity, self.reproduction(method=method, tolerance=tolerance, timeout=timeout).r0)

    def r_star(
        self, *, method: Method = "auto", tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT
    ) -> Quantity:
        """The expected transmissions by a patient zero drawn in proportion to degree, before they first heal.

        Parameters
        ----------
        method : {"auto", "exact", "enclosure"}
            "auto" is exact where that should take under half the time allowed.
        tolerance : number
            The width at which an enclosure is good enough, relative above 1.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Fraction or Enclosure

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("star:4", beta="0.4", delta="0.2", c1="0.4", c2="0.6").r_star()
        Fraction(9, 17)
        """
        return cast(Quantity, self.reproduction(method=method, tolerance=tolerance, timeout=timeout).r_star)

    def eradication(
        self,
        steps: Numeric | None = None,
        *,
        method: Method = "auto",
        symbolic: bool = False,
        tolerance: Numeric = TOLERANCE,
        timeout: Numeric = TIMEOUT,
    ) -> Eradication:
        """The number of steps until nobody is sick: its mean, and if asked its law.

        Parameters
        ----------
        steps : int, optional
            Also give the law of the time up to this step, with the chance of a later one as ``law.unlisted``.
        method : {"auto", "exact", "enclosure"}
            "auto" is exact where that should take under half the time allowed.
        tolerance : number
            The width at which an enclosure is good enough, relative above 1.
        timeout : number
            The seconds allowed.
        symbolic : bool
            Also give the mean as a formula in β and δ.

        Returns
        -------
        Eradication

        Examples
        --------
        >>> import exactepi
        >>> found = exactepi.SISGame("path:2", beta="1/2", delta="1/2", c1=0, c2=0).eradication(steps=2)
        >>> found.expected_time, found.law[1], found.law.unlisted
        (Fraction(4, 1), Fraction(1, 4), Fraction(9, 16))
        """
        last = None if steps is None else whole(steps, "steps", 0, chain.MAX_LAW_STEPS)
        given = self._chain_arguments("infected", method, tolerance, timeout, steps=last, symbolic=symbolic)
        advice = f"fewer --steps, or {chain.ADVICE}" if last else chain.ADVICE
        with budgeted(timeout, "a smaller network" if symbolic else advice) as budget:
            return chain.eradication(self._setup, given, budget)

    def burden(
        self,
        *,
        method: Literal["auto", "exact", "enclosure", "sample"] = "auto",
        tolerance: Numeric = TOLERANCE,
        steps: Numeric = SAMPLED_STEPS,
        samples: Numeric = SAMPLES,
        seed: Numeric = 0,
        jobs: Numeric = 1,
        scheduler: str | None = None,
        timeout: Numeric = TIMEOUT,
    ) -> Burden:
        """What the outbreak costs until it ends: the expected sickness, infections, isolation and welfare lost.

        Parameters
        ----------
        method : {"auto", "exact", "enclosure", "sample"}
            "auto" is exact where that should take under half the time allowed, and never samples. "sample" takes a
            network of any size, and estimates the sums over the first `steps` from the same runs as `simulate`.
        tolerance : number
            The width at which an enclosure is good enough, relative above 1.
        steps : int
            The steps after which a random run is cut off.
        samples : int
            The number of random runs.
        seed : int
            The seed of the runs.
        jobs : int
            The processes to sample in, on this machine.
        scheduler : str, optional
            The address of a Dask cluster to sample on instead.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Burden

        Examples
        --------
        >>> import exactepi
        >>> found = exactepi.SISGame("path:2", beta="1/2", delta="1/2", c1=0, c2=0).burden()
        >>> found.infections, found.sick_steps_by_person
        (Fraction(3, 2), {1: Fraction(3, 1), 2: Fraction(2, 1)})
        """
        method = choice(method, "method", ("auto", "exact", "enclosure", "sample"))
        runs: Given = {"steps": whole(steps, "steps", 1, MAX_STEPS), **read_sampling(samples, seed)}
        workers = read_workers(jobs, scheduler)
        if method != "sample":
            given = self._chain_arguments("infected", method, tolerance, timeout)
            with budgeted(timeout, "--method sample") as budget:
                return burden(self._setup, given, budget)
        from exactepi.sis import sampled_burden, simulation  # These load Numba.

        given = self._setup.arguments(f"infected {CHAIN}", method=method, **runs, timeout=read_timeout(timeout))
        with budgeted(timeout, simulation.ADVICE) as budget:
            return sampled_burden.sampled_burden(self._setup, given, workers, budget)

    def after(
        self, steps: Numeric, *, method: Method = "auto", tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT
    ) -> Distribution:
        """The law of the number sick after some steps, and each person's probability of being sick then.

        Parameters
        ----------
        steps : int
            The number of steps.
        method : {"auto", "exact", "enclosure"}
            "auto" is exact where that should take under half the time allowed.
        tolerance : number
            The width at which an enclosure is good enough, relative above 1.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Distribution

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("path:2", beta="1/2", delta="1/4", c1=0, c2=0).after(1).infection
        {1: Fraction(3, 4), 2: Fraction(1, 2)}
        """
        given = self._chain_arguments("infected", method, tolerance, timeout, steps=whole(steps, "steps", 0, MAX_STEPS))
        with budgeted(timeout, f"fewer --steps, or {chain.ADVICE}") as budget:
            return chain.after(self._setup, given, budget)

    def empathy(
        self, *, method: Method = "auto", tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT
    ) -> Empathy:
        """R0 and R* for every empathy c2 that all might share, and the c2 above which each stays below 1.

        Parameters
        ----------
        method : {"auto", "exact", "enclosure"}
            "auto" is exact where that should take under half the time allowed.
        tolerance : number
            The width at which an enclosure is good enough, relative above 1.
        timeout : number
            The seconds allowed.

        Returns
        -------
        Empathy

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("star:4", beta="0.4", delta="0.2", c1="0.4").empathy().critical_empathy_r0
        Fraction(1, 3)
        """
        from exactepi.sis.empathy import empathy  # This and `bounds` load SymPy.

        given = self._setup.arguments("beta delta c0 c1 undecided", **_solving(method, tolerance, timeout))
        with budgeted(timeout, "`sis sweep simulate` over --c2, which estimates both numbers") as budget:
            return empathy(self._setup, given, budget)

    def _chain_arguments(
        self, used: str, method: str, tolerance: Numeric, timeout: Numeric, **options: int | None
    ) -> Given:
        solving = _solving(method, tolerance, timeout)
        if options.get("symbolic"):
            return self._setup.arguments(f"{used} {PLAY}", "beta delta", **options, **solving)
        return self._setup.arguments(f"{used} {CHAIN}", "", **options, **solving)


def _solving(method: str, tolerance: Numeric, timeout: Numeric) -> Given:
    return {
        "method": choice(method, "method", METHODS),
        "tolerance": read_tolerance(tolerance),
        "timeout": read_timeout(timeout),
    }
