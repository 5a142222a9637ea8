import datetime
import math
import random
from itertools import combinations

import pytest

from tests.files.samples import DATA, TOWN, pairs, workbook
from wgpviz.files import parse_network, read_network
from wgpviz.model import InputError


def read(text, **options):
    return parse_network(text.encode(), **options)


@pytest.mark.parametrize(
    "text",
    [
        "a,b\nb,c",
        "a b\nb\tc\n",
        "a\tb\nb\tc\nb c",
        "a | b\nb | c",
        "a b 0.5\nb c 2",
        "a,b,wifi\nb,c,cable",
        "a b {'weight': 1, 'x': 2}\nb c {}",
        "# links from a to c\na b # the first\n% more\nb c",
        "Our small mesh\n\na b\nb c",
        "Our mesh,,\n,,\n,a,b\n,b,c",
        "Links from a to c\nfrom to\na b\nb c",
        "Links, 2024; draft\n\n SOURCE ; Target ;\na;b;\n;;\nb ; c;\n",
        'sep=;\n"From";"To"\n"a" ;"b"\nb;c',
        "Id,Target,Type,Source,Weight\n0,b,Directed,a,1.0\n1,c,Directed,b,2.0",
        "#,Node A,Node B\n1,a,b\n2,b,c",
        "#source,target\na,b\nb,c",
        "# w source target\n1 a b\n1 b c",
        ",source,target\n0,a,b\n1,b,c",
        "source,target\na,b\nsource,target\nb,c",
        'source,target,note\na,b,"one,\ntwo"\nb,c',
        "u,v\na,b\nb,c",
        "start,end,node1,node2\n9,10,a,b\n9,10,b,c",
        "| from | to |\n|---|---|\n| a | b |\n| b | c |",
        "u,v,weight\na,b,1\nb,c,2",
        "source,\ttarget\na,\tb\nb,\tc",
        "a\t;b\nb\t;c",
        "source,target;;\na,b;;\nb,c;;",
        "a b;\nb c;",
        '[["Target", "Source"], ["b", "a"], ["c", "b"]]',
    ],
)
def test_ways_to_write_the_path_a_b_c(text):
    G = read(text)
    assert (set(G), pairs(G.edges)) == (set("abc"), pairs(["ab", "bc"]))


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("1,2\n2,3.0", [(1, 2), (2, 3)]),
        ("7,007\n007,8", [("7", "007"), ("007", "8")]),
        ("first,second\n1,2", [(1, 2)]),
        ("left,right\nn1,n2", [("n1", "n2")]),
        ("node1,node2\nnode2,node3", [("node1", "node2"), ("node2", "node3")]),
        ("x,y\ny,z", [("x", "y"), ("y", "z")]),
        ("w,x\nx,y\ny,z", [("w", "x"), ("x", "y"), ("y", "z")]),
        ("fd00:1::,fd00:2::\nfd00:2::,::1", [("fd00:1::", "fd00:2::"), ("fd00:2::", "::1")]),
        ('[["from", "to"], ["to", "a"]]', [("from", "to"), ("to", "a")]),
        ("#1,#2\n#2,#3", [("#1", "#2"), ("#2", "#3")]),
        ("source,target\nsource,a\na,target", [("source", "a"), ("a", "target")]),
        (
            "New York,Old Mill\nOld Mill,Le Mans",
            [("New York", "Old Mill"), ("Old Mill", "Le Mans")],
        ),
        ("</script><b>,=1+1\n=1+1,[x]", [("</script><b>", "=1+1"), ("=1+1", "[x]")]),
    ],
)
def test_names_stay_as_typed_and_no_first_link_is_taken_for_a_header(text, links):
    assert pairs(read(text).edges) == pairs(links)


