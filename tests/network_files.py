"""Making network files, and comparing what is read from them."""

import io
import zipfile
from fractions import Fraction

import openpyxl

import exactepi


def read_in(folder, content, name="net.txt", **options):
    """The network in a file with this content."""
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return exactepi.network(folder / name, **options)


def edges(network):
    """The weight of each edge, by its sorted ends."""
    return {tuple(sorted((u, v))): w for u, v, w in network.to_networkx().edges(data="weight")}


def shape(network):
    """The edges, and the isolated nodes, in the form of `drawn`."""
    graph = network.to_networkx()
    links = {frozenset((str(u), str(v))): w for u, v, w in graph.edges(data="weight")}
    return links | {frozenset([str(node)]): 1 for node in graph if not graph[node]}


def drawn(text):
    """The shape of a network such as "a~b, b~c=0.5, d", where d is isolated."""
    parts = (part.partition("=") for part in text.split(", "))
    return {frozenset(ends.split("~")): Fraction(weight or 1) for ends, _, weight in parts}


def zipped(members):
    """The bytes of a zip archive with these files."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def workbook(**sheets):
    """The bytes of a workbook with these sheets."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()
