"""Every kind of reason, held against brute force and against the numbers in its own words."""

import random
import re
from fractions import Fraction
from itertools import combinations, islice, pairwise

import networkx as nx
import pytest

import wgpviz as wgp
from tests.protection import brute
from wgpviz.scenarios.reasons import explain
from wgpviz.scenarios.solving import outcome_of, reason_for
from wgpviz.views.scene.results import panels

WORDS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]


def in_figures(why):
    text = (
        re.sub(r" \([^)]*→[^)]*\)", "", str(why))
        .replace("once", "1 times")
        .replace("twice", "2 times")
    )
    return re.sub(rf"\b({'|'.join(WORDS)})\b", lambda m: str(WORDS.index(m[1])), text)


def number(pattern, text):
    return int(found[1]) if (found := re.search(pattern, text)) else 0


def least_spent(why, price):
    """What the demands that are left must pay, by trying every path."""
    problem = why.problem
    failed = [] if why.failure is None else [why.failure]
    alive = brute.left_after(problem.graph, problem.failures, *failed)
    return sum(
        min(
            (
                sum(map(price, brute.turns(problem.graph, [demand], [path])))
                for path in nx.all_simple_paths(alive, *demand[:2])
            ),
            default=0,
        )
        for demand in problem.demands
        if demand.source in alive and demand.target in alive
    )


def links_in(text):
    return {frozenset(map(int, ends)) for ends in re.findall(r"(\d+)–(\d+)", text)}


def priced_groups(why, text):
    """From the words alone: each group's links, its price, and how many can be on air at once."""
    G, rule = why.problem.graph, why.problem.interference
    groups = [
        (set(map(frozenset, G.edges(int(node)))), int(price), 1)
        for price, node in re.findall(r"(\d+) at node (\d+)", text)
    ]
    [scene] = panels(why)
    for price, letter in re.findall(r"(\d+) in group (\w+)", text):
        members = re.search(rf"Group {letter} is ([^.]+)\.", text)[1]
        links, at_once = links_in(members), number(r"of which (\d+)", members) or 1
        if "among nodes" in members:
            nodes = [*map(int, re.findall(r"\d+", members))][:-1]
            links = set(map(frozenset, G.subgraph(nodes).edges)) - links_in(text.split(", ")[0])
            assert len(nodes) <= 2 * at_once + 1
        elif isinstance(rule, int):
            assert all(brute.clash_test(G, rule)(e, f) for e, f in combinations(links, 2))
        marked = [mark.name for mark in scene.links if letter in note_of(mark).split()]
        assert links_in(" ".join(marked)) == links
        groups.append((links, int(price), at_once))
    return groups


def note_of(mark):
    return " ".join(chip.text for chip in mark.label.chips) if mark.label else ""


