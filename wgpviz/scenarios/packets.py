"""A discrete-time, store-and-forward packet simulation, with a FIFO queue before each hop.

``PacketSimulator`` moves packets one slot at a time, for the widgets' Play and for ``simulate``.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from statistics import fmean
from typing import Any, NamedTuple

from wgpviz.model import (
    Demand,
    Failure,
    Flow,
    InputError,
    Link,
    Node,
    Plan,
    Problem,
    Route,
    Schedule,
    Violation,
    verify,
)
from wgpviz.model.network import Names, counted, listed, positive, whole
from wgpviz.scenarios.outcome import Outcome, as_failures, links_down, schedule_of
from wgpviz.scenarios.solving import outcome_of
from wgpviz.single import ProtectedFlow
from wgpviz.solver import checkpoint

_MOST_PACKETS = 10_000_000  # In a run, which keeps the delay of each.
_MOST_ROWS = 12  # Of a run's table, so that it fits on a screen.


@dataclass(eq=False)
class Stream:
    """The packets of one demand, or of one path of a flow, and what has become of them."""

    demand: Demand
    path: tuple[Hashable, ...] = ()  # Only for a flow.
    generated: Fraction = Fraction(0)
    newest: int = 0  # The number of the last packet that has left the source, counted from 1.
    sent: int = 0
    lost: int = 0
    delays: list[int] = field(default_factory=list)
    in_flight: dict[int, "Packet"] = field(default_factory=dict)


@dataclass(eq=False)
class Packet:
    """One packet, of which 1+1 has two ``copies``. It ``left`` the source in that slot."""

    stream: Stream
    number: int
    left: int
    copies: int = 0
    fate: str = ""  # Then "arrived" or "lost".


@dataclass(eq=False)
class Tandem:
    """A route as queues in tandem, one before each hop. The source's is a count, ``taken``."""

    stream: Stream
    route: Route
    rate: Fraction
    capacities: list[Fraction]
    taken: int = 0
    # Each packet is kept with the slot in which it came.
    queues: list[deque[tuple[Packet, int]]] = field(init=False)
    partly_sent: list[Fraction] = field(init=False)  # Of each hop's next packet.

    def __post_init__(self) -> None:
        self.queues = [deque() for _ in self.capacities]
        self.partly_sent = [Fraction(0) for _ in self.capacities]


def _tandems(outcome: Outcome, streams: dict[Hashable, Stream]) -> list[Tandem]:
    """Empty queues for all that is on air. Streams not seen before are added to ``streams``."""
    problem, found = outcome.before.problem, []
    for stream, route, rate in _active_routes(outcome, streams):
        if route and route.path[1:] and route.path[0] == stream.demand.source:
            capacities = [_capacity(problem, hop) for hop in route.hops]
            found.append(Tandem(stream, route, rate, capacities))
    return found


def _active_routes(
    outcome: Outcome, streams: dict[Hashable, Stream]
) -> Iterator[tuple[Stream, Route | None, Fraction]]:
    routes = outcome.after.routes
    if isinstance(outcome.now, Flow):
        demand, seen = Demand(outcome.now.source, outcome.now.target), Counter[Hashable]()
        for each in filter(None, routes):
            seen[path := tuple(each.path)] += 1
            stream = streams.setdefault((path, seen[path]), Stream(demand, path))
            yield stream, each, Fraction(min(map(len, each.slots), default=0))
        return
    for i, demand in enumerate(outcome.before.problem.demands):
        stream, rate = streams.setdefault(i, Stream(demand)), positive(demand.rate, "A rate")
        route = routes[i] if i < len(routes) else None
        yield stream, route, rate
        # After a second failure the routes are solved anew, and no backup is kept.
        if outcome.both_on_air and not outcome.failed[1:]:
            for backup in outcome.backups[i : i + 1]:
                if backup != route and not outcome.is_hit(backup):
                    yield stream, backup, rate


def _capacity(problem: Problem, hop: Link) -> Fraction:
    return positive(problem.graph.get_edge_data(*hop, {}).get("capacity", 1), "A capacity")


def _collisions(
    outcome: Outcome, tandems: list[Tandem], faults: Iterable[Violation] = ()
) -> set[tuple[frozenset[Hashable], int | None]]:
    """Each (link, slot) that clashes, among the routes or in ``faults``."""
    problem = replace(
        outcome.before.problem, demands=tuple(tandem.stream.demand for tandem in tandems)
    )
    on_air = replace(
        outcome.after, problem=problem, routes=tuple(tandem.route for tandem in tandems)
    )
    found = (*verify(on_air).violations, *faults)
    return {(frozenset(e), v.slot) for v in found if v.kind == "clash" for e in v.links}


