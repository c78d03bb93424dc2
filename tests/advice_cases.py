"""Files that are refused, with each piece of advice that they get and the network that following it gives."""

import gzip
from typing import NamedTuple

import networkx as nx
import numpy as np
from network_files import zipped


class Way(NamedTuple):
    """Words of one remedy, the network that it leads to, and what a user does on reading it.

    They pass the options that the remedy spells out, unless `options` or `change` says otherwise. `change` is a part of
    the file and its replacement, or else a new source altogether.
    """

    words: str
    network: str
    change: object = None
    options: str | None = None


class Refused:
    """A source with any options given at first, and the ways out. `nodes` is a table of nodes, which `change` edits."""

    def __init__(self, source, *ways, options="", nodes=None):
        self.source, self.ways, self.options, self.nodes = source, ways, options, nodes


GML = "graph [ edge [ source 1 target 2 %s ] ]"
DL = "dl n=2 %s\ndata:\n%s"
MARKET = "%%%%MatrixMarket matrix coordinate %s general\n%s"
ALL_PAIRS = "ego,alter,friend,work\n1,2,1,0\n1,3,0,0\n2,3,0,1\n"
HOUSEHOLDS = "1/1~1/2=5, 1/1~2/1=7, 2/1~2/2=3"
EVENTS = "Pia,e1\nRex,e2\nRex,e3\n"

