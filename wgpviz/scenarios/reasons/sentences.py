"""Each argument in words, with every node, link and number that it takes to check it."""

from collections import Counter
from collections.abc import Iterable
from string import ascii_uppercase

from wgpviz.model import Failure, Link, Node, Problem
from wgpviz.model.network import Names, counted, listed
from wgpviz.protection.core.instance import Instance
from wgpviz.scenarios.reasons.counts import FEW, Count
from wgpviz.scenarios.reasons.unsplittable import PathBound, RelayBound

_MOST_NAMED = 12  # Demands. A longer list of them would bury the argument.
_SMALL = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def spelt(number: int, noun: str = "") -> str:
    """A number of things in words, so that it is not taken for a node's name.

    >>> spelt(1, "demand"), spelt(6), spelt(12, "link")
    ('one demand', 'six', '12 links')
    """
    word = _SMALL[number] if number < len(_SMALL) else f"{number:,}"
    return f"{word} {noun}{'' if number == 1 else 's'}" if noun else word


def opening(problem: Problem, names: Names, failed: tuple[Failure, ...]) -> str:
    """'With link s–b down'."""
    if not failed:
        return "With nothing failed"
    by_node = problem.failures == "node"
    named = _all(names[f] if by_node else names.link(problem.link(f)) for f in failed)
    return f"With {problem.failures}{'s' if failed[1:] else ''} {named} down"


def _all(items: Iterable[object]) -> str:
    """A list that is never cut short, since a sum cannot be checked without every term."""
    items = list(items)
    return listed(items, len(items))


def argument(count: Count, names: Names) -> str:
    """The count, to follow an ``opening`` and a comma."""
    if count.kind == "nodes":
        return _one_node(count, names) if len(count.prices) == 1 else _nodes(count, names)
    return {"odd set": _odd_set, "clique": _clique, "prices": _prices}[count.kind](count, names)


def live_links(count: Count, g: int) -> list[Link]:
    """The links of a group that still work."""
    links = count.inequalities.instance.links
    return [links[e] for e in count.inequalities.groups[g] if e not in count.case.dead]


def busy_nodes(count: Count) -> list[Node]:
    """The nodes that have a price."""
    return [count.inequalities.instance.nodes[g] for g in sorted(count.prices) if count.is_node(g)]


def _is_unit(count: Count) -> bool:
    """Whether every hop that is counted takes one slot."""
    need, links = (
        count.inequalities.instance.need,
        [e for e, p in enumerate(count.link_prices) if p],
    )
    return all(need[k][e] == 1 for k in count.case.served for e in links)


def _ends(count: Count) -> int:
    """How many times a demand starts or ends at a priced node."""
    return sum(
        v in count.prices for k in count.case.served for v in count.inequalities.instance.demands[k]
    )


def _spending(count: Count, where: str) -> str:
    """The least that the demands spend there, and how that adds up."""
    total = f"at least {counted(count.owed, 'slot')} {where}"
    if len(count.paid) == 1:
        return f"Whatever its route, one demand needs {total}."
    return f"Whatever their routes, the demands need {total}: {_all(_tally(count, 'need'))}."


def _tally(count: Count, verb: str) -> list[str]:
    """'two demands need 3 each', and so on down to the least."""
    return [
        f"{spelt(many)} demands {verb} {bill:,} each" if many > 1 else f"one {verb}s {bill:,}"
        for bill, many in sorted(Counter(count.paid.values()).items(), reverse=True)
    ]


def _needs(count: Count | RelayBound | PathBound) -> str:
    return f"the frame needs at least {counted(count.bound, 'slot')}"


