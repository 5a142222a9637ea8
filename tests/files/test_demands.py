import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from tests.files.samples import DATA, scenario, workbook
from wgpviz.files import dumps, parse_demands, read_demands, read_network
from wgpviz.model import InputError


def labelled(labels):
    G = nx.path_graph(labels)
    nx.set_node_attributes(G, labels, "label")
    return G


@pytest.mark.parametrize("name", ["town.csv", "meshviewer.json", "yed.graphml", "gephi.gexf"])
def test_one_table_fits_the_same_network_in_any_format(name):
    G = read_network(DATA / name)
    label = {node: data.get("label", node) for node, data in G.nodes(data=True)}
    found = [(label[s], label[d], r) for s, d, r in read_demands(DATA / "town-demands.csv", G)]
    assert found == [("Old Mill", "007", 1.5), ("NA", "Łódź", 2), ("Łódź", "007", 0.25)]


@pytest.mark.parametrize(
    ("nodes", "row"),
    [
        ([1, 2], "1,2"),
        (["1", "2"], "1.0,2.0"),
        ([np.int64(1), np.int64(2)], "1 2"),
        (["007", "008"], "7;8"),
        (["007", "7"], "007,7"),
        ([1.5, 2.0], "1.5,2"),
        (["Ann", "Bob"], "ANN, bob"),
        ([(0, 0), (0, 1)], '"(0,0)","(0, 1)"'),
        ([(0, 0), (0, 1)], "(0, 0) (0, 1)"),
        ([(np.int64(0), "a"), (np.int64(0), "b")], "(0,a);(0,b)"),
    ],
)
def test_cells_match_nodes_of_any_type(nodes, row):
    (demand,) = parse_demands(row.encode(), nx.path_graph(nodes))
    assert demand == (*nodes, 1)
    assert type(demand.source) is type(nodes[0])


def test_rates_stay_exact_and_repeated_demands_stay():
    found = parse_demands(b"Rate;To;From\n1/3;b;a\n;b;a\n0,1;a;b", nx.path_graph("ab"))
    assert found == [("a", "b", Fraction(1, 3)), ("a", "b", 1), ("b", "a", 0.1)]


def test_ids_against_labels():
    G = labelled({"0": "1", "1": "2", "2": "3"})
    assert parse_demands(b"1,3", G) == [("0", "2", 1)]
    with pytest.raises(InputError, match="by='id' or by='label'"):
        parse_demands(b"1,2", G)
    assert parse_demands(b"1,2", G, by="id") == [("1", "2", 1)]


@pytest.mark.parametrize(
    ("G", "text", "cause"),
    [
        (nx.path_graph([1, "1", 2]), "1,2", "any of nodes 1 and '1'"),
        (labelled({0: "Hub", 1: "Hub", 2: "End"}), "Hub,End", "any of nodes 0 and 1"),
        (nx.path_graph(["Paris", "Lyon"]), "Pariss,Lyon", "Line 1: .*Did you mean 'Paris'"),
        (nx.path_graph(4), "4 2\n0 3\n1 2", "not in the network.*header=True"),
        (nx.path_graph("ab"), "a,a", "to itself"),
        (nx.path_graph("ab"), "a,b,-1", "Line 1: A rate must be a positive"),
        (nx.path_graph("ab"), "from,to,Mbps\na,b,3", "may not be the rate.*columns="),
        (nx.path_graph("ab"), '[["a", "b"]]', "come from a table"),
    ],
)
def test_a_table_that_does_not_fit_says_why(G, text, cause):
    with pytest.raises(InputError, match=cause):
        parse_demands(text.encode(), G)


def test_a_workbook_gives_its_sheet_of_demands():
    data = workbook(links=[["from", "to"], [0, 1]], Demands=[["from", "to", "rate"], [0, 2, 2]])
    assert parse_demands(data, nx.path_graph(3)) == [(0, 2, 2)]


def test_a_saved_scenario_gives_its_demands():
    saved = scenario()
    assert parse_demands(dumps(saved).encode(), saved.graph) == list(saved.demands)


@pytest.mark.parametrize("seed", range(12))
def test_a_traffic_matrix_gives_a_demand_for_each_entry(seed):
    rng, n = np.random.default_rng(seed), 3 + seed % 4
    names = [list(range(n)), list(range(1, n + 1)), list("fedcba"[:n])][seed % 3]
    rates = rng.choice([0, 0, 1, 2, 2.5], (n, n)) * (1 - np.eye(n))
    rates[0, -1] = 3
    frame = pd.DataFrame(rates, names, names)
    expected = [(s, d, frame.loc[s, d]) for s in names for d in names if frame.loc[s, d]]
    for text in (
        frame.to_csv(),
        frame.replace(0, np.nan).to_csv(sep=";", decimal=","),
        frame.to_csv(index=False, header=False, sep=" ", float_format="%g"),
    ):
        assert parse_demands(text.encode(), nx.cycle_graph(names)) == expected, text


def test_other_traffic_matrices():
    G, notes = nx.cycle_graph("abcd"), []
    assert parse_demands(b",c,d\na,2,\nb,0,1/3", G) == [("a", "c", 2), ("b", "d", Fraction(1, 3))]
    assert parse_demands(b",a,b\na,7,2\nb,2,0", G, notes) == [("a", "b", 2), ("b", "a", 2)]
    assert notes == ["Left out the traffic from a node to itself, at a."]
    for text, cause in [
        (",a,e\na,0,1\ne,1,0", "'e' is not in the network"),
        (",a,b\na,0,-1\nb,1,0", "From a to b: A rate must be a positive"),
        (";a;b\na;0;1,500\nb;1;0", "decimal="),
        ("0 1 1 1 1\n1 0 1 1 1\n1 1 0 1 1\n1 1 1 0 1\n1 1 1 1 0", "the network has 4 nodes"),
    ]:
        with pytest.raises(InputError, match=cause):
            parse_demands(text.encode(), G)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("0,1\n2,4\n3,5", r"pandas.*header=True"),
        ("0,1,2\n2,4,1\n3,5,1", r"pandas.*header=True"),
        ("5 2\n1 4\n3 0", r"counts.*header=True"),
        ("Monday\n2,4", "title.*'Monday'"),
        ("from,to,rate\n0,3,0.01\n1,4,0.2", "rounds up to one slot a hop"),
    ],
)
def test_what_is_skipped_or_in_doubt_is_a_warning(text, said, tmp_path):
    (path := tmp_path / "demands.csv").write_text(text)
    with pytest.warns(UserWarning, match=said):
        read_demands(path, nx.cycle_graph(6))


@pytest.mark.filterwarnings("error")
def test_plain_demands_give_no_warning(tmp_path):
    (path := tmp_path / "demands.csv").write_text("0,3,0.5\n1,4,0.01")
    assert len(read_demands(path, nx.cycle_graph(6))) == 2


@pytest.mark.parametrize("seed", range(40))
def test_pandas_row_numbers_do_not_make_a_table_of_demands_a_matrix(seed):
    rng, G = random.Random(seed), nx.cycle_graph(4)
    demands = [(*rng.sample(list(G), 2), rng.randint(1, 3)) for _ in range(rng.randint(2, 4))]
    rows = [demand[: 2 + seed % 2] for demand in demands]
    found = parse_demands(pd.DataFrame(rows).to_csv().encode(), G)
    assert [demand[: len(rows[0])] for demand in found] == rows