def check_whole_demands(why, text):
    """Redo an argument that no demand can be split, by trying every path. Return its kind."""
    problem = why.problem
    G, failed = problem.graph, [] if why.failure is None else [why.failure]
    alive = brute.left_after(G, problem.failures, *failed)
    paths = [
        (demand, list(nx.all_simple_paths(alive, *demand[:2])))
        for demand in problem.demands
        if demand[0] in alive and demand[1] in alive and nx.has_path(alive, *demand[:2])
    ]
    if not why.nodes:
        rule = problem.interference
        clash = brute.clash_test(G, rule if isinstance(rule, int) else nx.Graph(map(tuple, rule)))

        def heaviest(demand, path):
            runs = (path[i:j] for i, j in combinations(range(len(path) + 1), 2))
            cliques = (r for r in runs if all(clash(*ef) for ef in combinations(pairwise(r), 2)))
            return max(len(brute.turns(G, [demand], [run])) for run in cliques)

        named = [min(heaviest(d, p) for p in its) for d, its in paths if f"demand {d} " in text]
        assert max(named) >= why.bound
        return "path"
    size = number(r"takes at least (\d+) slots to receive", text)

    def passes(demand, path):
        relays = (path[i - 1 : i + 2] for i in range(1, len(path) - 1) if path[i] in why.nodes)
        return sum(len(brute.turns(G, [demand], [run])) >= size for run in relays)

    needed = number(r"at least (\d+) times", text) or 1
    assert sum(min(passes(demand, path) for path in its) for demand, its in paths) >= needed
    taken = [
        sum(
            min(len(brute.turns(G, [d], [hop])) for hop in alive.edges(v))
            for d, _ in paths
            if v in d[:2]
        )
        for v in why.nodes
    ]
    assert sum(max(0, why.bound - 1 - slots) // size for slots in taken) < needed
    return "relays"


def check_words(why):
    """Recount the argument from its members, and redo the sums in its words. Return its kind."""
    text, links = in_figures(why), set(map(frozenset, why.links))
    assert number(r"frame needs at least (\d+)", text) == why.bound
    if "keeps to 1 path" in text:
        return check_whole_demands(why, text)
    if why.nodes:
        kind, share = f"{min(len(why.nodes), 2)} nodes", len(why.nodes)
        owed = least_spent(why, lambda hop: len(set(hop) & set(why.nodes)))
    elif "charge" in text:
        kind, share = "prices", number(r"charges come to (\d+)", text)
        groups = priced_groups(why, text)
        assert share == sum(price * at_once for _, price, at_once in groups)
        owed = least_spent(why, lambda hop: sum(p for g, p, _ in groups if frozenset(hop) in g))
        assert sum(map(int, re.findall(r"→\d+ pays (\d+)", text))) == owed
    else:
        kind = "odd set" if "radios" in text else "clique"
        share = number(r"only (\d+) can be on air", text) or 1
        owed = least_spent(why, lambda hop: frozenset(hop) in links)
        if kind == "odd set":
            assert len(set().union(*links)) <= 2 * share + 1
        elif isinstance(why.problem.interference, int):
            assert links_in(text.split(", ", 1)[1]) == links
            clash = brute.clash_test(why.problem.graph, why.problem.interference)
            assert all(clash(e, f) for e, f in combinations(links, 2))
    through = number(r"(\d+) demands? must pass", text) + number(r"them at least (\d+) times", text)
    ends = number(r"(\d+) (?:demands? )?starts? or end", text) + number(r"there (\d+) times", text)
    bills = sum(int(a) * int(b) for a, b in re.findall(r"(\d+) (?:demands )?needs? (\d+)", text))
    alone = number(r"1 demand needs at least (\d+)", text) + number(r"demands pay (\d+)", text)
    assert 2 * through + ends + bills + alone == owed, text
    for pattern in (r"(\d+) slots? of work", r"demands need at least (\d+)"):
        assert number(pattern, text) in (0, owed)
    room = share * (why.bound - 1)
    if product := re.search(r"(\d+) × (\d+) = (\d+)", text):
        assert tuple(map(int, product.groups())) == (share, why.bound - 1, room)
    if usable := re.search(r"only (\d+) can be used", text):
        assert room - len(why.nodes) <= int(usable[1]) < room  # Each radio loses at most one slot.
        room = int(usable[1])
    if "both receive and send" in text:
        assert (why.bound, ends) == (2, 0) and through + bills + alone > 0, text
    else:
        assert room < owed, text
    return kind


@pytest.mark.parametrize("seed", range(60))
def test_the_failure_that_is_named_forces_the_bound(seed):
    G, demands, options = brute.small_problem(seed)
    plan = wgp.protect(G, demands, "minimum_protect", **options)
    why = explain(plan)
    check_words(why)
    failed = [] if why.failure is None else [why.failure]
    rule, kind = options["interference"], options["failures"]
    assert why.bound <= brute.shortest_frame(G, demands, rule, kind, failed)
    assert ("so it is optimal" in str(why)) == (why.bound == plan.slots)


def test_crowded_networks_bring_out_every_kind_of_count():
    ring = nx.cycle_graph(5)
    kinds = {check_words(explain(wgp.schedule(ring, list(ring.edges))))}
    for seed in range(120):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(7, 11, seed)
        demands = [(*rng.choice(list(G.edges)), rng.choice([1, 1, 2])) for _ in range(9)]
        rule = 2 if seed % 4 == 0 else 1
        plan = wgp.protect(G, demands, "minimum_protect", rule, best_effort=True)
        why = explain(plan)
        assert why.bound <= plan.slots
        kinds.add(check_words(why))
    assert kinds >= {"1 nodes", "2 nodes", "odd set", "clique", "prices"}


@pytest.mark.parametrize("seed", range(12))
def test_one_radio_is_blamed_whenever_one_is_enough(seed):
    G, demands = brute.paper_sized(seed)
    plan = wgp.protect(G, demands, "minimum_protect")
    why = explain(plan)
    if len(why.nodes) != 1:
        for link in plan.recoveries:
            alive = nx.restricted_view(G, [], [link]).copy()
            for v in {*nx.articulation_points(alive), *(end for d in demands for end in d[:2])}:
                rest = nx.restricted_view(alive, [v], [])
                work = sum(
                    1 if v in (s, d) else 2 * (not nx.has_path(rest, s, d)) for s, d, _ in demands
                )
                assert work < why.bound


@pytest.mark.parametrize(("size", "rate"), [(3, 1), (3, 2), (5, 1), (5, 3), (7, 2)])
def test_an_odd_ring_of_demands_is_blamed_on_its_links(size, rate):
    G = nx.cycle_graph(size)
    demands = [(u, v, rate) for u, v in G.edges]
    why = explain(wgp.schedule(G, demands))
    assert check_words(why) == "odd set" and not why.nodes
    assert why.bound == -(-size * rate // (size // 2))


@pytest.mark.parametrize(
    ("demands", "slots"), [([("s", "d", 2)], 4), ([("s", "d", 7)], 14), ([("s", "d", 2)] * 3, 8)]
)
def test_some_relay_must_carry_a_whole_demand(demands, slots):
    why = explain(wgp.protect(wgp.examples.fig1(), demands))
    assert why.bound == slots and set(why.nodes) <= set("abc") and "so it is optimal" in str(why)
    assert check_words(why) == "relays"


def heavy_problem(seed):
    """Demands across three or four ways, at rates that a count would like to split."""
    rng, G, relays = random.Random(seed), nx.Graph(), iter(range(2, 20))
    for _ in range(rng.choice([3, 4])):
        nx.add_path(G, [0, *islice(relays, rng.choice([1, 2, 3])), 1])
    G.add_edge(*rng.sample(range(2, len(G)), 2))
    for link in rng.sample(list(G.edges), rng.choice([0, 3])):
        G.edges[link]["capacity"] = rng.choice([0.5, 2])
    ends = [(0, 1), *rng.sample(list(nx.non_edges(G)), rng.choice([0, 0, 1]))]
    rule = rng.choice([1, 1, 2, wgp.conflict_graph(G)])
    options = {"interference": rule, "failures": rng.choice(["link", "node"])}
    return G, [(*pair, rng.choice([1, 2, 2])) for pair in ends], options


def test_no_schedule_beats_an_argument_from_whole_demands():
    kinds = []
    for seed in range(40):
        G, demands, options = heavy_problem(seed)
        why = explain(wgp.protect(G, demands, "minimum_protect", best_effort=True, **options))
        kinds.append(check_words(why))
        if kinds[-1] in ("relays", "path") and why.bound <= 6:
            failed = [] if why.failure is None else [why.failure]
            assert why.bound <= brute.shortest_frame(G, demands, *options.values(), failed)
    assert kinds.count("relays") >= 3 and kinds.count("path") >= 3


def test_every_priced_group_can_be_read_from_the_words_and_the_picture():
    G = wgp.examples.grid(3, 4)
    plans = (wgp.protect(G, wgp.random_demands(G, 3, n), "minimum_protect", 2) for n in range(3))
    priced = [why for why in map(explain, plans) if why.groups]
    assert {check_words(why) for why in priced} == {"prices"}


@pytest.mark.parametrize("seed", range(20))
def test_a_chosen_failure_gets_its_own_reason(seed):
    G, demands, options = brute.small_problem(seed)
    plan = wgp.protect(G, demands, **options)
    for failure in random.Random(seed).sample(plan.problem.cases, 2):
        why = reason_for(outcome_of(plan, [failure]))
        if why.bound:
            assert why.failure == failure
            check_words(why)
        rule, kind = options["interference"], options["failures"]
        assert why.bound <= brute.shortest_frame(G, demands, rule, kind, [failure])


def test_what_no_count_shows_is_put_down_to_the_search():
    G = nx.petersen_graph()
    why = explain(wgp.schedule(G, list(G.edges)))
    assert why.bound == 3 and "Only the solver's search rules out 3" in str(why)


def test_a_long_frame_and_a_broken_one_are_not_called_optimal():
    plan = wgp.protect(wgp.examples.ring(4), [(0, 2), (0, 2)])
    after = {failure: schedule.routes for failure, schedule in plan.recoveries.items()}
    roomy, short = (wgp.Plan.of(plan.problem, n, plan.primary.routes, after, "x") for n in (9, 2))
    assert explain(roomy).bound == explain(short).bound == plan.slots == 4
    assert "at most 5 above the optimum" in str(explain(roomy))
    assert "breaks a rule" in str(explain(short))


def test_a_loaded_plan_has_the_same_reason(tmp_path):
    plan = wgp.protect(*brute.paper_sized(1))
    wgp.save(plan, tmp_path / "plan.json")
    assert explain(wgp.load(tmp_path / "plan.json")).bound == explain(plan).bound == plan.slots


def test_nothing_to_carry_and_nothing_to_explain():
    assert explain(wgp.protect(wgp.examples.fig1(), [])).bound == 0
    assert explain(wgp.protect(nx.empty_graph(2), [(0, 1)], best_effort=True)).bound == 0
    with pytest.raises(wgp.InputError, match="not Graph"):
        explain(wgp.examples.fig1())


@pytest.mark.parametrize("seed", range(40))
def test_no_flow_beats_its_reason(seed):
    G = nx.gnm_random_graph(8, 9 + seed % 3, seed)
    rule, best = wgp.pair_flow(G, 0, 7), wgp.max_flow(G, 0, 7)
    assert explain(rule).bound == rule.value
    why = explain(best)
    assert why.bound == best.value or (why.bound == 1 and "linear program" in str(why))
    if why.bound == Fraction(1, 2):
        assert all(why.nodes[0] in path for path in nx.all_simple_paths(G, 0, 7))
    protected = wgp.protected_flow(G, 0, 7, failures=("link", "node")[seed % 2])
    why = explain(protected)
    assert why.bound == protected.value
    assert why.failure in (protected.worst if protected.value < rule.value else [None])


@pytest.mark.parametrize(("short", "long"), [(2, 3), (3, 4), (2, 5), (3, 6)])
def test_an_odd_ring_limits_the_papers_rule_and_the_true_flow_differently(short, long):
    G = wgp.examples.two_paths(short, long)
    best = wgp.max_flow(G, "s", "d")
    by_rule, truly = explain(wgp.pair_flow(G, "s", "d")), explain(best)
    assert (by_rule.bound, truly.bound) == (Fraction(2, 3), best.value)
    assert f"this ring carries {best.value}" in str(by_rule)
    assert set(truly.links) == set(G.edges)
    *parts, total = map(Fraction, re.search(r"(\S+) \+ (\S+) = (\S+)\.", str(truly)).groups())
    assert sum(parts) == total == best.value


def test_a_flow_that_the_papers_method_misses_is_not_excused():
    G = wgp.counterexamples.node_disjoint_miss()
    why = explain(
        wgp.protected_flow(G, *G.graph["demands"][0][:2], method="paper_even_pair").primary
    )
    assert why.bound == 1 and "carries 2/3, where 1 can be reached" in str(why)


@pytest.mark.parametrize("failures", ["link", "node"])
def test_the_picture_shows_the_failure_and_the_busy_radio(failures):
    G = nx.Graph([*pairwise("sabd"), *pairwise("scd")])
    why = explain(wgp.protect(G, [("s", "d"), ("s", "d")], failures=failures))
    [scene] = panels(why)
    marks = scene.links if failures == "link" else scene.nodes
    assert [mark.state for mark in marks].count("failed") == 1
    assert tuple(node.name for node in scene.nodes if node.state == "busy") == why.nodes != ()
    assert scene.caption == str(why)
