"""The columns of an edge list, from the words of its header."""

import re
import shlex
from collections import defaultdict
from itertools import permutations

from exactepi.networks.options import Options
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import IGNORE_WEIGHTS, TWO_MODE, Refusal, listed
from exactepi.networks.reading.tables.columns import JOIN, SQUARE, Columns, has_many_zeros, lists_all_pairs
from exactepi.networks.reading.tables.headers import RELATION, names_neighbours, roles_of, word_of
from exactepi.networks.reading.tables.rows import LARGE_SAMPLE, SAMPLE, column, is_filled
from exactepi.networks.reading.tables.times import are_like_a_calendar, are_times, rises
from exactepi.networks.reading.weights import MISSING, is_number, is_zero
from exactepi.values.errors import quote

_Rows = list[list[str]]
_Pair = tuple[int, int]

_HOW_LONG = re.compile(r".*(hours|hrs|minutes|mins|days|nights).*")
_WHEN = re.compile(r".*(time|when|date|step|tick|round|frame|period|sec|minute|hour|day|start|end).*")
# What tells the two ends' columns apart, as in "household1, household2" or "ego_age, alter_age".
_SIDES = [("1", "2"), ("a", "b"), ("i", "j"), ("from", "to"), ("source", "target"), ("ego", "alter")]
# Groups whose members are often numbered afresh from 1.
_GROUP = re.compile(r"(h|hh|house(hold)?|home|family|class|school|village|group|ward|site|farm|herd|team)(id|no)?")
_MOST_UNEXPLAINED = 3  # With more columns than two ends and a weight, the first two need not be the ends.
_FEW_ROWS = 3  # So few edges may well have no node in both columns.


def named_columns(header: list[str], rows: _Rows, builder: Builder) -> Columns:
    """The columns that a header names, with a lone column of numbers for the weights unless it holds times."""
    options, roles = builder.options, roles_of(header)
    if not {"source", "target"} <= set(roles):
        roles = _with_ends(header, roles, rows)
    ends = roles.index("source"), roles.index("target")
    _refuse_partial_ids(header, rows, ends)
    filled = [k for k in range(len(header)) if is_filled(rows, k)]
    time = next((k for k in filled if roles[k] == "time"), None)
    weights = [k for k in filled if roles[k] == "weight"]
    if not weights and time is None:
        weights = [k for k in filled if not roles[k] and _could_be_weights(header[k], column(rows[:SAMPLE], k))]
        # Whoever says what to do with weights has said that the file has some.
        settled = options.weights or options.repeats
        if len(weights) == 1 and not settled and _holds_times(header, rows, ends, weights[0], builder):
            time = weights.pop()
    weights = [k for k in weights if header[k].casefold() == "weight"] or weights
    if len(weights) > 1:
        _refuse_several_weights(header, rows, ends, weights, options)
    return Columns(*ends, weights[0] if len(weights) == 1 else None, time)


def _could_be_weights(name: str, cells: list[str]) -> bool:
    """Whether a column holds numbers. Under a name such as "hours" most will do, and the others are then refused."""
    numbers = [is_number(cell) for cell in cells if cell and cell not in MISSING]
    return all(numbers) or (_HOW_LONG.fullmatch(word_of(name)) is not None and 2 * sum(numbers) > len(numbers))


def _names(header: list[str], *places: int) -> str:
    """A value for `--columns`, as it is typed in a shell."""
    return shlex.quote(",".join(header[k] for k in places))


def _holds_times(header: list[str], rows: _Rows, ends: _Pair, k: int, builder: Builder) -> bool:
    """Whether a column of numbers under an unknown name holds times. Where its values leave a doubt, the name tells."""
    cells, sources, targets = (column(rows, place) for place in (k, *ends))
    timed = are_times(cells, sources, targets)
    if timed is not None:
        return timed
    name, counting = header[k], f"--columns {_names(header, *ends)}"
    if not are_like_a_calendar(cells):
        looked_at = (part[:LARGE_SAMPLE] for part in (cells, sources, targets))
        if _HOW_LONG.fullmatch(word_of(name)) or not (_WHEN.fullmatch(word_of(name)) or rises(*looked_at)):
            builder.remarks.append(f"took {quote(name)} for weights, and not for times (else use {counting})")
            return False
    raise Refusal(
        f"the column {quote(name)} may hold weights or times",
        f"give --weights {shlex.quote(name)}",
        f"count each pair's rows with {counting}",
    )


