"""Files as field studies keep them: tracing, surveys, households, and tables of people beside the contacts."""

import gc
from fractions import Fraction as F

import networkx as nx
import pytest
from network_files import drawn, read_in, shape, zipped

import exactepi

PICKS = "id,age,pick1,pick2\n1,30,2,3\n2,41,1,NA\n3,52,4,NA\n4,63,NA,NA\n"
HOMES = "A,1,A,2,5\nA,1,B,1,7\n"
WARD = "140 1157 1232 MED NUR\n160 1157 1191 MED NUR\n180 1232 1157 MED NUR\n200 1191 1159 MED NUR\n"
CASES = {
    "tracing": ("infector,case_id,source\nk1,k2,market\nk2,k3,school\nk1,k4,market\n", {}, "k1~k2, k2~k3, k1~k4"),
    "tracing, the place first": ("source,infectee,infector\nmarket,k2,k1\nhome,k3,k2\n", {}, "k1~k2, k2~k3"),
    "tracing, an index case": ("case_id,infector,source\nANN,NA,NA\nBOB,ANN,home\n", {}, "ANN~BOB"),
    "tracing in other words": ("case_id,contact_id\nk1,k2\nk2,k3\n", {}, "k1~k2, k2~k3"),
    "all pairs, true or false": ("i,j,weight\n1,2,TRUE\n1,3,FALSE\n2,3,no\n", {"weights": "none"}, "1~2, 3"),
    "two numbers beside the ends": ("from,to,x,y\na,b,0,1\nb,c,1,0\n", {"weights": "none"}, "a~b, b~c"),
    "households, by place": (HOMES, {"columns": "source,source,target,target,weight"}, "A/1~A/2=5, A/1~B/1=7"),
    "households, by name": ("p,q,r,s,n\n" + HOMES, {"columns": "p+q,r+s"}, "A/1~A/2, A/1~B/1"),
    "households, seen alone": ("p,q,r,s\nA,1,A,2\nB,1,NA,NA\n", {"columns": "p+q,r+s"}, "A/1~A/2, B/1"),
    "parts with a slash": ("a/b,c,a,b/c\n", {"columns": "source,source,target,target"}, "(a/b)/c~a/(b/c)"),
    "a plus in a column's name": ("x+y,z\na,b\n", {"columns": "x+y,z"}, "a~b"),
    "classes that tell nobody apart": ("id1,id2,class1,class2,w\n1,2,A,B,3\n2,3,B,A,4\n", {}, "1~2=3, 2~3=4"),
    "picks, by place": (PICKS, {"layout": "adjacency", "columns": "source,-,target,target"}, "1~2, 1~3, 3~4"),
    "picks, by name": (PICKS, {"layout": "adjacency", "columns": "id,pick2"}, "1~3, 2, 4"),
    "picks to the end": ("1 30 2 3\n2 41 4\n", {"layout": "adjacency", "columns": "source,-,target"}, "1~2, 1~3, 2~4"),
    "picks past the header": ("id pals\n1 2 3\n", {"layout": "adjacency", "columns": "id,pals"}, "1~2, 1~3"),
    "picks, then an age": ("1 2 3 30\n", {"layout": "adjacency", "columns": "source,target,target,-"}, "1~2, 1~3"),
    "seen alone": ("Actor\tRecipient\tDuration\nPia\t\t12\nPia\tRex\t5\nTam\t\t8\n", {}, "Pia~Rex=5, Tam"),
    "a short list from badges": (WARD, {}, "1157~1232=2, 1157~1191, 1191~1159"),
    "regions": ("NA,EMEA\nEMEA,APAC\nNA,APAC\nNA,LATAM\n", {}, "NA~EMEA, EMEA~APAC, NA~APAC, NA~LATAM"),
    "regions, NA last": ("EMEA,NA\nEMEA,APAC\n", {}, "NA~EMEA, EMEA~APAC"),
    "other codes": ("NA,EUR\nEUR,ASIA\n", {}, "NA~EUR, EUR~ASIA"),
    "animals in capitals": ("ABU,KAL\nKAL,NA\n", {}, "ABU~KAL"),
    "hours, pairs twice": ("from,to,hours\na,b,1\nb,c,2\na,b,5\nc,d,10\n", {}, "a~b=6, b~c=2, c~d=10"),
    "sorted by any weight": ("from,to,km\na,b,1\nb,c,2\nc,d,5\na,d,10\n", {}, "a~b, b~c=2, c~d=5, a~d=10"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read_as_its_author_meant(tmp_path, name):
    content, options, expected = CASES[name]
    assert shape(read_in(tmp_path, content, **options)) == drawn(expected)


@pytest.mark.parametrize(
    ("nodes", "expected"),
    [
        ("case_id,sex\n1,f\n2,m\n3,f\n4,m\n", "1~2, 2~3, 4"),
        ("Nummer,Alter\n1,30\n2,41\n3,9\n4,66\n", "1~2, 2~3, 4"),
        ("# index, id, female\n0,0,1\n1,2,0\n2,3,1\n3,1,0\n", "2~3, 3~1, 0"),
        ("# index, id\n0,3\n1,2\n2,1\n3,0\n", "2~1, 1~0, 3"),
        ("index,id\n0,3\n1,2\n2,1\n3,0\n", "1~2, 2~3, 0"),
        ("index,id\n0,a\n1,b\n2,c\n3,d\n", "b~c, c~d, a"),
        (",id\n0,a\n1,b\n2,c\n3,d\n", "b~c, c~d, a"),
        ("index,id\n0,a\n1,a\n2,c\n3,d\n", "1~2, 2~3, 0"),
    ],
)
def test_a_table_of_nodes_gives_their_ids(tmp_path, nodes, expected):
    (tmp_path / "nodes.csv").write_text(nodes)
    assert shape(read_in(tmp_path, "from,to\n1,2\n2,3\n", nodes=tmp_path / "nodes.csv")) == drawn(expected)


def test_beside_a_name_and_an_index_it_is_the_id_that_picks_a_person(tmp_path):
    members = {"edges.csv": "# source, target\n0,1\n1,2\n", "nodes.csv": "# index, id, name\n0,1,a\n1,2,b\n2,3,c\n"}
    assert exactepi.Process(read_in(tmp_path, zipped(members)), a=0, tau=1, infected=2).infected == ("b",)


@pytest.mark.parametrize("beside", ["cp1251", "utf-8", "utf-16"])
def test_the_encoding_serves_the_tables_beside_unless_they_are_unicode(tmp_path, beside):
    (tmp_path / "people.csv").write_bytes("id,tau\nИра,\nЛев,0.9\nЯн,\n".encode(beside))
    network = read_in(tmp_path, "Ира,Лев\n".encode("cp1251"), encoding="cp1251", nodes=tmp_path / "people.csv")
    process = exactepi.Process(network, a=0, tau=1, agents=tmp_path / "people.csv")
    assert process.tau == {"Ира": 1, "Лев": F(9, 10), "Ян": 1}


@pytest.mark.parametrize(
    ("source", "options", "ignored"),
    [
        ("a,b\n", {"sheet": "x", "header": False, "case": "ignore", "layout": "edges"}, ["sheet"]),
        ("a,b\n", {"layout": "matrix", "columns": "source,target"}, ["layout"]),
        (zipped({"x.csv": "a,b\n"}), {"sheet": "x.csv"}, []),
        ("a b c\nb\nc\n", {"case": "ignore", "layout": "adjacency"}, ["case"]),
        ("*Vertices 2\n", {"columns": "source,target", "header": True, "repeats": "max"}, ["columns", "header"]),
        (nx.path_graph(2), {"nodes": "nodes.csv"}, ["nodes"]),
        (exactepi.network("path:2"), {"nobody": 1, "weights": "none"}, ["nobody"]),
    ],
)
def test_an_option_that_does_not_apply_is_named_in_the_note(tmp_path, source, options, ignored):
    in_file = isinstance(source, str | bytes)
    note = (read_in(tmp_path, source, **options) if in_file else exactepi.network(source, **options)).note
    assert [name for name in options if f"ignored --{name}," in note] == ignored


def test_a_long_file_keeps_its_lines_and_exact_weights(tmp_path):
    rows = [f"p{k},p{k + 1},0.{k + 1:09d}\n" for k in range(3000)]  # More than one chunk of text.
    network = read_in(tmp_path, "".join(rows))
    assert shape(network) == {frozenset([f"p{k}", f"p{k + 1}"]): F(k + 1, 10**9) for k in range(3000)}
    with pytest.raises(exactepi.InputError, match="line 3002: the weight"):
        read_in(tmp_path, "".join([*rows, "\na,b,-1\n"]))
    assert gc.isenabled()
