"""How the uncertainty of a fit inside a life function reaches a study's lower bound.

A fitted model asks `which_fit` each time it is used. Ordinarily the answer is None: use the best fit.
While a study works out its lower bound, the answer numbers one of the other fits that the data allow.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_state: ContextVar[tuple[int | None, set[str]] | None] = ContextVar("plausible", default=None)


def which_fit(label: str) -> int | None:
    """`label` names the fit in the report. The same number must always give the same constants."""
    state = _state.get()
    if state is None:
        return None
    state[1].add(label)
    return state[0]


@contextmanager
def using_fit(number: int | None) -> Iterator[set[str]]:
    """Yields the labels of the fits that this thread uses within."""
    labels: set[str] = set()
    token = _state.set((number, labels))
    try:
        yield labels
    finally:
        _state.reset(token)
