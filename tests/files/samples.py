"""The small network that every sample file describes, and the results that were saved from it."""

import io
from fractions import Fraction
from pathlib import Path

import networkx as nx
import openpyxl

from wgpviz.model import Plan, Problem, Route, Scenario

DATA = Path(__file__).parent / "data"
TOWN = [("Old Mill", "NA"), ("NA", "007"), ("007", "Łódź"), ("Łódź", "Old Mill"), ("NA", "Łódź")]


def pairs(links):
    return {frozenset(link) for link in links}


def named_links(G):
    names = {node: data.get("label", node) for node, data in G.nodes(data=True)}
    return pairs((names[u], names[v]) for u, v in G.edges)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def triangle():
    G = nx.Graph()
    G.add_node(1, pos=(0, 0), label="Łódź")
    G.add_node("1", pos=(1.5, 1))
    G.add_node((0, "a"), pos=(3, 0))
    nx.add_cycle(G, list(G))
    G.edges[1, "1"]["capacity"] = Fraction(3, 2)
    return G


def scenario():
    return Scenario(triangle(), [(1, (0, "a"), 0.5)], "disjoint_protect", 2, failed=[("1", 1)])


def plan():
    far = (0, "a")
    direct, around = Route((1, far), ((1,),)), Route((1, "1", far), ((1,), (2,)))
    problem = Problem.of(triangle(), [(1, far)])
    return Plan.of(
        problem, 2, (direct,), {(1, far): (around,)}, "disjoint_protect", 2, backups=(around,)
    )
