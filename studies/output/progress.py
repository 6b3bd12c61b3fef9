"""Progress of long work: silent, or as bars in a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console


class Progress:
    """Tells no one."""

    def task(self, label: str, steps: int) -> Callable[[], None]:
        """Start a piece of work; call what this returns after each of its steps."""
        return lambda: None


@contextmanager
def progress_bars(console: Console) -> Iterator[Progress]:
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
