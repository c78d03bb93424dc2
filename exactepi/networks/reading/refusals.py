"""How a reader turns a file down."""

from exactepi.values.errors import InputError

EXPORT = "save it as GraphML or as an edge list"
SHRINK = "save a part of the network"


class Refusal(InputError):
    """A problem, with at least one remedy: an option that gives the right network, or a change to the file."""

    def __init__(self, problem: str, remedy: str, *others: str) -> None:
        super().__init__(problem, remedy, *others)
        self.problem, self.remedies = problem, (remedy, *others)

    def __str__(self) -> str:
        return f"{self.problem}; {', or '.join(self.remedies)}"

    def without_options(self) -> str:
        """For a file other than the network's, to which the reading options do not apply."""
        return f"{self.problem}; {', or '.join(remedy for remedy in self.remedies if '--' not in remedy)}"


def at(line: int | None) -> str:
    return f"line {line}: " if line else ""