@pytest.mark.parametrize(
    ("text", "option", "value", "links"),
    [
        ("Ann,Bob\nCy,Di", "header", False, [("Ann", "Bob"), ("Cy", "Di")]),
        ("Here,There\nCy,Di", "header", True, [("Cy", "Di")]),
        ("Our mesh\nleft right\n1 2", "header", True, [(1, 2)]),
        ("3 2\n0 1\n1 2", "header", True, [(0, 1), (1, 2)]),
        ("9,9,1,2,0.5\n9,9,2,3,0.5", "columns", [2, 3], [(1, 2), (2, 3)]),
        ("1,1,2\n2,2,3\n3,1,3\n4,3,4", "columns", [1, 2], [(1, 2), (2, 3), (1, 3), (3, 4)]),
        ("day,me,you\n1,1,2\n1,2,3", "columns", ["Me", "you"], [(1, 2), (2, 3)]),
        ("1 0 0\n2 1 0\n3 5 5", "radius", 1, [(1, 2)]),
        ("1 0,5 0\n2 1,5 0\n3 5,5 5", "radius", 1, [(1, 2)]),
        ("0.5 0\n1.5 0", "radius", 1, [(1, 2)]),
        ("from;to;capacity\na;b;1,500", "decimal", ",", ["ab"]),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(text, option, value, links):
    with pytest.raises(InputError, match=f"{option}="):
        read(text)
    assert pairs(read(text, **{option: value}).edges) == pairs(links)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("from,to\na,b\nc,", {}, "Line 3 has no node"),
        ("from to\nOld Mill b", {}, "Line 2 has 3 cells"),
        ("from,to,capacity\na,b,1,5", {}, "Line 2 has 4 cells"),
        ("from,to,capacity\na,b,0", {}, "Line 2: A capacity must be a positive"),
        ('from,to\n"a,b\nb,c', {}, "Line 2 has a stray quote"),
        ("from,to\na,#N/A", {}, "date or error"),
        ("from,to,to\na,b,c", {}, "more than one column"),
        ("a,b\n#b,c\nc,a", {}, "could be a comment"),
        ("Id,Label\n0,Ann\n1,Bob", {}, "not clear which cells"),
        ("a b c\nb c\nc a", {"format": "links"}, "Line 1 has 3 cells"),
        ("a,b", {"format": "dot"}, "format must be one of"),
        ("a,b\nb,c", {"format": "matrix"}, "no adjacency matrix"),
        ("a 2\nb {}", {"format": "multiline"}, "cut short"),
        (" # ", {}, "no rows"),
        ("->-> b\nb -> c", {}, "Line 1 has no node"),
        ("(1, 2)\n(2, 3)", {}, "Line 1 "),
        ("a,b", {"columns": [0, 5]}, "no column 5"),
        ("a,b", {"columns": "ab"}, "columns must"),
        ("a,b", {"encoding": "klingon"}, "unknown"),
        ("from,to\na,b", {"radius": 1}, "leave radius= out"),
        ("id,x,y\na,0,0", {"radius": -1}, "positive"),
        ("id,x,y\na,0,0\na,1,1", {"radius": 1}, "Line 3: Node a is given a second"),
        ("id,x,y\na,1,2\nb,1,2\nTotal,2,4", {"radius": 1}, "totals"),
        ("id,lat,lon\na,120,50", {"radius": 1}, "latitude 120"),
    ],
)
def test_a_faulty_table_says_where(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Our mesh,2024\na,b\nb,c", "a title or a footer: 'Our mesh,2024'"),
        ("from,to\na,b\nb,c\nSurveyed,May", "a title or a footer: 'Surveyed,May'"),
        ("from,to,capacity_mbps\na,b,2", "Ignored the column 'capacity_mbps'"),
        ("from,to,Bandwidth\na,b,2", "Ignored the column 'Bandwidth'"),
    ],
)
def test_a_doubtful_reading_is_noted(text, note):
    assert note in read(text).graph["notes"][0]


