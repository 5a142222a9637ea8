"""A file is read only if all of it is accounted for, and advice is given only if it works."""

import ast
import random
import re

import networkx as nx
import pandas as pd
import pytest

import wgpviz as wgp
from tests.files.samples import pairs, plan, workbook
from wgpviz.files import parse_demands, parse_network, timetable_csv
from wgpviz.model import InputError

RING = pairs([(1, 2), (2, 3), (3, 1)])


def read(text, name="The file", **options):
    return parse_network(text.encode(), name, **options)


def row_notes(G):
    return [note for note in G.graph["notes"] if "Line" in note]


@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        ("hub[Mast] --> b\nhub --> c", "hub[Mast] --> b"),
        ("a(Mast) --> b\nb --> a", "a(Mast) --> b"),
        ("a --> b\na --> b & c", "a --> b & c"),
        ("a&b-->c\nc-->a", "a&b-->c"),
        ("a -- wifi --> b\nb --> c", "a -- wifi --> b"),
        ("a -- 5 -- b\nb -- 7 -- c", "a -- 5 -- b"),
        ("a --> b\nb -.-> c", "b -.-> c"),
        ("a -> b: wifi\nb -> c", "a -> b: wifi"),
        ("a.out --> b.in;\nb.out --> c.in", "a.out --> b.in;"),
        ("R1:eth0,R2:eth0\nR2:eth1,R3:eth0", "R1:eth0,R2:eth0"),
        ("(a)-[:LINK]->(b)\n(b)-[:LINK]->(c)", "(a)-[:LINK]->(b)"),
        ("- a -> b\n- b -> c", "- a -> b"),
        ("12:00:01 a -> b\n12:00:02 b -> c", "12:00:01 a -> b"),
        ("a -> b (12 ms) -> c (20 ms)\nc -> a (3 ms)", "a -> b (12 ms) -> c (20 ms)"),
        ("from,to\nhub[Mast],b\nhub,c", "hub[Mast],b"),
        ("a,b\nb,c // new\nc,a", "b,c // new"),
        ("<1,2>\n<2,3>", "<1,2>"),
        ("source,target\n{4,5}\n{5,6}", "{4,5}"),
        ("G.add_edge(1, 2)\nG.add_edge(2, 3)", "G.add_edge(1, 2)"),
        ("src=1 dst=2\nsrc=2 dst=3", "src=1 dst=2"),
        ("1--2 2--3\n3--1 3--4", "1--2 2--3"),
        ("a--b a--c b--c", "a--b a--c b--c"),
        ("a -> b (?dB)\nb -> a", "a -> b (?dB)"),
        ("a->b\nb->c\nc->a (5)", "c->a (5)"),
        ("- a\n- b\n- c", "- a"),
        ("name: mesh\nversion: 2", "name: mesh"),
        ("1 2\n2 3\n3,4\n4,5\n5,1", "1 2"),
        ("a b\nb -> c\nc -> a", "a b"),
        ("1 2\n2 3\n3 1\n2\n1 3", "2"),
        ("1\n3 3\n1 2\n2 3\n3 1", "1"),
        ("node a\nnode b\nlink a b\nlink b c\nlink c a", "node a"),
        ("SECTION Graph\nE 1 2 1\nE 2 3 1\nE 3 1 1\nEND", "END"),
    ],
)
def test_a_plain_refusal_quotes_the_line_and_says_what_is_read(text, quoted):
    with pytest.raises(InputError, match="What can be read is") as refusal:
        read(text)
    assert repr(quoted) in str(refusal.value)
    assert not re.search(r"pass \w+=", str(refusal.value))


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("a.txt", "flowchart TD\n a[Start] --> b{Ok?}\n b --> a", "Mermaid"),
        ("a.txt", "@startuml\na --> b\n@enduml", "PlantUML"),
        ("a.txt", "NAME: x\nNODE_COORD_SECTION\n1 0.5 0\n2 9 0\nEOF", "TSPLIB"),
        ("a.txt", "$ns duplex-link $n0 $n1 1Mb\n$ns duplex-link $n1 $n2 1Mb", "ns-2"),
        ("a.yml", "nodes:\n  - a\nlinks:\n  - [a, b]", "YAML"),
        ("a.xml", '<mxfile host="x"><diagram/></mxfile>', "draw.io"),
        ("a.xml", '<?xml version="1.0"?>\n<kml xmlns="x"/>', "KML"),
        ("a.xml", '<link from="a" to="b"/>\n<link from="b" to="c"/>', "another kind of XML"),
        ("a.html", "<!doctype html><html><br></html>", "a web page"),
    ],
)
def test_another_format_is_named(name, text, kind):
    with pytest.raises(InputError, match=f"{kind}.*does not read.*What can be read is"):
        read(text, name)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("{},{}\n{},{}", ["Texas A&M", "Roof (north)", "Roof"]),
        ("{},{}\n{},{}", ["Barnes & Noble", "'s-Hertogenbosch", "📡"]),
        ("{} -> {}\n{} -> {}", ["Texas A&M", "St. Mary's", "Roof (north)"]),
        ("{} -> {}\n{} -> {}", ["(0, 0)", "(0, 1)", "(1, 1)"]),
        ("{} -> {}\n{} -> {}", ["R&D", "R", "C++ lab"]),
        ("{},{}\n{},{}", ["Lab(1)", "Lab", "Lab(2)"]),
        ("{} --> {}\n{} --> {}", ["Lab(1)", "Lab", "Lab(2)"]),
        ("{} -> {}\n{} -> {}", ["Roof", "Hall", "Roof (north)"]),
        ("{} -> {}\n{} -> {}", ["gw", "Lab: 2nd floor", "b"]),
        ("{} <--> {}\n{} <--> {}", ["node[0]", "node[1]", "node[2]"]),
        ('"{}" -> "{}"\n"{}" -> "{}"', ["B & C", "D: E", "F"]),
        ("from,to\n{},{}\n{},{}", ["Bob :)", "Node (1", "x=1"]),
        ("graph LR\n{} --> {}\n{} --> {}", ["a", "b", "c"]),
    ],
)
def test_ordinary_names_are_read(text, names):
    a, b, c = names
    assert pairs(read(text.format(a, b, b, c)).edges) == pairs([(a, b), (b, c)])


