"""The paper map and the API page name what exists, and leave nothing out."""

import inspect
import json
import re
from fractions import Fraction
from itertools import product
from pathlib import Path

import networkx as nx
import pytest
from mip import xsum

import wgpviz as wgp
from tests.single.brute import disjoint_pairs, total
from wgpviz.course import experiments

DOCS = Path(__file__).parents[1] / "docs"
NUMBERED = {"Observation": 1, "Lemma": 5, "Corollary": 2, "Theorem": 3, "Equation": 10, "Fig.": 6}
ITEMS = [
    *(f"{kind} {n}" for kind, last in NUMBERED.items() for n in range(1, last + 1)),
    *("Table I", "SSP", "ESP", "OSP", "Wireless 1+1", "Even Shortest Pair"),
    *("int_free_path", "find_path", "minimum_protect", "disjoint_protect"),
]
PUBLIC = {
    "wgpviz": wgp,
    "wgp.examples": wgp.examples,
    "wgp.counterexamples": wgp.counterexamples,
    "wgp.reductions": wgp.reductions,
    "wgpviz.course.experiments": experiments,
}
# The tests of each row of the map. Run one by its name, as in `pytest -k test_observation_1`.
# A test can show that a reduction keeps the answer on small cases, but not that a problem is hard.
TESTS = {
    "Fig. 1": ["test_fig1_before_and_after", "test_on_fig1_three_falls_to_two"],
    "Interference matrix": [
        "test_the_conflict_graph_follows_the_definition",
        "test_every_form_of_interference_gives_the_same_plan_length",
    ],
    "K-hop interference": ["test_a_shortest_path_needs_k_plus_one_slots"],
    "Observation 1": ["test_observation_1"],
    "Lemma 1 and Corollary 1": [
        "test_lemma_1_and_corollary_1",
        "test_neighbours_carry_1_with_no_even_pair",
    ],
    "Lemma 2 and Fig. 2": [
        "test_fig2_carries_what_the_paper_says",
        "test_lemma_2_with_one_slot_a_link",
        "test_two_paths_in_the_shortest_frame",
        "test_three_paths_beat_two_thirds_with_one_slot_a_link",
    ],
    "Corollary 2": ["test_corollary_2"],
    "Maximum protected flow": ["test_the_protected_flow_is_the_least_after_any_failure"],
    "SSP": [
        "test_a_minimum_cost_flow_is_a_shortest_edge_disjoint_pair",
        "test_a_second_path_can_undo_a_link_of_the_first",
    ],
    "Equation 1, ESP and OSP": [
        "test_equation_1_finds_the_shortest_even_walk",
        "test_equation_1_finds_a_walk_and_the_method_says_so",
        "test_equation_1_is_never_longer_than_a_simple_path_of_its_parity",
    ],
    "Fig. 3": ["test_paths_are_node_disjoint_just_when_their_split_copies_share_no_arc"],
    "Even Shortest Pair": [
        "test_what_the_method_finds_is_an_even_pair_and_it_seldom_misses",
        "test_lemma_3_misses_a_node_disjoint_pair_and_its_flow_says_so",
        "test_even_pair_and_pair_flow_agree_with_enumeration",
    ],
    "Lemma 3": ["test_lemma_3_misses_an_edge_disjoint_pair"],
    "Equation 2": ["test_the_papers_milp_agrees_with_optimal_and_brute_force"],
    "Equation 3": ["test_dropping_a_family_breaks_its_rule_and_no_other"],
    "Equations 4 and 5": [
        "test_dropping_a_family_breaks_its_rule_and_no_other",
        "test_a_link_paired_with_itself_can_never_send",
        "test_equation_5_matters_only_for_a_link_that_interferes_with_nothing",
    ],
    "Equation 6": [
        "test_dropping_a_family_breaks_its_rule_and_no_other",
        "test_a_slot_counts_before_and_after_a_failure",
    ],
    "Equations 7 to 10": [
        "test_dropping_a_family_breaks_its_rule_and_no_other",
        "test_a_link_paired_with_itself_can_never_send",
        "test_equation_9_keeps_two_demands_out_of_one_slot",
        "test_a_slot_counts_before_and_after_a_failure",
    ],
    "Fig. 4": [
        "test_a_shipped_table_is_whole_and_a_sample_of_it_recomputes",
        "test_the_manual_quotes_the_shipped_tables",
    ],
    "Wireless 1+1": ["test_one_plus_one_takes_the_shortest_pairs_and_the_tightest_schedule"],
    "Table I": [
        "test_a_shipped_table_is_whole_and_a_sample_of_it_recomputes",
        "test_the_manual_quotes_the_shipped_tables",
    ],
    "Lemma 4": [
        "test_two_slots_suffice_exactly_when_disjoint_paths_exist",
        "test_lemma_4_needs_pairs_that_share_no_node",
    ],
    "Theorem 1": ["test_two_slots_suffice_exactly_when_disjoint_paths_exist"],
    "Theorem 2": ["test_two_protected_slots_suffice_exactly_when_disjoint_paths_exist"],
    "Lemma 5": ["test_lemma_5_two_free_slots_on_each_hop_are_enough"],
    "int_free_path": ["test_int_free_path_is_the_cheapest_over_links_with_two_free_slots"],
    "find_path": ["test_find_path_takes_at_most_three_tries_and_two_new_slots"],
    "minimum_protect": ["test_minimum_protect_is_find_path_on_each_failure_graph"],
    "Theorem 3": [
        "test_the_arrival_fits_exactly_when_the_formula_can_be_satisfied",
        "test_it_agrees_with_brute_force_and_leaves_the_plan_as_it_was",
    ],
    "Fig. 5": ["test_fig5_needs_two_slots_however_it_is_listed"],
    "disjoint_protect": [
        "test_the_sharing_rule_says_which_routes_are_on_air_together",
        "test_disjoint_protect_gets_out_of_a_trap",
    ],
    "Fig. 6": [
        "test_a_shipped_table_is_whole_and_a_sample_of_it_recomputes",
        "test_the_manual_quotes_the_shipped_tables",
    ],
}


