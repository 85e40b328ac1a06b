"""What a running job shows: a live display on a terminal, and the log of `-v`."""

import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Self

from balsep_cli.cli import terminal
from balsep_cli.formats.wording import counted
from balsep_cli.solver.runtime import phases
from balsep_cli.solver.runtime.events import Progress

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

    from balsep_cli.ordering.order import OrderProgress

# A run shorter than this shows no display, and so never pays for importing rich.
DISPLAY_DELAY = 0.4
# After so many seconds without a lighter separator, a solve says that its answer can be had now.
LONG_STANDING = 3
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
            self._log(state, state.phase, self._news(state))
        self._state, self.activity = state, state.phase

    def _log(self, state: Any, topic: str, news: str) -> None:
        if self._verbose:
            terminal.say(f"{state.seconds:8.2f} s  {topic:<20} {news}")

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
    # The state after the oracle's last answer, and when the separator last changed.
    _answered: Progress | None = None
    _found_at = 0.0
    _has_said_it_stands = False

    def update(self, state: Progress) -> None:
        before = self._state
        if not before or state.weight != before.weight:
            self._found_at = time.perf_counter()
        if state.verdict and state.rounds != (before.rounds if before else 0):
            self._answered = state
            self._log(state, "oracle", _answer(state))
        super().update(state)
        if not self._has_said_it_stands and (advice := self._advice()):
            self._has_said_it_stands = True
            self._log(state, "note", advice)

    def _milestone(self, state: Progress) -> object:
        tenths = int(10 * (state.branch_done or state.phase_done or 0))
        return state.phase, state.alpha, state.weight, state.lower_bound, state.branch_target, tenths

    def _news(self, state: Progress) -> str:
        news = [_standing(state)]
        if state.branch_done is not None:
            news += [_tree(state), counted(state.nodes, "node"), _outlook(state)]
        elif state.phase == phases.ORACLE:
            news += [_test(state), _round(state)]
        elif state.phase_done is not None:
            news += [_share_done(state)]
        return ", ".join(filter(None, news))

    def _lines(self) -> Iterator["RenderableType"]:
        from rich.text import Text

        if not (state := self._state):
            return
        yield Text(f"separator {_standing(state)}", "bold")
        if state.alpha_interval or state.branch_done is not None:
            proven = int(100 * state.lower_bound // (state.weight or 1))
            yield _bar(proven, 100, f"{proven}% of the weight is proven")
        if state.branch_done is not None:
            yield _bar(int(100 * state.branch_done), 100, _tree(state))
            yield Text(", ".join(filter(None, [counted(state.nodes, "node"), _outlook(state)])))
        elif state.phase_done is not None:
            yield _bar(int(100 * state.phase_done), 100, _share_done(state))
        if state.alpha is not None:
            yield Text(_round(state))
            if state.rounds < state.planned_rounds:
                yield Text(f"  {_test(state)}")
        if self._answered:
            yield Text(f"  {_answer(self._answered)}")
        if advice := self._advice():
            yield Text(advice, "dim")

    def _advice(self) -> str:
        stood = time.perf_counter() - self._found_at
        return (
            f"the answer has stood for {_duration(stood)}; Ctrl-C keeps it" if stood > LONG_STANDING else ""
        )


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


def _tree(state: Progress) -> str:
    percent = int(100 * (state.branch_done or 0))
    return f"{percent}% of a proof of {state.branch_target:,}"


def _outlook(state: Progress) -> str:
    if state.seconds_left is None or state.branch_done == 1:
        return ""
    left = _duration(state.seconds_left)
    if state.branch_goal != state.weight:
        return f"about {left} left to prove the ratio" if left else "the ratio is out of its reach"
    return f"about {left} left to prove it optimal" if left else "optimality is out of reach"


def _share_done(state: Progress) -> str:
    left = state.seconds_left and _duration(state.seconds_left)
    return f"{int(100 * (state.phase_done or 0))}% done" + (f", about {left} left" if left else "")


def _duration(seconds: float) -> str:
    """Empty for one too long to name."""
    for unit, length, most in _UNITS:
        if seconds < most * length:
            return f"{max(round(seconds / length), 1)} {unit}"
    return ""


def _round(state: Progress) -> str:
    number = min(state.rounds + 1, state.planned_rounds)
    return f"oracle round {number} of {state.planned_rounds}, {counted(state.max_flows, 'flow')} so far"


def _test(state: Progress) -> str:
    low, high = map(_rough, state.alpha_range or (0, 0))
    return f"α in [{low}, {high}]: testing {_rough(state.alpha or 0)}"


def _answer(state: Progress) -> str:
    verdict = "a cut" if state.verdict == "cut" else "feedback"
    flow = "" if state.routed is None else f"{int(100 * state.routed)}% got through, so "
    return f"α = {_rough(state.alpha or 0)}: {flow}{verdict}"


def _rough(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"
