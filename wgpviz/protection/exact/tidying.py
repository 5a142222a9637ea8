"""Takes needless changes out of a schedule, and needless detours."""

from wgpviz.protection.core.air import dealt, on_air
from wgpviz.protection.core.bounds import paths_of
from wgpviz.protection.core.colouring import colour, worth_colouring
from wgpviz.protection.core.frame import Frame, Leg, Legs
from wgpviz.protection.core.instance import Case, Instance
from wgpviz.protection.core.limits import Limits, LinkPaths
from wgpviz.protection.core.packing import pack
from wgpviz.protection.exact.balance import Balancer
from wgpviz.protection.exact.repair import CROWD, free_legs
from wgpviz.solver import checkpoint


def settle_back(frame: Frame, primary: Legs, case: Case, slots: int) -> Legs:
    """Return each demand that moved to its primary leg, or else to a shorter or more like one.

    In a crowd, each demand that has left its path gets one search, and the others none.
    """
    crowd, searched, improved = len(primary) > CROWD, set[int](), True
    while improved:
        improved = False
        for k in case.served:
            leg, old = frame.legs[k], primary[k]
            if leg is None or leg == old:
                continue
            checkpoint()
            frame.remove(k)
            best, way_back = leg, old if old and case.dead.isdisjoint(old.path) else None
            if way_back and frame.admits(way_back):
                best = way_back
            elif not crowd or (k not in searched and not (old and old.path == leg.path)):
                searched.add(k)
                hops = max(len(leg.path) - crowd, len(way_back.path) if way_back else 0)
                other = next(free_legs(frame, k, case, slots, old, hops), leg)
                best = other if _distance(other, old) < _distance(leg, old) else leg
            frame.add(k, best)
            improved |= best != leg
    return tuple(frame.legs)


def _distance(leg: Leg, old: Leg | None) -> tuple[bool, int, int]:
    kept = set(zip(*old, strict=True)) if old else set()
    moved = old is None or leg.path != old.path
    return moved, len(leg.path), len(set(zip(*leg, strict=True)) - kept)


def reslotted(instance: Instance, paths: LinkPaths, slots: int, near: Legs = ()) -> Legs | None:
    """Slots for these paths, close to those in ``near``, if a short search finds them."""
    if worth_colouring(instance, slots):
        return colour(instance, paths, slots, near)
    air, complete = pack(instance, instance.traffic(paths), slots, on_air(near), pushes=300)
    return dealt(instance, paths, air, near) if complete else None


def straighten(limits: Limits, legs: Legs, case: Case, slots: int) -> Legs:
    """Take out every detour that the frame does not force, and use the lowest slots."""
    instance, improved = limits.instance, True
    while improved:
        improved, balancer = False, Balancer(limits, case, slots, paths_of(legs))
        for k in case.served:
            checkpoint()
            if path := balancer.shortcut(k):
                paths = [*balancer.paths[:k], path, *balancer.paths[k + 1 :]]
                if shorter := reslotted(instance, paths, slots, legs):
                    legs, improved = shorter, True
                    balancer = Balancer(limits, case, slots, paths)
    paths = paths_of(legs)
    tightest = max(limits.load(paths)[: len(instance.cliques)], default=0)
    legs = reslotted(instance, paths, tightest) or reslotted(instance, paths, slots) or legs
    frame = Frame(instance, legs)
    return settle_back(frame, (None,) * len(legs), case, slots)
