"""The errors that wgpviz raises on purpose."""


class InputError(ValueError):
    """A network, demand, option or file cannot be used. The message names the cause."""


class NoPathError(InputError):
    """A demand's ends are not connected, even with nothing failed."""


class UnprotectableError(InputError):
    """One failure cuts a demand off, so no plan can protect it."""


class SolverError(RuntimeError):
    """CBC or HiGHS would not load, crashed, or gave an answer that is wrong.

    An edited MILP also raises it, if no solution has been found when its time runs out.
    """
