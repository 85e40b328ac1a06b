"""`balsep generate`: a subcommand for each kind of graph."""

from collections.abc import Callable
from typing import Any

import click

from balsep_cli.cli import terminal
from balsep_cli.cli.help import Command, Flag
from balsep_cli.cli.options import FILE, WRITTEN_FORMATS


class Kinds(Command, click.Group):
    pass


@click.group(
    cls=Kinds,
    short_help="Make a graph of a known kind.",
    subcommand_metavar="KIND [ARGS]...",
    examples="""
        balsep generate grid 100 100 -o grid.graph
        balsep generate delaunay 5000 --max-weight 9 -o mesh.graphml
        balsep generate planted 2000 --separator 20 | balsep solve - --json
    """,
)
def generate() -> None:
    """Make a graph of a known kind. The same arguments and seed give the same file."""


def _kind(name: str, *params: click.Parameter) -> Callable[[Callable[..., None]], click.Command]:
    shared = [
        Flag("--seed", metavar="N", default=0, show_default=True, help="Seeds the graph and its weights."),
        Flag("--max-weight", metavar="W", type=int, help="Draw whole vertex weights from 1 to W."),
        Flag(
            "-o",
            "--output",
            metavar="FILE",
            type=FILE,
            default="-",
            help="Its extension sets the format and the compression.  [default: standard output]",
        ),
        Flag(
            "--format",
            metavar="NAME",
            type=WRITTEN_FORMATS,
            help=f"One of {', '.join(WRITTEN_FORMATS.choices)}.  [default: by extension, else metis]",
        ),
        Flag("-q", "--quiet", is_flag=True, help="No summary."),
    ]
    return generate.command(name, cls=Command, params=[*params, *shared])


def _degree(default: float) -> Flag:
    return Flag("--degree", metavar="D", default=default, show_default=True, help="The mean degree.")


VERTICES = click.Argument(["n"], type=int)


@_kind("grid", click.Argument(["sides"], type=int, nargs=-1, required=True))
def grid(sides: tuple[int, ...], **options: Any) -> None:
    """A lattice with these side lengths, in any dimension."""
    _write(lambda kinds: kinds.grid(*sides), **options)


@_kind("delaunay", VERTICES)
def delaunay(n: int, **options: Any) -> None:
    """A triangle mesh on N random points."""
    _write(lambda kinds: kinds.delaunay(n, options["seed"]), **options)


@_kind("geometric", VERTICES, _degree(10.0))
def geometric(n: int, degree: float, **options: Any) -> None:
    """N random points, joined where they are close."""
    _write(lambda kinds: kinds.geometric(n, degree, options["seed"]), **options)


@_kind("power-law", VERTICES, _degree(6.0))
def power_law(n: int, degree: float, **options: Any) -> None:
    """A connected network of N vertices, with hubs."""
    _write(lambda kinds: kinds.power_law(n, degree, options["seed"]), **options)


@_kind(
    "planted",
    VERTICES,
    Flag("--separator", metavar="K", type=int, help="The planted set's size.  [default: N / 100]"),
    _degree(8.0),
)
def planted(n: int, separator: int | None, degree: float, **options: Any) -> None:
    """N vertices in two halves that touch only through a planted set."""
    size = max(1, n // 100) if separator is None else separator
    _write(lambda kinds: kinds.planted(n, size, degree, options["seed"]), **options)


def _write(
    make: Callable[[Any], Any],
    seed: int,
    max_weight: int | None,
    output: str,
    format: str | None,
    quiet: bool,
) -> None:
    """`make` gets the module of generators, which is imported only now."""
    from balsep_cli import formats
    from balsep_cli import generate as kinds
    from balsep_cli.cli.outputs import write_output
    from balsep_cli.formats.atomic import STANDARD_OUTPUT, check_outputs

    check_outputs({"graph": output}, [])
    graph = make(kinds)
    if max_weight is not None:
        graph = kinds.with_random_weights(graph, max_weight, seed)
    format = format or formats.format_of(output) or "metis"
    write_output(output, formats.compress_for(output, formats.graph_bytes(graph, format)))
    if not quiet and output not in STANDARD_OUTPUT:
        terminal.say_rows(
            [("Wrote", f"{output} ({format}): {graph.vertices:,} vertices, {graph.edges:,} edges")]
        )
