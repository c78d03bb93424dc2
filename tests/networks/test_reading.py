"""Each fault that network readers are known for, on small fixtures."""

import functools
import gzip
from fractions import Fraction as F

import networkx as nx
import pytest
from network_files import edges, read_in, workbook, zipped

import exactepi
from exactepi import InputError, Process
from exactepi.networks.reading import source

CLEAN = "source,target,weight\nAnn Lee,José,0.1\nJosé,007,2.5\n007,Ann Lee,3\n"
EDGES = {("Ann Lee", "José"): F(1, 10), ("007", "José"): F(5, 2), ("007", "Ann Lee"): 3}


@pytest.fixture
def read(tmp_path):
    return functools.partial(read_in, tmp_path)


ROWS = [["Source", "Target", "Weight"], ["Ann Lee", "José", 0.1], ["José", "007", 2.5], ["007", "Ann Lee", 3]]
SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("José,007", "Jose\u0301,007"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted decimal commas": CLEAN.replace("0.1", '"0,1"').replace("2.5", '"2,5"'),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces and quotes": CLEAN.replace("Ann Lee", '"Ann Lee"').replace(",", " "),
    "padding": CLEAN.replace(",", " , "),
    "letter case": CLEAN.replace("source,target,weight", "SOURCE,Target,WEIGHT"),
    "letter case in a label": CLEAN.replace("007,Ann Lee", "007,ANN LEE"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "title": "Contacts, spring 2020\n\n" + CLEAN,
    "no header": CLEAN.partition("\n")[2],
    "other header": CLEAN.replace("source,target,weight", "monkey,friend,hours"),
    "columns reordered": "weight,to,from\n0.1,José,Ann Lee\n2.5,007,José\n3,Ann Lee,007\n",
    "gephi": "Source,Target,Type,Id,Label,timeset,Weight\nAnn Lee,José,Undirected,0,,,0.1\n"
    "José,007,Undirected,1,,,2.5\n007,Ann Lee,Undirected,2,,,3.0\n",
    "pandas index": ",source,target,weight\n0,Ann Lee,José,0.1\n1,José,007,2.5\n2,007,Ann Lee,3\n",
    "header twice": CLEAN.replace("José,007", "source,target,weight\nJosé,007"),
    "comments": "# made by hand\n" + CLEAN + "% the end\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped({"README.txt": "hello", "__MACOSX/._n.csv": "junk", "data/n.csv": CLEAN}),
    "xlsx": workbook(Notes=[["made by hand"]], Data=[["Contacts"], [], *([None, *row] for row in ROWS)]),
    "matrix": ",Ann Lee,José,007\nAnn Lee,0,0.1,3\nJosé,0.1,0,2.5\n007,3,2.5,0\n",
    "matrix, columns in another order": "name;007;Ann Lee;José\nAnn Lee;3;;0,1\nJosé;2,5;0,1;NA\n007;-;3;2,5\n",
    "matrix, one triangle": "Contacts\n,Ann Lee,José,007\nAnn Lee,,0.1,3\nJosé,,,2.5\n007\n",
    "matrix from R": '"Ann Lee" "José" "007"\n"Ann Lee" 0 0.1 3\n"José" 0.1 0 2.5\n"007" 3 2.5 0\n',
    "pajek": '% note\r\n*vertices 3\r\n1 "Ann Lee" 0.1 0.2\r\n2 José\r\n3 "007"\r\n'
    "*Edges\r\n1 2 0.1\r\n2 3 2.5\r\n3 1 3 c Blue\r\n",
    "gml": 'Creator "x"\ngraph [ node [ id 5 label "Ann Lee" ] node [ id 7 label "Jos&#233;" ] '
    'node [ id 9 label "007" ]\n'
    "edge [ source 5 target 7 value 0.1 ] edge [ source 7 target 9 value 2.5 ] edge [ source 9 target 5 value 3 ] ]",
    "graphml": (
        '<?xml version="1.0" encoding="ISO-8859-1"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        '<key id="d0" for="edge" attr.name="Weight"><default>3</default></key><graph>'
        '<node id="Ann Lee"/><node id="José"/>'
        '<node id="007"/><edge source="Ann Lee" target="José"><data key="d0">0.1</data></edge>'
        '<edge source="José" target="007"><data key="d0">2.5</data></edge>'
        '<edge source="007" target="Ann Lee"/></graph></graphml>'
    ).encode("latin-1"),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_network_however_it_is_saved(read, name):
    network = read(SAME[name])
    assert edges(network) == EDGES
    assert network.labels[:1] == ("Ann Lee",)
    assert network.nodes == 3


@pytest.mark.parametrize(
    ("content", "labels", "expected"),
    [
        ('1,2\n"1",3\n', "1 2 3", {("1", "2"): 1, ("1", "3"): 1}),
        ("0 10\n10 500\n", "0 10 500", {("0", "10"): 1, ("10", "500"): 1}),
        ("007,1E5\n7,100000\n", "007 1E5 7 100000", {("007", "1E5"): 1, ("100000", "7"): 1}),
        ("from,to\na,b\nc,\nd\n", "a b c d", {("a", "b"): 1}),
        ("C#,F#\n#tag,C#\n", "C# F# #tag", {("C#", "F#"): 1, ("#tag", "C#"): 1}),
        ("#nodes 3\n1 2 # first\n2 3\n", "1 2 3", {("1", "2"): 1, ("2", "3"): 1}),
        ("a b 1\na b 2\nb c 1\nc b 4\n", "a b c", {("a", "b"): 3, ("b", "c"): 5}),
        ("a b 2\nb a 2\nb c 1\n", "a b c", {("a", "b"): 2, ("b", "c"): 1}),
        ("a b 0\nb c 1\nd d 1\n", "a b c d", {("b", "c"): 1}),
        ("3 3 2\n1 2\n2 3\n", "1 2 3", {("1", "2"): 1, ("2", "3"): 1}),
        ("3 3\n0 1\n1 2\n2 0\n", "0 1 2", {("0", "1"): 1, ("1", "2"): 1, ("0", "2"): 1}),
        ("a,A\nb,B\nAnn,ann\n", "a A b B Ann ann", {("A", "a"): 1, ("B", "b"): 1, ("Ann", "ann"): 1}),
        ("Contacts in the spring\n1 2\n2 3\n", "1 2 3", {("1", "2"): 1, ("2", "3"): 1}),
        ("node1,node2\nnode2,node3\n", "node1 node2 node3", {("node1", "node2"): 1, ("node2", "node3"): 1}),
        ("node1,node2\na,b\n", "a b", {("a", "b"): 1}),
        ("# FromNodeId\tToNodeId\n1\t2\n2 3\n", "1 2 3", {("1", "2"): 1, ("2", "3"): 1}),
        ("% sym posweighted\n% 2 3 3\n1 2 5 1000\n2 3 2 1001\n", "1 2 3", {("1", "2"): 5, ("2", "3"): 2}),
        ("% bip unweighted\n1 1\n1 2\n", "L1 R1 R2", {("L1", "R1"): 1, ("L1", "R2"): 1}),
        ("200 1 2\n220 2 1\n220 2 3\n", "1 2 3", {("1", "2"): 2, ("2", "3"): 1}),
        ("20\t1\t2\t1A\t1B\n40\t2\t3\t1B\t1B\n", "1 2 3", {("1", "2"): 1, ("2", "3"): 1}),
        ("time,i,j\n1,1,2\n2,1,2\n", "1 2", {("1", "2"): 2}),
        ("1 2 3\n2 3 1\n3 1 2\n", "1 2 3", {("1", "2"): 3, ("2", "3"): 1, ("1", "3"): 2}),
        ("1 2 0,5\n2 3 1,5\n", "1 2 3", {("1", "2"): F(1, 2), ("2", "3"): F(3, 2)}),
        ("a b {'weight': 0.25}\nb c {}\n", "a b c", {("a", "b"): F(1, 4), ("b", "c"): 1}),
        ("a b 0.10000000000000000001\n", "a b", {("a", "b"): F(10**19 + 1, 10**20)}),
        ("a;b;1.234,5\nb;c;2\n", "a b c", {("a", "b"): F(2469, 2), ("b", "c"): 2}),
        ("0 1 0\n1 0 2\n0 2 0\n", "1 2 3", {("1", "2"): 1, ("2", "3"): 2}),
        ("*Vertices 4\n*Arcslist\n1 2 3\n", "1 2 3 4", {("1", "2"): 1, ("1", "3"): 1}),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n%\n4 4 2\n2 1 0.3\n3 2 1e-2\n",
            "1 2 3 4",
            {("1", "2"): F(3, 10), ("2", "3"): F(1, 100)},
        ),
        ("%%MatrixMarket matrix array integer general\n2 2\n0\n4\n4\n0\n", "1 2", {("1", "2"): 4}),
    ],
)
def test_what_other_readers_get_wrong(read, content, labels, expected):
    network = read(content)
    assert network.labels == tuple(labels.split())
    assert edges(network) == expected


@pytest.mark.parametrize(
    "write", [nx.write_graphml, nx.write_gml, nx.write_pajek, nx.write_edgelist, nx.write_weighted_edgelist]
)
def test_what_networkx_writes(tmp_path, write):
    graph = nx.relabel_nodes(nx.karate_club_graph(), str)
    for _, data in graph.nodes(data=True):
        data.clear()
    write(graph, tmp_path / "karate")
    assert edges(exactepi.network(tmp_path / "karate")) == edges(exactepi.network(graph))


@pytest.mark.parametrize(
    ("content", "named", "options", "count"),
    [
        ("1 1 2\n2 2 3\n3 1 2\n", "--columns", {"columns": "time,source,target"}, 2),
        ("1 2 1500000000\n2 3 1500000020\n", "--columns", {"columns": "source,target,time"}, 2),
        ("a b c d\nb c d e\n", "--columns", {"columns": "-,source,target"}, 2),
        ("from,to,hours,visits\na,b,1,0\nb,c,2,3\n", "--columns", {"columns": "from,to,visits"}, 1),
        ("a\tb\t1,234\nb\tc\t5\n", "--decimal", {"decimal": "comma"}, 2),
        ("4 3\n1 2\n2 3\n1 4\n", "--header", {"header": True}, 3),
        ("4 3\n1 2\n2 3\n1 4\n", "--no-header", {"header": False}, 4),
        ("Contacts\na,b\nb,c\n", "--header", {"header": True}, 2),
        ("0 1 2\n3 0 0\n0 1 0\n", "--layout", {"layout": "matrix"}, 3),
        (
            "a,b\nb,\u0141ód\u017a\x81\n".encode("cp1250", "ignore") + b"c,\x81\n",
            "--encoding",
            {"encoding": "latin-1"},
            3,
        ),
        (zipped({"a.csv": "1,2\n", "b.csv": "1,2\n2,3\n"}), "--sheet", {"sheet": "b.csv"}, 2),
        (workbook(Spring=ROWS, Autumn=ROWS[:2]), "--sheet", {"sheet": "autumn"}, 1),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, content, named, options, count):
    with pytest.raises(InputError, match=named):
        read(content)
    assert read(content, **options).edges == count


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no data"),
        ("source,target\n", "no rows"),
        ("a,b,1\nb,c,-2\n", "line 2.*'-2'"),
        ("a,b,1\nb,c,nan\n", "line 2.*'nan'"),
        ("a,b,1e999999999\n", "digits"),
        ("from,to,weight\na,b,1\nb,c,\n", "line 3 has no weight"),
        ("from,to,weight\na,b,1\nTotal,,1\n", "line 3.*lacks"),
        ("from,to,weight\na,b,0,5\n", "line 2 has 4 cells"),
        ('a,b\n"b,c\nc,d\n', "line 2.*quote"),
        ("a,b\nb,c\nc,d\nd;a\n", "line 4.*another delimiter"),
        (",a,b\na,0,#DIV/0!\nb,1,0\n", "line 2.*DIV"),
        ("from,to\na,\nb,\n", "no row has both"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nd,0,1,0\n", "looks like a matrix"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text|not a text"),
        (gzip.compress(b"a,b\n" * 99, mtime=0)[:-9], "damaged"),
        ("é,a\n".encode() + "é,b\n".encode("cp1252"), "mixes"),
        ("<graphml><graph><node", "well-formed"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        ("graph [ node [ id 1 ]", "well-formed"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3.*no node 3"),
        ("*Vertices 999999999999\n", "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "cut short"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 4 1\n1 2\n", "square"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(InputError, match=f"'net.txt'.*({cause})"):
        read(content)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped({"n.csv": data})])
def test_the_limit_on_size_counts_unpacked_bytes(read, monkeypatch, pack):
    monkeypatch.setattr(source, "MAX_BYTES", 2000)
    assert read(pack(b"a,b\n" * 500)).edges == 1
    with pytest.raises(InputError, match="larger than the limit"):
        read(pack(b"a,b\n" * 501))


def test_one_line_says_how_the_file_was_read_and_what_changed(read):
    note = read("Title\nfrom;to;weight\né;b;1\né;b;1\nb;é;3\nb;b;1\nb;B;0\n".encode("cp1252")).note
    for part in (
        "semicolons",
        "Windows-1252",
        "'Title'",
        "1 repeated",
        "both ways, adding",
        "1 self-loop",
        "weight 0",
        "'b' and 'B'",
    ):
        assert part in note
    assert "\n" not in note
    assert "--header" in read("Monkey,Friend\na,b\nb,c\n").note


def test_spellings_of_a_name_are_merged_aloud_unless_case_is_kept(read):
    content = "BOB,Ann\nBob,Eve\nBob,Cy\n"
    assert read(content).labels == ("Bob", "Ann", "Eve", "Cy")
    assert "'BOB' for 'Bob'" in read(content).note
    assert read(content, case="keep").nodes == 5


def test_repeats_can_keep_the_largest_weight(read):
    assert edges(read("a b 1\na b 2\nb a 2\n", repeats="max")) == {("a", "b"): 2}
    assert edges(read("a b 2\nb a 2\n", repeats="sum")) == {("a", "b"): 4}


@pytest.mark.parametrize(
    ("name", "nodes", "count"),
    [
        ("complete:5", 5, 10),
        ("star:5", 5, 4),
        ("path:4", 4, 3),
        ("cycle:4", 4, 4),
        ("bipartite:2,3", 5, 6),
        ("scale-free:9,2", 9, 14),
        ("karate", 34, 78),
    ],
)
def test_named_networks_are_labelled_from_one(name, nodes, count):
    network = exactepi.network(name)
    assert network.labels == tuple(range(1, nodes + 1))
    assert network.edges == count == len(edges(network))


def test_a_graph_with_both_1_and_the_text_1_is_refused():
    with pytest.raises(InputError, match="both read '1'"):
        exactepi.network(nx.Graph([(1, "1")]))


def test_a_table_of_agents_overrides_the_common_values(tmp_path):
    (tmp_path / "agents.csv").write_bytes(
        "Our group\nAgent;TAU;a;Infected;age\n2;0,5;;yes;30\n3;;1/3;;41\n".encode("utf-16")
    )
    process = Process(n=3, a=0, tau="0.1", agents=tmp_path / "agents.csv")
    assert (process.tau, process.a) == ({1: F(1, 10), 2: F(1, 2), 3: F(1, 10)}, {1: 0, 2: 0, 3: F(1, 3)})
    assert process.infected == (2,)
    assert Process(n=3, a=0, tau=1, infected=1, agents=tmp_path / "agents.csv").infected == (1, 2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("agent,tau\n9,0.5\n", "unknown agent '9'"),
        ("agent,tau\n1,0\n", "line 2: tau"),
        ("agent,tau\n1,0.5\n1,0.6\n", "lines 2 and 3"),
        ("agent,a,tua\n1,0,0.5\n", "did you mean tau"),
        ("agent,infected\n1,maybe\n", "'maybe'"),
        ("agent,infected\n1,no\n", "nobody infected"),
        ("1,0.5\n", "needs a header"),
    ],
)
def test_a_bad_table_of_agents(tmp_path, content, cause):
    (tmp_path / "agents.csv").write_text(content)
    with pytest.raises(InputError, match=cause):
        Process(n=3, a=0, tau=1, agents=tmp_path / "agents.csv")