@pytest.mark.parametrize(
    "text",
    [
        "3\n1 2\n2 3\n3 1",
        "3 3\n1 2 5\n2 3 6\n3 1 7",
        "Node 1 hears 2 at -70\nNode 2 hears 3 at -71\nNode 3 hears 1 at -72",
        "time,me,you,rssi\n0.5,1,2,-70\n1.5,2,3,-71\n2.5,3,1,-72",
        "1 2 3\n2 3",
        "0,1,2,-60\n1,2,3,-61\n2,3,1,-62",
        "0,1,2\n1,2,0.5\n2,3,1\n3,1,0.25",
    ],
)
def test_the_first_advice_gives_the_graph(text):
    with pytest.raises(InputError) as refusal:
        read(text)
    name, value = re.search(r"pass (\w+)=(.*?)\.", str(refusal.value)).groups()
    assert pairs(read(text, **{name: ast.literal_eval(value)}).edges) == RING


@pytest.mark.parametrize(
    ("text", "options", "quoted"),
    [
        ("node,1,10\nnode,2,30\nlink,1,2\nlink,2,3", {"columns": [1, 2]}, "node,1,10"),
        ("type,u,v\nlink,1,2\nlink,2,3\nnode,1,9", {"columns": [1, 2]}, "node,1,9"),
        ("7,a,b\n7,b,c\n7,c,a,9,9", {"columns": [1, 2]}, "7,c,a,9,9"),
        ("nodes 3\n1 2\n2 3\n3 1", {}, "nodes 3"),
        ("from,to\n1,2\nfrom,to\n2,3", {}, "from,to"),
        ("a -> b (old)\nb -> c", {}, "a -> b (old)"),
        ("0,1\n0,3\n3,2\n2,1", {}, "0,1"),
        ("0 1\n2 3\n3 0\n1 2\n2 0", {}, "0 1"),
        ("0 1\n1 2\n1 3\n2 3", {}, "0 1"),
        ("0,1\na,b\nb,c", {}, "0,1"),
        ("a,mast\nb,barn\nc,silo\n\na,c\nb,c", {}, "a,mast"),
        ("s1 feeds r1\ns2 feeds r2", {}, "s1 feeds r1"),
        ("hub Old Mill\nhub New Barn", {}, "hub Old Mill"),
        ("1,2\n2,3\n3,1\n\n1,3,5", {"columns": [0, 1]}, "1,3,5"),
        ("a,b (wifi)\nb,c (wifi)\nc,d", {"header": False}, "a,b (wifi)"),
        ("a,b\nb,c #slow\nc,a\nc,d", {}, "b,c #slow"),
        ("a,b\nb,c\nc,a (5)", {}, "c,a (5)"),
        ("Our mesh\n1,2\n2,3", {}, "Our mesh"),
    ],
)
def test_a_row_of_another_kind_or_shape_is_quoted_in_a_note(text, options, quoted):
    assert repr(quoted) in row_notes(read(text, **options))[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"from;to;capacity\na;b;1,500\nb;c;fast", "'fast' is not a number"),
        ("Plzeň\nPřerov".encode("cp1250"), "two columns"),
        (workbook(a=[["from", "to"]], b=[["from", "to"]]), "no rows"),
    ],
    ids=["decimal", "encoding", "sheet"],
)
def test_no_option_is_named_if_the_file_fails_with_each(data, cause):
    with pytest.raises(InputError, match=f"Even if .*{cause}") as refusal:
        parse_network(data)
    assert "=" not in str(refusal.value)


