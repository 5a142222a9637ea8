"""Slots for fixed paths: a colouring of the conflict graph, kept close to an earlier one."""

import random
from collections.abc import Iterator, Sequence
from itertools import islice

from wgpviz.protection.core.cliques import bits
from wgpviz.protection.core.frame import Leg, Legs
from wgpviz.protection.core.instance import Instance, LinkPath
from wgpviz.solver import checkpoint

_LONG_FRAME = 200  # Beyond it, colouring one slot at a time is too slow.


def worth_colouring(instance: Instance, slots: int) -> bool:
    """Whether ``colour`` suits this frame better than ``pack`` does."""
    return instance.one_hop and slots <= _LONG_FRAME


def colour(
    instance: Instance,
    paths: Sequence[LinkPath | None],
    slots: int,
    before: Legs = (),
    seed: int = 0,
) -> Legs | None:
    """Give the paths slots, changing few of those in ``before``. None is no proof of anything."""
    checkpoint()
    hops = [(k, e) for k, path in enumerate(paths) for e in path or ()]
    turns = [(k, e) for k, e in hops for _ in range(instance.need[k][e])]
    old = {
        (k, e): bits(mask)
        for k, leg in enumerate(before)
        if leg
        for e, mask in zip(*leg, strict=True)
    }
    board = _Board(instance, [e for _, e in turns], slots)
    waiting = []
    for turn, hop in enumerate(turns):
        if hop in old and (slot := next(old[hop], slots)) < slots:
            board.put(turn, slot)
        else:
            waiting.append(turn)
    if not board.fill(waiting[::-1], random.Random(seed)):
        return None
    masks = dict.fromkeys(hops, 0)
    for hop, slot in zip(turns, board.slot, strict=True):
        masks[hop] |= 1 << slot
    return tuple(
        Leg(path, tuple(masks[k, e] for e in path)) if path else None
        for k, path in enumerate(paths)
    )


class _Board:
    """Turns, each one link on air in one slot, and which turn holds each slot in each clique."""

    def __init__(self, instance: Instance, links: list[int], slots: int) -> None:
        self.cliques = [instance.cliques_of[e] for e in links]
        self.slot = [-1] * len(links)
        self.holder: list[dict[int, int]] = [{} for _ in instance.cliques]
        self.free = [(1 << slots) - 1] * len(instance.cliques)
        self.slots = slots

    def put(self, turn: int, slot: int) -> None:
        self.slot[turn] = slot
        for c in self.cliques[turn]:
            self.holder[c][slot] = turn
            self.free[c] &= ~(1 << slot)

    def lift(self, turn: int) -> None:
        for c in self.cliques[turn]:
            del self.holder[c][self.slot[turn]]
            self.free[c] |= 1 << self.slot[turn]

    def rivals(self, turn: int, slot: int) -> set[int]:
        return {self.holder[c][slot] for c in self.cliques[turn] if slot in self.holder[c]}

    def fill(self, waiting: list[int], rng: random.Random) -> bool:
        """Place every waiting turn: in a free slot, by a swap, or by evicting its rivals."""
        evictions = 20 + len(self.slot) // 2
        while waiting:
            if not len(waiting) % 1024:
                checkpoint()
            turn = waiting.pop()
            free = -1
            for c in self.cliques[turn]:
                free &= self.free[c]
            if free:
                self.put(turn, next(bits(free)))
                continue
            checkpoint()
            if swap := min(islice(self.swaps(turn), 12), key=lambda s: len(s[2]), default=None):
                a, b, chain = swap
                for member in chain:
                    self.lift(member)
                for member in chain:
                    self.put(member, a + b - self.slot[member])
                self.put(turn, a)
                continue
            if not self.slots or (evictions := evictions - 1) < 0:
                return False
            slot = min(
                range(self.slots), key=lambda a: len(self.rivals(turn, a)) + 1.2 * rng.random()
            )
            for rival in sorted(self.rivals(turn, slot)):
                self.lift(rival)
                waiting.append(rival)
            self.put(turn, slot)
        return True

    def swaps(self, turn: int) -> Iterator[tuple[int, int, set[int]]]:
        """Kempe chains: sets of turns that can trade slots a and b, and so free a for this turn."""
        for a in range(self.slots):
            if a % 256 == 255:
                checkpoint()
            others = -1
            for c in self.cliques[turn]:
                if a in self.holder[c]:
                    others &= self.free[c]
            for b in islice(bits(others), 4):
                chain, barred = self.rivals(turn, a), self.rivals(turn, b)
                frontier = list(chain)
                while frontier and chain.isdisjoint(barred):
                    member = frontier.pop()
                    fresh = self.rivals(member, a + b - self.slot[member]) - chain
                    chain |= fresh
                    frontier += fresh
                if chain.isdisjoint(barred):
                    yield a, b, chain
