"""The one flow of every command that runs a job: read, run, check, write, summarise."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import click

from balsep_cli.api.job import Job, Request
from balsep_cli.cli import interrupts, terminal
from balsep_cli.cli.outputs import (
    name_warnings,
    picture_format,
    plan_views,
    refuse_replacing_graphs,
    write_outputs,
)
from balsep_cli.cli.progress import Display
from balsep_cli.cli.summary import SummaryRow, closing_rows
from balsep_cli.formats import compress_for
from balsep_cli.formats.atomic import ANNOTATED, STANDARD_OUTPUT, check_outputs


def run_job(
    graph: str,
    request: Request,
    outputs: dict[str, str],
    options: dict[str, Any],
    display: type[Display],
    rows: Callable[[Any], list[SummaryRow]],
    picture: str,
) -> None:
    """`rows` describes the result. `picture` names the module that draws it, which is slow to import."""
    outputs = outputs | plan_views(options)
    check_outputs(outputs, [graph, *request.side_files().values(), options.get("coords")])
    with interrupts.holdable():
        with display(quiet=options["quiet"], verbose=options["verbose"]) as shown:
            job = request.read(graph)
            coords = job.graph.coords
            if options.get("coords"):
                from balsep_cli.formats.vertices.side_files import read_coords

                coords = read_coords(options["coords"], job.graph, job.warnings)
            refuse_replacing_graphs(outputs, job.graph)
            terminal.warn(*job.warnings, *name_warnings(options.get("partition")))
            outcome = job.search(shown.update)
            interrupts.hold()
        result = job.result(outcome)
        files = {what: path for what, path in outputs.items() if what != "picture"}
        write_outputs((path, partial(_content, job, result, what, path)) for what, path in files.items())
    if path := outputs.get("picture"):
        with Display(quiet=options["quiet"], verbose=False) as shown:
            shown.activity = "drawing"
            draw = import_module(f"balsep_cli.cli.{picture}").draw
            drawn = draw(job.graph, result, coords, picture_format(path))
        write_outputs([(path, lambda: drawn)])
    if not options["quiet"]:
        written = [path for path in outputs.values() if path not in STANDARD_OUTPUT]
        terminal.say_rows([*rows(result), *closing_rows(result, written)])
    if result.status == "interrupted" or interrupts.were_received():
        click.get_current_context().exit(interrupts.exit_code())


def _content(job: Job[Any], result: Any, what: str, path: str) -> bytes:
    if what == "record":
        return terminal.json_line(result.record())
    if what == ANNOTATED:
        from balsep_cli.formats.annotation import annotated_bytes

        return annotated_bytes(path, job.graph, result.labels)
    content = job.contents(result)[what]()
    return content if what == "certificate" else compress_for(path, content)
