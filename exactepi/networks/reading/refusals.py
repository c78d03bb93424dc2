"""How a reader turns a file down."""

from collections.abc import Collection

from exactepi.values.errors import InputError, quote

EXPORT = "save it as GraphML or as an edge list"
SHRINK = "save a part of the network"
IGNORE_WEIGHTS = "ignore the weights with --weights none"
HEADER_OR_NOT = "give --header or --no-header"
TWO_MODE = "if it is a two-mode matrix, such as people by events, list its links as edges"
_MOST_LISTED = 4


class Refusal(InputError):
    """A problem, with at least one remedy: an option that gives the right network, or a change to the file."""

    def __init__(self, problem: str, remedy: str, *others: str) -> None:
        super().__init__(problem, remedy, *others)
        self.problem, self.remedies = problem, (remedy, *others)

    def __str__(self) -> str:
        return f"{self.problem}; {', or '.join(self.remedies)}"

    def without_options(self) -> str:
        """The message for a table of nodes or of agents, to which no reading option applies but the encoding."""
        remedies = [remedy for remedy in self.remedies if "--" not in remedy.replace("--encoding", "")]
        return f"{self.problem}; {', or '.join(remedies)}"


def at(line: int | None) -> str:
    """The opening of a message about a line, which is empty if the line is not known."""
    return f"line {line}: " if line else ""


def listed(names: Collection[str]) -> str:
    """The first few names in quotes, and how many more there are."""
    shown = ", ".join(quote(name) for name in list(names)[:_MOST_LISTED])
    if len(names) <= _MOST_LISTED:
        return shown
    return f"{shown} and {len(names) - _MOST_LISTED:,} more"
