"""What a network and a table of agents may be.

Other libraries' objects are known by their methods, so that neither they nor their stubs need be installed.
"""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Protocol, TypeAlias, runtime_checkable

from exactepi.networks.graphs import Network
from exactepi.values.labels import ValuesByLabel


@runtime_checkable
class Graph(Protocol):
    """A NetworkX graph of any class."""

    def is_multigraph(self) -> bool: ...

    def __iter__(self) -> Iterator[Hashable]: ...


@runtime_checkable
class Frame(Protocol):
    """A pandas data frame."""

    @property
    def itertuples(self) -> Callable[..., Iterable[tuple[object, ...]]]: ...


@runtime_checkable
class Matrix(Protocol):
    """A NumPy array, or a SciPy sparse array or matrix."""

    @property
    def ndim(self) -> int: ...

    @property
    def diagonal(self) -> Callable[..., object]: ...


FilePath: TypeAlias = str | os.PathLike[str]
# The mapping is a network as it stands in a saved result.
NetworkLike: TypeAlias = Network | FilePath | Graph | Frame | Matrix | Mapping[str, object]
# The mapping gives each column by label, or as a list beside the list "agent".
AgentTable: TypeAlias = FilePath | Frame | Mapping[str, ValuesByLabel | Iterable[Hashable]]
