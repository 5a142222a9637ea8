"""A schedule seen link by link, whichever demand each slot is for, and the way back to legs."""

from collections.abc import Mapping, Sequence

from wgpviz.protection.core.frame import Leg, Legs
from wgpviz.protection.core.instance import Instance, LinkPath
from wgpviz.protection.core.masks import lowest


def on_air(legs: Legs) -> dict[int, int]:
    """For each link that these legs use, the slots in which it is on air."""
    air: dict[int, int] = {}
    for leg in filter(None, legs):
        for e, mask in zip(*leg, strict=True):
            air[e] = air.get(e, 0) | mask
    return air


def dealt(
    instance: Instance, paths: Sequence[LinkPath | None], air: Mapping[int, int], near: Legs = ()
) -> Legs:
    """Deal each link's slots out among the paths that cross it. A hop keeps those it had near."""
    left, kept = dict(air), [dict.fromkeys(path or (), 0) for path in paths]
    for masks, leg in zip(kept, near, strict=False):
        for e, mask in zip(*leg, strict=True) if leg else ():
            if e in masks:
                masks[e] = mask = mask & left[e]
                left[e] ^= mask
    for masks, need in zip(kept, instance.need, strict=True):
        for e, mask in masks.items():
            if lack := need[e] - mask.bit_count():
                more = lowest(left[e], lack)
                masks[e], left[e] = mask | more, left[e] ^ more
    return tuple(Leg(tuple(masks), tuple(masks.values())) if masks else None for masks in kept)