class Move(NamedTuple):
    """A packet on a hop, ``waited`` slots after it reached that relay, or 0 from the source.

    Its ``fate`` is relayed, arrived, lost, duplicate (the second copy under 1+1), or empty where
    the hop had its slot and no packet.
    """

    hop: Link
    fate: str
    waited: int = 0


class PacketSimulator:
    """The packets in a network. ``slot`` is the last one played, in a frame of ``frame``.

    >>> import wgpviz as wgp
    >>> schedule = wgp.schedule(wgp.examples.fig1(), [("s", "d")])
    >>> simulator = PacketSimulator(Outcome(schedule, schedule))
    >>> [move.fate for _ in range(2) for move in simulator.step()]
    ['relayed', 'arrived']
    """

    def __init__(self, outcome: Outcome, faults: Iterable[Violation] = ()) -> None:
        self.streams: dict[Hashable, Stream] = {}
        self.tandems: list[Tandem] = []
        self.arrivals: list[int] = []  # In each slot so far.
        self.outcome, self.slot, self.frame = outcome, 0, 0
        self.switch(outcome, faults)

    @property
    def offered(self) -> dict[Stream, Fraction]:
        """The packets that each stream with a route makes in a frame."""
        return {tandem.stream: tandem.rate for tandem in self.tandems}

    @property
    def last_frame(self) -> int:
        """The length of the last whole frame, which a failure may since have changed."""
        when, old = self._resized
        return old if len(self.arrivals) - when < self.frame else self.frame

    def is_warming_up(self, frames: int) -> bool:
        """Whether the last so many frames may include slots in which relays were still filling."""
        hops = max((len(tandem.queues) for tandem in self.tandems), default=0)
        # A packet waits at most a frame for each hop, and the switch may have come in mid-frame.
        return len(self.arrivals) - self._switched < (hops + 1 + frames) * self.frame

    def held(self) -> Counter[Node]:
        """The packets that wait at each relay."""
        return Counter(
            node
            for tandem in self.tandems
            for node, queue in zip(tandem.route.path, tandem.queues, strict=False)
            for _ in queue
        )

    def switch(self, outcome: Outcome, faults: Iterable[Violation] = ()) -> Counter[Node]:
        """Change to another schedule at once. Returns the packets stranded at each relay.

        They are lost, unless the change is a repair: then their sources send them again.
        """
        self.repaired = bool(self.arrivals) and set(outcome.failed) < set(self.outcome.failed)
        self._switched = len(self.arrivals)
        problem, frame = outcome.before.problem, max(outcome.after.slots, 1)
        old, fed = self.tandems, self.offered
        self.outcome, self.tandems = outcome, _tandems(outcome, self.streams)
        if frame != self.frame:
            self._resized = len(self.arrivals), self.frame or frame
            self.slot, self.frame = 0, frame
        self.collisions = _collisions(outcome, self.tandems, faults)
        self._links = set(map(frozenset, problem.graph.edges))
        self._links -= set(map(frozenset, links_down(problem, outcome.failed)))
        self._senders: dict[int, list[tuple[Tandem, int]]] = defaultdict(list)
        for tandem in self.tandems:
            for i, slots in enumerate(tandem.route.slots[: len(tandem.queues)]):
                for slot in set(slots):
                    self._senders[slot].append((tandem, i))
            tandem.taken = tandem.stream.newest
        for stream, rate in self.offered.items():
            if stream not in fed:  # A new route may use what is left of this frame.
                stream.generated = stream.newest + (rate if 0 < self.slot < frame else Fraction(0))
        return self._migrate(old, outcome.failed if problem.failures == "node" else ())

    def _migrate(self, old: list[Tandem], dead: tuple[Node, ...]) -> Counter[Node]:
        unmatched, ended, stranded = list(self.tandems), [], Counter[Node]()
        for was in old:
            same = (
                n for n in unmatched if n.stream is was.stream and n.route.path == was.route.path
            )
            if tandem := next(same, None):
                unmatched.remove(tandem)
                tandem.taken, tandem.queues = was.taken, was.queues
                tandem.partly_sent = was.partly_sent
            if not tandem or not set(dead).isdisjoint(was.route.path):
                ended.append((was, tandem))
        for was, kept in ended:
            for node, queue in zip(was.route.path, was.queues, strict=False):
                if kept and node not in dead:
                    continue
                successor = next((n for n in unmatched if _can_take(n, was, node)), None)
                while queue:
                    packet, came = queue.popleft()
                    if successor and node not in dead:
                        successor.queues[successor.route.path.index(node)].append((packet, came))
                        continue
                    stranded[node] += 1
                    if self.repaired:
                        self._withdraw(packet)
                    else:
                        self._end(packet, arrives=False)
        return stranded

    def step(self) -> list[Move]:
        """Play the next slot."""
        self.slot = self.slot % self.frame + 1
        self.arrivals.append(0)
        if self.slot == 1:
            for stream, rate in self.offered.items():
                stream.generated += rate
        # All send before any receives, so a packet makes one hop in a slot at most.
        sending = [
            (tandem, i, self._take(tandem, i)) for tandem, i in self._senders.get(self.slot, ())
        ]
        moves = []
        for tandem, i, packets in sending:
            hop = tandem.route.path[i], tandem.route.path[i + 1]
            moves += [
                Move(hop, self._transmit(tandem, i, packet), len(self.arrivals) - came if i else 0)
                for packet, came in packets
            ]
            if not packets and not tandem.partly_sent[i]:
                moves.append(Move(hop, "empty"))
        return moves

    def _take(self, tandem: Tandem, i: int) -> list[tuple[Packet, int]]:
        """The packets that a hop finishes sending in this slot."""
        ready = len(tandem.queues[i]) if i else int(tandem.stream.generated) - tandem.taken
        count, tandem.partly_sent[i] = divmod(
            min(tandem.partly_sent[i] + tandem.capacities[i], Fraction(ready)), 1
        )
        return [
            tandem.queues[i].popleft() if i else (self._next_from_source(tandem), 0)
            for _ in range(count)
        ]

    def _next_from_source(self, tandem: Tandem) -> Packet:
        stream, tandem.taken = tandem.stream, tandem.taken + 1
        if tandem.taken > stream.newest:
            stream.newest, stream.sent = tandem.taken, stream.sent + 1
            stream.in_flight[tandem.taken] = Packet(stream, tandem.taken, len(self.arrivals))
        # A packet that is no longer in flight has been counted already.
        packet = stream.in_flight.get(tandem.taken) or Packet(
            stream, tandem.taken, 0, fate="arrived"
        )
        packet.copies += 1
        return packet

    def _transmit(self, tandem: Tandem, i: int, packet: Packet) -> str:
        link = frozenset(tandem.route.path[i : i + 2])
        received = link in self._links and (link, self.slot) not in self.collisions
        if received and i + 1 < len(tandem.queues):
            tandem.queues[i + 1].append((packet, len(self.arrivals)))
            return "relayed"
        return self._end(packet, received and tandem.route.path[-1] == tandem.stream.demand.target)

    def _withdraw(self, packet: Packet) -> None:
        """Take one copy off the network, as if it had not left its source yet."""
        packet.copies -= 1
        if not packet.copies and not packet.fate:
            packet.stream.sent -= 1
            del packet.stream.in_flight[packet.number]

    def _end(self, packet: Packet, arrives: bool) -> str:
        """One copy's journey ends. The packet is lost only while no other is on its way."""
        stream, was = packet.stream, packet.fate
        packet.copies -= 1
        if arrives and was != "arrived":
            packet.fate = "arrived"
            stream.lost -= was == "lost"  # The second copy left after the first was lost.
            stream.delays.append(len(self.arrivals) - packet.left + 1)
            self.arrivals[-1] += 1
        elif not was and not packet.copies:
            packet.fate = "lost"
            stream.lost += 1
        if packet.fate == "arrived":
            stream.in_flight.pop(packet.number, None)
        return "lost" if not arrives else "duplicate" if was == "arrived" else "arrived"


