"""Progress bars for long work, on standard error and only when asked for."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_shown: ContextVar[bool] = ContextVar("progress", default=False)


@contextmanager
def show_progress(shown: bool = True) -> Iterator[None]:
    """Draw a bar for each `stage` entered within."""
    token = _shown.set(shown or _shown.get())
    try:
        yield
    finally:
        _shown.reset(token)


def say(message: str) -> None:
    """A line about the work, which is no part of its result."""
    if _shown.get():
        print(message, file=sys.stderr)


@contextmanager
def stage(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """One piece of work of `total` steps. Yields a function to call with the steps just done."""
    if not _shown.get():
        yield lambda steps: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    live = console.is_terminal or console.is_jupyter
    with (
        Progress(console=console, transient=True, redirect_stdout=False, disable=not live) as bar,
    ):
        task = bar.add_task(escape(label), total=total)
        yield lambda steps: bar.advance(task, steps)
