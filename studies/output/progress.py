"""Progress of long work: silent, or as bars in a terminal or a notebook."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from html import escape
from time import monotonic
from typing import Any

from rich.console import Console


class Progress:
    """Tells no one."""

    def task(self, label: str, steps: int) -> Callable[[], None]:
        """Start a piece of work; call what this returns after each of its steps."""
        return lambda: None


class _NotebookBar(Progress):
    """Plain HTML, which needs no widgets. It appears once the run has taken half a second, and goes at its end."""

    def __init__(self) -> None:
        self._due = monotonic() + 0.5
        self._handle: Any = None

    def task(self, label: str, steps: int) -> Callable[[], None]:
        done = 0

        def tick() -> None:
            nonlocal done
            done += 1
            if monotonic() > self._due:
                self._due = monotonic() + 0.2
                self._show(f'<progress value="{done}" max="{steps}"></progress> {escape(label)}: {done} of {steps}')

        return tick

    def close(self) -> None:
        if self._handle:
            self._show("")

    def _show(self, text: str) -> None:
        from IPython.display import HTML, display

        if self._handle:
            self._handle.update(HTML(text))
        else:
            self._handle = display(HTML(text), display_id=True)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    console = Console(stderr=True)
    if console.is_jupyter:
        with closing(_NotebookBar()) as bar:
            yield bar
        return
    if not console.is_terminal:
        yield Progress()
        return
    from rich import progress as rich

    columns = rich.TextColumn("{task.description}", markup=False), rich.BarColumn(), rich.MofNCompleteColumn()
    with rich.Progress(*columns, rich.TimeElapsedColumn(), console=console, transient=True) as bars:

        class Bars(Progress):
            def task(self, label: str, steps: int) -> Callable[[], None]:
                task = bars.add_task(label, total=steps)
                return lambda: bars.advance(task)

        yield Bars()
