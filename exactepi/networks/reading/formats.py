"""Network files as people save them. docs/networks.md lists the formats, the rules and the limits.

NetworkX's readers are used only for graph6 and sparse6. The others turn weights into floats, and variously overwrite
or refuse repeated pairs, split names at spaces, and start comments inside labels.
"""

import contextlib
import gc
import os
import re
from collections.abc import Iterator

from exactepi.networks.graphs import Network
from exactepi.networks.options import Options
from exactepi.networks.protocols import FilePath
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats import dl, dot, gml, matrix_market, node_link, pajek, small, xml_graphs
from exactepi.networks.reading.refusals import EXPORT, Refusal
from exactepi.networks.reading.source import Source, open_nodes, open_source
from exactepi.networks.reading.tables.headers import names_ends
from exactepi.networks.reading.tables.layouts import read_table
from exactepi.networks.reading.tables.nodes import read_nodes
from exactepi.networks.reading.tables.rows import rows_of
from exactepi.values.errors import InputError, quote

_FIRST_LINE = re.compile(r"^[ \t]*(?!//)[^%#\s]", re.MULTILINE)
_HEAD = 100_000  # Characters within which a format shows itself.
# Each format, by how it starts after any comments.
_STARTS = {
    r"<(\?xml|graphml|gexf|graph\s|!)": xml_graphs.read_xml,
    r"\*(vertices|network)\b": pajek.read_pajek,
    r"(/\*.*?\*/\s*|//[^\n]*\s*)*+(strict\s+)?(di)?graph\b\s*(\"[^\"]*\"|[\w.]+)?\s*\{": dot.read_dot,
    r"((creator|version)\b[^\n]*\s+)*+graph\s*\[": gml.read_gml,
    r"dl\b[\s,]*(n[rcm]?|format|labels)\b.*?\bdata\s*:|dl[\s,]+n[rcm]?\s*=": dl.read_dl,
    r"\{\s*[\"}]|\[\s*[{\[]": node_link.read_json,
}


def read_network(path: FilePath, options: Options) -> Network:
    """The network in a file of any format. A refusal starts with the file's name."""
    try:
        with _without_garbage_collection():
            source, builder = open_source(path, options), Builder(options)
            builder.heeded |= {"nodes", "sheet"} if source.chosen else {"nodes"}
            how = _read(source, builder)
            _add_nodes(source, path, builder)
            builder.remarks += source.remarks
            return builder.finish(f"read {os.path.basename(path)} as {', '.join([how, *source.packing])}")
    except InputError as error:
        raise InputError(f"{quote(os.path.basename(path) or path)}: {error}") from None


@contextlib.contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Rows and edges form no cycles, and searching millions of them for some would take a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            if not gc.get_freeze_count():  # This marks what was made as old, or the next search would be of it all.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


def _read(source: Source, builder: Builder) -> str:
    """Fill the builder, and return how. The content decides the format, since extensions often say nothing."""
    if (text := source.text) is not None:
        if re.match(r"(?i)\s*%*\s*matrixmarket", text):
            return matrix_market.read_matrix_market(text, builder)
        start = first.end() - 1 if (first := _FIRST_LINE.search(text)) else 0
        for pattern, read in _STARTS.items():
            if re.match(pattern, text[start : start + _HEAD], re.IGNORECASE | re.DOTALL):
                try:
                    return read(text, builder)
                except RecursionError:
                    raise Refusal("is nested too deeply", EXPORT) from None
        if how := small.read_small(text, source.name.lower(), builder):
            return how
    table = rows_of(source, names_ends)
    source.text = text = None  # It may be hundreds of megabytes, and the rows have all of it.
    return read_table(table, builder)


def _add_nodes(source: Source, path: FilePath, builder: Builder) -> None:
    """Read any table of nodes. One that the user names must fit, but one that lies beside may be something else."""
    if (named := builder.options.nodes) is not None:
        try:
            read_nodes(open_nodes(named, builder.options.encoding), builder)
        except Refusal as refusal:
            name = quote(os.path.basename(named))
            raise InputError(f"the table of nodes {name}: {refusal.without_options()}") from None
    elif source.nodes:
        try:
            read_nodes(source.nodes(), builder)
        except Refusal as refusal:
            builder.remarks.append(f"left the table of nodes unread ({refusal.problem})")
    else:
        folder, name = os.path.split(path)
        if (beside := name.replace("edges", "nodes")) != name and os.path.isfile(os.path.join(folder, beside)):
            builder.remarks.append(f"left {quote(beside)} unread (else use --nodes)")
