"""Files as other programs write them. Each case gives the network, and words that its note must have."""

import gzip
import io
import json
import tarfile
import zipfile

import networkx as nx
import pytest
from network_files import drawn, read_in, shape, workbook, zipped

import exactepi


def tarred(members):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:bz2", compresslevel=1) as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return content.getvalue()


def strict(book):
    archive = zipfile.ZipFile(io.BytesIO(book))
    usual, other = b"http://schemas.openxmlformats.org/%s/2006/", b"http://purl.oclc.org/ooxml/%s/"
    parts = {name: archive.read(name) for name in archive.namelist()}
    for kind in b"spreadsheetml", b"officeDocument":
        parts = {name: part.replace(usual % kind, other % kind) for name, part in parts.items()}
    return zipped(parts)


def stamped(pattern):
    pairs = "ab", "bc", "ba", "cd", "ab"
    return "".join(pattern.format(*pair, 1254192988 + 977 * k * (-1) ** k) + "\n" for k, pair in enumerate(pairs))


TIMED = "a~b=3, b~c, c~d"
YED = (
    '<graphml xmlns:y="y"><key for="node" id="d6" yfiles.type="nodegraphics"/><graph><node id="n0"><data key="d6">'
    '<y:GroupNode><y:NodeLabel>Home</y:NodeLabel></y:GroupNode></data><graph><node id="n0::n0"><data key="d6">'
    "<y:ShapeNode><y:NodeLabel>Aunt\nMay<y:LabelModel><y:Smart/></y:LabelModel></y:NodeLabel></y:ShapeNode></data>"
    '</node></graph></node><node id="n1"><data key="d6"><y:ShapeNode>'
    '<y:NodeLabel hasText="false"/><y:NodeLabel>Bo</y:NodeLabel>'
    '</y:ShapeNode></data></node><node id="n2"/><edge source="n0::n0" target="n1"/></graph></graphml>'
)
GEXF = (
    '<gexf><graph><attributes class="edge"><attribute id="0" title="count"/></attributes><nodes>'
    '<node id="7" label="Ann"/><node id="8" label="{}"/><node id="9" label="Cy"/></nodes><edges>'
    '<edge source="7" target="8" weight="0.1"><attvalues><attvalue for="0" value="4"/></attvalues></edge>'
    "</edges></graph></gexf>"
)
CASES = {
    "times, last": (stamped("{} {} {}"), TIMED, "time 3"),
    "times in milliseconds": (stamped("{},{},{}000"), TIMED, "time 3"),
    "times under any name": ("from,to,when\n" + stamped("{},{},{}.5"), TIMED, "time 'when'"),
    "times, named in a comment": ("# SRC\tDST\tUNIXTS\n# more\n" + stamped("{}\t{}\t{}"), TIMED, "UNIXTS"),
    "weights, then times": (stamped("{},{},2,{}"), "a~b=6, b~c=2, c~d=2", "weight 3, time 4"),
    "dates, last": ("a b 2020-01-31 08:00\nb a 2020-02-01 09:30\n", "a~b=2", "time 3"),
    "dates, first": ("2020-01-31 08:00:20 1 2\n2020-01-31 08:00:40 2 3\n", "1~2, 2~3", "source 3"),
    "weights in order": ("a b 1\nb c 2\nc d 3\n", "a~b, b~c=2, c~d=3", "weight 3"),
    "addresses are no dates": ("10.1.22.3 10.1.22.4 5\n", "10.1.22.3~10.1.22.4=5", "weight 3"),
    "classes": ("14 21 25 M A\n16 21 28 M M\n50 23 28 N M\n52 23 28 N M\n", "21~25, 21~28, 23~28=2", "ignored 2"),
    "nobody in scans": ("t,i,j,rssi\n0,0,-1,0\n0,1,-2,-88\n0,3,2,-71\n", "0, 1, 2~3", "'-1', '-2' for nobody"),
    "nobody, no header": ("300 1 -1\n300 2 3\n600 3 4\n900 5 -1\n", "1, 5, 2~3, 3~4", "for nobody"),
    "negative ids": ("-2 -1\n-1 0\n0 1\n1 2\n", "-2~-1, -1~0, 0~1, 1~2", "5 nodes"),
    "NA for nobody": ("from,to,weight\nAnn,Bob,2\nCy,NA,NA\n", "Ann~Bob=2, Cy", "'NA' for nobody"),
    "NA for Namibia": ("ZA,NA\nNA,BW\n", "ZA~NA, NA~BW", "--nobody NA"),
    "ids turned into floats": ("from,to\n1,2.0\n2,3.0\n4,\n", "1~2, 2~3.0, 4", "'2.0' for '2'"),
    "row names from R": ('"from" "to" "n"\n"1" "a" "b" 2\n"2" "b" "c" 3\n', "a~b=2, b~c=3", "weight 'n'"),
    "a header in plain words": ("person,contact\na,x\nb,x\nc,x\nd,x\n", "a~x, b~x, c~x, d~x", "target 'contact'"),
    "such words as labels": ("patient,friend\nfriend,nurse\n", "patient~friend, friend~nurse", "no header"),
    "row numbers": ("0,a,b,2.5\n1,b,c,3\n", "a~b=2.5, b~c=3", "weight 4"),
    "column numbers": ("0,1\na,b\nb,c\n", "a~b, b~c", "columns' numbers"),
    "size line": ("4 4 2\n1 2\n2 3\n", "1~2, 2~3, 4", "1 isolated node"),
    "markdown": ("| from | to |\n|---|---|\n| a | b |\n", "a~b", "bars"),
    "tuples": ("(0,0)|(1,0)\n(1,0)|(1,1)\n", "(0,0)~(1,0), (1,0)~(1,1)", "bars"),
    "tuples and commas": ("(0,0),(1,0),{'w': 1, 'weight': np.float64(0.1)}\n", "(0,0)~(1,0)=0.1", "--weights w"),
    "fractions": ("a b {'weight': Fraction(1, 3)}\n", "a~b=1/3", ""),
    "# in a label": ("from,to,n\n# 1,Y,2\nY,# 2,7\n# 2,D,4\n# checked\n", "# 1~Y=2, Y~# 2=7, # 2~D=4", "1 comment"),
    "% in a label": ("a,%b\n%b,c\n", "a~%b, %b~c", ""),
    "a quoted #": ('from,to,n\n"# 1",a,2\na,b,3\n', "# 1~a=2, a~b=3", ""),
    "a row commented out": ("a,b\n#b,c\n# a,c\nb,d\n", "a~b, b~d", "2 comments"),
    "one-word comments": ("# monday\n1 2\n# tuesday\n2 3\n", "1~2, 2~3", "edge list"),
    "matrix, V1": ('"","V1","V2","V3"\n"a",0,1,0\n"b",1,0,2\n"c",0,2,0\n', "a~b, b~c=2", "matrix"),
    "matrix, numbered rows": (",a,b,c\n1,0,1,0\n2,1,0,2\n3,0,2,0\n", "a~b, b~c=2", "matrix"),
    "matrix, R's names": (",Ann.Lee,X7,X.b\nAnn Lee,0,1,0\n7,1,0,2\n-b,0,2,0\n", "Ann Lee~7, 7~-b=2", "matrix"),
    "matrix, NA diagonal": ("NA,0.5,0\n0.5,NA,2\n0,2,NA\n", "1~2=0.5, 2~3=2", "unlabelled"),
    "matrix, blank diagonal": (",1,1\n1,,0\n1,0,\n", "1~2, 1~3", "unlabelled"),
    "matrix, NA triangle": (",a,b,c\na,NA,NA,NA\nb,1,NA,NA\nc,0,2,NA\n", "a~b, b~c=2", "3 missing values"),
    "matrix, logical": (",a,b\na,FALSE,TRUE\nb,TRUE,FALSE\n", "a~b", "matrix"),
    "matrix, lower triangle": ("0\n1 0\n0 2 0\n", "1~2, 2~3=2", "matrix"),
    "matrix, numbers above": ("0,1,2\n0,1,1\n1,0,0\n1,0,0\n", "0~1, 0~2", "matrix"),
    "matrix, names beside": ("a,0,1,1\nb,1,0,0\nc,1,0,0\n", "a~b, a~c", "matrix"),
    "matrix from NumPy": (
        "0.0e+00 2.5e-01 0.0e+00\n2.5e-01 0.0e+00 0.0e+00\n0.0e+00 0.0e+00 0.0e+00",
        "1~2=0.25, 3",
        "",
    ),
    "matrix with totals": (",a,b,Total\na,0,2,2\nb,2,0,2\nTotal,2,2,4\n", "a~b=2", "'Total'"),
    "adjacency": ("a b c\nb c\nc\nd\n", "a~b, a~c, b~c, d", "adjacency list"),
    "adjacency, regular": ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n", "1~2, 1~3, 1~4, 2~3, 2~4, 3~4", "adjacency list"),
    "adjacency, colons": ("Ann Lee: Bo, Cy\nBo: Di\n", "Ann Lee~Bo, Ann Lee~Cy, Bo~Di", "adjacency list"),
    "adjacency, in a cell": ('node,neighbours\na,"[b, c]"\nb,[]\nc,[]\n', "a~b, a~c", "header"),
    "adjacency, weighted": ("1 2:1 3:2\n2 3:3\n3\n", "1~2, 1~3=2, 2~3=3", "adjacency list"),
    "row names that are ids too": (
        '"","V1","V2"\n"1",2,3\n"2",3,4\n"3",4,1\n"4",1,2\n',
        "2~3, 3~4, 4~1, 1~2",
        "edge list",
    ),
    "times that are ids too": ("t,node1,node2\n1,2,3\n2,3,1\n3,2,1\n", "2~3, 3~1, 1~2", "contact list"),
    "nominations": ("id,friend1,friend2\n1,2,3\n2,4,NA\n3,1,2\n", "1~2, 1~3, 2~4, 2~3", "for nobody"),
    "lgl": ("# a\nb 0.5\nc 2\n# b\nc 1\n# d\n", "a~b=0.5, a~c=2, b~c, d", "LGL"),
    "tgf": ("1 Ann Lee\n2 Bo\n3 Cy\n#\n1 2 knows\n", "Ann Lee~Bo, Cy", "TGF"),
    "dimacs": ("c made up\np sp 3 1\na 1 2 7\n", "1~2=7, 3", "DIMACS"),
    "dl, matrix": ("DL N = 3\nLabels:\na,b\nc\nData:\n0 1 0 1\n0 2 0 2 0\n", "a~b, b~c=2", "UCINET"),
    "dl, as exported": (
        'DL\nN=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n"A B"\nC\n'
        'COLUMN LABELS:\n"A B"\nC\nDATA:\n0 1\n1 0',
        "A B~C",
        "",
    ),
    "dl, embedded": ("dl n=2 labels embedded\ndata:\na b\na 0 3\nb 3 0\n", "a~b=3", ""),
    "dl, half": ("dl n=3 format=lowerhalf diagonal=absent\ndata:\n1\n0 2\n", "1~2, 2~3=2", ""),
    "dl, edges": ("dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b 0.5\n", "a~b=0.5, 3", ""),
    "dl, nodes": ("dl n=4, format=nodelist1\ndata:\n1 2 3\n", "1~2, 1~3, 4", ""),
    "dot": (
        '/* x */ strict digraph "G" {\n graph [a=b]; rankdir=LR\n a:p -> "b c" -> {d; e} [weight=0.1] // f -> g\n'
        " subgraph s { edge [weight=2] h -> a h -> a }\n i [label=<<b>x</b>>]; a -> d\n}",
        "a~b c=0.1, b c~d=0.1, b c~e=0.1, h~a=2, i, a~d",
        "DOT",
    ),
    "dot from igraph": (
        "graph {\n  0 [\n    name=a\n  ];\n  1 [\n    name=b\n  ];\n  1 -- 0;\n}\n",
        "a~b",
        "from name",
    ),
    "pajek, drawn": (
        '*Vertices 4\n1 "A 1" ic Red\n2 Mill End box ic Blue\n3 C [1-3]\n4 "#"\n*Edges\n1 2 [1-2]\n3 4 2 c Red\n',
        "A 1~Mill End, C~#=2",
        "",
    ),
    "pajek, relations": ('*Vertices 3\n*Arcs :1 "x"\n1 2\n*Arcs :2 "y"\n2: 2 3\n', "1~2, 2~3", "2 relations"),
    "pajek, two modes": ("*Vertices 3 1\n*Matrix\n1 2\n", "1~2, 1~3=2", ""),
    "yed": (YED, "Aunt May~Bo, n2", "1 group"),
    "ids that differ by a space": (
        '<graphml><graph><node id="a"/><node id="a "/><edge source="a" target="a "/></graph></graphml>',
        "a~a ",
        "different nodes",
    ),
    "gexf": (GEXF.format("Bo"), "Ann~Bo=0.1, Cy", "--weights count"),
    "gexf, names that repeat": (GEXF.format("Ann"), "7~8=0.1, 9", "'Ann' repeats"),
    "json by place": (
        '{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0,"value":0.1}]}',
        "a~b=0.1",
        "",
    ),
    "json by place, with ids": ('{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":0,"target":1}]}', "a~b", ""),
    "json from vis.js": (
        '{"nodes":[{"id":1,"label":"a"},{"id":2,"label":"b"}],"edges":[{"from":1,"to":2}]}',
        "a~b",
        "",
    ),
    "json rows": ('[{"from":"a","to":"b","weight":0.1},{"from":"b","to":"c","weight":2}]', "a~b=0.1, b~c=2", ""),
    "json pairs": ("[[1, 2], [2, 3], [3, 4]]", "1~2, 2~3, 3~4", ""),
    "a saved result": (
        '{"input": {"network": {"labels": ["a", "b", "c"], "edges": [["a", "b", "1/3"]]}}}',
        "a~b=1/3, c",
        "",
    ),
    "netzschleuder": (
        zipped(
            {
                "edges.csv": "# source, target\n0,1\n",
                "nodes.csv": '# index, name, _pos\n0,a,"array([0, 1])"\n1,b,"array([1,\n 1])"\n2,c,\n',
                "gprops.csv": "# prop_name, value\n",
            }
        ),
        "a~b, c",
        "'gprops.csv' unread",
    ),
    "nodes that do not fit": (zipped({"edges.csv": "a,b\n", "nodes.csv": "id\nx\n"}), "a~b", "nodes unread"),
    "konect": (
        tarred({"k/out.k": "% sym unweighted\n1 2\n", "k/meta.k": "name: k", "k/README.k": "x"}),
        "1~2",
        "out.k",
    ),
    "gzipped json": (gzip.compress(b'{"a": ["b"], "b": []}'), "a~b", "gzipped"),
    "sheets of nodes and edges": (
        workbook(Nodes=[["Id", "Label"], [1, "a"], [2, "b"], [3, "c"]], Edges=[["Source", "Target"], [1, 2]]),
        "a~b, c",
        "from 'Nodes'",
    ),
    "strict workbook": (strict(workbook(Data=[["from", "to", "weight"], ["a", "b", 0.1]])), "a~b=0.1", "'Data'"),
    "formulas with no value": (workbook(Data=[["from", "to", "x"], ["a", "b", "=1+1"]]), "a~b", "formulas"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read_as_its_author_meant(tmp_path, name):
    content, expected, said = CASES[name]
    network = read_in(tmp_path, content)
    assert shape(network) == drawn(expected)
    assert said in network.note


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


@pytest.mark.parametrize(
    ("write", "weighted"),
    [
        (nx.write_adjlist, False),
        (lambda graph, path: nx.write_adjlist(graph, path, delimiter=","), False),
        (as_json(nx.to_dict_of_lists), False),
        (nx.write_multiline_adjlist, True),
        (nx.write_gexf, True),
        (nx.write_graphml, True),
        (nx.write_gml, True),
        (nx.write_pajek, True),
        *((as_json(convert), True) for convert in (nx.node_link_data, nx.adjacency_data, nx.cytoscape_data)),
        (as_json(nx.to_dict_of_dicts), True),
    ],
)
@pytest.mark.parametrize("label", [str, "n{}".format, lambda k: str(divmod(k, 3))])
def test_networkx_s_writers_keep_isolated_nodes_and_weights(tmp_path, write, weighted, label):
    for seed in 0, 3:
        graph = nx.relabel_nodes(nx.gnm_random_graph(4 + seed, 2 + 2 * seed, seed), label)
        for k, edge in enumerate(graph.edges if weighted else ()):
            graph.edges[edge]["weight"] = (k + 1) / 10
        write(graph, tmp_path / "graph")
        assert shape(exactepi.network(tmp_path / "graph")) == shape(exactepi.network(graph))


@pytest.mark.parametrize("write", [nx.write_graph6, nx.write_sparse6])
def test_graph6(tmp_path, write):
    write(nx.petersen_graph(), tmp_path / "graph")
    assert shape(exactepi.network(tmp_path / "graph")) == shape(exactepi.network(nx.petersen_graph()))


def test_a_table_of_nodes_beside_the_edges_is_offered(tmp_path):
    (tmp_path / "nodes.csv").write_text("Id,Label,class\n1,Ann,x\n2,Bo,x\n3,Cy,y\n")
    assert "--nodes" in read_in(tmp_path, "Source,Target\n1,2\n", "edges.csv").note
    assert shape(exactepi.network(tmp_path / "edges.csv", nodes=tmp_path / "nodes.csv")) == drawn("Ann~Bo, Cy")


@pytest.mark.parametrize(
    "content",
    [
        "a,b,-1\nb,a,2\nb,c,x\nc,d,0\nd,d,1\n",
        ",a,b,c,d\na,0,-1,0,0\nb,-1,0,3,0\nc,0,3,0,0\nd,0,0,0,0\n",
        "*Vertices 4\n1 a\n2 b\n3 c\n4 d\n*Edges\n1 2 -1\n2 3 5\n",
        "graph { a -- b [weight=-1]; b -- c [weight=3]; d }",
    ],
)
def test_weights_can_be_ignored_in_any_format(tmp_path, content):
    network = read_in(tmp_path, content, weights="none")
    assert shape(network) == drawn("a~b, b~c, d")
    assert "ignored the weights" in network.note


def test_the_weights_of_a_named_network_can_be_ignored():
    assert set(shape(exactepi.network("karate", weights="none")).values()) == {1}


def test_ids_work_beside_labels_even_in_a_saved_sweep(tmp_path):
    network = read_in(tmp_path, GEXF.format("Bo"))
    (tmp_path / "agents.csv").write_text("agent,tau\n9,0.7\n")
    process = exactepi.Process(network, a=0, tau="0.5", infected=8, agents=tmp_path / "agents.csv")
    assert process.infected == ("Bo",)
    assert str(process.tau["Cy"]) == "7/10"
    assert exactepi.Process(network, a=0, tau=1, infected="all").infected == ("Ann", "Bo", "Cy")
    assert process.trace(order="7,8") == process.trace(order="Ann,Bo")
    swept = exactepi.sweep("limit", {"a": "0,1"}, network=network, tau=1, infected=8, agents=tmp_path / "agents.csv")
    assert not any(row.error for row in swept.rows)
    for result in process.limit(), swept:
        result.save(tmp_path / "saved.json")
        assert exactepi.load(tmp_path / "saved.json") == result
        assert [check.verdict for check in exactepi.check(tmp_path / "saved.json").checks] == ["holds"]
    with pytest.raises(exactepi.InputError, match="twice"):
        exactepi.Process(network, a=0, tau={"Ann": 1, 7: 1})


def test_ids_are_not_used_if_they_are_other_nodes_labels(tmp_path):
    network = read_in(tmp_path, "*Vertices 2\n1 0\n2 1\n*Edges\n1 2\n")
    assert exactepi.Process(network, a=0, tau=1, infected=1).infected == ("1",)
    assert "labels alone" in network.note
    with pytest.raises(exactepi.InputError, match="unknown agent '2'"):
        exactepi.Process(network, a=0, tau=1, infected=2)
