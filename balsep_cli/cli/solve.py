"""`balsep solve`."""

import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from balsep_cli.cli import interrupts, terminal
from balsep_cli.cli.help import Command, Flag, section
from balsep_cli.cli.options import BALANCE, FILE, GRAPH_FILE, INPUT, PIN, SEARCH, check_inputs, make_request
from balsep_cli.cli.outputs import (
    ANNOTATED,
    STANDARD_OUTPUT,
    check_outputs,
    default_name,
    misleading_name_warnings,
    plan_annotation,
    plan_picture,
    refuse_replacing_graphs,
    write_outputs,
    write_picture,
)
from balsep_cli.cli.progress import SolveDisplay
from balsep_cli.cli.summary import solve_rows

if TYPE_CHECKING:
    from balsep_cli.api.result import Result
    from balsep_cli.graph import Graph

OUTPUT = section(
    "Output (a FILE of - is standard output)",
    Flag(
        "-o",
        "--partition",
        "--output",
        "partition",
        metavar="FILE",
        type=FILE,
        help="Each vertex's part: 0, 1 or 2 (separator).",
    ),
    Flag("--separator", metavar="FILE", type=FILE, help="The separator's ids, one a line."),
    Flag(
        "--annotate",
        metavar="FILE",
        type=FILE,
        help="Each vertex's part for other programs: .csv, .graphml or, for a mesh, .vtu.",
    ),
    Flag("--json", is_flag=True, help="Print the record of the run, as one line of JSON."),
    Flag("--certificate", metavar="FILE", type=FILE, help="The proof of the bound, for `balsep verify`."),
    Flag("--plot", metavar="FILE", type=FILE, help="A picture: png, svg or pdf. Needs the extra `plot`."),
    Flag("--coords", metavar="FILE", type=FILE, help="Read the vertices' places in the picture from here."),
    Flag("-q", "--quiet", is_flag=True, help="No progress and no summary."),
    Flag("-v", "--verbose", is_flag=True, help="Log each phase and each step of the search on alpha."),
)


@click.command(
    cls=Command,
    params=[click.Argument(["graph"], type=GRAPH_FILE), *BALANCE, *PIN, *SEARCH, *INPUT, *OUTPUT],
    short_help="Find a balanced separator and a lower bound.",
    examples="""
        balsep solve mesh.graph --eps 0.2
        balsep solve roads.gr.xz --imbalance 3% --preset strong --time-limit 60
        balsep solve wing.msh --annotate wing-parts.vtu
        balsep solve network.graphml --json | jq .weight
        zcat edges.txt.gz | balsep solve - --separator - | head
    """,
)
def solve(graph: str, **options: Any) -> None:
    """Split GRAPH into sides A and B, with no edge between them, by a separator of least weight.

    GRAPH is a file, a pipe or -, plain or compressed. Without --partition, --separator or --json,
    NAME.part and NAME.sep are written into the current folder; for standard input, the partition is
    printed. Ctrl-C, SIGTERM and SIGHUP write the best answer so far.
    """
    from balsep_cli import formats
    from balsep_cli.api.job import Job

    check_inputs(options, graph, options["initial"], options["coords"])
    request = make_request(options)
    outputs = _plan_outputs(graph, options)
    check_outputs(outputs, [graph, *(options[name] for name in ("weights", "initial", "coords", "pin"))])

    with interrupts.holdable():
        with SolveDisplay(quiet=options["quiet"], verbose=options["verbose"]) as display:
            job = Job(graph, request, options["pin"])
            coords = job.graph.coords
            if options["coords"]:
                coords = formats.read_coords(options["coords"], job.graph, job.warnings)
            refuse_replacing_graphs(outputs, job.graph)
            terminal.warn(*job.warnings, *misleading_name_warnings(options["partition"]))
            outcome = job.search(display.update)
            interrupts.hold()
        result = job.result(outcome)
        contents = _contents(job.graph, result, outputs)
        write_outputs((path, contents[what]) for what, path in outputs.items() if what != "picture")
    if "picture" in outputs:

        def draw(format: str) -> bytes:
            from balsep_cli.cli import plot

            return plot.draw(job.graph, result, coords, format)

        write_picture(outputs["picture"], draw, options["quiet"])
    if not options["quiet"]:
        written = [path for path in outputs.values() if path not in STANDARD_OUTPUT]
        terminal.say_rows(solve_rows(result, written))
    if result.status == "interrupted" or interrupts.were_received():
        click.get_current_context().exit(interrupts.exit_code())


def _plan_outputs(graph: str, options: dict[str, Any]) -> dict[str, str]:
    outputs = {what: options[what] for what in ("partition", "separator") if options[what] is not None}
    if options["json"]:
        outputs["record"] = "-"
    if not outputs:
        name = default_name(graph)
        outputs = (
            {"partition": "-"} if name is None else {"partition": f"{name}.part", "separator": f"{name}.sep"}
        )
    if options["certificate"] is not None:
        outputs["certificate"] = options["certificate"]
    if options["plot"] is None and options["coords"] is not None:
        raise click.UsageError("--coords places the vertices in a picture. Add --plot FILE.")
    return outputs | plan_annotation(options["annotate"]) | plan_picture(options["plot"])


def _contents(graph: "Graph", result: "Result", outputs: dict[str, str]) -> dict[str, Callable[[], bytes]]:
    from balsep_cli.formats import compress_for, partition_bytes, separator_bytes

    def certificate() -> bytes:
        result.write_certificate(buffer := io.BytesIO())
        return buffer.getvalue()

    def annotated() -> bytes:
        from balsep_cli.formats.annotation import annotated_bytes

        return annotated_bytes(outputs[ANNOTATED], graph, result.labels)

    return {
        "partition": lambda: compress_for(outputs["partition"], partition_bytes(graph, result.labels)),
        "separator": lambda: compress_for(outputs["separator"], separator_bytes(graph, result.labels)),
        "record": lambda: terminal.json_line(result.record()),
        "certificate": certificate,
        ANNOTATED: annotated,
    }
