"""Network files as people save them. docs/networks.md lists the formats, the rules and the limits.

NetworkX's readers are not used, because they turn weights into floats, and variously overwrite or refuse repeated
pairs, split names at spaces, and start comments inside labels.
"""

import os
import re

from exactepi.networks.graphs import Network
from exactepi.networks.reading import columns, edge_lists, graph_formats, matrices, numbered_formats
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.options import Options
from exactepi.networks.reading.rows import rows_of
from exactepi.networks.reading.source import Source, open_source
from exactepi.values.errors import InputError, quote

_FIRST_LINE = re.compile(r"^[ \t]*[^%#\s].*", re.MULTILINE)


def read_network(path: str | os.PathLike[str], options: Options) -> Network:
    try:
        source = open_source(path, options)
        builder = Builder(options.repeats)
        how = _read(source, options, builder)
        return builder.finish(f"read {os.path.basename(path)} as {', '.join([how, *source.remarks])}")
    except InputError as error:
        raise InputError(f"{quote(os.path.basename(path) or path)}: {error}") from None


def _read(source: Source, options: Options, builder: Builder) -> str:
    """Fill the builder, and say how. The content decides the format, since extensions often say nothing."""
    if source.text is not None:
        first = _FIRST_LINE.search(source.text)
        line = first[0].strip().lower() if first else ""
        if source.text[:200].lstrip().lower().lstrip("%").startswith("matrixmarket"):
            return numbered_formats.read_matrix_market(source.text, builder)
        if re.match(r"<(\?xml|graphml|gexf|html|!)", line):
            return graph_formats.read_graphml(source.text, options, builder)
        if re.match(r"\*(vertices|network)\b", line):
            return numbered_formats.read_pajek(source.text, builder)
        if re.match(r"(graph|creator|version)\b", line) and re.search(r"(?i)\bgraph\s*\[", source.text[:10_000]):
            return graph_formats.read_gml(source.text, options, builder)
        if re.match(r'[{\[]\s*($|["{\[])', line):
            raise InputError("JSON is not a network format that can be read; save an edge list or GraphML")
    table = rows_of(source, columns.names_ends)
    if options.layout != "edges" and not options.columns and (how := matrices.read_matrix(table, options, builder)):
        return how
    return edge_lists.read_edges(table, options, builder)
