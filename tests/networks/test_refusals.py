"""Every refusal names an option that gives the right network, or says what to change in the file."""

import ast
import gzip
import shlex
import traceback
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from network_files import drawn, read_in, shape, zipped

import exactepi
from exactepi.networks import reading
from exactepi.networks.reading import foreign, source, workbooks
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.tables import rows

GML = "graph [ edge [ source 1 target 2 %s ] ]"
DL = "dl n=2 %s\ndata:\n%s"
MARKET = "%%%%MatrixMarket matrix coordinate %s general\n%s"

# The source, the words of the message to follow, the network that they give, and any options given at first.
BY_OPTION = [
    ("a b -1\nb c 2\n", "--weights none", "a~b, b~c"),
    ("from,to,weight\na,b,\nb,c,2\n", "--weights none", "a~b, b~c"),
    ("from,to,x,y\na,b,1,2\n", "--weights none", "a~b"),
    ("from,to,hours spent,y\na,b,3,2\n", "--columns 'from,to,hours spent'", "a~b=3"),
    ("from,to,y\na,b,2019\nb,a,2020\n", "--columns from,to", "a~b"),
    ("from,to,y\na,b,2019\nb,c,2020\n", "--weights y", "a~b=2019, b~c=2020"),
    ("a b 20\na b 40\nb c 60\n", "--columns source,target,time", "a~b=2, b~c"),
    ("a b 20\nb c 40\nc d 60\nd e 90\n", "--columns source,target,time", "a~b, b~c, c~d, d~e"),
    ("140 1201 1215\n160 1201 1208\n", "--columns time,source,target", "1201~1215, 1201~1208"),
    ("a pp b\nb pp c\n", "--columns source,-,target", "a~b, b~c"),
    ("a b friend\nb c foe\n", "--columns source,target", "a~b, b~c"),
    ("b e\na b c d\n", "--layout adjacency", "a~b, a~c, a~d, b~e"),
    ("Who met a lot\na b\n", "--header", "a~b"),
    ("1 2 3\n2 4 5\n3\n4\n5\n", "--layout adjacency", "1~2, 1~3, 2~4, 2~5"),
    ("1 2 3\n2 4 1\n3\n4\n", "--layout edges", "1~2=3, 2~4, 3"),
    ("#x\n# GMT Tue\na b c\n", "--layout adjacency", "a~b, a~c"),
    ("1 2 3 4\n2\n3\n4\n", "--no-header", "1~2, 1~3, 1~4", {"header": True, "layout": "adjacency"}),
    ("id,pal1,pal2\n1,2,2\n2,3\n", "--layout adjacency", "1~2=2, 2~3"),
    ("1 2 0\n2 0 0\n", "--nobody 0", "1~2", {"layout": "adjacency"}),
    ("3\n0 1 2\n1 2\n2\n", "--header", "0~1, 0~2, 1~2"),
    ("# hub\na 1\nb 2\n", "--layout adjacency", "hub~a, hub~b=2"),
    ("# groups\na 1\nb 2\n", "--layout edges", "a~1, b~2"),
    ("0 1 2\n3 0 0\n0 1 0\n", "--layout matrix", "1~2=4, 1~3=2, 2~3"),
    ("0,1,2,3\n1,0,1,0\n2,1,0,0\n3,0,0,0\n", "--header", "1~2, 3"),
    ("a,b\n", "leave out --layout", "a~b", {"layout": "matrix"}),
    (",x,y,z\n0,5,6,1\n1,6,7,2\n", "--columns x,y,z", "5~6, 6~7=2"),
    ("who,whom,x,y\n1,2,1,2\n", "--columns who,whom", "1~2"),
    ("a,b\n", "--columns source,target,weight", "a~b", {"columns": "x,y", "weights": "none"}),
    ("a,b,1,2\n", "--weights 4", "a~b=2", {"columns": "source,target", "weights": "x"}),
    ("a b {'x': 2}\n", "--weights x", "a~b=2", {"weights": "y"}),
    (GML % "x 2", "--weights x", "1~2=2", {"weights": "y"}),
    (nx.Graph([("a", "b", {"x": 2})]), "--weights x", "a~b=2", {"weights": "y"}),
    ("*Vertices 2\n*Edges\n1 2 3\n", "leave out --weights", "1~2=3", {"weights": "y"}),
    ("-1,1\n1,2\n", "--nobody -1", "1~2"),
    ("-1,1\n1,2\n", "--nobody none", "-1~1, 1~2"),
    ("u,v\n", "--no-header", "u~v"),
    ("Contacts\na,b\n", "--header", "a~b"),
    ("3 2\n1 2\n2 3\n", "--header", "1~2, 2~3"),
    ("0,1\n7,8\n", "--header", "7~8"),
    ("a\tb\t1,234\n", "--decimal comma", "a~b=1.234"),
    ("a,Ť\n".encode("cp1250"), "--encoding cp1250", "a~Ť"),
    (zipped({"x.csv": "a,b\n", "y.csv": "b,c\n"}), "--sheet y.csv", "b~c"),
    (DL % ("nm=2\nlevel labels:\nx y", "0 1 1 0 0 2 2 0"), "--sheet y", "1~2=2"),
    (DL % ("nm=2 format=edgelist1", "1 2\n!\n1 2 5"), "--sheet 2", "1~2=5"),
    (np.array([[1, 2], [2, 3], [3, 4]]), "--layout edges", "1~2, 2~3, 3~4"),
]
# The source, the words of the message to follow, and what they change in it.
BY_CHANGE = [
    ("", "add the rows", ("", "a,b")),
    ("[[]]", "list at least one edge", ("[]", "[1, 2]")),
    ("graph [ ]", "list at least one edge", ("]", "node [ id 1 ] ]")),
    ("a\nb\n", "put a comma", ("a\n", "a,")),
    ("from,to\na,b,c\n", "in quotes", ("b,c", '"b,c"')),
    ("from,to,weight\na,b,1\nTotal,,1\n", "delete the row", ("Total,,1", "")),
    ('a,"b\n', "close the quote", ("b", 'b"')),
    ('a,"b\nb,c"\n', "on the same line", ('b\nb,c"', 'b"\nb,c')),
    ("a,b\nb,c\nc;a\n", "one delimiter", (";", ",")),
    ("from,to,n\na,b,1\n# 2 Shed,a,3\n", "in quotes", ("# 2 Shed", '"# 2 Shed"')),
    ("a 2\nb {}\n", "correct the count", ("2", "1")),
    ("0 1 0 1\n1 0 0 0\n", "make it square", ("1 0 0 0\n", "1 0 0 0\n0 0 0 0\n1 0 0 0\n")),
    (",a,b\na,0,?\nb,1,0\n", "write a weight", ("?", "1")),
    ("x a b c\na 0 1 2\nb 0 3\nc 0\n", "an entry for every node", ("b 0 3\nc 0", "b 1 0 3\nc 2 3 0")),
    ("*Vertices x\n", "a whole number", ("x", "2")),
    ("*Vertices 2\n*Edges\n0 1\n", "from 1 to 2", ("0 1", "1 2")),
    ("*Vertices 2\n*Edge\n1 2\n", "correct it", ("*Edge", "*Edges")),
    ("*Network a\n*Vertices 2\n*Network b\n", "one by itself", ("*Network b", "")),
    (MARKET % ("complex", "2 2 1\n1 2 1"), "a real matrix", ("complex", "real")),
    (MARKET % ("pattern", "2 3 1\n1 2"), "a square one", ("3", "2")),
    (MARKET % ("pattern", "2 2 3\n1 2"), "correct its sizes", ("3", "1")),
    ("dl nr=1 nc=2\ndata:\n0 1", "one-mode", ("nr=1 nc=2\ndata:", "n=2\ndata: 0 1")),
    (DL % ("labels:\nAnn Lee,Bo", "0 1 1 0"), "in quotes", ("Ann Lee", '"Ann Lee"')),
    (DL % ("format=el1 labels embedded", "Ann Lee Bo 1"), "in quotes", ("Ann Lee", '"Ann Lee"')),
    (DL % ("labels embedded", "a x\na 0 1\nb 1 0"), "the same labels", ("x", "b")),
    (GML % "x", "one value", ("x", "x 1")),
    (GML % "x [", "close every bracket", ("x [", "x [ ]")),
    ("graph [ node [ x 1 ] ]", "an id", ("x", "id")),
    ("graph [ edge [ source 1 ] ]", "give it both", ("1", "1 target 2")),
    ("graph { a -- b-c }", "quote names", ("b-c", '"b-c"')),
    ('{"links": [[1, 2]]', "mend it there", ("]]", "]]}")),
    ('{"pairs": [[1, 2]]}', '"links"', ("pairs", "links")),
    ('{"nodes": ["a"], "links": [["a", "b"]]}', "list every node", ('["a"]', '["a", "b"]')),
    ('<graphml><node id="a"/>', "mend it there", ("/>", "/></graphml>")),
    ('<!DOCTYPE g [<!ENTITY e "a">]><graphml><node id="a"/></graphml>', "in their place", ('<!ENTITY e "a">', "")),
    ('<graphml><node id="a"/><hyperedge/></graphml>', "replace each", ("<hyperedge/>", "")),
    ('<graphml><graph><node id="a"/></graph><graph/></graphml>', "one by itself", ("<graph/>", "")),
    (">>graph6<<A_\nA_\n", "keep one line", ("\nA_", "")),
]
# The source, and what the message says to do where no edit mends it.
BY_CONVERSION = [
    ("4 4\n2 3 4\n1 3\n1 2\n1\n", "METIS.*edge list"),
    ('<?xml version="1.0"?><svg/>', "<svg>.*GraphML"),
    ("nodedef>name VARCHAR\na\nedgedef>node1,node2\n", "GDF.*Gephi"),
    ("*node data\nID\na\n*tie data\nfrom to\n", "VNA.*Gephi"),
    ("[(1, 2), (2, 3)]", "Python text.*write_graphml"),
    ("<!DOCTYPE html><html>", "web page.*raw file"),
    (gzip.compress(b"X\n\0\0\0\3"), "R data.*write.csv"),
    ("graph {" + "{" * 3000, "too deeply.*GraphML"),
    (b"a\0b,c,d,e,f,g,h", "not a text file.*GraphML"),
    ("é,a\n".encode() + "é,b\n".encode("cp1252"), "as UTF-8"),
    (gzip.compress(b"a,b\n")[:-9], "fetch it again"),
    (zipped({"README": "x"}), "add the edges"),
    (zipped({"xl/workbook.xml": "x"}), "save it again"),
    (nx.Graph([(1, "1")]), "distinct labels"),
]
LIMITS = [(source, "MAX_BYTES"), (rows, "MAX_LINES"), (workbooks, "MAX_CELLS")]
NODE_TABLES = [("id\na\n", "a row for every node"), ("id\na\nb\nb\n", "one row"), ("x\na\nb\n", "add one")]