def read(path):
    return (DOCS / path).read_text("utf-8")


def map_rows():
    _, paper_map = read("paper.md").split("\n## A map of the paper\n")
    rows = [line.split("|")[1:-1] for line in paper_map.splitlines()]
    return {row[0].strip(" †`"): row[1].split("<br>") for row in [row for row in rows if row][2:]}


def items(label):
    """What a row covers, from a label such as "Lemma 2 and Fig. 2" or "Equations 7 to 10"."""
    if run := re.fullmatch(r"(\w+)s (\d+) (?:and|to) (\d+)", label):
        return [f"{run[1]} {n}" for n in range(int(run[2]), int(run[3]) + 1)]
    return re.split(", | and ", label)


def links(cell):
    return re.findall(r"\[`?(.+?)`?\]\((.+?)\)", cell)


def headings(notebook):
    cells = json.loads(read(notebook))["cells"]
    prose = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    return re.findall(r"^#+ (.*)", prose, re.MULTILINE)


def test_every_item_of_the_paper_has_a_row():
    assert set(ITEMS) - {item for label in map_rows() for item in items(label)} == set()


def test_every_row_has_tests_that_exist():
    source = "".join(path.read_text("utf-8") for path in Path(__file__).parent.rglob("test_*.py"))
    assert [label for label, tests in TESTS.items() if tests] == list(map_rows())
    assert [t for tests in TESTS.values() for t in tests if f"\ndef {t}(" not in source] == []


@pytest.mark.parametrize("label", map_rows())
def test_a_row_names_a_section_and_code_that_exist(label):
    lessons, code = map_rows()[label]
    names, files = re.findall(r"`(.+?)`", code), dict(links(code))
    assert links(lessons) and names
    for text, notebook in links(lessons):
        number, section = text.split(": ", 1)
        assert Path(notebook).name.startswith(f"{number:0>2}-")
        assert any(heading.startswith(section) for heading in headings(notebook)), section
    for name in names:
        if name in files:
            assert f"\ndef {name}(" in read(files[name])
        else:
            assert any(name in module.__all__ for module in PUBLIC.values()), name


def call(name, function):
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return name + str(inspect.Signature(bare)).replace("'", '"')


@pytest.mark.parametrize(("path", "module"), PUBLIC.items())
def test_the_api_page_lists_every_public_name_under_its_module(path, module):
    listing = re.search(
        rf"^(?:##|-) `{path}`(.*?)\n(?:- |\n[T#]|\n\| Result)", read("api.md"), re.M | re.S
    )
    names = {name for name in module.__all__ if not inspect.ismodule(getattr(module, name))}
    assert names - set(re.findall(r"`(\w+)`", listing[1])) == set()


@pytest.mark.parametrize("module", PUBLIC.values(), ids=list(PUBLIC))
def test_public_calls_keep_their_arguments(module):
    promised = Path(__file__).with_name("public_calls.txt").read_text("utf-8")
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.isfunction(value) or f"\n{name}(" in promised:
            assert call(name, value) in promised.splitlines()


# Claims of paper.md that no lesson's tests cover.


def test_three_paths_beat_two_thirds_with_one_slot_a_link():
    slots = {"sa": 1, "av": 2, "vc": 1, "cd": 2, "sb": 2, "bv": 3, "ve": 4, "ed": 1}
    slots |= {"sx": 3, "xy": 1, "yd": 3}
    G = nx.Graph(map(tuple, slots))
    assert {total(pair) for pair in disjoint_pairs(G, "s", "d")} == {7}
    painter = wgp.paint(G, [("s", "d")], flow=True)
    painter.painting = slots
    assert painter.verdict and painter.result.value == Fraction(3, 4)


def self_pairs_before(m):
    for e, t in product(m.E, m.T):
        yield 2 * xsum(m.lam[d, e, t] for d in m.D) <= 1


def self_pairs_after(m):
    for f in m.F:
        for e, t in product(m.links(f), m.T):
            yield 2 * xsum(m.delta[d, e, t, f] for d in m.D) <= 1


@pytest.mark.parametrize(("equation", "family"), [(4, self_pairs_before), (8, self_pairs_after)])
def test_a_link_paired_with_itself_can_never_send(equation, family):
    milp = wgp.build_milp(nx.cycle_graph(3), [(0, 1)])
    with pytest.raises(wgp.InputError, match="no solution"):
        milp.replacing(equation, family).solve()


def faults(plan):
    """Each kind of violation, and whether it comes after a failure."""
    return {(v.kind, v.failure is not None) for v in wgp.verify(plan).violations}


def test_equation_9_keeps_two_demands_out_of_one_slot():
    # With no interference, (8) cannot stand in for (9). Without node 2, only one link is left.
    G = nx.cycle_graph(3)
    milp = wgp.build_milp(G, [(0, 1), (0, 1)], interference=nx.Graph(), failures="node")
    assert faults(milp.solve()) == set()
    assert faults(milp.without(9).solve()) == {("clash", True)}


def test_a_slot_counts_before_and_after_a_failure():
    milp = wgp.build_milp(nx.cycle_graph(3), [(0, 1)])
    assert milp.solve().slots == 2
    assert faults(milp.without("10b").solve()) == {("frame", True)}
    assert ("frame", False) in faults(milp.without("6b", "10b").solve())
