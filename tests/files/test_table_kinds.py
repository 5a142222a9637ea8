"""A file that is not a list of links is read as what it is, or refused by name."""

import io
import re
import zipfile

import networkx as nx
import pytest

from tests.files import writers
from tests.files.samples import pairs, workbook
from wgpviz.files import parse_demands, parse_network
from wgpviz.files.decoding import LIMITS
from wgpviz.model import InputError

NAMED = r"MATLAB|Matrix Market|numpy"


def read(text, **options):
    return parse_network(text if isinstance(text, bytes) else text.encode(), **options)


def links(text):
    return pairs(link.replace("_", " ").split("-") for link in text.split())


@pytest.mark.filterwarnings("ignore:.*is not processed")  # by Pajek's writer
@pytest.mark.parametrize("name", writers.WRITERS)
def test_a_writers_file_gives_the_same_graph_or_a_refusal_that_helps(name, monkeypatch):
    monkeypatch.setattr("wgpviz.files.network.fill_missing_positions", lambda G, notes: None)
    writer, first = writers.WRITERS[name], 10 * list(writers.WRITERS).index(name)
    read_back = 0
    for seed in range(first, first + (3 if "excel" in name else 10)):
        G = writers.seeded_graph(seed)
        data = writer.write(G)
        try:
            H = read(data)
        except InputError as error:
            message = str(error)
            spaced = writer.names and " " in str(next(iter(G))) and re.search("' '|to_string", name)
            if spaced or not writer.options:
                assert re.search("spaces|[Ll]ine" if spaced else NAMED, message), seed
                continue
            assert re.search("format=|header=|columns=", message), seed
            H = read(data, **{"header": False} | writer.options)
        assert writers.found(H) == writers.expected(G, writer), seed
        read_back += 1
    assert read_back or not writer.options


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Our mesh\n\n,a,b,c\na,,x,\nb,x,,x\nc,,x,", "a-b b-c"),
        ("from\\to;c;a;b\na;0;0;1\nb;1;1;0\nc;0;0;1", "a-b b-c"),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0', "a-b b-c"),
        (",node1,node2,node3\nnode1,0,1,0\nnode2,1,0,1\nnode3,0,1,0", "node1-node2 node2-node3"),
        ("node1,node2,node3\n0,1,0\n1,0,1\n0,1,0", "node1-node2 node2-node3"),
        (",x,y,z\nx,0,1,0\ny,1,0,1\nz,0,1,0", "x-y y-z"),
        ("a,b;d\nb,a;c\nc,b;d\nd,c;a", "a-b b-c c-d d-a"),
        ("Our mesh\na\tb c\nb\t\nc\td\nd\t", "a-b a-c c-d"),
        ("node,neighbours\nMast,Barn;Pump\nBarn,Pump\nPump,", "Mast-Barn Mast-Pump Barn-Pump"),
        ("Links\n1,gw\n2,gw\n2,1", "1-gw 2-gw 1-2"),
        ("Mesh 1\n1 | 0\n2 | 0\n3 | 0", "0-1 0-2 0-3"),
        (
            "A title of four\nOld Mill\tNew Barn\nFar Pier\tOld Mill",
            "Old_Mill-New_Barn Far_Pier-Old_Mill",
        ),
        ("gw,1\ngw,2\n1,2", "gw-1 gw-2 1-2"),
        ("0 2 Inf\n2 0 3\nInf 3 0", "0-1 1-2"),
        ("2 -1 -1 0\n-1 1 0 0\n-1 0 2 -1\n0 0 -1 1", "0-1 0-2 2-3"),
        ("3\n0 1 0\n1 0 1\n0 1 0", "0-1 1-2"),
        ("# name: A\n# type: matrix\n 0 1 0\n 1 0 1\n 0 1 0", "0-1 1-2"),
        ("1 2 4\n2 1 3\n3 2 4\n4 3 1", "1-2 2-3 3-4 4-1"),
        ("node,n1,n2\na,b,c\nb,a,\nc,a,", "a-b a-c"),
        ("node,neighbours\na,b,c\nb,a\nc,a", "a-b a-c"),
        ("name,x,y,neighbors\na,0,0,b;c\nb,1,0,\nc,0,1,", "a-b a-c"),
        ('source,target\na,"b, c"\nb,c\nc,a', "a-b a-c b-c"),
        ("node,neighbors\n1,2 3\n2,4", "1-2 1-3 2-4"),
        ("1 2,3\n2 1,3\n3 1,2", "1-2 1-3 2-3"),
        ("1 [2, 3]\n2 [1]\n3 [1]", "1-2 1-3"),
        (",A,B,C\na,0,2,0\nb,2,0,3\nc,0,3,0", "a-b b-c"),
        ("Mesh, May\na b {'capacity': 1, 'x': 2}\nb c {'capacity': 1, 'x': 2}", "a-b b-c"),
        ("a: [b, c]\nb: []\nc: [a]", "a-b a-c"),
        ("a -> b -> c\nc -> d;", "a-b b-c c-d"),
        ("a -> b, c\nb -> c\nc -> a", "a-b a-c b-c"),
        ("a -- b 2.5\nb -- c 1", "a-b b-c"),
        ("a - b\nb - c", "a-b b-c"),
        ("s1,->,r1\ns2,->,r1", "s1-r1 s2-r1"),
        ("s1 to r1\ns2 to r1", "s1-r1 s2-r1"),
        ("A,+X B,+Y 2.5\nB,+Y C 1", "A,+X-B,+Y B,+Y-C"),
        ("% a comment\n*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3", "1-2 2-3"),
        ('*Network n\n*Vertices 2\n1 "a" 0.1 0.2\n2 "b" 0.3 0.4\n*Matrix\n0 1\n1 0', "a-b"),
        ("0,1,2\n0,1,2.5\n1,2,1.0", "0-1 1-2"),
        # Lists of links that come close to the other shapes.
        ("1,2", "1-2"),
        ("0 1\n0 2\n1 2", "0-1 0-2 1-2"),
        ("0 1\n2 3\n4 5", "0-1 2-3 4-5"),
        ("from,to\n120,340\n560,80", "120-340 560-80"),
        ("a,hub,1\nb,hub,1\nc,hub,1", "a-hub b-hub c-hub"),
        ("a,b,capacity\na,c,2\nb,c,2", "a-c b-c"),
        ("Our mesh\na,b\nb,c\nc,a", "a-b b-c c-a"),
        ("node,neighbour,capacity\n1,2,\n2,3,2", "1-2 2-3"),
    ],
)
def test_what_people_type(text, expected):
    assert set(writers.found(read(text))[1]) == links(expected)


