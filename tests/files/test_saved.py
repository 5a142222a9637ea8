import copy
import json
import os
import random
from collections import namedtuple
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from tests.files.samples import DATA, plan, scenario
from wgpviz.files import dumps, is_saved, load, loads, read_network, save
from wgpviz.model import InputError, Scenario, conflict_graph
from wgpviz.protection import protect

PLAIN = [1, "1", 2.0, 2.5, False, 10**30, "", " a\r\n", "東京", "\ud800", "o\u0301", Fraction(1, 3)]
# In a network that holds both of these, the numpy values become plain ones.
TUPLES = [(1, ("1", None)), frozenset({1, "a"}), (np.int32(3), 4), ()]
NUMPY = [np.int64(7), np.uint8(8), np.float32(0.1), np.float64(9), np.str_("text")]


def again(result):
    return loads(dumps(result).encode())


def test_version_1_files_still_load():
    assert load(DATA / "scenario-v1.json") == scenario()
    assert load(DATA / "plan-v1.json") == plan()


@pytest.mark.parametrize("nodes", [PLAIN + TUPLES, PLAIN + NUMPY])
def test_nodes_keep_their_types_labels_and_positions(nodes, tmp_path):
    G = nx.cycle_graph(nodes)
    nx.set_node_attributes(G, nx.circular_layout(G), "pos")
    G.nodes[1]["label"] = "one"
    G.edges[1, "1"]["capacity"] = np.float32(0.1)
    saved = Scenario(G, [(1, nodes[-1], Fraction(2, 3))], failures="node", failed=nodes[-2:])
    save(saved, tmp_path / "s.json")
    loaded = load(tmp_path / "s.json")
    assert loaded == saved
    assert [(type(n), str(n)) for n in loaded.graph if not isinstance(n, frozenset)] == [
        (type(n), str(n)) for n in nodes if not isinstance(n, frozenset)
    ]
    assert loaded.graph.nodes[1]["label"] == "one"


@pytest.mark.parametrize("failures", ["link", "node"])
@pytest.mark.parametrize("method", ["minimum_protect", "disjoint_protect", "one_plus_one"])
@pytest.mark.parametrize("seed", range(3))
def test_plans_load_back_equal_with_nothing_stored_twice(method, failures, seed):
    G = nx.grid_2d_graph(3, 3)
    G.add_edge((0, 0), "leaf", capacity=Fraction(1, 2))
    demands = [("leaf", (2, 2)), (*random.Random(seed).sample(list(G), 2), Fraction(3, 2))]
    rule = [1, 2, conflict_graph(G, 2)][seed]
    saved = protect(
        G, demands, method=method, failures=failures, interference=rule, best_effort=True
    )
    loaded = again(saved)
    assert loaded == saved
    assert loaded.cut_off == saved.cut_off != {}
    document = json.loads(dumps(saved))
    for part in ("routes", "schedules"):
        assert len(set(map(str, document[part]))) == len(document[part])


def test_a_saved_file_is_also_a_network():
    G = read_network(DATA / "scenario-v1.json")
    assert G.graph["demands"] == list(scenario().demands)
    G.add_edge("new", 1)
    assert G.edges[1, "1"]["capacity"] == Fraction(3, 2)


@pytest.mark.parametrize("node", [object(), b"a", float("nan"), namedtuple("Pair", "a b")(1, 2)])
def test_a_type_that_cannot_be_saved_leaves_the_old_file(node, tmp_path):
    (path := tmp_path / "s.json").write_text("old")
    with pytest.raises(InputError, match="cannot be saved"):
        save(Scenario(nx.path_graph([node, 0])), path)
    assert path.read_text() == "old"


def test_an_invalid_plan_is_not_saved():
    with pytest.raises(InputError, match="not valid"):
        dumps(replace(plan(), recoveries={}))


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "s.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        save(scenario(), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_saving_where_no_file_can_be(tmp_path):
    with pytest.raises(InputError, match="a folder"):
        save(scenario(), tmp_path)
    with pytest.raises(InputError, match="does not exist"):
        save(scenario(), tmp_path / "missing" / "s.json")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "version 2 .* upgrade"),
        ({"recoveries": []}, "not valid.*uses the failed link"),
        ({"slots": 1}, "not valid"),
        ({"primary": -1}, "no schedule number -1"),
        ({"nodes": [{"id": 1}, {"id": 1}]}, "listed twice"),
    ],
)
def test_a_newer_or_damaged_plan_is_refused(change, cause):
    data = json.dumps(json.loads(dumps(plan())) | change).encode()
    assert is_saved(data)
    with pytest.raises(InputError, match=cause):
        loads(data)


def places(value, path=()):
    if isinstance(value, dict | list):
        for step in value if isinstance(value, dict) else range(len(value)):
            yield (*path, step)
            yield from places(value[step], (*path, step))


@pytest.mark.parametrize("make", [scenario, plan])
def test_any_wrong_value_gives_an_input_error_or_a_file_that_saves_again(make):
    document = json.loads(dumps(make()))
    for *path, last in places(document):
        for wrong in (None, -1, 99, 0.5, "x", [], {}, [[0, 0]], {"numpy.int8": 999}):
            holder = damaged = copy.deepcopy(document)
            for step in path:
                holder = holder[step]
            holder[last] = wrong
            try:
                loaded = loads(json.dumps(damaged).encode())
            except InputError:
                continue
            assert again(loaded) == loaded


def test_a_file_cut_short_is_known_as_a_damaged_saved_file():
    data = dumps(plan()).encode("utf-16")[:300]
    assert is_saved(data)
    with pytest.raises(InputError, match="cut short"):
        loads(data)


def test_a_network_file_is_not_a_saved_file():
    assert not is_saved((DATA / "d3.json").read_bytes())
    with pytest.raises(InputError, match="read_network"):
        load(DATA / "d3.json")
