"""The stepper: back, forward and play over the steps that a real function yields."""

import inspect
import json
from collections.abc import Callable
from numbers import Integral
from typing import Any

from wgpviz.model import InputError
from wgpviz.protection.heuristics.disjoint_protect import disjoint_protect
from wgpviz.protection.heuristics.find_path import find_path
from wgpviz.protection.heuristics.steps import disjoint_protect_steps, find_path_steps
from wgpviz.single import paper_even_pair, paper_even_pair_steps
from wgpviz.views.assets import script, style
from wgpviz.views.scene.marks import Scene
from wgpviz.views.widgets.base import Widget, json_trait
from wgpviz.views.widgets.stepper.stories import ArrivalStory, PairStory, PathStory, Story

_STORIES: list[tuple[Any, Any, Callable[..., Story]]] = [
    (paper_even_pair, paper_even_pair_steps, PairStory),
    (find_path, find_path_steps, PathStory),
    (disjoint_protect, disjoint_protect_steps, ArrivalStory),
]


def step_through(function: Callable[..., Any], *args: Any, **options: Any) -> "Stepper":
    """A widget that shows each step of a call, with a sentence.

    Parameters
    ----------
    function
        ``wgp.paper_even_pair``, ``wgp.find_path`` or ``wgp.disjoint_protect``.
    *args, **options
        That function's own arguments.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> stepper = wgp.step_through(wgp.paper_even_pair, wgp.examples.fig2a(), "s", "d")
    >>> stepper.step = -1
    >>> stepper.caption
    'The method finds the even pair s–a–d and s–b–d, with 4 links in all.'
    """
    for known, steps_of, story in _STORIES:
        if function is known:
            try:
                given = inspect.signature(function).bind(*args, **options)
            except TypeError as error:
                raise InputError(f"Give the arguments of {known.__name__}: {error}.") from None
            if not (steps := tuple(steps_of(*args, **options))):
                raise InputError("There are no steps to show: no demand arrives that has a path.")
            return Stepper(story(steps, *given.args), known.__name__)
    raise InputError(
        "step_through takes wgp.paper_even_pair, wgp.find_path or wgp.disjoint_protect, and then "
        f"its arguments, not {getattr(function, '__name__', type(function).__name__)}."
    )


class Stepper(Widget):
    """What ``step_through`` returns."""

    _esm = script("widgets/stepper/stepper.js")
    _css = style("widgets/stepper/stepper.css")
    _state = json_trait()

    def __init__(self, story: Story, name: str) -> None:
        super().__init__()
        self._story, self._name = story, name
        self._nodes = len(story.scene(len(story.steps) // 2).nodes)  # It sets the height.
        self.step = 0

    @property
    def steps(self) -> tuple[Any, ...]:
        """The steps as the function yielded them. Each has a ``sentence``."""
        return self._story.steps

    @property
    def step(self) -> int:
        """The index in ``steps`` of the one on show. It can be set; -1 is the last."""
        return self._step

    @step.setter
    def step(self, index: int) -> None:
        count = len(self.steps)
        if not isinstance(index, Integral) or not -count <= index < count:
            raise InputError(f"The steps run from 0 to {count - 1}, so there is no {index!r}.")
        with self._changing():
            self._step: int = int(index) % count

    @property
    def caption(self) -> str:
        """The sentence under the picture."""
        return str(self.steps[self._step].sentence)

    def _on_go(self, step: int) -> None:
        self.step = step

    def _release(self) -> None:
        super()._release()
        self._story.stage.clear_cache()

    def _update_traits(self) -> None:
        state = {
            "name": self._name,
            "step": self._step,
            "count": len(self.steps),
            "nodes": self._nodes,
            "scene": self._story.scene(self._step).data(),
            "lines": self._story.lines(self._step),
            "fault": self._story.is_fault(self._step),
        }
        self._state = json.dumps(state)

    def _picture(self) -> list[Scene]:
        return self._story.panels()

    def __repr__(self) -> str:
        return f"<Stepper: {self._name}, step {self._step + 1} of {len(self.steps)}>"
