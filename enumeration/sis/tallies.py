"""What many runs add up to. All is whole numbers, so the order in which parts are added cannot matter."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enumeration.sis.sampling import RunRecords


class Sums(NamedTuple):
    """The sums of one count over the runs, such as the number sick at one step, with its range."""

    total: int
    squares: int
    fewest: int
    most: int

    @classmethod
    def of_columns(cls, counts: NDArray[np.int64]) -> list["Sums"]:
        """The sums of each column of a table that has a row for each run."""
        columns = counts.sum(axis=0), (counts * counts).sum(axis=0), counts.min(axis=0), counts.max(axis=0)
        return list(map(cls, *(column.tolist() for column in columns)))

    def joined(self, other: "Sums") -> "Sums":
        """The sums over the runs of both."""
        return Sums(
            self.total + other.total,
            self.squares + other.squares,
            min(self.fewest, other.fewest),
            max(self.most, other.most),
        )


@dataclass(frozen=True)
class Tally:
    """How often each value of an outcome came up. `sick` is at the last step, and `course` has an entry a mark."""

    time: Counter[int]
    sick: Counter[int]
    r0: Counter[int]
    r_star: Counter[int]
    course: list[Sums]
    infections: NDArray[np.int64]
    ever_sick: NDArray[np.int64]

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.time + other.time,
            self.sick + other.sick,
            self.r0 + other.r0,
            self.r_star + other.r_star,
            list(map(Sums.joined, self.course, other.course)),
            self.infections + other.infections,
            self.ever_sick + other.ever_sick,
        )


def tally_of(found: RunRecords) -> Tally:
    """The tally of some runs' records."""
    sick = found.sick.astype(np.int64)
    time, last, r0, r_star = (Counter(values.tolist()) for values in (found.time, sick[:, -1], found.r0, found.r_star))
    return Tally(time, last, r0, r_star, Sums.of_columns(sick), found.infections, found.ever_sick)