def test_only_a_sheet_that_reads_is_advised_with_all_else_that_it_needs():
    rows = [["from", "to", "capacity"], ["a", "b", "1,500"]]
    data = workbook(empty=rows[:1], full=rows)
    with pytest.raises(InputError, match="pass sheet='full' and decimal=','") as refusal:
        parse_network(data)
    assert "sheet='empty'" not in str(refusal.value)
    assert parse_network(data, sheet="full", decimal=",").edges["a", "b"]["capacity"] == 1.5


def test_a_note_names_header_only_if_that_would_read():
    assert "header=True" in row_notes(read(text := "4 4 3\n1 2 0.5\n2 3 0.5\n3 1 0.5"))[0]
    assert pairs(read(text, header=True).edges) == RING
    notes = []
    parse_demands(b"0,1", nx.path_graph(2), notes)
    assert "'0,1'" in notes[0]
    assert "header=" not in notes[0]


def test_names_that_start_alike_are_not_taken_for_ports():
    G = read("Roof (north) -- Hall\nMast -- Hall\nRoof (south) -- Lab")
    assert (len(G), len(G.edges)) == (5, 3)


def test_tabs_and_spaces_may_be_mixed():
    G = read("1 2 -60\n2\t3\t-70\n3\t1\t-71")
    assert (pairs(G.edges), row_notes(G)) == (RING, [])


@pytest.mark.parametrize("top", ["pandas", "counts"])
def test_a_first_row_that_is_no_link_is_never_added_in_silence(top, monkeypatch):
    monkeypatch.setattr("wgpviz.files.network.fill_missing_positions", lambda G, notes: None)
    for seed in range(60):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(n := rng.randint(5, 12), rng.randint(n, 2 * n), seed)
        G = nx.convert_node_labels_to_integers(G, seed % 2)
        text = pd.DataFrame(G.edges).to_csv(index=False)
        if top == "counts":
            text = f"{n} {len(G.edges)}\n" + "\n".join(nx.generate_edgelist(G, data=False))
        try:
            H = read(text)
            said = "header=True" if pairs(H.edges) == pairs(G.edges) else row_notes(H)[0]
        except InputError as error:
            said = str(error)
        assert "header=True" in said, seed
        assert pairs(read(text, header=True).edges) == pairs(G.edges)


@pytest.mark.parametrize(
    "text",
    [
        "0,1\n1,2\n2,3\n3,0",
        "0 1\n1 2\n2 3",
        "0 1\n1 2\n2 0\n2 3",
        "from,to\na,z\nb,c\nc,d",
        "0 1\n0 2\n1 2\n2 3",
        "0,1\n1,0\n1,2\n1,3",
        "# a mesh\n0,1\n0,2\n1,2\n2,3",
        "from,to\n0,1\n1,2\n1,3",
        "0 -> 1\n0 -> 2\n2 -> 3",
        "0,1,5\n1,2,7\n1,3,9",
        "1 2\n2 3\n3 1",
        "Lab,Hall\nHall,Lab(1)",
        "from,to\nRoof,Hall\nHall,Roof (north)",
        "1 2\n3 4\n4 5\n5 3",
        "Roof -> Roof (north)\nRoof -> Hall",
    ],
)
def test_no_doubt_is_raised_where_there_is_none(text):
    assert row_notes(read(text)) == []


def test_our_own_exports_are_named(tmp_path):
    wgp.export_html(plan(), tmp_path / "handout.html")
    exports = {"handout": (tmp_path / "handout.html").read_bytes()}
    exports["timetable"] = timetable_csv(plan()).encode()
    for kind, data in exports.items():
        with pytest.raises(InputError, match=f"It is a {kind}, which wgpviz wrote"):
            parse_network(data)
        with pytest.raises(InputError, match=f"It is a {kind}, which wgpviz wrote"):
            parse_demands(data, plan().problem.graph)