def _refuse_several_weights(header: list[str], rows: _Rows, ends: _Pair, weights: list[int], options: Options) -> None:
    """Refuse unless `--weights` settles it. To ignore them all would link the pairs that a 0 keeps apart."""
    if options.weights and not options.unweighted:
        return
    has_zeros = any(is_zero(cell) for k in weights for cell in set(column(rows, k)))
    if options.unweighted:
        labels = {cell for k in ends for cell in column(rows, k)}
        if not (has_zeros and lists_all_pairs(rows, *ends, len(labels))):
            return
    remedies = [f"choose one, as in --columns {_names(header, *ends, weights[0])}"]
    if not has_zeros:
        remedies.append(IGNORE_WEIGHTS)
    elif has_many_zeros(rows):
        remedies.append(SQUARE)
    raise Refusal(f"the weight may be any of {listed([header[k] for k in weights])}", *remedies)


def _with_ends(header: list[str], roles: list[str | None], rows: _Rows) -> list[str | None]:
    """The roles under a header that names no ends. They come first, unless those columns are like ids and names."""
    problem = f"the header {quote(', '.join(header))} names no source and target"
    name_them = "if each row is an edge, name its two ends with --columns"
    free = [k for k, found in enumerate(roles) if found not in ("weight", "time") and header[k]]
    like_a_matrix = has_many_zeros([row[1:2] for row in rows[:SAMPLE]])
    if len(free) == len(header) and names_neighbours(header) and not like_a_matrix and not _is_binary(rows):
        raise Refusal(problem, "if each row is a node and its neighbours, give --layout adjacency", name_them)
    if 2 <= len(free) <= _MOST_UNEXPLAINED:
        source, target = free[:2]
        if RELATION.fullmatch(header[target]) or not _describe_nodes(column(rows, source), column(rows, target)):
            roles = [None if k in free else found for k, found in enumerate(roles)]
            roles[source], roles[target] = "source", "target"
            return roles
    if len(pairs := list(_paired(header).values())) > 1:
        raise Refusal(problem, _joining(header, *pairs[:2]), "if one column does, name the two ends with --columns")
    raise Refusal(problem, name_them, SQUARE, TWO_MODE)


def _is_binary(rows: _Rows) -> bool:
    return all(cell in ("", "0", "1") for row in rows[:SAMPLE] for cell in row[1:])


def _describe_nodes(firsts: list[str], seconds: list[str]) -> bool:
    """Whether two columns are more like an id and a property of it than like the ends of edges."""
    if len(set(firsts)) < len(firsts):
        return False
    of_different_kinds = all(map(is_number, firsts)) != all(map(is_number, seconds))
    nothing_shared = set(firsts).isdisjoint(seconds) and len(firsts) > _FEW_ROWS
    return of_different_kinds or nothing_shared or set(seconds) <= {"0", "1"}


def _paired(header: list[str]) -> dict[str, _Pair]:
    """The columns that say the same of each end, by what their names have in common."""
    names = [re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower()) for cell in header[:SAMPLE]]
    pairs: dict[str, _Pair] = {}
    for (i, first), (j, second) in permutations(enumerate(names), 2):
        if len(first) == len(second):
            differing = [(x, y) for x, y in zip(first, second, strict=True) if x != y]
            if len(differing) == 1 and differing[0] in _SIDES:
                pairs.setdefault("".join(word for word in first if word in second), (i, j))
    return pairs


def _joining(header: list[str], group: _Pair, member: _Pair) -> str:
    """The advice to join two columns for each end."""
    ends = [JOIN.join((header[i], header[j])) for i, j in zip(group, member, strict=True)]
    weights = [name for name, found in zip(header, roles_of(header), strict=True) if found == "weight"]
    return f"if two columns name each person, give --columns {shlex.quote(','.join(ends + weights[:1]))}"


def _refuse_partial_ids(header: list[str], rows: _Rows, ends: _Pair) -> None:
    """Refuse ends such as member1 and member2, if they seem to be numbered within each household."""
    for name, group in _paired(header).items():
        if group != ends and _GROUP.fullmatch(name) and _numbered_within(rows[:LARGE_SAMPLE], ends, group):
            weights = [k for k, found in enumerate(roles_of(header)) if found == "weight"]
            raise Refusal(
                f"an id in {quote(header[ends[0]])} comes with several values of {quote(header[group[0]])}",
                _joining(header, group, ends),
                f"if the id alone does, give --columns {_names(header, *ends, *weights[:1])}",
            )


def _numbered_within(rows: _Rows, ends: _Pair, group: _Pair) -> bool:
    """Whether an id meets itself in another group, or most ids are in several groups."""
    groups = defaultdict(set)
    for source, target, own, other in zip(*(column(rows, k) for k in (*ends, *group)), strict=True):
        if own and other:
            if source == target and own != other:
                return True
            groups[source].add(own)
            groups[target].add(other)
    return 2 * sum(len(found) > 1 for found in groups.values()) > len(groups)
