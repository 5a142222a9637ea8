"""The puzzles of lesson 5, held against brute force. test_reductions.py has its theorems."""

import networkx as nx
import pytest

import wgpviz as wgp
from wgpviz.course.exercises import lesson05
from wgpviz.course.pictures import lesson05 as pictures


def solutions(G, pairs):
    if not pairs:
        yield []
        return
    first, *rest = pairs
    free = nx.restricted_view(G, [end for pair in rest for end in pair], [])
    for path in nx.all_simple_paths(free, *first):
        for others in solutions(G.subgraph(set(G) - set(path)).copy(), rest):
            yield [path, *others]


def test_the_opening_puzzle_forces_its_first_pair_over_the_top():
    G = pictures.puzzle()
    found = list(solutions(G, G.graph["demands"]))
    assert found
    assert all({"a", "b", "c", "e"} <= set(paths[0]) for paths in found)


@pytest.mark.parametrize(
    ("G", "answer"), [(pictures.straight(), True), (pictures.crossed(), False)]
)
def test_the_small_puzzles_have_the_answers_that_they_are_named_for(G, answer):
    assert any(solutions(G, G.graph["demands"])) == answer


@pytest.mark.parametrize("seed", range(12))
def test_every_students_puzzle_has_a_solution_that_passes(seed):
    G = lesson05.own_puzzle(seed)
    paths = next(solutions(G, G.graph["demands"]))
    assert len(paths) == 3
    assert lesson05.two_slots.check(wgp.reductions.schedule_from_paths(G, paths), seed=seed).passed
