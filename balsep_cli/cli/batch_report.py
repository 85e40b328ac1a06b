"""What a batch shows: progress on a terminal, each failure as it happens, and a closing table."""

import os
import sys
import time
from collections.abc import Iterator, Mapping
from typing import Self

from rich import box, progress
from rich.console import RenderableType
from rich.table import Column, Table
from rich.text import Text

from balsep_cli.batch.folder import JSONL, TABLE, Folder, Record
from balsep_cli.batch.task import NOT_A_GRAPH
from balsep_cli.cli import terminal
from balsep_cli.formats.wording import counted

# The table shows this many graphs: the failures, then the largest. The rest are in the files.
TABLE_ROWS = 30
# On a narrow terminal these columns go, in this order, until the names have so many characters.
SPARE_COLUMNS = "seconds", "edges", "vertices", "bound", "flops", "status"
NAME_WIDTH = 20
RUNNING_ROWS = 8
# The two figures of each task's answer, by their titles. Smaller is better, but for a bound.
FIGURES = {
    "solve": {"weight": "weight", "bound": "lower_bound"},
    "order": {"nonzeros": "nonzeros", "flops": "flops"},
}


class _Bar(progress.Progress):
    """The bar, and below it the graphs that are under way, each with its start."""

    running: Mapping[str, float] = {}

    def get_renderables(self) -> Iterator[RenderableType]:
        yield from super().get_renderables()
        running, now = list(self.running.items()), time.perf_counter()
        for path, started in running[:RUNNING_ROWS]:
            line = f"  {now - started:5.0f} s  {terminal.printable(os.path.basename(path))}"
            yield Text(line, "dim", no_wrap=True, overflow="ellipsis")
        if len(running) > RUNNING_ROWS:
            yield Text(f"  and {len(running) - RUNNING_ROWS:,} more", "dim")


class Report:
    def __init__(
        self, task: str, total: int, done: list[Record], quiet: bool, verbose: bool, as_json: bool
    ) -> None:
        self._total, self._earlier, self._records = total, len(done), list(done)
        self._task = task
        self._quiet, self._verbose, self._as_json = quiet, verbose, as_json
        self._started = time.perf_counter()
        self.failed = self.skipped = 0
        self._bar = _Bar(
            progress.SpinnerColumn(),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TextColumn("graphs, {task.fields[failed]} failed"),
            progress.TimeElapsedColumn(),
            console=terminal.console(),
            transient=True,
            redirect_stdout=False,
            disable=quiet or not terminal.is_terminal(sys.stderr) or (as_json and sys.stdout.isatty()),
        )
        self._line = self._bar.add_task("", total=total, completed=len(done), failed=0)

    def __enter__(self) -> Self:
        for record in self._records if self._as_json else ():
            terminal.print_json(record)
        if not self._bar.disable:
            self._bar.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def start(self, path: str) -> None:
        # A new mapping each time, since another thread draws it.
        self._bar.running = {**self._bar.running, path: time.perf_counter()}

    def add(self, record: Record) -> None:
        self._bar.running = {path: at for path, at in self._bar.running.items() if path != record["graph"]}
        if record["status"] == NOT_A_GRAPH:
            self.skipped += 1
            terminal.say("{graph}: {cause}".format(**record), "Skipped: ", fg="yellow")
            self._bar.update(self._line, advance=1)
            return
        self._records.append(record)
        if record["status"] == "error":
            self.failed += 1
            terminal.error(record["error"])
        elif self._verbose:
            figures = ", ".join(f"{title} {record[key]:,}" for title, key in FIGURES[self._task].items())
            terminal.say(f"{record['graph']}: {figures}, {record['solve_seconds']:.2f} s")
            terminal.warn(*(f"{record['graph']}: {warning}" for warning in record["warnings"]))
        if self._as_json:
            terminal.print_json(record)
        self._bar.update(self._line, advance=1, failed=self.failed)

    def conclude(self, out: str, folder: Folder) -> None:
        if folder.replaced:
            terminal.warn(*_replacements(folder))
        if self._quiet:
            return
        records = self._records
        if records:
            with (console := terminal.console()).capture() as table:
                console.print(_table(self._task, records, console.width))
            terminal.write_stderr(table.get())
        counts = {
            "ordered" if self._task == "order" else "solved": len(records) - self._earlier - self.failed,
            "done earlier": self._earlier,
            "failed": self.failed,
            "skipped as no graph": self.skipped,
            "left (the same command resumes)": self._total - len(records) - self.skipped,
        }
        states = ", ".join(f"{count:,} {state}" for state, count in counts.items() if count)
        warned = sum(bool(record.get("warnings")) for record in records)
        terminal.say_rows(
            [
                ("Graphs", f"{states}, in {time.perf_counter() - self._started:.1f} s"),
                *([("Warnings", f"on {counted(warned, 'graph')}; see the records")] if warned else []),
                ("Wrote", f"{os.path.join(out, JSONL)}, {os.path.join(out, TABLE)}"),
            ]
        )


def _replacements(folder: Folder) -> Iterator[str]:
    yield f"replaced {counted(len(folder.replaced), 'earlier answer')}, now kept in {folder.attic}"
    for earlier in folder.replaced:
        new = folder.records.get(earlier["input"], {})
        if earlier.get("files") and new.get("files") and _was_better(earlier, new, folder.task):
            figures = " and ".join(
                f"{title} {{{key}:,}}" for title, key in FIGURES[folder.task].items()
            ).format
            yield f"{new['graph']}: the earlier answer had {figures(**earlier)}, the new one {figures(**new)}"


def _was_better(earlier: Record, new: Record, task: str) -> bool:
    return any(
        earlier[key] > new[key] if key == "lower_bound" else earlier[key] < new[key]
        for key in FIGURES[task].values()
    )


def _table(task: str, records: list[Record], width: int) -> Table:
    ranked = sorted(records, key=lambda r: (r["status"] != "error", -r.get("edges", 0), r["graph"]))
    rows = [_cells(task, record) for record in ranked[:TABLE_ROWS]]
    if len(ranked) > TABLE_ROWS:
        rows.append({"graph": f"and {len(ranked) - TABLE_ROWS:,} more"})
    titles = "graph", "vertices", "edges", *FIGURES[task], "seconds", "status"
    widths = {title: 2 + max(len(title), *(len(row.get(title, "")) for row in rows)) for title in titles}
    widths["graph"] = min(widths["graph"], NAME_WIDTH)
    for title in SPARE_COLUMNS:
        if sum(widths.values()) > width:
            widths.pop(title, None)
    table = Table(
        Column("graph", overflow="fold"),
        *(
            Column(title, justify="left" if title == "status" else "right", no_wrap=True)
            for title in list(widths)[1:]
        ),
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        padding=(0, 0, 0, 1),
    )
    for row in rows:
        style = {"error": "red", None: "dim"}.get(row.get("status"))
        table.add_row(*(row.get(title, "") for title in widths), style=style)
    return table


def _cells(task: str, record: Record) -> dict[str, str]:
    cells = {"graph": terminal.printable(record["graph"]), "status": record["status"]}
    if record["status"] != "error":
        numbers = {"vertices": "vertices", "edges": "edges", **FIGURES[task]}
        cells |= {title: f"{record[key]:,}" for title, key in numbers.items()}
        cells |= {
            "seconds": f"{record['solve_seconds']:.2f}",
            "status": "optimal" if record.get("optimal") else record["status"],
        }
    return cells
