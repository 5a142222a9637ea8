"""Link qualities: min_quality keeps the right links, and every note is true of the graph."""

import json
import random
import re
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

from tests.files.samples import pairs, workbook
from wgpviz.files import parse_network
from wgpviz.model import InputError

NODES = "abcde"


def read(text, **options):
    return parse_network(text if isinstance(text, bytes) else text.encode(), **options)


def table(title, cell):
    return lambda rows: f"src;dst;{title}\n" + "".join(f"{u};{v};{cell(p)}\n" for u, v, p in rows)


def matrix(cell):
    def write(rows):
        cells = {(u, v): cell(p) for u, v, p in rows} | {(u, u): "0" for u in NODES}
        body = [",".join([u, *(cells.get((u, v), "") for v in NODES)]) for u in NODES]
        return "\n".join([",".join(["", *NODES]), *body])

    return write


def two_way(forward, back, wrap):
    def write(rows):
        links = {}
        for u, v, p in rows:
            link = links.setdefault(frozenset((u, v)), {"source": u, "target": v})
            link[forward if link["source"] == u else back] = p / 100
        return json.dumps({"links": [wrap(link) for link in links.values()]})

    return write


def netjson_link(link):
    return {"source": link.pop("source"), "target": link.pop("target"), "properties": link}


def by_networkx(generate):
    graph = lambda rows: nx.MultiDiGraph([(u, v, {"pdr": p / 100}) for u, v, p in rows])  # noqa: E731
    return lambda rows: "\n".join(generate(graph(rows)))


def share(percent):
    return str(percent / 100)


# Each writer, whether it can list a direction twice, and whether it says what its numbers are.
WRITERS = {
    "shares": (table("pdr", share), True, True),
    "decimal commas": (table("PRR", lambda p: f"{p / 100:.3f}".replace(".", ",")), True, True),
    "percentages": (table("Link quality", str), True, True),
    "percent signs": (table("pdr", "{} %".format), True, True),
    "percent in the title": (table("PDR (%)", str), True, True),
    "workbook": (lambda rows: workbook(links=[["from", "to", "pdr"], *rows]), True, True),
    "graphml": (by_networkx(nx.generate_graphml), True, True),
    "gml": (by_networkx(nx.generate_gml), True, True),
    "edgelist": (by_networkx(nx.generate_edgelist), True, True),
    "meshviewer": (two_way("source_tq", "target_tq", dict), False, True),
    "netjson": (two_way("link_quality", "neighbor_link_quality", netjson_link), False, True),
    "no header": (lambda rows: "".join(f"{u} {v} {share(p)}\n" for u, v, p in rows), True, False),
    "matrix of shares": (matrix(share), False, False),
    "matrix of percentages": (matrix(str), False, False),
}


def survey(rng, repeats):
    """Rows of sender, receiver and percentage. a–b is good both ways, which shows the unit."""
    rows = [("a", "b", 90), ("b", "a", 80)]
    for pair in list(combinations(NODES, 2))[1:]:
        for u, v in (pair, pair[::-1]):
            for _ in range(rng.choice([0, 1, 1, 2 if repeats else 1])):
                rows.append((u, v, rng.choice([0, 0, 1, 29, 50, 57, 100, rng.randrange(101)])))
    return rows


def noted(G, pattern):
    """The count and the example links of the note that matches, or 0 and none."""
    for note in G.graph["notes"]:
        if found := re.match(pattern.replace("N", r"(\d+)"), note):
            return int(found[1]), pairs(re.findall(r"(\w)–(\w)", note))
    return 0, set()


