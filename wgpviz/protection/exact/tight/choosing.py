"""The complete search for routes, in a case that local search and prices leave in doubt."""

from collections.abc import Mapping

import numpy as np

from wgpviz.protection.core.limits import LinkPaths
from wgpviz.protection.core.programs import No
from wgpviz.protection.exact.tight.menus import menus
from wgpviz.protection.exact.tight.routing import Router
from wgpviz.protection.exact.tight.sieve import sieve
from wgpviz.protection.exact.tight.tolls import SCALE


def choose(
    router: Router, heeded: set[int], price: Mapping[int, int], patience: int
) -> bool | None:
    """Put the router within its limits, or prove that it cannot be. None: patience ran out.

    Routes are chosen under the few limits that seem to matter. If none can be, the frame is too
    short. If they break another limit, that one is heeded too.
    """
    heeded |= {*price, *_most_broken(router, 8), int(router.excess.argmax())}
    for _ in range(4 + patience):
        paths = _routes(router, sorted(heeded), price, patience)
        if paths is None or paths is False:
            return paths
        router.start_from(paths)
        over = router.excess / router.cuts.share
        router.broken.clear()
        if router.balance(50 + 5 * patience):
            return True
        # Each limit makes the menus longer, so only the worst few are added.
        broken = (over > 0).nonzero()[0].tolist()
        broken.sort(key=lambda g: over[g] + router.broken[g] / 10, reverse=True)
        heeded |= {*broken[:4], *_most_broken(router, 4)}
    return None


def _most_broken(router: Router, count: int) -> list[int]:
    return [g for g, steps in router.broken.most_common(count) if steps > 3]


def _routes(
    router: Router, rows: list[int], price: Mapping[int, int], patience: int
) -> LinkPaths | No:
    cuts, case, top = router.cuts, router.case, max(price.values(), default=1)
    weights = cuts.weights[rows].astype(np.int64)
    room = cuts.room(case, router.slots)[rows].astype(np.int64)
    mix = np.array([round(SCALE * price.get(g, 0) / top) for g in rows])
    if (offered := menus(router.instance, case, weights, room, mix, 6000 * patience)) is None:
        return None
    chosen = sieve(offered, len(case.served), cuts.share[rows], mix, 50_000 * patience)
    if chosen is None or chosen is False:
        return chosen
    paths: LinkPaths = [None] * len(router.instance.demands)
    for k, p in zip(case.served, chosen, strict=True):
        paths[k] = offered.path(p)
    return paths
