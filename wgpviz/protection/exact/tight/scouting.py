"""Which failure is the hardest? Proofs for the others are wasted, and so are their tight frames."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from wgpviz.protection.core.instance import Case
from wgpviz.protection.core.limits import LinkPaths
from wgpviz.protection.exact.tight.attempt import Learner

_MOST = 60  # How many failures to look at, the busiest first.


class Sighting(NamedTuple):
    """A failure that looks harder than all before it, and a proven bound."""

    part: int
    bound: int


def scout(
    learner: Learner,
    case_of: Callable[[int], Case],
    first: int,
    parts: set[int],
    slots: int,
    paths: LinkPaths,
) -> Iterator[Sighting]:
    """Route round each failure in turn, with no slots, lengthening the frame where that is hard."""
    part, left = first, parts - {first}
    for _ in range(_MOST):
        router = learner.router(case_of(part), slots, paths)
        if not router.balance(30):
            relaxation = learner.relaxation(router, 0)
            router.slots = max(slots, relaxation.bound)
            router.start_from(relaxation.advise(router))
            while not router.balance(40):
                router.slots += 1 + router.slots // 50
            if router.slots > slots:
                yield Sighting(part, relaxation.bound)
        slots, paths = router.slots, router.paths
        used = (learner.instance.parts(k, path) for k, path in enumerate(paths) if path)
        busy = Counter(other for parts in used for other in parts if other in left)
        if not busy:
            return
        ((part, _),) = busy.most_common(1)
        left = (set(busy) if all(paths) else left) - {part}
