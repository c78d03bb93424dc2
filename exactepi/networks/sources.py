"""A network from whatever a user gives: a name, a file, another library's object, or its saved form."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

from exactepi.networks.generators import NAME, NAMES, generate
from exactepi.networks.graphs import Network, from_json
from exactepi.networks.limits import admit, at_most, timed
from exactepi.networks.options import Options, one_of, read_encoding, read_names
from exactepi.networks.protocols import FilePath, Frame, Graph, Matrix, NetworkLike
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import Labels
from exactepi.values.numbers import MAX_SEED, Numeric, whole


def network(
    source: NetworkLike,
    *,
    seed: Numeric = 0,
    columns: str | Sequence[str] | None = None,
    header: bool | None = None,
    layout: Literal["edges", "matrix", "adjacency"] | None = None,
    decimal: Literal["point", "comma", ".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    repeats: Literal["sum", "max"] | None = None,
    case: Literal["keep", "ignore"] | None = None,
    weights: str | int | None = None,
    nobody: Labels | None = None,
    nodes: FilePath | None = None,
    timeout: Numeric | None = None,
) -> Network:
    """Build or read an undirected network with exact weights.

    The options from `columns` to `nodes` are needed only when a file is refused or misread. A refusal names the one
    that helps by its spelling on the command line: ``--weights none`` is ``weights="none"``.

    Parameters
    ----------
    source
        A name such as "star:5", a file, a NetworkX graph, a pandas data frame of edges or of an adjacency matrix, or a
        square NumPy or SciPy matrix, whose nodes are numbered from 1.
    seed
        Picks the network for "scale-free:N".
    columns
        What each column is, as in "time,source,target", with "-" for one to skip. Or the header's own names for the
        source, the target and the weight, where "household1+member1" makes one label of two columns.
    header
        Whether the first row is something other than data.
    layout
        Whether a row is an edge, a row of a matrix, or a node and its neighbours.
    decimal
        The decimal mark.
    encoding
        The file's encoding, as in "cp1250". It also serves a table of nodes or of agents that is not Unicode.
    sheet
        The sheet of a workbook, the file in an archive, or the matrix in a UCINET file.
    repeats
        The weight of a pair that is listed more than once: the sum, or the largest.
    case
        Whether labels that differ only in letter case are kept apart.
    weights
        The attribute or column that holds the weights, by name or by number from 1. With "none", every edge has
        weight 1.
    nobody
        Ids that stand for no node, such as -1. With "none", every id is a node.
    nodes
        A file with a row for each node, which gives names and isolated nodes.
    timeout
        Seconds allowed. By default there is no limit.

    Returns
    -------
    Network
        Its ``note`` says how the source was read, and what was merged or dropped.

    Raises
    ------
    InputError
        If the source cannot be read, or could be read in two ways.
    BudgetError
        If the time or the memory runs out.

    Examples
    --------
    >>> import exactepi, pathlib
    >>> exactepi.network("star:5")
    <Network: nodes=5, edges=4>
    >>> _ = pathlib.Path("trust.csv").write_text("from,to,rating\\nAnn,Bob,2\\nBob,Cy,-1\\n")
    >>> exactepi.network("trust.csv", weights="none").labels
    ('Ann', 'Bob', 'Cy')
    """
    options = Options(
        columns=read_names(columns),
        header=header,
        layout=one_of(layout, "layout", "edges", "matrix", "adjacency"),
        decimal=one_of({".": "point", ",": "comma"}.get(decimal or "", decimal), "decimal", "point", "comma"),
        encoding=read_encoding(encoding),
        sheet=None if sheet is None else str(sheet),
        repeats=one_of(repeats, "repeats", "sum", "max"),
        case=one_of(case, "case", "keep", "ignore"),
        weights=None if weights is None else str(weights).strip(),
        nobody=read_names(nobody),
        nodes=nodes,
    )
    with timed(timeout):
        graph = _build(source, seed, options)
        admit(graph.nodes)
    if options.unweighted:
        graph = replace(graph, _weights=None)
    return replace(graph, _encoding=options.encoding) if options.encoding else graph


def bounded(source: NetworkLike, agents: int, model: str) -> Network:
    """The network, which is refused as soon as it has more nodes than the model takes."""
    with at_most(agents, model):
        return network(source)


def _build(source: NetworkLike, seed: Numeric, options: Options) -> Network:
    # The readers are imported only when they are needed, since start-up would wait for them.
    if isinstance(source, Network):
        return _unread(source, options)
    if isinstance(source, str) and (name := NAME.fullmatch(source.strip())) and not os.path.isfile(source):
        kind = (name[1] or name[3]).lower()
        return _unread(generate(kind, name[2], whole(seed, "seed", 0, MAX_SEED)), options)
    if isinstance(source, Graph | Frame | Matrix):
        from exactepi.networks.reading.objects import read_object

        return read_object(source, options)
    if isinstance(source, Mapping):
        return _unread(from_json(source), options)
    if not isinstance(source, str | os.PathLike):
        kinds = "a name, a file, a NetworkX graph, a data frame or a matrix"
        raise InputError(f"a network must be {kinds}, not the {type(source).__name__} {quote(source)}")
    if not os.path.exists(source):
        raise InputError(f"network {quote(source)} is neither a file nor one of {NAMES}")
    from exactepi.networks.reading.formats import read_network

    return read_network(source, options)


def _unread(graph: Network, options: Options) -> Network:
    """A network that needed no reading, with a note of any options that were given for it in vain."""
    if remarks := options.ignored(["weights"] if options.unweighted else []):
        return replace(graph, note="; ".join(filter(None, [graph.note, *remarks])))
    return graph