@pytest.mark.parametrize(
    ("text", "option", "expected"),
    [
        ("0 5\n5 0", {"format": "matrix"}, "0-1"),
        ("0 5\n5 0", {"format": "links"}, "0-5"),
        ("0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0", {"header": True}, "1-2 2-3"),
        ("Row,Var1,Var2,Var3\na,0,1,0\nb,1,0,1\nc,0,1,0", {"format": "matrix"}, "a-b b-c"),
        ("a 2\nb 1\nc 2\nb 1\nc 3\nc 0", {"format": "multiline"}, "a-b a-c b-c"),
        ("a b c\nb d", {"format": "adjlist"}, "a-b a-c b-d"),
        ("1,2,3\n2,4\n3,4", {"format": "adjlist"}, "1-2 1-3 2-4 3-4"),
        ("a,b;c\nd,a", {"format": "adjlist"}, "a-b a-c a-d"),
        ("1: 2 3\n2: 4", {"format": "adjlist"}, "1-2 1-3 2-4"),
        ('{"a": ["b", "c"], "b": []}', {"format": "adjlist"}, "a-b a-c"),
        ("Mesh\na b c\nb c\nc", {"header": True}, "a-b a-c b-c"),
        ("120,340\n560,80\n125,341", {"format": "links"}, "120-340 560-80 125-341"),
        ("120,340\n560,80\n125,341", {"radius": 9}, "1-3"),
        ("[[120, 340], [560, 80], [125, 341]]", {"radius": 9}, "1-3"),
        ("0 0\n0 1\n1 0\n1 1", {"radius": 1}, "1-2 1-3 2-4 3-4"),
        ("1 Mast\n2 Barn", {"format": "links"}, "1-Mast 2-Barn"),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(text, option, expected):
    ((name, value),) = option.items()
    with pytest.raises(InputError, match="radius=" if name == "radius" else f"{name}={value!r}"):
        read(text)
    assert set(writers.found(read(text, **option))[1]) == links(expected)


K7 = '{"node_count": 3}\ndatetime,src,dst,pdr\nt,1,2,0.9\nt,2,3,0.5\nt,1,3,0.0'


@pytest.mark.parametrize(
    ("text", "name", "advised"),
    [
        ("/* A\npath */\n// of 3\ngraph\n{\n1 -- 2;\n2 -- 3;\n}", "DOT", "1 -- 2;\n2 -- 3;"),
        ("# c\n" * 2000 + "digraph {1 -> 2 -> 3}", "DOT", "1 -> 2 -> 3"),
        ("1 Old Mill\n2 Barn\n3 Silo\n#\n1 2 wifi\n2 3", "TGF", "1 2\n2 3"),
        ("1\n2\n3\n#\n1 2\n2 3", "TGF", "1 2\n2 3"),
        ("[1, 2]\n[2, 3]", "JSON Lines", "[[1, 2],\n[2, 3]]"),
        ('{"from": 1, "to": 2}\n{"from": 2, "to": 3}', "JSON Lines", None),
        (K7, "k7", K7.partition("\n")[2]),
        ("3 2\n1\t40\t50\n2\t60\t70\n3\t9\t9\n1\t2\t7\n2\t3\t8", "Line 1 ", None),
        ("3 2\n2\n1 3\n2", "METIS", "1 2\n2 1 3\n3 2"),
        ("[[1, 3], [0, 2], [1, 3], [0, 2]]", "without their node", None),
        ("c a path\np edge 3 2\ne 1 2\ne 2 3", "DIMACS", "1 2\n2 3"),
        ("A = [0 1; 1 0];", "MATLAB", None),
        ("  (0, 1)\t1\n  (1, 0)\t1", "sparse matrix", None),
        ("1,0,0\n1,1,0\n0,1,1\n0,0,1\n0,0,0", "not clear", None),
        ("0 -1 2\n-1 0 3\n2 3 0", "both signs", None),
        ("*Vertices 3\n*Edgeslist\n1 2 3", "Pajek", None),
        ('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2', "different labels", None),
        ("a -> b [weight=2]\nb -> c", "Line 1 ", None),
        ("1,Mast\n2,Barn\n3,Silo\n1,2\n2,3", "second table", "1,2\n2,3"),
        ("id,x,y\n1,0,0\n2,1,1\n\nfrom,to\n1,2", "second table", None),
        ("from,to\na,b\nb,c\n\nfrom,to\na,c", "Line 5 starts a second table", None),
        ("a;c\na;b\nsrc;dst\nb;c", "Line 3 starts a second table", None),
        ("Old Mill New Mill {}\nNew Mill Far Mill {}", "spaces", None),
        ("from,to\na,b\nb,c\n\nwho,whom\na,c", "second table", None),
        ("a,b\nb,c\nc,a\nsource,target,rate\na,c,2", "Line 4 starts a second table", None),
        ("from,to\na,b\nDemands\nfrom,to\na,c", "second table", None),
        (",a,b,c\na,0,1,?\nb,1,0,1\nc,0,1,0", "not clear", None),
        ("n,a,b,c,d\na,0,2,3,?\nb,2,0,1,1\nc,3,1,0,2\nd,1,3,2,0", "not clear", None),
        ("[(1, 2), (2, 3)]", "Python code", None),
        ('[["a", ["b", "c"]], ["b", ["c"]]]', "neighbours", None),
        ("a b\nb c\n# Demands\na c", "second table", None),
        ('{"nodes": [{"id": 1, "x": 0, "y": 0}], "wires": [[1, 2]]}', "wires", None),
        ('{"nodes": [{"id": 1, "x": 0, "y": 0, "peers": [2]}]}', "peers", None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_rest_is_refused_by_name_with_no_option_that_misleads(text, name, advised):
    with pytest.raises(InputError, match=name) as refusal:
        read(text)
    assert not re.search(r"pass \w+=", str(refusal.value))
    if advised:
        assert pairs(read(advised).edges) == pairs([(1, 2), (2, 3)])


def test_columns_cannot_turn_a_matrix_into_links():
    data = writers.WRITERS["savetxt matrix %g ','"].write(nx.cycle_graph(6))
    with pytest.raises(InputError, match="leave columns= out"):
        read(data, columns=[0, 1])


@pytest.mark.parametrize(
    "text",
    [
        "from,to,connected,capacity\na,b,TRUE,2\nb,c,FALSE,0",
        "src dst PDR\na b 0.9\nb c 0.0",
        "u,v,connected\na,b,1\nb,c,0",
        '[{"from": "a", "to": "b", "pdr": 1}, {"from": "b", "to": "c", "pdr": 0}]',
        "a b {'connected': True}\nb c {'connected': np.False_}",
    ],
)
def test_a_row_that_says_there_is_no_link_is_left_out_and_noted(text):
    G = read(text)
    assert (list(G), list(G.edges)) == (["a", "b", "c"], [("a", "b")])
    assert re.search(r"Left out 1 link whose \w+ is 0: b–c", " ".join(G.graph["notes"]))


@pytest.mark.parametrize("text", ["a b 1\nb c 0", "from,to,weight\na,b,1\nb,c,0.0"])
def test_a_weight_of_0_is_noted(text):
    assert read(text).graph["notes"][0] == "Kept 1 link whose weight is 0: b–c."


def test_a_links_data_is_matched_and_never_run(tmp_path):
    path = tmp_path / "made"
    G = read(f"a b {{'capacity': Fraction(3, 2)}}\nb c {{'capacity': open({str(path)!r}, 'w')}}")
    assert [c for *_, c in G.edges(data="capacity")] == [1.5, None]
    assert not path.exists()
    assert "no positive number" in G.graph["notes"][0]


def rewritten(data, change):
    old, new = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(new, "w") as archive:
        for name in old.namelist():
            archive.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return new.getvalue()


def test_a_formula_counts_only_once_it_has_a_value():
    data = workbook(links=[["from", "to", "capacity", "rate"], ["a", "b", "=2*3", "=2*3"]])
    for attempt in (lambda: read(data), lambda: parse_demands(data, nx.Graph(["ab"]))):
        with pytest.raises(InputError, match="Line 2: A formula has no value"):
            attempt()
    saved = rewritten(data, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>6</v>", xml))
    assert read(saved).edges["a", "b"] == {"capacity": 6}
    assert read(workbook(links=[["from", "to", "note"], ["a", "b", "=1"]])).has_edge("a", "b")


def test_too_many_rows_are_refused_before_the_workbook_is_opened(monkeypatch):
    rows = b"<row><c><v>1</v></c></row>" * (LIMITS["links"] + 99) + b"</sheetData>"
    data = rewritten(workbook(links=[["a", "b"]]), lambda xml: xml.replace(b"</sheetData>", rows))
    monkeypatch.delattr("openpyxl.load_workbook")
    with pytest.raises(InputError, match="more than 200,000 links"):
        read(data)


def test_a_long_multiline_list_with_bare_weights_is_not_taken_for_links():
    text = "".join(f"{i} 1\n{i + 1} 7\n" for i in range(600)) + "600 0"
    with pytest.raises(InputError, match="format='multiline'"):
        read(text)


def test_a_title_does_not_hide_that_the_last_column_is_a_measure():
    G = read("Our mesh\nnode,neighbour,capacity\n1,2,\n2,3,2")
    assert pairs(G.edges) == pairs([(1, 2), (2, 3)])