@pytest.mark.parametrize(
    ("cells", "capacities"),
    [
        (["1,500", "0,5"], [1.5, 0.5]),
        (["1.500", "0.5"], [1.5, 0.5]),
        (["1.234,5", "1 234,5"], [1234.5, 1234.5]),
        (["1,234.5", "1e2"], [1234.5, 100]),
        (["1/2", ""], [0.5, None]),
    ],
)
def test_numbers(cells, capacities):
    G = read(f"from;to;Capacity (Mbit/s)\na;b;{cells[0]}\nb;c;{cells[1]}")
    assert [c for _, _, c in G.edges(data="capacity")] == capacities


@pytest.mark.parametrize("seed", range(3))
def test_radius_links_exactly_the_nodes_in_range(seed):
    rng = random.Random(seed)
    points = {f"n{i}": (rng.randrange(12), rng.randrange(12)) for i in range(30)}
    G = read(
        "Y (m);Name;X (m)\n" + "".join(f"{y};{n};{x}\n" for n, (x, y) in points.items()), radius=5
    )
    near = [(u, v) for u, v in combinations(points, 2) if math.dist(points[u], points[v]) <= 5]
    assert pairs(G.edges) == pairs(near)
    assert dict(G.nodes(data="pos")) == points


def test_radius_on_the_globe_is_in_metres_and_crosses_the_date_line():
    text = "name;lat;lon\nwest;60,000;179,995\neast;60,000;-179,995"  # 556 m apart
    assert not read(text, radius=550).edges
    G = read(text, radius=560)
    assert list(G.edges) == [("west", "east")]
    assert G.nodes["east"]["pos"][0] - G.nodes["west"]["pos"][0] == pytest.approx(556, abs=1)


def test_the_sample_of_positions():
    assert len(read_network(DATA / "town-positions.csv", radius=1500).edges) == 4


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "Zürich Genève"),
        ("cp1252", "São Málaga"),
        ("cp1252", "Tromsø Besançon"),
        ("cp1250", "Łódź Kraków"),
        ("cp1251", "Москва Пермь"),
        ("cp1253", "Αθήνα Πάτρα"),
        ("cp932", "東京 さいたま"),
    ],
)
def test_code_pages_that_can_be_told(page, names):
    G = parse_network(f"from to\n{names}".encode(page))
    assert list(G) == names.split()
    assert page in G.graph["notes"][0]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1250", "Gdańsk Poznań"),
        ("cp1250", "Plzeň Přerov"),
        ("cp1254", "İzmir Eskişehir"),
        ("gbk", "北京 上海"),
        ("cp949", "서울 부산"),
    ],
)
def test_code_pages_that_cannot_be_told_are_not_guessed(page, names):
    data = f"from to\n{names}".encode(page)
    with pytest.raises(InputError, match=f"Line 2 .*{names} in \\w+, pass encoding="):
        parse_network(data)
    assert list(parse_network(data, encoding=page)) == names.split()


def test_a_workbook_with_notes_a_title_positions_and_demands():
    data = workbook(
        notes=[["Read me"]],
        demands=[["source", "target"], ["NA", "007"]],
        links=[["Our town"], [], [None, "From", "To"], *([None, *link] for link in TOWN)],
        nodes=[["name", "x", "y"], ["NA", 1.125, 2], ["alone", 0, 0]],
    )
    G = parse_network(data)
    assert pairs(G.edges) == pairs(TOWN)
    assert (G.nodes["NA"]["pos"], G.degree["alone"]) == ((1.125, 2), 0)


def test_two_sheets_of_links_need_a_choice():
    data = workbook(old=[["from", "to"], [1, 2]], new=[["from", "to"], [2.0, "3"]])
    with pytest.raises(InputError, match=r"sheet='old'.*sheet='new'"):
        parse_network(data)
    assert list(parse_network(data, sheet="New").edges) == [(2, 3)]


def test_a_name_that_excel_turned_into_a_date_is_refused():
    with pytest.raises(InputError, match=r"Line 2 .* date"):
        parse_network(workbook(links=[["from", "to"], [datetime.date(2024, 1, 2), "b"]]))
