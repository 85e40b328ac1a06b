"""`balsep fill`."""

from dataclasses import asdict
from typing import Any

import click

from balsep_cli.cli import terminal
from balsep_cli.cli.help import Command, Flag, section
from balsep_cli.cli.options import FILE, GRAPH_FILE, PATTERN_INPUT, check_inputs, table_options


@click.command(
    cls=Command,
    params=[
        click.Argument(["graph"], type=GRAPH_FILE),
        click.Argument(["file"], type=FILE),
        *PATTERN_INPUT,
        *section(
            "Order and output",
            Flag("--iperm", is_flag=True, help="FILE holds each vertex's position from 0, as from ndmetis."),
            Flag("--json", is_flag=True, help="Print the costs as one line of JSON."),
        ),
    ],
    short_help="Count what any tool's elimination order costs.",
    examples="""
        balsep fill stiffness.mtx stiffness.order
        balsep fill mesh.graph mesh.graph.iperm --iperm --json
    """,
)
def fill(graph: str, file: str, **options: Any) -> None:
    """Count the nonzeros of the Cholesky factor of GRAPH, the flops and the height, in the order of FILE.

    FILE lists the ids in the order of elimination, one a line. The ordering files of Scotch and KaHIP are
    read too. The exit code is 2 if it is no permutation of the vertices.
    """
    from balsep_cli.api.ordering import read_pattern
    from balsep_cli.api.result import SCHEMA
    from balsep_cli.cli.summary import cost_rows, graph_rows
    from balsep_cli.formats.vertices.order_files import read_order
    from balsep_cli.ordering.symbolic import analyse

    check_inputs(options, graph, file)
    pattern = read_pattern(graph, options["format"], options["unweighted"], table_options(options))
    terminal.warn(*pattern.warnings)
    costs, _ = analyse(pattern, read_order(file, pattern, options["iperm"]))
    if options["json"]:
        read = {
            name: getattr(pattern, name) for name in ("format", "vertices", "edges", "reading", "warnings")
        }
        terminal.print_json({"schema": SCHEMA, "graph": graph, **read, **asdict(costs)})
    else:
        terminal.print_rows([*graph_rows(graph, pattern), *cost_rows(asdict(costs))])
