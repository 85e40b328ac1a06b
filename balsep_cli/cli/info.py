"""`balsep info`."""

from typing import TYPE_CHECKING, Any

import click

from balsep_cli.cli import terminal
from balsep_cli.cli.help import Command, Flag, section
from balsep_cli.cli.options import GRAPH_FILE, INPUT, check_inputs, input_options

if TYPE_CHECKING:
    from balsep_cli.graph import Graph


@click.command(
    cls=Command,
    params=[
        click.Argument(["graph"], type=GRAPH_FILE),
        *INPUT,
        *section("Output", Flag("--json", is_flag=True, help="Print the facts as one line of JSON.")),
    ],
    short_help="Show how a graph file is read.",
    examples="""
        balsep info edges.csv
        balsep info network.graphml --weight-attr cost --json
    """,
)
def info(graph: str, **options: Any) -> None:
    """Show what was read from GRAPH, and what was tidied on the way."""
    from balsep_cli.formats import read_graph

    check_inputs(options, graph)
    facts = _facts(graph, read_graph(graph, **input_options(options)))
    if options["json"]:
        terminal.print_json(facts)
        return
    weights = "{min_weight:,} to {max_weight:,}, total {total_weight:,}" if facts["weighted"] else "all 1"
    rows = {
        "Graph": "{graph}",
        "Format": "{format}",
        **({"Reading": "{reading}"} if facts["reading"] else {}),
        "Vertices": "{vertices:,}" + (", with coordinates" if facts["coordinates"] else ""),
        "Edges": "{edges:,}",
        "Components": "{components:,}" + (" ({isolated:,} isolated)" if facts["isolated"] else ""),
        "Degrees": "{min_degree:,} to {max_degree:,}",
        "Weights": weights,
    }
    warnings = [("Warning", warning) for warning in facts["warnings"]]
    terminal.print_rows([*((label, text.format(**facts)) for label, text in rows.items()), *warnings])


def _facts(path: str, graph: "Graph") -> dict[str, Any]:
    from balsep_cli.api.result import SCHEMA
    from balsep_cli.core.traversal import count_components
    from balsep_cli.formats.vertices.weights import has_weights

    degrees, weights = graph.indptr[1:] - graph.indptr[:-1], graph.weights
    return {
        "schema": SCHEMA,
        "graph": path,
        "format": graph.format,
        "reading": graph.reading,
        "vertices": graph.vertices,
        "edges": graph.edges,
        "components": count_components(graph),
        "isolated": int((degrees == 0).sum()),
        "min_degree": int(degrees.min()) if graph.vertices else 0,
        "max_degree": int(degrees.max(initial=0)),
        "weighted": has_weights(graph),
        "min_weight": graph.in_user_units(weights.min()) if graph.vertices else 0,
        "max_weight": graph.in_user_units(weights.max(initial=0)),
        "total_weight": graph.in_user_units(weights.sum()),
        "coordinates": graph.coords is not None,
        "warnings": list(graph.warnings),
    }