def _can_take(tandem: Tandem, was: Tandem, node: Node) -> bool:
    """Whether a new route serves the same demand, and has this node as a relay."""
    same = tandem.stream is was.stream or bool(tandem.stream.path)
    return same and node in tandem.route.path[1:-1]


@dataclass(frozen=True, repr=False)
class Run:
    """What ``simulate`` returns. All but ``arrivals`` have an entry for each route.

    The routes are a schedule's or plan's demands, or a flow's paths and then any that a failure
    added.

    Attributes
    ----------
    sent
        The packets that left the source.
    delivered
        The packets that arrived.
    lost
        The packets that never will.
    delays
        The slots that each delivered packet took, from leaving the source to arriving.
    arrivals
        The packets that arrived in each slot of the run, over all routes.
    """

    names: tuple[str, ...]
    sent: tuple[int, ...]
    delivered: tuple[int, ...]
    lost: tuple[int, ...]
    delays: tuple[tuple[int, ...], ...]
    arrivals: tuple[int, ...]
    notes: tuple[str, ...] = ()  # On the failure, on clashes, and on demands with no route.

    @property
    def waiting(self) -> tuple[int, ...]:
        """For each route, the packets that are still at its relays."""
        rows = zip(self.sent, self.delivered, self.lost, strict=True)
        return tuple(sent - delivered - lost for sent, delivered, lost in rows)

    @property
    def rate(self) -> Fraction:
        """Arrivals per slot over the whole run, which tends to a flow's value."""
        return Fraction(sum(self.arrivals), len(self.arrivals) or 1)

    def __repr__(self) -> str:
        packets, slots = counted(sum(self.arrivals), "packet"), counted(len(self.arrivals), "slot")
        lines = [f"{packets} arrived in {slots}: {float(self.rate):.3f} a slot.", *self.notes]
        width = max(map(len, self.names[:_MOST_ROWS]), default=0)
        if self.names:
            lines.append(f"{'':{width}}  delivered    lost  waiting  mean delay")
        rows = zip(self.names, self.delivered, self.lost, self.waiting, self.delays, strict=True)
        for name, delivered, lost, waiting, delays in list(rows)[:_MOST_ROWS]:
            delay = f"{fmean(delays):.1f} slots" if delays else "–"
            lines.append(f"{name:{width}}  {delivered:9}  {lost:6}  {waiting:7}  {delay:>10}")
        if self.names[_MOST_ROWS:]:
            lines.append(f"and {len(self.names) - _MOST_ROWS} more")
        return "\n".join(lines)


