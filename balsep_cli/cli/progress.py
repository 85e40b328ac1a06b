"""What a running job shows: a live display on a terminal, and the log of `-v`."""

import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Self

from balsep_cli.cli import terminal
from balsep_cli.solver.runtime.events import Progress

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

    from balsep_cli.ordering.order import OrderProgress

# A run shorter than this shows no display, and so never pays for importing rich.
DISPLAY_DELAY = 0.4
# With its longest caption, a bar then fits into 50 columns.
BAR_WIDTH = 12
# Each unit of time, its seconds, and the most of it that is shown.
_UNITS = ("s", 1, 100), ("min", 60, 100), ("h", 3600, 48), ("days", 86_400, 100)


class Display:
    """A context manager. While it is open, the lines of `terminal.say` appear above the display."""

    _state: Any = None

    def __init__(self, *, quiet: bool, verbose: bool) -> None:
        self.activity = "reading"
        self._verbose = verbose
        self._started = time.perf_counter()
        self._live: Live | None = None
        self._timer = threading.Timer(DISPLAY_DELAY, self._show)
        self._timer.daemon = True
        self._visible = not quiet and terminal.is_terminal(sys.stderr)

    def __enter__(self) -> Self:
        if self._visible:
            self._timer.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._visible:
            self._timer.cancel()
            self._timer.join()
        if self._live is not None:
            self._live.stop()

    def update(self, state: Any) -> None:
        if self._verbose and self._milestone(state) != (self._state and self._milestone(self._state)):
            terminal.say(f"{state.seconds:8.2f} s  {state.phase:<18} {self._news(state)}")
        self._state, self.activity = state, state.phase

    def _milestone(self, state: Any) -> object:
        """The log gets a line whenever this changes."""
        return state.phase

    def _news(self, state: Any) -> str:
        return ""

    def _show(self) -> None:
        from rich.live import Live
        from rich.spinner import Spinner

        self._spinner = Spinner("dots", style="cyan")
        self._live = Live(
            console=terminal.console(),
            get_renderable=self._render,
            refresh_per_second=8,
            transient=True,
            redirect_stdout=False,
        )
        self._live.start(refresh=True)

    def _render(self) -> "RenderableType":
        from rich.table import Table
        from rich.text import Text

        table = Table.grid(padding=(0, 1))
        table.add_row(self._spinner, Text(f"{self.activity}, {time.perf_counter() - self._started:.1f} s"))
        for line in self._lines():
            table.add_row("", line)
        return table

    def _lines(self) -> Iterator["RenderableType"]:
        return iter(())


class SolveDisplay(Display):
    _state: Progress | None

    def _milestone(self, state: Progress) -> object:
        tenths = state.branch_done and int(10 * state.branch_done)
        return state.phase, state.rounds, state.weight, state.lower_bound, state.branch_target, tenths

    def _news(self, state: Progress) -> str:
        news = [_standing(state)]
        if state.branch_done is not None:
            news += [_tree(state), f"{state.nodes:,} nodes", *filter(None, [_outlook(state)])]
        elif state.alpha_interval:
            news += [_interval(state), _oracle(state, state.rounds)]
        return ", ".join(news)

    def _lines(self) -> Iterator["RenderableType"]:
        from rich.text import Text

        if state := self._state:
            yield Text(f"separator {_standing(state)}")
        if not state or not (state.alpha_interval or state.branch_done is not None):
            return
        proven = int(100 * state.lower_bound // (state.weight or 1))
        yield Text(f"optimum {_interval(state)}", "bold")
        yield _bar(proven, 100, f"{proven}% of the weight is proven")
        if state.branch_done is None:
            running = min(state.rounds + 1, state.planned_rounds)
            yield _bar(state.rounds, state.planned_rounds, _oracle(state, running))
        else:
            yield _bar(int(100 * state.branch_done), 100, _tree(state))
            yield Text(", ".join(filter(None, [f"{state.nodes:,} nodes", _outlook(state)])))


class OrderDisplay(Display):
    def _milestone(self, state: "OrderProgress") -> object:
        return state.phase, round(100 * state.done) // 10

    def _news(self, state: "OrderProgress") -> str:
        return f"{round(100 * state.done)}%"

    def _lines(self) -> Iterator["RenderableType"]:
        if state := self._state:
            yield _bar(round(100 * state.done), 100, f"{self._news(state)} done")


def _bar(done: int, total: int, caption: str) -> "RenderableType":
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    row = Table.grid(padding=(0, 1))
    row.add_column(width=BAR_WIDTH)
    bar = ProgressBar(total, done, width=BAR_WIDTH, complete_style="cyan", finished_style="cyan")
    row.add_row(bar, Text(caption))
    return row


def _standing(state: Progress) -> str:
    return f"weight {state.weight:,}, bound {state.lower_bound:,}"


def _interval(state: Progress) -> str:
    return f"α in [{state.lower_bound:,}, {state.weight:,}]"


def _tree(state: Progress) -> str:
    percent = int(100 * (state.branch_done or 0))
    return f"{percent}% of a proof of {state.branch_target:,}"


def _outlook(state: Progress) -> str:
    if state.seconds_left is None or state.branch_done == 1:
        return ""
    for unit, seconds, most in _UNITS:
        if state.seconds_left < most * seconds:
            return f"about {max(round(state.seconds_left / seconds), 1)} {unit} left to prove it optimal"
    return "optimality is out of reach"


def _oracle(state: Progress, number: int) -> str:
    return f"oracle round {number} of {state.planned_rounds}, {state.max_flows:,} flows"
