import csv

import networkx as nx
import pytest

from tests.files.samples import plan
from wgpviz.files import export_timetable, timetable_csv
from wgpviz.model import InputError, Problem, Route, Schedule


def exported(result, folder):
    export_timetable(result, folder / "t.csv")
    assert (folder / "t.csv").read_bytes().startswith(b"\xef\xbb\xbffailure,slot,")
    with open(folder / "t.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def one_hop(name):
    problem = Problem.of(nx.path_graph([name, "d"]), [(name, "d"), ("d", name)])
    return Schedule(problem, (Route((name, "d"), ((1,),)), None), 1)


def test_a_plan_lists_its_primary_and_each_recovery(tmp_path):
    rows = exported(plan(), tmp_path)
    assert [(row["failure"][:4], row["slot"]) for row in rows] == [
        ("none", "1"),
        ("link", "1"),
        ("link", "2"),
    ]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-a", "@SUM(1)", " =1+1"])
def test_a_formula_stays_text(name, tmp_path):
    row = exported(one_hop(name), tmp_path)[0]
    assert (row["from"], row["link"]) == (f"'{name}", f"'{name}→d")


def test_other_names_are_untouched_and_a_lost_demand_is_listed(tmp_path):
    sent, lost = exported(one_hop('東京, "a"'), tmp_path)
    assert sent["from"] == '東京, "a"'
    assert (lost["slot"], lost["link"], lost["demand"][0]) == ("", "no route", "2")


def test_nodes_go_by_their_labels(tmp_path):
    assert exported(plan(), tmp_path)[0]["from"] == "Łódź"


def test_a_network_has_no_timetable():
    with pytest.raises(InputError, match="not Graph"):
        timetable_csv(nx.path_graph(2))