def _one_node(count: Count, names: Names) -> str:
    node, ends = f"node {names[busy_nodes(count)[0]]}", _ends(count)
    if not _is_unit(count):
        return (
            f"{node} is the bottleneck. {_spending(count, 'there')} "
            f"A radio uses one link at a time, so {_needs(count)}."
        )
    through = (count.owed - ends) // 2
    verb = "starts or ends" if ends == 1 else "start or end"
    if through:
        demands = count.inequalities.instance.problem.demands
        who = listed(names.demand(demands[k]) for k, bill in count.paid.items() if bill == 2)
        words = spelt(through, "demand") + (f" ({who})" if through <= FEW else "")
        words += f" must pass through {node}, at two slots{' each' if through > 1 else ''}"
        words += f", and {spelt(ends)} {verb} there" if ends else ""
    else:
        words = (
            f"{spelt(ends, 'demand')} {verb} at {node}, at one slot{' each' if ends > 1 else ''}"
        )
    return f"{words}. A radio uses one link at a time, so {_needs(count)}."


def _nodes(count: Count, names: Names) -> str:
    nodes, ends = busy_nodes(count), _ends(count)
    who = f"nodes {_all(names[node] for node in nodes)}"
    if _is_unit(count):
        through = (count.owed - ends) // 2
        work = []
        if through:
            work.append(f"pass through them at least {_times(through)}, at two slots a time")
        if ends:
            work.append(f"start or end there {_times(ends)}, at one slot a time")
        words = (
            f"{who} are the bottleneck. Whatever their routes, the demands "
            f"{', and '.join(work)}: {counted(count.owed, 'slot')} of work."
        )
    else:
        words = f"{who} are the bottleneck. {_spending(count, 'there')}"
    return f"{words} {_shortfall(count, f'{spelt(len(nodes))} radios have')}"


def _times(number: int) -> str:
    return {1: "once", 2: "twice"}.get(number, f"{spelt(number)} times")


def _shortfall(count: Count, who_has: str) -> str:
    """Why one slot fewer is too few. Odd slots are mentioned only if the count needs them."""
    if count.bound == 1:
        return f"So {_needs(count)}."
    slots = count.bound - 1
    full, room = count.per_slot * slots, count.room(slots)
    if slots == 1 and not room:
        return f"No radio can both receive and send in one slot, so {_needs(count)}."
    words = f"In {counted(slots, 'slot')}, {who_has} only {count.per_slot:,} × {slots:,} = {full:,}"
    if full >= count.owed:
        words += f". A relay uses slots in pairs, so only {room:,} can be used"
    return f"{words}. So {_needs(count)}."


def _inside(count: Count, g: int, names: Names) -> str:
    instance = count.inequalities.instance
    nodes = sorted({v for e in count.inequalities.groups[g] for v in instance.ends[e]})
    return f"among nodes {_all(names[instance.nodes[v]] for v in nodes)}"


def _odd_set(count: Count, names: Names) -> str:
    [g] = count.prices
    share = count.per_slot
    end = _shortfall(count, "they offer") if share > 1 else f"So {_needs(count)}."
    return (
        f"look at the links {_inside(count, g, names)}. A link takes two of these "
        f"{spelt(2 * share + 1)} radios, so only {spelt(share)} can be on air at a time. "
        f"{_spending(count, 'on these links')} {end}"
    )


def _clique(count: Count, names: Names) -> str:
    [g] = count.prices
    links = [names.link(link) for link in live_links(count, g)]
    if len(links) == 1:
        start = f"link {links[0]} is the bottleneck. {_spending(count, 'on it')}"
    else:
        start = (
            f"links {_all(links)} all interfere with each other, so only one can be "
            f"on air at a time. {_spending(count, 'on these links')}"
        )
    return f"{start} So {_needs(count)}."


def lettered_groups(count: Count) -> dict[str, int]:
    """The priced groups that are not one node's links, by falling price, each under its letter."""
    groups = [g for g in count.prices if not count.is_node(g)] if count.kind == "prices" else []
    groups.sort(key=lambda g: (-count.prices[g], g))
    return {f"{ascii_uppercase[i % 26]}{i // 26 or ''}": g for i, g in enumerate(groups)}