COLUMNS = [
    Refused("a b -1\nb c 2\n", Way("--weights none", "a~b, b~c"), Way("correct it", "a~b, b~c=2", ("-1", "1"))),
    Refused("from,to,hours\na,b,1\nb,c,3\nc,d,~2\n", Way("correct it", "a~b, b~c=3, c~d=2", ("~", ""))),
    Refused("a,b,1\na,c,NA\nb,c,2\n", Way("write 0", "a~b, b~c=2", ("NA", "0"))),
    Refused(
        "from,to,weight\na,b,\nb,c,2\n",
        Way("--weights none", "a~b, b~c"),
        Way("give it one", "a~b=3, b~c=2", ("b,\n", "b,3\n")),
    ),
    Refused("from,to,weight\na,b,1\na,c,\nb,c,2\n", Way("write 0", "a~b, b~c=2", ("c,\n", "c,0\n"))),
    Refused("from,to,hours spent,y\na,b,3,2\n", Way("--weights none", "a~b"), Way("choose one", "a~b=3")),
    Refused(ALL_PAIRS, Way("choose one", "1~2, 3")),
    Refused(ALL_PAIRS, Way("choose one", "1~2, 3"), options="--weights none"),
    Refused(
        "i,j,k,l\n0,0,1,0\n0,0,0,0\n",
        Way("make it square", "i~k, j, l", ("0,0,0,0\n", "0,0,0,0\n1,0,0,0\n0,0,0,0\n")),
    ),
    Refused("from,to,y\na,b,2019\nb,a,2020\n", Way("--columns from,to", "a~b")),
    Refused("from,to,y\na,b,2019\nb,c,2020\n", Way("--weights y", "a~b=2019, b~c=2020")),
    Refused("from,to,step\na,b,1\nb,c,2\nc,d,5\na,d,10\n", Way("--columns from,to", "a~b, b~c, c~d, a~d")),
    Refused(
        "a b 20\na b 40\nb c 60\n",
        Way("--columns source,target,time", "a~b=2, b~c"),
        Way("--columns source,target,weight", "a~b=60, b~c=60"),
    ),
    Refused("a b 20\nb c 40\nc d 60\nd e 90\n", Way("--columns source,target,time", "a~b, b~c, c~d, d~e")),
    Refused("140 1201 1215\n160 1201 1208\n", Way("--columns time,source,target", "1201~1215, 1201~1208")),
    Refused("a pp b\nb pp c\n", Way("--columns source,-,target", "a~b, b~c")),
    Refused("a b friend\nb c foe\n", Way("--columns source,target", "a~b, b~c")),
    Refused("Ann Lee Bo\nCy Wu Bo\n", Way("in quotes", "Ann Lee~Bo, Cy Wu~Bo", '"Ann Lee" Bo\n"Cy Wu" Bo\n')),
    Refused("setting,donor,host\nmarket,k1,k2\nschool,k2,k3\n", Way("if that row is a header", "k1~k2, k2~k3")),
    Refused(
        "1 2 0 0 0\n1 3 1 0 0\n2 3 0 1 0\n",
        Way("with weight for a column", "1~3, 2", options="--columns source,target,weight"),
    ),
    Refused(
        "1 2 0 0\n1 3 1 0\n2 3 0 1\n",
        Way("with weight for a column", "1~3, 2", options="--columns source,target,weight"),
    ),
    Refused(
        "0 1 0 1\n1 0 0 0\n",
        Way("make it square", "1~2, 1~4, 3", ("1 0 0 0\n", "1 0 0 0\n0 0 0 0\n1 0 0 0\n")),
        Way("two-mode", "p1~e2, p1~e4, p2~e1", "p1,e2\np1,e4\np2,e1\n"),
    ),
    Refused(
        "b e\na b c d\n",
        Way("--layout adjacency", "a~b, a~c, a~d, b~e"),
        Way("in quotes", "b~e, a b~c d", ("a b c d", '"a b" "c d"')),
        Way("the same cells", "b~e, a~b", (" c d", "")),
    ),
    Refused("id,pal1,pal2\n1,2,2\n2,3\n", Way("--layout adjacency", "1~2=2, 2~3")),
    Refused("kind,x1,x2\n7,1,2\n7,2,3\n", Way("name its two ends", "1~2, 2~3", options="--columns x1,x2")),
    Refused("who,whom,x,y\n1,2,1,2\n", Way("name its two ends", "1~2", options="--columns who,whom")),
    Refused(
        "name,e1,e2,e3\nPia,1,0,0\nRex,0,1,1\n",
        Way("two-mode", "Pia~e1, Rex~e2, Rex~e3", EVENTS),
        Way("make it square", "e1~e3, e2", "name,e1,e2,e3\ne1,0,0,1\ne2,0,0,0\ne3,1,0,0\n"),
    ),
    Refused("h1,m1,h2,m2,duration\n1,1,1,2,5\n1,1,2,1,7\n2,1,2,2,3\n", Way("if two columns", HOUSEHOLDS)),
    Refused("m1,age1,m2,age2\n1,30,2,40\n", Way("if one column", "1~2", options="--columns m1,m2")),
    Refused(
        "household1,member1,household2,member2,duration\n1,1,1,2,5\n1,1,2,1,7\n2,1,2,2,3\n",
        Way("if two columns", HOUSEHOLDS),
    ),
    Refused("id1,id2,ward1,ward2\n1,2,A,A\n1,2,B,B\n", Way("if the id alone", "1~2=2")),
    Refused("a,b\n", Way("--columns source,target,weight", "a~b"), options="--columns x,y --weights none"),
    Refused(
        "1,2,3\n2,3,4\n", Way("--layout adjacency", "1~2, 1~3, 2~3, 2~4"), options="--columns source,target,target"
    ),
    Refused(
        "1,30,2,3\n", Way("--columns source,-,target,target", "1~2, 1~3"), options="--layout adjacency --columns x,y"
    ),
    Refused(
        "id,pick\n1,2\n,3\n",
        Way("fill it in", "1~2, 2~3", (",3", "2,3")),
        Way("delete the row", "1~2", (",3", "")),
        options="--layout adjacency --columns id,pick",
    ),
    Refused(
        "a,b,1,2\n",
        Way("name or number", "a~b=2", options="--weights 4"),
        options="--columns source,target --weights x",
    ),
    *(
        Refused(source, Way(words, "1~2=2", options="--weights x"), Way("--weights none", "1~2"), options="--weights y")
        for source, words in [("1 2 {'x': 2}\n", "an attribute"), (nx.Graph([(1, 2, {"x": 2})]), "an attribute")]
    ),
    Refused(GML % "x 2", Way("one of 'x'", "1~2=2", options="--weights x"), options="--weights y"),
    Refused(GML % "", Way("--weights none", "1~2"), options="--weights y"),
    Refused(
        "*Vertices 2\n*Edges\n1 2 3\n",
        Way("leave out --weights", "1~2=3"),
        Way("--weights none", "1~2"),
        options="--weights y",
    ),
    Refused(
        "a\tb\t1,234\n",
        Way("--decimal comma", "a~b=1.234"),
        Way("--decimal point", "a~b=1234"),
        Way("no thousands mark", "a~b=1234", (",", "")),
        Way("a fourth decimal", "a~b=1.234", ("4", "40")),
    ),
]
ROWS = [
    Refused("Who met a lot\na b\n", Way("--header", "a~b")),
    Refused("Contacts\na,b\n", Way("--header", "a~b"), Way("--no-header", "Contacts, a~b")),
    Refused("3 2\n1 2\n2 4\n", Way("--header", "1~2, 2~4"), Way("--no-header", "3~2, 1~2, 2~4")),
    Refused("0,1\n7,8\n", Way("--header", "7~8"), Way("--no-header", "0~1, 7~8")),
    Refused("u,v\n", Way("--no-header", "u~v"), Way("add the rows", "a~b", ("\n", "\na,b\n"))),
    Refused("-1,1\n1,2\n", Way("--nobody -1", "1~2"), Way("--nobody none", "-1~1, 1~2")),
    Refused("", Way("add the rows", "a~b", "a,b")),
    Refused("[[]]", Way("at least one edge", "1~2", ("[]", "[1, 2]"))),
    Refused("a\nb\n", Way("put a comma", "a~b", ("a\n", "a,"))),
    Refused(
        "from,to\na,b,c\n",
        Way("in quotes", "a b~c", ("a,b,c", '"a b",c')),
        Way("name every column", "a~b", ("to", "to,place")),
    ),
    Refused("from,to,weight\na,b,1\nTotal,,1\n", Way("delete the row", "a~b", ("Total,,1", ""))),
    Refused("from,to,weight\na,b,1\n,c,2\n", Way("fill it in", "a~b, a~c=2", (",c", "a,c"))),
    Refused('a,"b\n', Way("close the quote", "a~b", ("b", 'b"'))),
    Refused('a,"b\nb,c"\n', Way("on the same line", "a~b, b~c", ('b\nb,c"', 'b"\nb,c'))),
    Refused("a,b\nb,c\nc;a\n", Way("one delimiter", "a~b, b~c, a~c", (";", ","))),
    Refused(
        "from,to,n\na,b,1\n# 2 Shed,a,3\n",
        Way("in quotes", "a~b, a~# 2 Shed=3", ("# 2 Shed", '"# 2 Shed"')),
        Way("delete the line", "a~b", ("# 2 Shed,a,3", "")),
    ),
]
ADJACENCY = [
    Refused("1 2 3\n2 4 5\n3\n4\n5\n", Way("--layout adjacency", "1~2, 1~3, 2~4, 2~5")),
    Refused("1 2 3\n2 4 1\n3\n4\n", Way("--layout edges", "1~2=3, 2~4, 3")),
    Refused(
        "#x\n# GMT Tue\na b c\n",
        Way("--layout adjacency", "a~b, a~c"),
        Way("delimiter=", "a~b c", ("a b c\n", "a,b c\nb c\n")),
    ),
    Refused("1 2 3 4\n2\n3\n4\n", Way("--no-header", "1~2, 1~3, 1~4"), options="--header --layout adjacency"),
    Refused(
        "1 2 0\n2 0 0\n",
        Way("--nobody 0", "1~2"),
        Way("--nobody none", "1~2, 0~1, 0~2=2"),
        options="--layout adjacency",
    ),
    Refused("3\n0 1 2\n1 2\n2\n", Way("--header", "0~1, 0~2, 1~2"), Way("--no-header", "0~1, 0~2, 1~2, 3")),
    Refused("# hub\na 1\nb 2\n", Way("--layout adjacency", "hub~a, hub~b=2"), Way("--layout edges", "a~1, b~2")),
    Refused("a 2\nb {}\n", Way("correct the count", "a~b", ("2", "1"))),
]
MATRICES = [
    Refused("0 1 2\n3 0 0\n0 1 0\n", Way("--layout matrix", "1~2=4, 1~3=2, 2~3"), Way("--layout edges", "0~1=2, 3")),
    Refused(
        "0,1,2,3\n1,0,1,0\n2,1,0,0\n3,0,0,0\n", Way("--header", "1~2, 3"), Way("--no-header", "1~2, 1~3=2, 1~4=3, 2~3")
    ),
    Refused("a,b\n", Way("leave out --layout", "a~b"), options="--layout matrix"),
    Refused(
        "name,e1,e2,e3\nPia,1,0,0\nRex,0,1,1\n",
        Way("two-mode", "Pia~e1, Rex~e2, Rex~e3", EVENTS, options="--layout edges"),
        Way("the same labels", "Pia~Rex", "name,Pia,Rex\nPia,0,1\nRex,1,0\n"),
        options="--layout matrix",
    ),
    Refused(",e1,e2,e3\nPia,1,0,0\nRex,0,1,1\n", Way("two-mode", "Pia~e1, Rex~e2, Rex~e3", EVENTS)),
    Refused(",x,y,z\n0,5,6,1\n1,6,7,2\n", Way("name its two ends", "5~6, 6~7=2", options="--columns x,y,z")),
    Refused(",a,b,c\na,0,1,0\nb,1,0,1\nd,0,1,0\n", Way("the same label", "a~b, b~c", ("d", "c"))),
    Refused(",a,b,c\na,5,6,1\nb,6,7,2\n", Way("name its two ends", "5~6, 6~7=2", options="--columns a,b,c")),
    Refused(",a,b\na,0,?\nb,1,0\n", Way("write a weight", "a~b", ("?", "1"))),
    Refused(
        "x a b c\na 0 1 2\nb 0 3\nc 0\n",
        Way("an entry for every node", "a~b, a~c=2, b~c=3", ("b 0 3\nc 0", "b 1 0 3\nc 2 3 0")),
    ),
    Refused(
        np.array([[1, 2], [2, 3], [3, 4]]),
        Way("--layout edges", "1~2, 2~3, 3~4"),
        Way("a square one", "1~2", 1 - np.eye(2)),
        Way("two-mode", "Pia~e1, Rex~e2, Rex~e3", EVENTS),
    ),
]
FORMATS = [
    Refused(
        "a,Ť\n".encode("cp1250"),
        Way("name its encoding", "a~Ť", options="--encoding cp1250"),
        Way("as UTF-8", "a~Ť", "a,Ť\n"),
    ),
    Refused("é,a\n".encode() + "é,b\n".encode("cp1252"), Way("as UTF-8", "é~a, é~b", "é,a\né,b\n")),
    Refused(
        zipped({"x.csv": "a,b\n", "y.csv": "b,c\n"}),
        Way("'y.csv'", "b~c", options="--sheet y.csv"),
        Way("by itself", "b~c", zipped({"y.csv": "b,c\n"})),
    ),
    Refused(zipped({"README": "x"}), Way("add the edges", "a~b", zipped({"README": "x", "x.csv": "a,b\n"}))),
    Refused(DL % ("nm=2\nlevel labels:\nx y", "0 1 1 0 0 2 2 0"), Way("'y'", "1~2=2", options="--sheet y")),
    Refused(DL % ("nm=2 format=edgelist1", "1 2\n!\n1 2 5"), Way("'2'", "1~2=5", options="--sheet 2")),
    Refused("dl nr=1 nc=2\ndata:\n0 1", Way("one-mode", "1~2", DL % ("", "0 1 1 0"))),
    Refused(DL % ("labels:\nAnn Lee,Bo", "0 1 1 0"), Way("in quotes", "Ann Lee~Bo", ("Ann Lee", '"Ann Lee"'))),
    Refused(
        DL % ("format=el1 labels embedded", "Ann Lee Bo 1"), Way("in quotes", "Ann Lee~Bo", ("Ann Lee", '"Ann Lee"'))
    ),
    Refused(DL % ("labels embedded", "a x\na 0 1\nb 1 0"), Way("the same labels", "a~b", ("x", "b"))),
    Refused("*Vertices x\n", Way("a whole number", "1, 2", ("x", "2"))),
    Refused("*Vertices 2\n*Edges\n0 1\n", Way("from 1 to 2", "1~2", ("0 1", "1 2"))),
    Refused(
        "*Vertices 2\n*Edge\n1 2\n",
        Way("correct it", "1~2", ("*Edge", "*Edges")),
        Way("delete it", "1, 2", ("*Edge\n1 2\n", "")),
    ),
    Refused("*Network a\n*Vertices 2\n*Network b\n", Way("one by itself", "1, 2", ("*Network b", ""))),
    Refused(MARKET % ("complex", "2 2 1\n1 2 1"), Way("a real matrix", "1~2", ("complex", "real"))),
    Refused(
        MARKET % ("pattern", "2 3 1\n1 2"), Way("a square one", "1~2", ("3", "2")), Way("two-mode", "p1~e2", "p1,e2\n")
    ),
    Refused(
        MARKET % ("pattern", "3 3 2\n1 2"),
        Way("correct its sizes", "1~2, 3", ("3 2", "3 1")),
        Way("if it is cut short", "1~2, 2~3", ("1 2", "1 2\n2 3")),
    ),
    Refused("graph [ ]", Way("at least one edge", "1~2", GML % "")),
    Refused(GML % "x", Way("one value", "1~2", ("x", "x 1"))),
    Refused(GML % "x [", Way("close every bracket", "1~2", ("x [", "x [ ]"))),
    Refused("graph [ node [ x 1 ] ]", Way("an id", "1", ("x", "id"))),
    Refused(
        "graph [ node [ id 1 ] edge [ source 1 ] ]",
        Way("give it both", "1~2", ("source 1", "source 1 target 2")),
        Way("delete it", "1", ("edge [ source 1 ]", "")),
    ),
    Refused("graph { a -- b-c }", Way("quote names", "a~b-c", ("b-c", '"b-c"'))),
    Refused('{"links": [[1, 2]]', Way("mend it there", "1~2", ("]]", "]]}"))),
    Refused('{"pairs": [[1, 2]]}', Way('"links"', "1~2", ("pairs", "links"))),
    Refused('{"nodes": ["a"], "links": [["a", "b"]]}', Way("list every node", "a~b", ('["a"]', '["a", "b"]'))),
    Refused('<graphml><node id="a"/>', Way("mend it there", "a", ("/>", "/></graphml>"))),
    Refused(
        '<!DOCTYPE g [<!ENTITY e "a">]><graphml><node id="&e;"/></graphml>',
        Way("in their place", "a", '<graphml><node id="a"/></graphml>'),
    ),
    Refused(
        '<graphml><node id="a"/><node id="b"/><hyperedge/></graphml>',
        Way("replace each", "a~b", ("<hyperedge/>", '<edge source="a" target="b"/>')),
    ),
    Refused('<graphml><graph><node id="a"/></graph><graph/></graphml>', Way("one by itself", "a", ("<graph/>", ""))),
    Refused(">>graph6<<A_\nA_\n", Way("keep one line", "0~1", ("\nA_", ""))),
    Refused(nx.Graph([(1, "1")]), Way("distinct labels", "1~one", nx.Graph([(1, "one")]))),
    Refused("a,b\n", Way("a row for every node", "a~b, c", ("c\n", "b\nc\n")), nodes="id\na\nc\n"),
    Refused("a,b\n", Way("one row", "a~b", ("b\nb", "b")), nodes="id\na\nb\nb\n"),
    Refused("a,b\n", Way("add one", "a~b, x", ("x", "id\nx")), nodes="x\na\nb\n"),
]
REFUSED = [*COLUMNS, *ROWS, *ADJACENCY, *MATRICES, *FORMATS]

