"""What many runs add up to. All is whole numbers, so the order in which parts are added cannot matter."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from enumeration.sis.sampling import RunRecords


class Sums(NamedTuple):
    """Of the number sick at one step, over the runs."""

    total: int
    squares: int
    fewest: int
    most: int

    def joined(self, other: "Sums") -> "Sums":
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
    sick = found.sick.astype(np.int64)
    columns = sick.sum(axis=0), (sick * sick).sum(axis=0), sick.min(axis=0), sick.max(axis=0)
    time, last, r0, r_star = (Counter(values.tolist()) for values in (found.time, sick[:, -1], found.r0, found.r_star))
    course = list(map(Sums, *(column.tolist() for column in columns)))
    return Tally(time, last, r0, r_star, course, found.infections, found.ever_sick)
