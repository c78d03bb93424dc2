"""A place in a result, and a difference that is found there."""

from dataclasses import dataclass, replace

ABSENT = "absent"


@dataclass(frozen=True)
class Difference:
    """What a file says at one place, beside what is found now.

    If it is not `refuted`, the two may both be right, but the file says more than the recomputation can confirm.
    """

    where: str
    saved: object
    new: object
    refuted: bool = True


@dataclass(frozen=True)
class ResultPlace:
    """A path into a result, such as ``rows[3].values[mean]``.

    `name` is its last field or key. It is `partial` if a budget ran out on either side, so that one may know more.
    """

    where: str = ""
    name: str = ""
    partial: bool = False

    def field(self, name: str) -> "ResultPlace":
        """The place of a record's field."""
        return replace(self, where=f"{self.where}.{name}".lstrip("."), name=name)

    def item(self, key: object) -> "ResultPlace":
        """The place of one item of a list, a mapping or a law."""
        return replace(self, where=f"{self.where}[{key}]", name=str(key))

    def differs(self, saved: object, new: object) -> Difference:
        """The finding that the file is wrong here."""
        return Difference(self.where, saved, new)

    def unconfirmed(self, saved: object, new: object) -> Difference:
        """The finding that the recomputation knows too little here to judge the file."""
        return Difference(self.where, saved, new, refuted=False)
