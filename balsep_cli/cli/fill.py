"""`balsep fill`."""

from dataclasses import asdict
from typing import Any

import click

from balsep_cli.cli import terminal
from balsep_cli.cli.help import Command, Flag, section
from balsep_cli.cli.options import (
    FILE,
    GRAPH_FILE,
    PATTERN_INPUT,
    check_inputs,
    pattern_option,
    table_options,
    td_option,
)


@click.command(
    cls=Command,
    params=[
        click.Argument(["graph"], type=GRAPH_FILE),
        click.Argument(["file"], type=FILE),
        *PATTERN_INPUT,
        *section(
            "Order and output",
            pattern_option(),
            Flag("--perm", is_flag=True, help="FILE lists the rows from 0, as CHOLMOD and NumPy do."),
            Flag("--iperm", is_flag=True, help="FILE holds each vertex's position from 0, as from ndmetis."),
            td_option(),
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
    """Count the nonzeros of the Cholesky factor of GRAPH in the order of FILE, and its other costs.

    FILE lists the ids in the order of elimination, one a line. The ordering files of Scotch and KaHIP are
    read too. The exit code is 2 if it is no permutation of the vertices.
    """
    from balsep_cli.api.order_result import td_bytes
    from balsep_cli.api.ordering import edges_of, read_pattern
    from balsep_cli.api.result import SCHEMA
    from balsep_cli.cli.outputs import refuse_replacing_graphs, write_output
    from balsep_cli.cli.summary import cost_rows, graph_rows
    from balsep_cli.formats import compress_for
    from balsep_cli.formats.atomic import STANDARD_OUTPUT, check_outputs
    from balsep_cli.formats.vertices.order_files import OrderForm, read_order
    from balsep_cli.ordering.symbolic import analyse

    check_inputs(options, graph, file)
    if options["perm"] and options["iperm"]:
        raise click.UsageError("--perm and --iperm each say what FILE holds. Give only one.")
    form: OrderForm = "perm" if options["perm"] else "iperm" if options["iperm"] else "order"
    td, name = options["td"], options["pattern"]
    outputs = {what: path for what, path in (("record", options["json"] and "-"), ("td", td)) if path}
    check_outputs(outputs, [graph, file])
    pattern = read_pattern(graph, name, options["format"], options["unweighted"], table_options(options))
    refuse_replacing_graphs(outputs, pattern)
    terminal.warn(*pattern.warnings)
    factor = analyse(pattern, read_order(file, pattern, form))
    if td:
        write_output(td, compress_for(td, td_bytes(factor)))
    if options["json"]:
        read = {key: getattr(pattern, key) for key in ("format", "vertices", "edges", "reading", "warnings")}
        read.update(edges=edges_of(pattern), pattern=name)
        terminal.print_json({"schema": SCHEMA, "graph": graph, **read, **asdict(factor.costs)})
    else:
        rows = [*graph_rows(graph, pattern, is_product=name != "sum"), *cost_rows(asdict(factor.costs))]
        (terminal.say_rows if td in STANDARD_OUTPUT else terminal.print_rows)(rows)
