"""What a batch shows: a progress bar on a terminal, each failure as it happens, and a closing table."""

import os
import sys
import time
from typing import Self

from rich import box, progress
from rich.table import Column, Table

from balsep_cli.batch.folder import JSONL, TABLE, Record
from balsep_cli.cli import terminal
from balsep_cli.formats.wording import counted

# The table shows this many graphs: the failures, then the largest. The rest are in the files.
TABLE_ROWS = 30


class Report:
    def __init__(self, total: int, done: list[Record], quiet: bool, verbose: bool, as_json: bool) -> None:
        self._total, self._skipped, self._records = total, len(done), list(done)
        self._quiet, self._verbose, self._as_json = quiet, verbose, as_json
        self._started = time.perf_counter()
        self.failed = 0
        self._bar = progress.Progress(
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

    def add(self, record: Record) -> None:
        self._records.append(record)
        if record["status"] == "error":
            self.failed += 1
            terminal.error(record["error"])
        elif self._verbose:
            terminal.say(
                "{graph}: weight {weight:,}, bound {lower_bound:,}, {solve_seconds:.2f} s".format(**record)
            )
            terminal.warn(*(f"{record['graph']}: {warning}" for warning in record["warnings"]))
        if self._as_json:
            terminal.print_json(record)
        self._bar.update(self._line, advance=1, failed=self.failed)

    def conclude(self, out: str) -> None:
        if self._quiet:
            return
        records = self._records
        if records:
            with (console := terminal.console()).capture() as table:
                console.print(_table(records))
            terminal.write_stderr(table.get())
        counts = {
            "solved": len(records) - self._skipped - self.failed,
            "done earlier": self._skipped,
            "failed": self.failed,
            "left (the same command resumes)": self._total - len(records),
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


def _table(records: list[Record]) -> Table:
    numbers = {"vertices": "vertices", "edges": "edges", "weight": "weight", "bound": "lower_bound"}
    table = Table(
        Column("graph", overflow="fold"),
        *(Column(title, justify="right", no_wrap=True) for title in (*numbers, "seconds")),
        Column("status", no_wrap=True),
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        padding=(0, 0, 0, 1),
    )
    ranked = sorted(records, key=lambda r: (r["status"] != "error", -r.get("edges", 0), r["graph"]))
    for record in ranked[:TABLE_ROWS]:
        name = terminal.printable(record["graph"])
        if record["status"] == "error":
            table.add_row(name, *[""] * (len(numbers) + 1), "error", style="red")
        else:
            cells = (f"{record[key]:,}" for key in numbers.values())
            status = "optimal" if record["optimal"] else record["status"]
            table.add_row(name, *cells, f"{record['solve_seconds']:.2f}", status)
    if len(ranked) > TABLE_ROWS:
        table.add_row(f"and {len(ranked) - TABLE_ROWS:,} more", style="dim")
    return table