# Where only another program can help: the source, and what the message says.
FOR_ANOTHER_PROGRAM = [
    ("4 4\n2 3 4\n1 3\n1 2\n1\n", "METIS.*edge list"),
    ('<?xml version="1.0"?><svg/>', "<svg>.*GraphML"),
    ("nodedef>name VARCHAR\na\nedgedef>node1,node2\n", "GDF.*Gephi"),
    ("*node data\nID\na\n*tie data\nfrom to\n", "VNA.*Gephi"),
    ("[(1, 2), (2, 3)]", "Python text.*write_graphml"),
    ("<!DOCTYPE html><html>", "web page.*raw file"),
    (gzip.compress(b"X\n\0\0\0\3"), "R data.*write.csv"),
    ("graph {" + "{" * 3000, "too deeply.*GraphML"),
    (b"a\0b,c,d,e,f,g,h", "not a text file.*GraphML"),
    (gzip.compress(b"a,b\n")[:-9], "fetch it again"),
    (zipped({"xl/workbook.xml": "x"}), "save it again"),
]

# Files that are read, with an option in the note: the source, its network, and the network with that option.
NOTED = [
    ("from,to,hours\na,b,1\nb,c,2\nc,d,5\na,d,10\n", "a~b, b~c=2, c~d=5, a~d=10", "--columns", "a~b, b~c, c~d, a~d"),
    ("ego,alter,tie\n1,2,yes\n1,3,no\n2,3,no\n", "1~2, 1~3, 2~3", "--weights", "1~2, 3"),
    ("a b {'in touch': 2}\n", "a~b", "--weights", "a~b=2"),
    (GML % "hours 2", "1~2", "--weights", "1~2=2"),
    ("Monkey,Pal\na,b\n", "Monkey~Pal, a~b", "--header", "a~b"),
    ("0,1,2\n1,2,7\n2,3,5\n3,1,4\n", "0~1=2, 1~2=7, 2~3=5, 1~3=4", "--header", "1~2=7, 2~3=5, 1~3=4"),
    ("Ann,Bob\nCyd,NA\nAnn,Cyd\n", "Ann~Bob, Ann~Cyd", "--nobody", "Ann~Bob, Ann~Cyd, Cyd~NA"),
    ("ZA,NA\nZA,BW\n", "ZA~NA, ZA~BW", "--nobody", "ZA~BW"),
    ("BOB,Ann\nBob,Eve\nBob,Cy\n", "Bob~Ann, Bob~Eve, Bob~Cy", "--case", "BOB~Ann, Bob~Eve, Bob~Cy"),
]