def simulate(
    result: Schedule | Flow | ProtectedFlow | Plan,
    frames: int = 100,
    *,
    failed: Any = None,
    after: int | None = None,
) -> Run:
    """Send packets along a result's routes, slot by slot, and count what arrives.

    Relays start empty, and a packet that arrives in one slot can leave in any later one. A demand
    makes ``rate`` packets in a frame, and a link moves ``capacity`` packets in a slot. Under 1+1
    the first copy to arrive counts. A demand with no route sends nothing. An invalid result
    runs too: a link loses what it sends in a slot in which it clashes, even if the other link
    has no packet.

    A relay has room for any queue, and sends its oldest packet first. Fractions carry over, so
    at capacity 1/2 a packet takes two slots. A frame that changes its length starts again. In a
    widget, a mend loses no packet: one that is off its new route is sent again by its source.

    Parameters
    ----------
    result
        A schedule, flow, protected flow or plan.
    frames
        How many frames to run. A flow's frame may change its length at the failure.
    failed
        A link or node, or a list of them, that fails during the run. A plan or flow recovers at
        once, and loses the packets at relays that are on no new route of their demand. A bare
        schedule cannot react, and goes on sending into the break.
    after
        How many frames pass before the failure. By default, half of them.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> flow = wgp.pair_flow(wgp.examples.fig2a(), "s", "d")
    >>> wgp.simulate(flow, 10).delivered
    (10, 9)
    >>> wgp.simulate(flow, 10, failed=("s", "b"), after=4).lost
    (0, 1)
    """
    if isinstance(result, ProtectedFlow):
        result = result.primary
    if not isinstance(result, Schedule | Flow | Plan):
        kind = type(result).__name__
        raise InputError(f"simulate takes a schedule, a flow or a plan, not {kind}.")
    frames, problem = whole(frames, "frames", 0), schedule_of(result).problem
    down, names = _failures(problem, failed), Names(problem.graph)
    if after is not None and failed is None:
        raise InputError("after= says when something fails, so it needs failed= as well.")
    after = frames // 2 if after is None else whole(after, "after", 0)
    if down and after >= frames:
        raise InputError(f"The run ends after {counted(frames, 'frame')}, before the failure.")
    simulator, notes = PacketSimulator(Outcome(result, result)), []
    if frames * sum(simulator.offered.values()) > _MOST_PACKETS:
        raise InputError(
            f"That is over {_MOST_PACKETS:,} packets. Run fewer frames, or give rates and "
            "capacities in a larger unit."
        )
    clashes = bool(simulator.collisions)
    for frame in range(frames):
        if down and frame == after:
            simulator.switch(outcome_of(result, down))
            what = listed(map(problem.failure_name, down))
            notes.append(f"After {counted(after, 'frame')}, {what} failed.")
        checkpoint()
        for _ in range(simulator.frame):
            simulator.step()
    if clashes or simulator.collisions:
        notes.append("Links clash, and lose what they send. wgp.verify names them.")
    streams, routed = simulator.streams.values(), simulator.offered
    if idle := [names.demand(s.demand) for s in streams if s not in routed and not s.path]:
        notes.append(f"There is no route for {listed(idle)}.")
    return Run(
        tuple(names.path(s.path) if s.path else names.demand(s.demand) for s in streams),
        tuple(s.sent for s in streams),
        tuple(len(s.delays) for s in streams),
        tuple(s.lost for s in streams),
        tuple(tuple(s.delays) for s in streams),
        tuple(simulator.arrivals),
        tuple(notes),
    )


def _failures(problem: Problem, given: Any) -> tuple[Failure, ...]:
    """Where links are what fail, a node stands for all of its links."""
    try:
        return as_failures(problem, given)
    except InputError:
        if problem.failures == "node" or given not in problem.graph:
            raise
    return as_failures(problem, [(u, v) for u, v in problem.graph.edges(given) if u != v])