def read(folder, given, **options):
    return read_in(folder, given, **options) if isinstance(given, str | bytes) else exactepi.network(given, **options)


def refusal(call, *arguments, **options):
    """The message, and the file and line of the `Refusal` behind it."""
    with pytest.raises(exactepi.InputError) as caught:
        call(*arguments, **options)
    error = caught.value
    while not isinstance(error, Refusal):
        error = error.__context__
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return str(caught.value), (Path(frame.filename), frame.lineno)


def follow_option(folder, given, advice, expected, options=None):
    message, place = refusal(read, folder, given, **(options or {}))
    *verb, flag = shlex.split(advice.partition("--")[0] + "--" + advice.partition("--")[2].partition(" ")[0])
    value = None if verb else (shlex.split(advice)[1:] or [flag == "--header"])[0]
    # A message spells out the value, unless only the user can know it.
    open_ended = flag in ("--encoding", "--sheet") or f"ends with {flag}" in message or f"{flag} a" in message
    assert (flag if open_ended or (f"with {flag}" in message and "one of" in message) else advice) in message
    settled = {**(options or {}), flag.removeprefix("--").removeprefix("no-"): value}
    assert shape(read(folder, given, **settled)) == drawn(expected)
    return place


def follow_change(folder, given, advice, change):
    message, place = refusal(read, folder, given)
    assert advice in message.partition("; ")[2] and "--" not in message
    assert read(folder, given.replace(*change, 1)).nodes
    return place