def _prices(count: Count, names: Names) -> str:
    instance, groups = count.inequalities.instance, lettered_groups(count)
    nodes = sorted(filter(count.is_node, count.prices), key=lambda v: (-count.prices[v], v))
    charges = [f"{count.prices[v]} at node {names[instance.nodes[v]]}" for v in nodes]
    charges += [f"{count.prices[g]} in group {letter}" for letter, g in groups.items()]
    sentences = [f"charge for each slot on air: {_all(charges)}."]
    for letter, g in groups.items():
        if instance.one_hop:
            most = spelt(count.inequalities.rhs_per_slot[g])
            members = (
                f"the links {_inside(count, g, names)}, of which {most} can be on air at a time"
            )
        else:
            members = _all(map(names.link, live_links(count, g)))
        sentences.append(f"Group {letter} is {members}.")
    if not instance.one_hop:
        sentences.append(
            "The links of a group all interfere, so only one can be on air at a time. "
            "A link in several groups pays for each."
        )
    demands, bills = instance.problem.demands, count.paid.items()
    if len(bills) <= _MOST_NAMED:
        terms = [f"{names.demand(demands[k])} pays {bill:,}" for k, bill in bills]
    else:
        terms = _tally(count, "pay")
    return (
        f"{' '.join(sentences)} Even by their cheapest routes, the demands pay {count.owed:,}: "
        f"{_all(terms)}. One slot's charges come to {count.per_slot:,} at most. "
        f"{_shortfall(count, 'they come to')}"
    )


def relay_argument(found: RelayBound, instance: Instance, names: Names) -> str:
    """The pigeonhole argument, to follow an ``opening`` and a comma."""
    name = {v: names[instance.nodes[v]] for v in found.taken}
    relays = f"{'nodes' if len(name) > 1 else 'node'} {_all(name.values())}"
    who = listed((names.demand(instance.problem.demands[k]) for k in found.passes), _MOST_NAMED)
    passes = sum(found.passes.values())
    if passes == 1:
        words = f"demand {who} must pass through {'one of ' if len(name) > 1 else ''}{relays}."
    else:
        subject = f"their routes, demands {who} pass" if len(found.passes) > 1 else ""
        subject = subject or f"its route, demand {who} passes"
        words = f"whatever {subject} through {relays} at least {_times(passes)} in all."
    words += (
        " A demand keeps to one path, so one relay must carry all of it, and takes at least "
        f"{counted(found.size, 'slot')} to receive it and send it on."
    )
    if taken := [f"{slots:,} at node {name[v]}" for v, slots in found.taken.items() if slots]:
        words += f" Demands that start or end there take more slots: {_all(taken)}."
    if passes > 1 or taken:
        room = found.room(found.bound - 1)
        at = _all(f"{spelt(n) if n else 'none'} at node {name[v]}" for v, n in room.items())
        words += f" In {counted(found.bound - 1, 'slot')} there is room for too few: {at}."
    return f"{words} So {_needs(found)}."


def path_argument(found: PathBound, instance: Instance, names: Names) -> str:
    """The argument from one demand's hops in a row, to follow an ``opening`` and a comma."""
    need, hops = instance.need[found.demand], len(found.run)
    start = f"demand {names.demand(instance.problem.demands[found.demand])} keeps to one path."
    if hops > 1 and len(set(need)) == 1 and isinstance(instance.problem.interference, int):
        return (
            f"{start} Every path has at least {spelt(hops, 'hop')}, any {spelt(hops)} in a row "
            f"interfere with each other, and each takes {counted(need[0], 'slot')}. "
            f"So {_needs(found)}."
        )
    terms = _all(f"{need[e]:,} on {names.link(instance.links[e])}" for e in found.run)
    return (
        f"{start} Whichever it takes, one hop, or some in a row that all interfere, need at least "
        f"{counted(found.bound, 'slot')}. On the best path they are {terms}. So {_needs(found)}."
    )