@pytest.mark.parametrize("name", WRITERS)
def test_links_and_notes_agree_with_the_survey(name, monkeypatch):
    monkeypatch.setattr("wgpviz.files.network.fill_missing_positions", lambda G, notes: None)
    write, repeats, titled = WRITERS[name]
    for seed in range(3 if name == "workbook" else 15):
        rows = survey(random.Random(seed), repeats)
        means = {}
        for u, v, _ in rows:
            values = [p for *link, p in rows if link == [u, v]]
            means.setdefault(frozenset((u, v)), {})[u] = Fraction(sum(values), 100 * len(values))
        for least in (None, "0.01", "0.29", "0.5", "0.57", "1"):
            G = read(write(rows), min_quality=least and float(least))
            links = pairs(G.edges)
            below = {e for e, m in means.items() if min(m.values()) < Fraction(least or "0.5")}
            heard = {e: sum(map(bool, m.values())) for e, m in means.items()}
            if least:
                assert links == set(means) - below, (seed, least)
            else:
                assert {e for e in means if heard[e]} <= links <= set(means)
            for note in G.graph["notes"]:
                named = pairs(re.findall(r"(\w)–(\w)", note))
                assert not named & links if note.startswith("Left out") else named <= links, note
            if least or titled:
                one_way = {e for e in links if heard[e] == 1}
                for kind, expected in [("weak", below & links), ("one-way", one_way)]:
                    count, examples = noted(G, f"Kept N {kind} link")
                    assert count == len(expected) and examples <= expected, (seed, least, kind)
            if titled:
                gone = [noted(G, f"Left out N links? whose {why}")[0] for why in ("p.r", "worse")]
                assert sum(gone) == len(means) - len(links)


def test_the_note_on_weak_links_names_the_option():
    notes = read("src,dst,pdr\na,b,0.9\nb,a,0.9\nc,a,0.01\na,c,0").graph["notes"]
    assert "1 weak link" in notes[0] and "min_quality=0.5" in notes[0]


def test_an_undirected_list_has_no_one_way_links():
    assert "Kept" not in str(read("src,dst,pdr\na,b,0.9\nb,c,0.8").graph["notes"])
    assert len(read(",a,b,c\na,0,.9,.8\nb,0,0,.7\nc,0,0,0", min_quality=0.5).edges) == 3


def radio(forward, back):
    return {"source": "a", "target": "b", "source_tq": forward, "target_tq": back}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("from,to,PDR (%)\na,b,1\nb,c,0.4", {"min_quality": 0.01}),
        ("from,to,pdr\na,b,1.02\nb,c,0.4", {}),
        ("from,to,tq\na,b,255\nb,c,120", {}),
        ("from,to,pdr\na,b,\nb,c,0.4", {}),
        ("7,a,b,0.9,31.5\n7,b,c,0.2,12.5", {"columns": [1, 2]}),
        (json.dumps([radio(0.1, 0.1), radio(0.6, 0.9), radio(0.9, 0)]), {}),
        (
            '{"batadv": {"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": ['
            '{"source": 0, "target": 1, "tq": 1.1}, {"source": 1, "target": 2, "tq": 2.5}]}}',
            {},
        ),
    ],
)
def test_other_ways_to_give_a_quality(text, options):
    assert list(read(text, **{"min_quality": 0.5} | options).edges) == [("a", "b")]


@pytest.mark.parametrize(
    "text",
    [
        "a,b\nb,c",
        "from,to,etx\na,b,1\nb,c,1.4",
        "a b 1\nb c 1.4",
        "a b 1\nb c 12",
        "from,to,quality\na,b,-60\nb,c,-80",
        '{"metric": "ETX", "links": [{"source": "a", "target": "b", "cost": 1}]}',
    ],
)
def test_a_cost_or_a_signal_strength_is_no_share(text):
    assert "weak" not in str(read(text).graph["notes"])
    with pytest.raises(InputError, match="no share"):
        read(text, min_quality=0.5)


@pytest.mark.parametrize("value", [50, -0.1, float("nan"), "0.5", True])
def test_min_quality_is_a_share(value):
    with pytest.raises(InputError, match="from 0 to 1"):
        read("from,to,pdr\na,b,90", min_quality=value)


@pytest.mark.parametrize("titles", ["pdr,pdr_back", "pdr_ab,pdr_ba", "PDR fwd,PDR rev"])
def test_both_directions_may_share_a_row(titles):
    G = read(f"from,to,{titles}\na,b,0.9,0.1\nb,c,0.9,0.9", min_quality=0.5)
    assert pairs(G.edges) == pairs(["bc"])


def test_marks_out_of_five_are_no_percentages():
    text = "from,to,quality\na,b,5\nb,c,3"
    assert "weak" not in " ".join(read(text).graph["notes"])
    with pytest.raises(InputError, match="This file has none"):
        read(text, min_quality=0.5)