def follow_conversion(folder, given, advice):
    with pytest.raises(exactepi.InputError, match=advice):
        read(folder, given)
    return refusal(read, folder, given)[1]


@pytest.mark.parametrize("case", BY_OPTION, ids=lambda case: case[1])
def test_the_option_that_is_named_gives_the_right_network(tmp_path, case):
    follow_option(tmp_path, *case)


@pytest.mark.parametrize("case", BY_CHANGE, ids=lambda case: case[1])
def test_the_change_that_is_asked_for_mends_the_file(tmp_path, case):
    follow_change(tmp_path, *case)


def test_no_refusal_escapes_these_tests(tmp_path, monkeypatch):
    with_option = {follow_option(tmp_path, *case) for case in BY_OPTION}
    reached = with_option | {follow_change(tmp_path, *case) for case in BY_CHANGE}
    reached |= {follow_conversion(tmp_path, *case) for case in BY_CONVERSION}
    reached.add(refusal(exactepi.network, tmp_path)[1])
    for table, advice in NODE_TABLES:
        (tmp_path / "nodes.csv").write_text(table)
        message, place = refusal(read, tmp_path, "a,b\n", nodes=tmp_path / "nodes.csv")
        assert advice in message and "'nodes.csv'" in message
        reached.add(place)
    for module, limit in LIMITS:
        with monkeypatch.context() as patch:
            patch.setattr(module, limit, 1)
            reached.add(follow_conversion(tmp_path, "a,b\nb,c\n", "limit.*a part of the network"))
    for path in Path(reading.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Raise) and (text := ast.unparse(node)).startswith("raise Refusal"):
                assert (path, node.lineno) in (with_option if " --" in text else reached), text
            elif isinstance(node, ast.Raise) and text.startswith("raise InputError"):
                # These two only put the file's name in front, or read another table than the network.
                assert path.name in ("formats.py", "agents.py"), text


@pytest.mark.parametrize("extension", [e for kind in foreign._FOREIGN for e in kind.extensions])
def test_a_format_with_no_mark_is_known_by_its_extension(tmp_path, extension):
    with pytest.raises(exactepi.InputError, match="which is not read; "):
        read_in(tmp_path, "a b c\n", "net" + extension)
