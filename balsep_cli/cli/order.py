"""`balsep order`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from balsep_cli.cli import interrupts, terminal
from balsep_cli.cli.help import Command, Flag, section
from balsep_cli.cli.options import FILE, GRAPH_FILE, ORDERING, PATTERN_INPUT, check_inputs, make_order_request
from balsep_cli.cli.outputs import (
    STANDARD_OUTPUT,
    check_outputs,
    default_name,
    plan_picture,
    refuse_replacing_graphs,
    write_outputs,
    write_picture,
)
from balsep_cli.cli.progress import OrderDisplay
from balsep_cli.cli.summary import order_rows

if TYPE_CHECKING:
    from balsep_cli.api.order_result import Ordering
    from balsep_cli.graph import Graph

OUTPUT = section(
    "Output (a FILE of - is standard output)",
    Flag(
        "-o",
        "--order",
        "--output",
        "order",
        metavar="FILE",
        type=FILE,
        help="The ids in the order of elimination.",
    ),
    Flag("--iperm", metavar="FILE", type=FILE, help="Each vertex's position from 0, as ndmetis writes it."),
    Flag("--tree", metavar="FILE", type=FILE, help="The separator tree, as JSON."),
    Flag("--json", is_flag=True, help="Print the record of the run, as one line of JSON."),
    Flag("--plot", metavar="FILE", type=FILE, help="A picture: png, svg or pdf. Needs the extra `plot`."),
    Flag("-q", "--quiet", is_flag=True, help="No progress and no summary."),
    Flag("-v", "--verbose", is_flag=True, help="Log each phase and each tenth of it."),
)


@click.command(
    cls=Command,
    params=[click.Argument(["graph"], type=GRAPH_FILE), *ORDERING, *PATTERN_INPUT, *OUTPUT],
    short_help="Order a sparse matrix so that its factor is small.",
    examples="""
        balsep order stiffness.mtx
        balsep order mesh.graph --preset fast --iperm mesh.graph.iperm
        balsep order kkt.mtx --last boundary.txt --json | jq .nonzeros
    """,
)
def order(graph: str, **options: Any) -> None:
    """Find an order in which to eliminate the vertices of GRAPH, or the rows of a matrix, with little fill.

    GRAPH is a file, a pipe or -, plain or compressed. A matrix A stands for the pattern of A plus its
    transpose. Without --order, --iperm or --json, NAME.order is written into the current folder; for standard
    input, the order is printed. Ctrl-C, SIGTERM and SIGHUP write the best order so far.
    """
    from balsep_cli.api.order_job import OrderJob

    check_inputs(options, graph, options["last"])
    request = make_order_request(options)
    outputs = _plan_outputs(graph, options)
    check_outputs(outputs, [graph, options["last"]])

    with interrupts.holdable():
        with OrderDisplay(quiet=options["quiet"], verbose=options["verbose"]) as display:
            job = OrderJob(graph, request)
            refuse_replacing_graphs(outputs, job.graph)
            terminal.warn(*job.graph.warnings)
            outcome = job.search(display.update)
            interrupts.hold()
        result = job.result(outcome)
        contents = _contents(job.graph, result, outputs)
        write_outputs((path, contents[what]) for what, path in outputs.items() if what != "picture")
    if "picture" in outputs:

        def draw(format: str) -> bytes:
            from balsep_cli.cli.order_plot import draw_order

            return draw_order(job.graph, result, format)

        write_picture(outputs["picture"], draw, options["quiet"])
    if not options["quiet"]:
        terminal.say_rows(
            order_rows(result, [path for path in outputs.values() if path not in STANDARD_OUTPUT])
        )
    if result.status == "interrupted" or interrupts.were_received():
        click.get_current_context().exit(interrupts.exit_code())


def _plan_outputs(graph: str, options: dict[str, Any]) -> dict[str, str]:
    outputs = {what: options[what] for what in ("order", "iperm") if options[what] is not None}
    if options["json"]:
        outputs["record"] = "-"
    if not outputs and options["tree"] not in STANDARD_OUTPUT:
        name = default_name(graph)
        outputs = {"order": "-" if name is None else f"{name}.order"}
    if options["tree"] is not None:
        outputs["tree"] = options["tree"]
    return outputs | plan_picture(options["plot"])


def _contents(graph: "Graph", result: "Ordering", outputs: dict[str, str]) -> dict[str, Callable[[], bytes]]:
    from balsep_cli.api.order_result import tree_record
    from balsep_cli.formats import compress_for
    from balsep_cli.formats.vertices.order_files import iperm_bytes, order_bytes

    return {
        "order": lambda: compress_for(outputs["order"], order_bytes(graph, result.perm)),
        "iperm": lambda: compress_for(outputs["iperm"], iperm_bytes(result.perm)),
        "tree": lambda: compress_for(outputs["tree"], terminal.json_line(tree_record(result))),
        "record": lambda: terminal.json_line(result.record()),
    }
