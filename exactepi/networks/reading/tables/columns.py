"""Which columns of a table are the ends of an edge, its weight and its time, and how the options choose them."""

from dataclasses import dataclass, replace

from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.tables.headers import role
from exactepi.networks.reading.tables.rows import SAMPLE, Rows
from exactepi.networks.reading.weights import is_whole, is_zero
from exactepi.values.errors import quote

SQUARE = "if it is a matrix, make it square, with a row and a column for each node"
JOIN = "+"


@dataclass(frozen=True)
class Columns:
    """Places in a row, from 0. If several columns name each end, `parts` has the source's and then the target's."""

    source: int
    target: int
    weight: int | None = None
    time: int | None = None
    parts: tuple[tuple[int, ...], ...] = ()

    @property
    def places(self) -> dict[str, tuple[int, ...]]:
        """The columns that are used, by what they hold."""
        source, target = self.parts or ((self.source,), (self.target,))
        others = {"weight": self.weight, "time": self.time}
        return {"source": source, "target": target} | {name: (k,) for name, k in others.items() if k is not None}


def chosen_columns(wanted: tuple[str, ...], header: list[str] | None) -> Columns:
    """The columns of an edge list that `--columns` asks for."""
    places = _places_by_role(wanted, header)
    sources, targets, weights = (places.get(name, []) for name in ("source", "target", "weight"))
    if len(sources) == 1 and len(targets) > 1 and JOIN not in "".join(wanted):
        raise Refusal(
            f"{quote(','.join(wanted))} names one source and several targets",
            "if each row is a node and its neighbours, give --layout adjacency",
        )
    if not sources or not targets or len(weights) > 1:
        raise Refusal(
            f"{quote(','.join(wanted))} does not name one source and one target",
            "say what each column is, as in --columns source,target,weight",
        )
    weight, time = (places[name][-1] if name in places else None for name in ("weight", "time"))
    parts = (tuple(sources), tuple(targets)) if len(sources + targets) > 2 else ()
    return Columns(sources[0], targets[0], weight, time, parts)


def _places_by_role(wanted: tuple[str, ...], header: list[str] | None) -> dict[str | None, list[int]]:
    """`wanted` says what each column is in turn, or has the header's names for the source, target and weight."""
    known = [cell.casefold() for cell in header or ()]
    roles = [role(name) for name in wanted]
    roles_are_given = {"source", "target"} <= set(roles)
    places = [[k] for k in range(len(wanted))]
    if named := places_in_header(wanted, header):
        if not roles_are_given or len(wanted) < len(known):
            places = named
        if not roles_are_given or any(len(parts) > 1 for parts in named):
            in_turn = iter(["source", "target", "weight"])
            roles = [found if found == "time" else next(in_turn, None) for found in roles]
        elif roles.count(None) == 1 and "weight" not in roles:
            roles[roles.index(None)] = "weight"
    by_role: dict[str | None, list[int]] = {}
    for found, parts in zip(roles, places, strict=True):
        by_role.setdefault(found, []).extend(parts)
    return by_role


def places_in_header(wanted: tuple[str, ...], header: list[str] | None) -> list[list[int]] | None:
    """The places of each name, which may join several with a plus. None unless the header has them all."""
    known = [cell.casefold() for cell in header or ()]
    places = []
    for name in map(str.casefold, wanted):
        parts = [name] if name in known else [part.strip() for part in name.split(JOIN)]
        if not all(part in known for part in parts):
            return None
        places.append([known.index(part) for part in parts])
    return places


def with_weights(columns: Columns, wanted: str, table: Rows) -> Columns:
    """The columns with the weight that `--weights` asks for, by name or by number from 1."""
    names = [cell.casefold() for cell in table.header or ()]
    place = None
    if wanted.casefold() in names:
        place = names.index(wanted.casefold())
    elif is_whole(wanted):
        place = int(wanted) - 1
    ends = columns.places["source"] + columns.places["target"]
    if place not in range(max(map(len, table.rows))) or place in ends:
        raise Refusal(f"has no column {quote(wanted)} beside the ends", "give --weights a column's name or number")
    return replace(columns, weight=place, time=None if columns.time == place else columns.time)


def has_many_zeros(rows: list[list[str]]) -> bool:
    """Whether over a third of the cells are 0, as in a matrix and seldom in an edge list."""
    cells = [cell for row in rows[:SAMPLE] for cell in row]
    return 3 * sum(map(is_zero, cells)) > len(cells)


def lists_all_pairs(rows: list[list[str]], source: int, target: int, labels: int) -> bool:
    """Whether every two of so many labels have a row. Then only another column can say who is linked."""
    pairs = labels * (labels - 1) // 2
    if pairs <= 1 or len(rows) < pairs:
        return False
    full = (row for row in rows if max(source, target) < len(row))
    return len({frozenset((row[source], row[target])) for row in full if row[source] != row[target]}) == pairs
